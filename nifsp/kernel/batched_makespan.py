"""The vector kernel for the makespan of any shop."""

from nifsp.choice import Scope
from nifsp.compiled import jit
from nifsp.compiled.cells import cell, filled
from nifsp.compiled.lanes import least
from nifsp.kernel import heads_and_tails
from nifsp.kernel.batch import (
    NO_LANE,
    Batch,
    Batched,
    batched_fields,
    gather,
    is_next_in_queue,
    lane_for,
    lanes_for,
    price_batch,
)
from nifsp.kernel.line import Line, new_line
from nifsp.kernel.memo import is_settled, notice_change, remember
from nifsp.objectives.objective import Form
from nifsp.problem.instance import Instance

SCOPE = Scope(
    [Form.MAKESPAN],
    # The no-wait shop's step subtracts, which lanes that saturate do not allow.
    limit=lambda part: part.whole.shop != "no-wait" and lanes_for(part.whole) is not None,
)


def new_candidate(instance: Instance) -> Line:
    lanes = lanes_for(instance)
    assert lanes
    fields = batched_fields(instance, lanes)
    return new_line(Batched, instance, heads_and_tails.makespan, best_position, lanes, **fields)


@jit
def best_position(line: Batched, start: int, size: int) -> int:
    notice_change(line.memo, line)
    if is_settled(line.memo, line, start, size):
        return start
    batch, lane = line.batch, lane_for(line, start, size)
    if lane == NO_LANE and is_next_in_queue(line, start, size):
        gather(line, start, size)
        price_batch(line, line.segments)
        find_least(line)
        lane = 0
    if lane == NO_LANE or cell(batch.least, 0, lane) == batch.ceiling:
        return remember(line.memo, line, start, size, heads_and_tails.best_position(line, start, size))
    line.value, best = cell(batch.least, 0, lane), start
    if makespan_at(batch, lane, start, start) > line.value:
        best = line.length - 1
        while makespan_at(batch, lane, start, best) > line.value:
            best -= 1
    return remember(line.memo, line, start, size, best)


@jit(inline=True)
def makespan_at(batch: Batch, lane: int, start: int, position: int) -> int:
    """With the lane's job moved from `start` to this position."""
    end: int = cell(batch.makespans, position + (position > start), lane)
    return end


@jit(inline=True)
def find_least(line: Batched) -> None:
    makespans, lowest = line.batch.makespans, filled(line.batch.makespans, line.batch.ceiling)
    for slot in range(line.kept, line.length + 1):
        lowest = least(lowest, makespans[slot])
    line.batch.least[0] = lowest
