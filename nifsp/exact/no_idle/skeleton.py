"""A search that orders the long jobs first, since they set the delays wherever they stand.

A node is a *chain*: an order of the longest jobs. Its children insert the next one. A pair's delay is at
least any weighted mean of its least delay and of what the chain's jobs ask for. Under such weights each other
job has a best slot in the chain, whatever the rest do, and that gives a bound. Subgradient steps raise it.

The weights are multiples of 1 / UNIT that add up to exactly 1, so float64 holds every bound without rounding.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nifsp.arrays import Whole
from nifsp.bounds.delays import Pairs
from nifsp.compiled import jit
from nifsp.compiled.calls import compiled_for

Floats = NDArray[np.float64]

UNIT = 2**14
DEEPEST_WEIGHTS = 40_000_000  # bytes; they limit the number of jobs
MOST_STEPS, FEWEST_STEPS = 60, 2  # at a node
STEP, MEMORY_OF_SLOPE = 0.3, 0.15
OPEN = -1


class Skeleton(NamedTuple):
    """Jobs are numbered from the longest. *Rows* are the least delays, and then the jobs of the chain."""

    least: Floats  # [pair]
    asked: Floats  # [job, pair]: its first time
    surplus: Floats  # [job, pair]: its first time less its second
    surplus_by_pair: Floats  # [pair, job]
    is_twin: NDArray[np.bool_]  # [job]: it equals the one before, and so goes behind it
    # For each depth:
    slot: Whole  # where the job of that depth is in the chain that it joined
    waiting: Whole  # how many slots are left, or OPEN before they are listed
    slot_bounds: Floats  # [depth, slot]; infinite once it has been tried
    weights: Floats  # [depth, row, pair]
    # For the node at hand:
    steps: Whole  # one number: how many subgradient steps the node has had
    chain: Whole
    delays: Floats  # [row, pair], with the other jobs in their best slots
    slope: Floats  # the same, as a running mean
    costs: Floats  # [cost, least cost or best slot; job behind the chain]
    next_costs: Floats  # [slot], of the job that is inserted next
    totals: Floats  # [4, pair]


def suits_skeleton(pairs: Pairs) -> bool:
    count, _, jobs = pairs.times.shape
    largest = count * (4 * jobs * pairs.longest + int(pairs.slack[0].max()))
    return largest * UNIT < 2**53 and 8 * count * (jobs + 1) ** 2 <= DEEPEST_WEIGHTS


def compile_skeleton(pairs: Pairs) -> None:
    compiled_for(_search, SkeletonWalk(pairs._replace(times=pairs.times[:, :, :1])).skeleton, 0, 0, 0)


class SkeletonWalk:
    """A `Walk` of `nifsp.exact.no_idle.passes`."""

    def __init__(self, pairs: Pairs) -> None:
        count, _, jobs = pairs.times.shape
        work = pairs.times.sum(axis=(0, 1), dtype=np.int64)
        kinds = sorted(pairs.identical_jobs(), key=lambda kind: -work[kind[0]])
        self._jobs, self._depth = np.concatenate(kinds), -1
        asked, given = (np.ascontiguousarray(pairs.times[:, end, self._jobs].T, float) for end in (0, 1))
        self.skeleton = Skeleton(
            least=pairs.slack[0].astype(float),
            asked=asked,
            surplus=asked - given,
            surplus_by_pair=np.ascontiguousarray((asked - given).T),
            is_twin=np.concatenate([np.arange(len(kind)) > 0 for kind in kinds]),
            slot=np.zeros(jobs + 1, np.int64),
            waiting=np.zeros(jobs + 1, np.int64),
            slot_bounds=np.zeros((jobs + 1, jobs + 1)),
            weights=np.zeros((jobs + 1, jobs + 1, count)),
            steps=np.zeros(1, np.int64),
            chain=np.zeros(jobs + 1, np.int64),
            delays=np.zeros((jobs + 1, count)),
            slope=np.zeros((jobs + 1, count)),
            costs=np.zeros((3, jobs)),
            next_costs=np.zeros(jobs + 1),
            totals=np.zeros((4, count)),
        )

    @property
    def is_done(self) -> bool:
        return self._depth < 0

    def rewind(self, at_root: bool) -> None:
        skeleton = self.skeleton
        skeleton.waiting[0], skeleton.steps[0], skeleton.weights[0, 0] = OPEN, 0, 1
        self._depth = 0 if at_root else -1

    def advance(self, target: int, floors: tuple[int, int], visits: int) -> int:
        self._depth, made = _search(self.skeleton, self._depth, target, visits)
        return made

    def take_sequence(self) -> Whole | None:
        if self._depth <= len(self._jobs):
            return None
        self._depth -= 2
        return self._jobs[self.skeleton.chain[: len(self._jobs)]]

    def spare_depth(self) -> int | None:
        return next(iter((self.skeleton.waiting[: self._depth] > 0).nonzero()[0].tolist()), None)

    def hand_over(self, depth: int, other: "SkeletonWalk") -> None:
        own, taker = self.skeleton, other.skeleton
        taker.slot[:], taker.waiting[:] = own.slot, own.waiting
        taker.slot_bounds[depth], taker.weights[depth] = own.slot_bounds[depth], own.weights[depth]
        own.waiting[depth], other._depth = 0, depth


@jit
def _search(skeleton: Skeleton, depth: int, target: int, visits: int) -> tuple[int, int]:
    """Return the new depth and the visits (steps) made. A depth past all jobs means the target is met."""
    jobs, waiting = len(skeleton.asked), skeleton.waiting
    for visit in range(visits):
        if waiting[depth] == OPEN:
            if skeleton.steps[0] == 0:
                _build_chain(skeleton, depth)
            bound, hope = _bound(skeleton, depth)
            steps = skeleton.steps[0] = skeleton.steps[0] + 1
            if depth == jobs and hope <= target:  # with no other jobs, that is the sum of delays
                return depth + 1, visit + 1
            if bound > target or depth == jobs:
                waiting[depth] = 0
            elif steps >= MOST_STEPS or (hope <= target and steps > FEWEST_STEPS):
                waiting[depth] = _list_slots(skeleton, depth, bound, target)
            else:
                _step(skeleton, depth, target + 2 - bound)
                continue
        while depth >= 0 and not _insert_next(skeleton, depth, target):
            depth -= 1
        if depth < 0:
            return depth, visit + 1
        depth += 1
    return depth, visits


@jit(inline=True)
def _build_chain(skeleton: Skeleton, depth: int) -> None:
    chain = skeleton.chain
    for job in range(depth):
        for at in range(job, skeleton.slot[job], -1):
            chain[at] = chain[at - 1]
        chain[skeleton.slot[job]] = job


@jit
def _bound(skeleton: Skeleton, depth: int) -> tuple[float, float]:
    """The bound under the present weights, and a value that no weights can raise it above."""
    jobs, count = skeleton.asked.shape
    weights, delays, slope = skeleton.weights[depth], skeleton.delays, skeleton.slope
    cost, least_cost, best_slot = skeleton.costs[0], skeleton.costs[1], skeleton.costs[2]
    for other in range(jobs - depth):
        cost[other], least_cost[other], best_slot[other] = 0, 0, depth
    skeleton.next_costs[depth] = 0
    for slot in range(depth - 1, -1, -1):
        for pair in range(count):
            weight = weights[slot + 1, pair]
            if weight > 0:
                surplus = skeleton.surplus_by_pair[pair, depth:]
                for other in range(jobs - depth):
                    cost[other] += weight * surplus[other]
        for other in range(jobs - depth):
            best_slot[other] = slot if cost[other] < least_cost[other] else best_slot[other]
            least_cost[other] = min(least_cost[other], cost[other])
        skeleton.next_costs[slot] = cost[0] if depth < jobs else 0

    for row in range(1, depth + 1):
        for pair in range(count):
            delays[row, pair] = 0
    for other in range(jobs - depth):
        row = int(best_slot[other]) + 1
        if row <= depth:
            for pair in range(count):
                delays[row, pair] += skeleton.surplus[depth + other, pair]
    lead, weighted, top = skeleton.totals[0], skeleton.totals[1], skeleton.totals[2]
    for pair in range(count):
        slope[0, pair] = top[pair] = skeleton.least[pair]
        lead[pair], weighted[pair] = 0, weights[0, pair] * top[pair]
    fresh = max(MEMORY_OF_SLOPE, 1 / (skeleton.steps[0] + 1))
    for row in range(1, depth + 1):
        job = skeleton.chain[row - 1]
        for pair in range(count):
            delay = lead[pair] + delays[row, pair] + skeleton.asked[job, pair]
            lead[pair] += delays[row, pair] + skeleton.surplus[job, pair]
            weighted[pair] += weights[row, pair] * delay
            slope[row, pair] = (1 - fresh) * slope[row, pair] + fresh * delay
            top[pair] = max(top[pair], slope[row, pair])
    bound = hope = 0.0
    for pair in range(count):
        bound, hope = bound + weighted[pair], hope + top[pair]
    return bound, hope


@jit
def _step(skeleton: Skeleton, depth: int, shortfall: float) -> None:
    """Move the weights by Polyak's step along the slope, and scale them to add up to 1 again."""
    weights, slope, top = skeleton.weights[depth], skeleton.slope, skeleton.totals[2]
    rows, sums, squares = skeleton.totals[0], skeleton.totals[1], skeleton.totals[3]
    count, norm = len(top), 1.0
    for pair in range(count):
        rows[pair] = sums[pair] = squares[pair] = 0
    for row in range(depth + 1):
        for pair in range(count):
            behind = slope[row, pair] - top[pair]
            moves = 1.0 if (weights[row, pair] > 0) | (behind == 0) else 0.0
            rows[pair] += moves
            sums[pair] += moves * behind
            squares[pair] += moves * behind * behind
    for pair in range(count):
        norm += squares[pair] - sums[pair] * sums[pair] / rows[pair]
        top[pair] += sums[pair] / rows[pair]
        sums[pair] = 0
    length = STEP * shortfall / max(1.0, norm)
    for row in range(depth + 1):
        for pair in range(count):
            weights[row, pair] = max(weights[row, pair] + length * (slope[row, pair] - top[pair]), 0.0)
            sums[pair] += weights[row, pair]
    for pair in range(count):
        scale, left, heaviest = UNIT / max(sums[pair], 0.5), 1.0, 0
        for row in range(depth + 1):
            weights[row, pair] = np.floor(weights[row, pair] * scale) / UNIT
            left -= weights[row, pair]
            heaviest = row if weights[row, pair] > weights[heaviest, pair] else heaviest
        weights[heaviest, pair] += left


