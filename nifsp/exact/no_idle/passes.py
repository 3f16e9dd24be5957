"""The least sum of delays of some pairs, approached from below by passes with rising targets."""

from collections.abc import Callable
from functools import cached_property
from typing import Protocol

from nifsp.arrays import Whole
from nifsp.bounds.delays import Pairs
from nifsp.compiled.threads import ONE_THREAD, Threads
from nifsp.exact import shared_tree
from nifsp.exact.no_idle.bidirectional import BidirectionalWalk
from nifsp.exact.shared_tree import SharedTree

FIRST_STRIDE = 0.04  # of the mean time
PATIENCE = 4  # a pass may take this many times the visits of all before it
READS_PER_MILLISECOND = 5_000_000  # of times, roughly


class Walk(shared_tree.Walk, Protocol):
    """A search for a sequence whose delays sum to at most a target. The target may fall on the way."""

    def rewind(self, at_root: bool) -> None:
        """Begin again with nothing tried, or be done until work is handed over."""

    def advance(self, target: int, floors: tuple[int, int], visits: int) -> int:
        """Return the visits made. `floors` are lower bounds on the two groups' sums of delays."""

    def take_sequence(self) -> Whole | None:
        """The sequence that met the target, if the walk stopped at one."""


def visits_per_millisecond(pairs: Pairs) -> int:
    return 1 + READS_PER_MILLISECOND // (1000 + pairs.times.size // 2)


class Tree:
    """A search for the least sum of delays. No sequence is below `lower`, and a known one has `upper`."""

    def __init__(
        self,
        pairs: Pairs,
        upper: int,
        new_walk: Callable[[Pairs], Walk] = BidirectionalWalk,
        threads: Threads = ONE_THREAD,
    ) -> None:
        self.pairs, self.lower, self.upper = pairs, sum(pairs.least_delays()), upper
        self.visits = 0  # for each worker
        self._floors, self._new_walk, self._threads = pairs.least_delays(), new_walk, threads
        self._stride = 1 + int(FIRST_STRIDE * pairs.mean)
        self._target, self._pass_start, self._give_up, self._last_pass = -1, 0, 0, 0

    @property
    def closed(self) -> bool:
        return self.lower == self.upper

    def raise_floors(self, front: int, back: int) -> None:
        """Prune with these lower bounds on the two groups' sums of delays."""
        self._floors = front, back
        self.lower = max(self.lower, front + back)

    def advance(self, visits: int) -> Whole | None:
        """Make at most `visits` visits. Stop early at a sequence below `upper`, and return it.

        The caller then lowers `upper`, as it does for a sequence from anywhere else.
        """
        stop = self.visits + visits
        while self.visits < stop and not self.closed:
            if self._target < self.lower:
                self._start_pass()
            self._target = min(self._target, self.upper - 1)
            self.visits += self._shared.advance(min(stop, self._give_up) - self.visits, self._step)
            if found := [order for walk in self._walks if (order := walk.take_sequence()) is not None]:
                return min(found, key=self.pairs.delays)
            if self._shared.is_done:
                self.lower = self._target + 1
                self._adapt_stride()
            elif self.visits >= self._give_up:
                self._stride = max(1, (self._target + 1 - self.lower) // 2)
                self._start_pass()
        return None

    @cached_property
    def _walks(self) -> list[Walk]:
        return [self._new_walk(self.pairs) for _ in range(self._threads.size)]

    @cached_property
    def _shared(self) -> SharedTree:
        return SharedTree(self._threads, self._walks, 1 + visits_per_millisecond(self.pairs) // 4)

    def _step(self, worker: int, visits: int) -> int:
        return self._walks[worker].advance(self._target, self._floors, visits)

    def _start_pass(self) -> None:
        for worker, walk in enumerate(self._walks):
            walk.rewind(at_root=worker == 0)
        self._target, self._pass_start = self.lower + self._stride - 1, self.visits
        # Even the first pass has time to reach several complete sequences.
        self._give_up = (1 + PATIENCE) * self.visits + 20 * self.pairs.times.shape[2] + 10_000

    def _adapt_stride(self) -> None:
        """Aim at passes that each take two to four times the visits of the one before."""
        made = self.visits - self._pass_start
        if made < 2 * self._last_pass + 100:
            self._stride += 1 + self._stride // 2
        elif made > 4 * self._last_pass:
            self._stride = max(1, self._stride * 2 // 3)
        self._last_pass = made
