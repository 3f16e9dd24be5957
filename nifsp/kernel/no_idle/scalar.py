"""The critical path method (CPM) of the paper's equations 4-9: the reference and the baseline."""

from nifsp.arrays import integers
from nifsp.choice import Scope
from nifsp.compiled import jit
from nifsp.compiled.struct import StructType
from nifsp.kernel.candidate import candidate_fields
from nifsp.kernel.no_idle.memory import NoIdle, Scratch
from nifsp.objectives.objective import Form
from nifsp.problem.instance import Instance

SCOPE = Scope([Form.MAKESPAN], "no-idle", limit=lambda part: not part.kept.size)


def new_candidate(instance: Instance) -> NoIdle:
    shared = candidate_fields(instance, StructType(NoIdle), makespan, best_position)
    return NoIdle(**shared, scratch=new_scratch(instance))


def new_scratch(instance: Instance) -> Scratch:
    rows = {name: integers(instance.jobs + 1) for name in ("others", "tail_a", "tail_b", "cost")}
    return Scratch(times=instance.times.T.copy(), **rows)


@jit
def makespan(candidate: NoIdle) -> int:
    """The two-machine makespans of all adjacent pairs, less the work of the inner machines."""
    order, times = candidate.order, candidate.scratch.times
    result = candidate.last_machine_work
    for pair in range(candidate.machines - 1):
        a, b = pair * candidate.jobs, (pair + 1) * candidate.jobs
        head_a = head_b = work_b = 0
        for at in range(candidate.length):
            head_a += times[a + order[at]]
            head_b = max(head_a, head_b) + times[b + order[at]]
            work_b += times[b + order[at]]
        result += head_b - work_b
    return result


@jit
def best_position(candidate: NoIdle, start: int, size: int) -> int:
    """Price the block at every position among the other jobs, one machine pair (A, B) at a time."""
    order, scratch, jobs = candidate.order, candidate.scratch, candidate.jobs
    times, others, cost = scratch.times, scratch.others, scratch.cost
    tails_a, tails_b = scratch.tail_a, scratch.tail_b
    count = candidate.length - size
    for h in range(start):
        others[h] = order[h]
    for h in range(start, count):
        others[h] = order[h + size]
    for h in range(count + 1):
        cost[h] = 0
    constant = candidate.last_machine_work

    for pair in range(candidate.machines - 1):
        a, b = pair * jobs, (pair + 1) * jobs
        block_a = block_b = block_both = 0
        for at in range(start, start + size):
            block_a += times[a + order[at]]
            block_b += times[b + order[at]]
            block_both = max(block_a, block_both) + times[b + order[at]]

        tail_a = tail_b = 0
        for h in range(count - 1, -1, -1):
            job = others[h]
            tail_b += times[b + job]
            tail_a = max(tail_b, tail_a) + times[a + job]
            tails_a[h], tails_b[h] = tail_a, tail_b
        constant -= tail_b + block_b

        head_a = head_b = 0
        for h in range(count):
            job = others[h]
            cost[h] += max(
                head_a + block_a + tails_a[h], max(head_b + block_b, head_a + block_both) + tails_b[h]
            )
            head_a += times[a + job]
            head_b = max(head_a, head_b) + times[b + job]
        cost[count] += max(head_b + block_b, head_a + block_both)

    lowest = cost[start]
    for h in range(count + 1):
        lowest = min(lowest, cost[h])
    candidate.value = lowest + constant
    if lowest == cost[start]:
        return start
    best = count
    while cost[best] > lowest:
        best -= 1
    return best
