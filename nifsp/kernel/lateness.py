"""Flowtime and tardiness in a shop where a move shifts whole stretches of jobs, each by one amount.

A late job pays for all of a shift, and no job gains more than that. So sums of the late jobs' weights bound
a move in constant time, exactly for the flowtime. Only a move that might win is priced job by job.
"""

from nifsp.arrays import integers
from nifsp.compiled import jit
from nifsp.compiled.struct import Ints, Struct
from nifsp.problem.instance import Instance
from nifsp.problem.subproblem import Subproblem


class Lateness(Struct):
    due: Ints  # for each job, like the next
    weight: Ints
    # For each position:
    completion: Ints
    excess: Ints  # over the due date
    weight_at: Ints
    late_before: Ints  # the weight of the earlier jobs for which any delay costs
    value: int
    # The best move so far:
    target: int
    change: int


def shifts_fit(subproblem: Subproblem) -> bool:
    """Whether a bound on a move, which is a shift times some weights, is safe from overflow."""
    return subproblem.whole.horizon * sum(subproblem.whole.job_data.weight.tolist()) < 2**62


def new_lateness(instance: Instance) -> Lateness:
    _, due, weight = instance.job_data
    tables = ("completion", "excess", "weight_at", "late_before")
    return Lateness(due=due, weight=weight, **{name: integers(instance.jobs + 1) for name in tables})


@jit(inline=True)
def tally(lateness: Lateness, order: Ints, length: int) -> int:
    """Fill the other tables from `completion`, and return the sequence's value."""
    value = late = 0
    for at in range(length):
        weight, excess = lateness.weight[order[at]], lateness.completion[at] - lateness.due[order[at]]
        value, late = value + weight * max(0, excess), late + weight * (excess >= 0)
        lateness.weight_at[at], lateness.excess[at], lateness.late_before[at + 1] = weight, excess, late
    lateness.value = value
    return value


@jit(inline=True)
def extra_cost(lateness: Lateness, first: int, end: int, shift: int) -> int:
    excess, weight, extra = lateness.excess, lateness.weight_at, 0
    for at in range(first, end):
        extra += weight[at] * (max(0, excess[at] + shift) - max(0, excess[at]))
    return extra


@jit(inline=True)
def offer(
    lateness: Lateness, length: int, start: int, size: int, target: int, shifts: tuple[int, int, int, int]
) -> None:
    """Keep a move if it is the best so far, or as good and further right.

    `shifts` are those of the jobs before the move, of the block, of the jobs it passes, and of those after.
    """
    before, own, passed, after = shifts
    late, low, high = lateness.late_before, min(start, target), max(start, target) + size
    first, end = (start + size, high) if target > start else (target, start)
    change = before * late[low] + own * (late[start + size] - late[start])
    change += passed * (late[end] - late[first]) + after * (late[length] - late[high])
    if change > lateness.change:
        return
    # Stretch by stretch, the true cost takes the place of its bound.
    for left, right, shift in (
        (start, start + size, own),
        (first, end, passed),
        (high, length, after),
        (0, low, before),
    ):
        if shift:
            change += extra_cost(lateness, left, right, shift) - shift * (late[right] - late[left])
        if change > lateness.change:
            return
    if change < lateness.change or (lateness.target != start and target > lateness.target):
        lateness.target, lateness.change = target, change
