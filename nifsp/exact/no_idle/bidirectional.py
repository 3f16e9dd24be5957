"""A search from both ends inwards, for a sequence whose delays sum to at most a target.

It keeps no lists of children: each return to a node works out the next one again, so memory stays linear.
The inner loops run over the jobs in the type of `Pairs.times`, so that the compiler vectorises them.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nifsp.arrays import Whole
from nifsp.bounds.delays import Pairs
from nifsp.compiled import jit
from nifsp.compiled.calls import compiled_for

UNVISITED = -1
BLAME_MEMORY = 100  # dead ends
BLAME_OFFSET = 0.1  # so that an end without blame is still chosen when it is far tighter


class Stack(NamedTuple):
    """The path from the root, indexed by depth, and then the search's working space."""

    slack: Whole  # [depth, end, pair]
    delays: Whole  # [depth, group]: their sum so far
    end: Whole  # where the node fixes a job
    job: Whole  # the child being searched
    rank: NDArray[np.float32]  # of that child; children are taken by rising (rank, job)
    untried: Whole  # how many children may follow it
    free: Whole  # [job]: 1 until it is fixed
    rises: Whole  # [end, group, job]
    room: Whole  # [end, job]: 0 where the job cannot go, else 1 + what it leaves of the target
    ranks: NDArray[np.float32]  # [job]
    blame: NDArray[np.float64]  # [end]: its share of the recent dead ends


def new_stack(pairs: Pairs) -> Stack:
    count, _, jobs = pairs.times.shape
    stack = Stack(
        slack=np.empty((jobs + 1, 2, count), np.int64),
        delays=np.empty((jobs + 1, 2), np.int64),
        end=np.empty(jobs + 1, np.int64),
        job=np.empty(jobs + 1, np.int64),
        rank=np.empty(jobs + 1, np.float32),
        untried=np.empty(jobs + 1, np.int64),
        free=np.empty(jobs, pairs.times.dtype),
        rises=np.empty((2, 2, jobs), pairs.times.dtype),
        room=np.empty((2, jobs), pairs.times.dtype),
        ranks=np.empty(jobs, np.float32),
        blame=np.full(2, 0.5),
    )
    stack.slack[0], stack.delays[0] = pairs.slack, pairs.least_delays()
    return stack


def compile_bidirectional(pairs: Pairs) -> None:
    no_pairs = pairs._replace(times=pairs.times[:0, :, :1].copy(), slack=pairs.slack[:, :0].copy())
    compiled_for(search, no_pairs, new_stack(no_pairs), 0, 0, (0, 0), 0)


class BidirectionalWalk:
    """A `Walk` of `nifsp.exact.no_idle.passes`."""

    def __init__(self, pairs: Pairs) -> None:
        self._pairs, self._stack, self._depth = pairs, new_stack(pairs), -1

    @property
    def is_done(self) -> bool:
        return self._depth < 0

    def rewind(self, at_root: bool) -> None:
        self._stack.free[:], self._stack.job[0], self._depth = 1, UNVISITED, 0 if at_root else -1

    def advance(self, target: int, floors: tuple[int, int], visits: int) -> int:
        self._depth, made = search(self._pairs, self._stack, self._depth, target, floors, visits)
        return made

    def take_sequence(self) -> Whole | None:
        if self._depth < self._stack.free.size:
            return None
        jobs, at_back = self._stack.job[: self._depth], self._stack.end[: self._depth] == 1
        self._depth -= 1
        return np.concatenate((jobs[~at_back], jobs[at_back][::-1]))

    def spare_depth(self) -> int | None:
        return next(iter((self._stack.untried[: self._depth] > 0).nonzero()[0].tolist()), None)

    def hand_over(self, depth: int, other: "BidirectionalWalk") -> None:
        own, taker = self._stack, other._stack
        for name in ("slack", "delays", "end", "job", "rank", "untried"):
            getattr(taker, name)[: depth + 1] = getattr(own, name)[: depth + 1]
        taker.free[:], taker.blame[:] = 1, own.blame
        taker.free[own.job[:depth]] = 0
        own.untried[depth], other._depth = 0, depth


@jit
def search(
    pairs: Pairs, stack: Stack, depth: int, target: int, floors: tuple[int, int], visits: int
) -> tuple[int, int]:
    """Go on from `depth` for at most `visits` visits to a node. Return the new depth and the visits made.

    At depth -1 no sequence meets the target; at the depth of all jobs the stack holds one that does.
    `floors` are lower bounds on the two groups' sums of delays.
    """
    for visit in range(visits):
        front_sum, back_sum = stack.delays[depth, 0], stack.delays[depth, 1]
        spare = (target - front_sum - floors[1], target - floors[0] - back_sum, target - front_sum - back_sum)
        first, stop, is_new = 0, 2, stack.job[depth] == UNVISITED
        if not is_new:
            stack.free[stack.job[depth]] = 1
            first, stop = stack.end[depth], stack.end[depth] + (stack.untried[depth] > 0)
        earlier_room = room = 0
        for end in range(first, stop):  # one call for all cases, since each would be compiled anew
            earlier_room, room = room, _weigh_jobs(pairs, stack, depth, end, spare)
        alive = _choose_end(stack, depth, earlier_room, room) if is_new else room > 0
        if alive and _choose_job(pairs, stack, depth):
            _fix_job(pairs, stack, depth)
            depth += 1
        else:
            depth -= 1
        if depth < 0 or depth == stack.free.size:
            return depth, visit + 1
    return depth, visits


