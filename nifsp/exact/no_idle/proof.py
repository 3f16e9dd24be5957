"""A branch and bound that finds an optimal sequence and proves it, in steps that the caller sizes.

The pairs that are tight at the front and those tight at the back hardly interact, and one tree for both
would be the product of two. So each group also has a tree of its own, whose bound prunes the whole's.
Where times follow the jobs, the middle of the sequence matters, and a second search of the whole joins in.
"""

from collections.abc import Callable

from numpy.typing import ArrayLike

from nifsp.bounds.delays import Pairs, follows_jobs, pairs_of
from nifsp.bounds.johnson import johnson_order
from nifsp.choice import Scope
from nifsp.compiled.threads import ONE_THREAD, Threads
from nifsp.exact.no_idle.bidirectional import compile_bidirectional
from nifsp.exact.no_idle.passes import Tree, Walk, visits_per_millisecond
from nifsp.exact.no_idle.skeleton import SkeletonWalk, compile_skeleton, suits_skeleton
from nifsp.exact.no_idle.subsets import SubsetWalk, compile_subsets, suits_subsets
from nifsp.objectives.objective import Form
from nifsp.problem.instance import Instance
from nifsp.problem.schedule import checked_sequence
from nifsp.problem.subproblem import Subproblem

SHORTEST_TURN = 256  # visits
FEWEST_JOBS = 10  # for which another search is worth compiling
LEAD = 8  # the search that last raised the bound gets this many times the visits of another
COMPILERS: dict[Callable[[Pairs], Walk], Callable[[Pairs], object]] = {
    SkeletonWalk: compile_skeleton,
    SubsetWalk: compile_subsets,
}

SCOPE = Scope([Form.MAKESPAN], "no-idle")


def second_walk(instance: Instance, pairs: Pairs) -> Callable[[Pairs], Walk] | None:
    """A second search to run beside the one from both ends, or None.

    The search from the ends is weak where times follow the jobs, or there are many machines for the jobs.
    """
    if instance.jobs < FEWEST_JOBS or instance.machines < 3:
        return None
    is_correlated, has_few_jobs = follows_jobs(instance.times), instance.jobs <= 1.5 * instance.machines
    if (is_correlated or has_few_jobs) and suits_subsets(pairs):
        return SubsetWalk
    return SkeletonWalk if is_correlated and suits_skeleton(pairs) else None


class Proof:
    """A proof in progress. The optimum lies from `lower_bound` to `makespan`, which `sequence` has.

    It reads no clock and draws no random number, so the same calls give the same state. On one thread,
    the state depends only on the number of visits, however the calls to `advance` divide them.
    """

    def __init__(self, subproblem: Subproblem, lower_bound: int = 0, threads: Threads = ONE_THREAD) -> None:
        """`lower_bound` is one that is already known, such as the quick bound."""
        instance, free = subproblem.rest, subproblem.machines_free
        pairs = pairs_of(instance.times, free)
        order = johnson_order(instance.times[:, 0], instance.times[:, -1])  # optimal up to two machines
        self._front, self._back = (
            Tree(group, group.delays(order), threads=threads) for group in pairs.groups()
        )
        self._whole = Tree(pairs, self._front.upper + self._back.upper, threads=threads)
        walk = second_walk(instance, pairs)
        self._leader = walk and Tree(pairs, self._whole.upper, walk, threads)
        self._wholes = [self._whole, self._leader] if self._leader else [self._whole]
        self._trees = self._front, self._back, *self._wholes
        self._charged = dict.fromkeys(self._trees, 0)  # its visits, of which the leader's count less
        self._turn, self._turn_start, self._turn_end = self._front, 0, 0
        self._constant = int(free[0] + instance.times[:, -1].sum())  # the makespan less the delays
        self.raise_bound(lower_bound)
        self._lower_before_turn = self._whole.lower
        self.sequence: tuple[int, ...] = tuple(order.tolist())
        self.lists_sets = walk is SubsetWalk
        # Visits between two readings of the clock. Several threads lose some time at the end of each slice.
        self.slice = visits_per_millisecond(pairs) * (1 if threads.size == 1 else 8)

    @property
    def lower_bound(self) -> int:
        return self._constant + self._whole.lower

    @property
    def makespan(self) -> int:
        return self._constant + self._whole.upper

    @property
    def complete(self) -> bool:
        return self._whole.closed

    @property
    def visits(self) -> int:
        """Visits to nodes so far, for each worker. Each takes time in proportion to jobs x machines."""
        return sum(tree.visits for tree in self._trees)

    def advance(self, visits: int) -> int:
        """Make that many more visits, or fewer if they complete the proof. Return how many."""
        start = self.visits
        while (left := start + visits - self.visits) > 0 and not self.complete:
            if self._turn.closed or self._turn.visits >= self._turn_end:
                self._start_turn()
            found = self._turn.advance(min(left, self._turn_end - self._turn.visits))
            if found is not None:
                self.offer(found)
            self._whole.raise_floors(self._front.lower, self._back.lower)
            self.raise_bound(self._constant + max(tree.lower for tree in self._wholes))
        return self.visits - start

    def offer(self, sequence: ArrayLike) -> None:
        """Prune against this sequence, if it is better than the best so far."""
        order = checked_sequence(sequence, len(self.sequence))
        front, back = self._front.pairs.delays(order), self._back.pairs.delays(order)
        if front + back < self._whole.upper:
            self.sequence = tuple(order.tolist())
        self._front.upper, self._back.upper = min(self._front.upper, front), min(self._back.upper, back)
        for tree in self._wholes:
            tree.upper = min(tree.upper, front + back)

    def raise_bound(self, lower_bound: int) -> None:
        """Raise the lower bound on the makespan to one that has been proven."""
        for tree in self._wholes:
            tree.lower = max(tree.lower, lower_bound - self._constant)

    def _start_turn(self) -> None:
        last = self._turn
        if self._leader and self._whole.lower > self._lower_before_turn:
            self._leader = last
        self._charged[last] += (last.visits - self._turn_start) * (1 if last is self._leader else LEAD)
        self._turn = min((tree for tree in self._trees if not tree.closed), key=self._charged.__getitem__)
        self._turn_start, self._lower_before_turn = self._turn.visits, self._whole.lower
        self._turn_end = self._turn_start + SHORTEST_TURN + self._turn_start // 8


def compile_proof(subproblem: Subproblem) -> None:
    """Compile, or load from the cache, the searches for this instance."""
    pairs = pairs_of(subproblem.rest.times, subproblem.machines_free)
    compile_bidirectional(pairs)
    if walk := second_walk(subproblem.rest, pairs):
        COMPILERS[walk](pairs)