@jit(inline=True)
def _list_slots(skeleton: Skeleton, depth: int, bound: float, target: int) -> int:
    first, count = skeleton.slot[depth - 1] + 1 if skeleton.is_twin[depth] else 0, 0
    for slot in range(depth + 1):
        there = bound + skeleton.next_costs[slot] - skeleton.costs[1, 0] if slot >= first else np.inf
        skeleton.slot_bounds[depth, slot] = there
        count += there <= target
    return count


@jit(inline=True)
def _insert_next(skeleton: Skeleton, depth: int, target: int) -> bool:
    """Open the child with the lowest bound, if one is left. It begins with its parent's weights."""
    if skeleton.waiting[depth] == 0:
        return False
    bounds, best = skeleton.slot_bounds[depth], 0
    for slot in range(depth + 1):
        if bounds[slot] < bounds[best]:
            best = slot
    if bounds[best] > target:
        return False
    bounds[best], skeleton.slot[depth], skeleton.steps[0] = np.inf, best, 0
    skeleton.waiting[depth], skeleton.waiting[depth + 1] = skeleton.waiting[depth] - 1, OPEN
    before, after = skeleton.weights[depth], skeleton.weights[depth + 1]
    for row in range(depth + 2):
        for pair in range(before.shape[1]):
            after[row, pair] = 0 if row == best + 1 else before[row - (row > best), pair]
    return True
