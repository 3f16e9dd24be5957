"""The scalar kernel for flowtime and tardiness in any shop.

Each position runs the later jobs through the last segment, and is given up once it cannot be the best.
"""

from typing import Any

from nifsp.arrays import integers
from nifsp.choice import Scope
from nifsp.compiled import jit
from nifsp.compiled.instructions import shifted
from nifsp.compiled.struct import Ints
from nifsp.kernel.line import Line, clear, fill_completions, fill_makespans, machines_of, new_line, put
from nifsp.objectives.objective import Form
from nifsp.problem.instance import MAX_VALUE, Instance

SCOPE = Scope([Form.SUM], fields=("due_dates", "weights"))


class Sums(Line):
    due: Ints
    weight: Ints
    # Over the jobs before each position, without the block and with the last segment's earliest start:
    cost_before: Ints
    late_before: Ints  # the weight of those for which any further delay costs


def new_candidate(instance: Instance) -> Sums:
    _, due, weight = instance.job_data
    tables = {name: integers(instance.jobs + 1) for name in ("cost_before", "late_before")}
    return new_line(Sums, instance, total, best_position, None, due=due, weight=weight, **tables)


@jit(inline=True)
def cost(line: Any, job: int, completion: int) -> int:
    """A job's weighted tardiness, for any line that has `due` and `weight`."""
    return int(line.weight[job] * max(0, completion - line.due[job]))


@jit
def total(line: Sums) -> int:
    fill_completions(line)
    value = 0
    for at in range(line.length):
        value += cost(line, line.order[at], line.by_position[at])
    return value


@jit
def best_position(line: Sums, start: int, size: int) -> int:
    fill_makespans(line, start, size, line.segments - 1)
    delays, count = line.by_position, line.length - size
    earliest = delays[count]
    for at in range(count):
        earliest = min(earliest, delays[at])
    price_without_block(line, count, earliest)

    # The block's own position goes first, and then the last: a later turn has to be strictly better.
    best, lowest = start, MAX_VALUE + 1
    for turn in range(count + 1, line.kept - 1, -1):
        if turn != start:
            at = start if turn > count else turn
            value = value_at(line, start, size, at, earliest, lowest)
            if value < lowest:
                best, lowest = at, value
    line.value = lowest
    return best


@jit(inline=True)
def price_without_block(line: Sums, count: int, delay: int) -> None:
    """Run the other jobs through the last segment, and sum their costs. Row k gets the heads after k jobs."""
    first, width = machines_of(line, line.segments - 1)
    clear(line.rows, width)
    for at in range(count):
        job, heads = line.others[at], shifted(line.rows, (at + 1) * width)
        put(line, job, first, width, shifted(heads, -width), heads)
        completion = delay + heads[width - 1]
        line.cost_before[at + 1] = line.cost_before[at] + cost(line, job, completion)
        line.late_before[at + 1] = line.late_before[at] + line.weight[job] * (completion >= line.due[job])


@jit(inline=True)
def value_at(line: Sums, start: int, size: int, position: int, earliest: int, limit: int) -> int:
    """The value with the block at this position, or `limit` if it cannot be below that.

    If every machine is free at least some time later than without the block, all later jobs complete at
    least that much later. Those that were late already pay for all of it.
    """
    first, width = machines_of(line, line.segments - 1)
    others, trial, count = line.others, line.trial, line.length - size
    cost_before, late_before, delay = line.cost_before, line.late_before, line.by_position[position]
    at_least_before, value = cost_before[position] + (delay - earliest) * late_before[position], 0
    for offset in range(size):
        job = line.order[start + offset]
        put(line, job, first, width, trial if offset else shifted(line.rows, position * width), trial)
        value += cost(line, job, delay + trial[width - 1])

    for at in range(position, count):
        heads = shifted(line.rows, at * width)
        push = trial[0] - heads[0]
        for machine in range(1, width):
            push = min(push, trial[machine] - heads[machine])
        pushed = (push + delay - earliest) * (late_before[count] - late_before[at])
        if at_least_before + value + cost_before[count] - cost_before[at] + pushed >= limit:
            return limit
        put(line, others[at], first, width, trial, trial)
        value += cost(line, others[at], delay + trial[width - 1])

    if delay == earliest:
        return value + cost_before[position]
    for at in range(position):
        value += cost(line, others[at], delay + line.rows[(at + 2) * width - 1])
    return value
