"""The sequence that a search works on, and the two questions that a kernel answers about it.

A kernel is a module with a `SCOPE` and `new_candidate(instance)`. That makes a subclass of `Candidate`, with
its own memory and two compiled functions. The searches see only the base class and call the two through
their addresses, so they are compiled once for all kernels.

    evaluator(candidate)            the value of the sequence
    finder(candidate, start, size)  where that block should begin: the last of its best positions from
                                    `kept` on, or `start` if none is strictly better. It sets `value` to
                                    what that gives
"""

from typing import Any

import numpy as np

from nifsp.arrays import integers
from nifsp.compiled import jit
from nifsp.compiled.calls import address_of, call
from nifsp.compiled.instructions import keep_rolled
from nifsp.compiled.struct import Ints, Struct, StructType
from nifsp.problem.instance import Instance

MOST_STEPS_PAST_BUDGET = 200_000_000  # about a tenth of a second


class Candidate(Struct):
    """A sequence of some or all jobs. Change it only through the functions below."""

    jobs: int
    machines: int
    order: Ints
    length: int
    position: Ints  # of each job in `order`
    value: int  # valid after `evaluate` and `move_to_best_position`
    last_machine_times: Ints
    last_machine_work: int
    changed_from: int  # the positions that changed since the kernel last looked
    changed_to: int
    block: Ints  # room for the jobs that are being moved
    evaluator: int  # addresses of compiled functions
    finder: int
    long_block_finder: int
    longest_block: int  # the size of the longest block that `finder` prices exactly
    quick_to_build: bool  # placing every job is so quick that a run may go past its budget for it
    kept: int  # no block may go before this position
    # A descent tells which jobs it will ask about, so that a kernel can price several at once:
    queue: Ints
    queued: int
    turn: int  # the place in `queue` of the job that it asks about now


def finder_address(finder: Any, kind: StructType) -> int:
    return address_of(finder, kind, int, int)


def candidate_fields(
    instance: Instance, kind: StructType, evaluator: Any, finder: Any, passes: int | None = None
) -> dict[str, Any]:
    """The fields of `Candidate`, for an empty sequence.

    `passes` is about how often one search reads all the times. The default is that of the fast kernels:
    a scalar kernel uses the same number, so that both make the same run.
    """
    jobs = instance.jobs
    if passes is None:
        passes = 0 if instance.is_no_idle_makespan else 3 if instance.objective_rule.is_makespan else 10
    return {
        "jobs": jobs,
        "machines": instance.machines,
        "order": integers(jobs),
        "position": integers(jobs),
        "block": integers(jobs),
        "queue": integers(jobs),
        "last_machine_times": np.ascontiguousarray(instance.times[:, -1]),
        "evaluator": address_of(evaluator, kind),
        "finder": finder_address(finder, kind),
        "longest_block": jobs,
        "quick_to_build": jobs * passes * instance.times.size <= MOST_STEPS_PAST_BUDGET,
    }


@jit(inline=True)
def evaluate(candidate: Candidate) -> int:
    candidate.value = call(candidate.evaluator, (candidate,))
    return candidate.value


@jit(inline=True)
def move_to_best_position(candidate: Candidate, start: int, size: int) -> bool:
    """Move a block to the last of its best positions, if that is strictly better than where it is."""
    finder = candidate.finder if size <= candidate.longest_block else candidate.long_block_finder
    target = call(finder, (candidate, start, size))
    if target == start:
        return False
    move(candidate, start, size, target)
    return True


@jit(inline=True)
def mark_changed(candidate: Candidate, start: int, end: int) -> None:
    order, position = candidate.order, candidate.position
    for at in range(start, end):
        keep_rolled()
        position[order[at]] = at
    candidate.changed_from = min(candidate.changed_from, start)
    candidate.changed_to = max(candidate.changed_to, end)


@jit
def move(candidate: Candidate, start: int, size: int, target: int) -> None:
    """Make the block that begins at `start` begin at `target`."""
    order, block = candidate.order, candidate.block
    for offset in range(size):
        keep_rolled()
        block[offset] = order[start + offset]
    for at in range(start, target):
        keep_rolled()
        order[at] = order[at + size]
    for at in range(start - 1, target - 1, -1):
        keep_rolled()
        order[at + size] = order[at]
    for offset in range(size):
        keep_rolled()
        order[target + offset] = block[offset]
    mark_changed(candidate, min(start, target), max(start, target) + size)


@jit(inline=True)
def swap(candidate: Candidate, first: int, second: int) -> None:
    order = candidate.order
    order[first], order[second] = order[second], order[first]
    mark_changed(candidate, first, first + 1)
    mark_changed(candidate, second, second + 1)


@jit(inline=True)
def append(candidate: Candidate, job: int) -> None:
    candidate.order[candidate.length] = job
    candidate.length += 1
    candidate.last_machine_work += candidate.last_machine_times[job]
    mark_changed(candidate, candidate.length - 1, candidate.length)


@jit(inline=True)
def take_out(candidate: Candidate, start: int, size: int) -> None:
    move(candidate, start, size, candidate.length - size)
    candidate.length -= size
    for at in range(candidate.length, candidate.length + size):
        keep_rolled()
        candidate.last_machine_work -= candidate.last_machine_times[candidate.order[at]]


@jit
def assign(candidate: Candidate, order: Ints, length: int) -> None:
    """Take over another sequence. Only the span that differs counts as changed."""
    own = candidate.order
    start, end = 0, max(length, candidate.length)
    while start < min(length, candidate.length) and own[start] == order[start]:
        start += 1
    while length == candidate.length and end > start and own[end - 1] == order[end - 1]:
        end -= 1
    for at in range(start, min(end, candidate.length)):
        keep_rolled()
        candidate.last_machine_work -= candidate.last_machine_times[own[at]]
    for at in range(start, min(end, length)):
        keep_rolled()
        own[at] = order[at]
        candidate.last_machine_work += candidate.last_machine_times[own[at]]
    candidate.length = length
    if start < end:
        mark_changed(candidate, start, min(end, length))
        candidate.changed_to = max(candidate.changed_to, end)


@jit
def try_each_position(candidate: Candidate, start: int, size: int) -> int:
    """A finder for any kernel, which evaluates the sequence once for each position."""
    best, lowest, at = start, evaluate(candidate), start
    for target in range(candidate.length - size, candidate.kept - 1, -1):
        move(candidate, at, size, target)
        at = target
        if evaluate(candidate) < lowest:
            best, lowest = at, candidate.value
    move(candidate, at, size, start)
    candidate.value = lowest
    return best