@jit(inline=True)
def _weigh_jobs(pairs: Pairs, stack: Stack, depth: int, end: int, spare: tuple[int, int, int]) -> int:
    """Fill `rises` and `room` for one end, and return its total room.

    `spare` is how far the delays may rise: in the front group, in the back group, and in both together.
    """
    if spare[0] < 0 or spare[1] < 0 or spare[2] < 0:
        return 0
    times, narrow = pairs.times, pairs.times.dtype.type
    count, _, jobs = times.shape
    rises = stack.rises[end]
    for job in range(jobs):
        rises[0, job] = rises[1, job] = 0
    for pair in range(count):
        if stack.slack[depth, end, pair] < pairs.longest:
            slack = narrow(stack.slack[depth, end, pair])
            taken, rise = times[pair, end], rises[int(pair >= pairs.split)]
            for job in range(jobs):
                rise[job] += max(narrow(taken[job] - slack), narrow(0))

    most = count * pairs.longest
    in_front, in_back = narrow(min(spare[0], most)), narrow(min(spare[1], most))
    in_both = narrow(min(spare[2], most) + 1)
    room, free, total = stack.room[end], stack.free, 0
    for job in range(jobs):
        fits = (rises[0, job] <= in_front) & (rises[1, job] <= in_back) & (free[job] != 0)
        room[job] = max(narrow(in_both - rises[0, job] - rises[1, job]), narrow(0)) if fits else narrow(0)
        total += room[job]
    return total


@jit(inline=True)
def _choose_end(stack: Stack, depth: int, front_room: int, back_room: int) -> bool:
    """Take the end that is likelier to fail soon. Return False if either has failed already."""
    blame = stack.blame
    if front_room == 0 or back_room == 0:
        blame[0] += ((front_room == 0) - blame[0]) / BLAME_MEMORY
        blame[1] += ((back_room == 0) - blame[1]) / BLAME_MEMORY
        return False
    stack.end[depth] = back_room / (blame[1] + BLAME_OFFSET) < front_room / (blame[0] + BLAME_OFFSET)
    stack.rank[depth] = -1
    return True


@jit(inline=True)
def _choose_job(pairs: Pairs, stack: Stack, depth: int) -> bool:
    """Take the next child, if any. First come the jobs that add little delay and leave every pair slack."""
    count, _, jobs = pairs.times.shape
    end, ranks, scale = stack.end[depth], stack.ranks, np.float32(pairs.mean)
    for job in range(jobs):
        ranks[job] = np.float32(stack.rises[end, 0, job] + stack.rises[end, 1, job]) / (scale + scale)
    for pair in range(count):
        slack = np.float32(stack.slack[depth, end, pair])
        taken, given = pairs.times[pair, end], pairs.times[pair, 1 - end]
        for job in range(jobs):
            left = max(slack - np.float32(taken[job]), np.float32(0)) + np.float32(given[job])
            ranks[job] += scale / (scale + left)

    last_rank, last_job = stack.rank[depth], stack.job[depth]
    best = untried = 0
    for job in range(jobs):
        if stack.room[end, job] and (ranks[job] > last_rank or (ranks[job] == last_rank and job > last_job)):
            if untried == 0 or ranks[job] < ranks[best]:
                best = job
            untried += 1
    stack.job[depth], stack.rank[depth], stack.untried[depth] = best, ranks[best], untried - 1
    return untried > 0


@jit(inline=True)
def _fix_job(pairs: Pairs, stack: Stack, depth: int) -> None:
    """Build the chosen child at the next depth."""
    end, job = stack.end[depth], stack.job[depth]
    before, after = stack.slack[depth], stack.slack[depth + 1]
    for pair in range(len(pairs.times)):
        taken, given = pairs.times[pair, end, job], pairs.times[pair, 1 - end, job]
        rise = max(taken - before[end, pair], 0)
        after[end, pair] = before[end, pair] + rise - taken + given
        after[1 - end, pair] = before[1 - end, pair] + rise
    for group in range(2):
        stack.delays[depth + 1, group] = stack.delays[depth, group] + stack.rises[end, group, job]
    stack.free[job] = 0
    stack.job[depth + 1] = UNVISITED
