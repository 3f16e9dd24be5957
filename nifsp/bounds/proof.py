"""A branch and bound that finds an optimal sequence and proves it, in steps that the caller sizes.

The pairs that are tight at the front and those tight at the back hardly interact, and one tree for both
would be the product of two. So each group also has a tree of its own, whose bound prunes the whole's.
The three trees and a beam search take turns.
"""

import numpy as np
from numpy.typing import ArrayLike

from nifsp.bounds.beam import Beam
from nifsp.bounds.johnson import johnson_order
from nifsp.bounds.pairs import Pairs, narrow_type, pairs_of
from nifsp.bounds.quick import quick_floors
from nifsp.bounds.tree import Tree
from nifsp.instance import Instance
from nifsp.schedule import checked_sequence

SHORTEST_TURN = 256  # visits


class Proof:
    """The optimum lies from `lower_bound` to `makespan`, which `sequence` has.

    It reads no clock and draws no random number: equally many visits give the same state,
    however the calls to `advance` divide them.
    """

    def __init__(self, instance: Instance) -> None:
        pairs = pairs_of(instance)
        order = johnson_order(instance.times[:, 0], instance.times[:, -1])  # optimal up to two machines
        *floors, lower = quick_floors(pairs)
        self._front, self._back = (
            Tree(group, floor, group.delays(order))
            for group, floor in zip(pairs.groups(), floors, strict=True)
        )
        upper = self._front.upper + self._back.upper
        self._whole, self._beam = Tree(pairs, lower, upper), Beam(pairs, upper)
        self._searches: list[Tree | Beam] = [self._front, self._back, self._whole, self._beam]
        self._turn, self._turn_end = self._searches[0], 0
        self._last_work = int(instance.times[:, -1].sum())
        self.sequence: tuple[int, ...] = tuple(order.tolist())
        self._share_floors()

    @property
    def lower_bound(self) -> int:
        return self._last_work + self._whole.lower

    @property
    def makespan(self) -> int:
        return self._last_work + self._whole.upper

    @property
    def complete(self) -> bool:
        return self._whole.closed

    @property
    def visits(self) -> int:
        """Visits to nodes so far. Each takes time in proportion to jobs x machines."""
        return sum(search.visits for search in self._searches)

    def advance(self, visits: int) -> int:
        """Make that many more visits, or fewer if they complete the proof. Return how many."""
        start = self.visits
        while (left := start + visits - self.visits) > 0 and not self.complete:
            if self._turn.closed or self._turn.visits >= self._turn_end:
                waiting = (search for search in self._searches if not search.closed)
                self._turn = min(waiting, key=lambda search: search.visits)
                self._turn_end = self._turn.visits + SHORTEST_TURN + self._turn.visits // 8
            found = self._turn.advance(min(left, self._turn_end - self._turn.visits))
            if found is not None:
                self.offer(found)
            self._share_floors()
        return self.visits - start

    def offer(self, sequence: ArrayLike) -> None:
        """Prune against this sequence, if it is better than the best so far."""
        order = checked_sequence(sequence, len(self.sequence))
        front, back = self._front.pairs.delays(order), self._back.pairs.delays(order)
        self._front.upper, self._back.upper = min(self._front.upper, front), min(self._back.upper, back)
        if front + back < self._whole.upper:
            self.sequence = tuple(order.tolist())
            self._whole.upper = self._beam.upper = front + back

    def _share_floors(self) -> None:
        self._whole.floors = self._beam.floors = self._front.lower, self._back.lower
        self._whole.lower = max(self._whole.lower, self._front.lower + self._back.lower)


def compile_proof(instance: Instance) -> None:
    """Compile, or load from the cache, the searches for times as large as this instance's."""
    no_pairs = Pairs(np.zeros((0, 2, 1), narrow_type(instance)), np.zeros((2, 0), np.int64), 0, 0, 1.0)
    Tree(no_pairs, 0, 0).compile()
    Beam(no_pairs, 0).compile()
