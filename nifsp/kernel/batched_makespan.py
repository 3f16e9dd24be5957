"""The vector kernel for the makespan of any shop."""

from nifsp.choice import Scope
from nifsp.compiled import jit
from nifsp.compiled.calls import address_of, call
from nifsp.compiled.cells import cell, filled
from nifsp.compiled.lanes import least
from nifsp.compiled.struct import StructType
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
from nifsp.kernel.candidate import finder_address
from nifsp.kernel.constrained_batch import ConstrainedBatched, new_lane_constraints, price_constrained_batch
from nifsp.kernel.constraints import has_first_setups, is_constrained
from nifsp.kernel.heads_and_tails import scalar_fields
from nifsp.kernel.line import line_kind
from nifsp.kernel.memo import is_settled, notice_change, remember
from nifsp.objectives.objective import Form
from nifsp.problem.instance import Instance
from nifsp.problem.subproblem import Subproblem


def fits_lanes(subproblem: Subproblem) -> bool:
    """Whether lanes can hold this problem. Saturating lanes cannot subtract, as the no-wait step does.

    They also have no sign, which a later segment needs for setups that begin before it does.
    """
    whole = subproblem.whole
    is_excluded = whole.shop == "no-wait" or (whole.no_idle and has_first_setups(whole))
    return not is_excluded and lanes_for(whole) is not None


SCOPE = Scope([Form.MAKESPAN], fields=("setups", "releases"), limit=fits_lanes)


def new_candidate(instance: Instance) -> Batched:
    """An empty candidate. It falls back on the scalar kernel's finder where no lane has the answer."""
    lanes = lanes_for(instance)
    assert lanes
    fields = scalar_fields(instance) | batched_fields(instance, lanes)
    fields["long_block_finder"] = fields["finder"]
    fields["finder"] = finder_address(best_position, StructType(Batched, lanes))
    if not is_constrained(instance):
        return Batched(**fields, pricer=address_of(price_segments, line_kind(Batched, instance, lanes)))
    return ConstrainedBatched(
        **fields,
        pricer=address_of(price_constrained_batch, line_kind(ConstrainedBatched, instance, lanes)),
        own=new_lane_constraints(fields["constraints"], instance.jobs, lanes),
    )


@jit
def price_segments(line: Batched) -> int:
    price_batch(line, line.segments)
    return 0


@jit
def best_position(line: Batched, start: int, size: int) -> int:
    notice_change(line.memo, line)
    if is_settled(line.memo, line, start, size):
        return start
    batch, lane = line.batch, lane_for(line, start, size)
    if lane == NO_LANE and is_next_in_queue(line, start, size):
        gather(line, start, size)
        call(line.pricer, (line,))
        find_least(line)
        lane = 0
    if lane == NO_LANE or cell(batch.least, 0, lane) == batch.ceiling:
        return remember(line.memo, line, start, size, call(line.long_block_finder, (line, start, size)))
    line.value, best = cell(batch.least, 0, lane), start
    if makespan_at(batch, lane, start, start) > line.value:
        best = line.length - 1
        while makespan_at(batch, lane, start, best) > line.value:
            best -= 1
    return remember(line.memo, line, start, size, best)


@jit(inline=True)
def makespan_at(batch: Batch, lane: int, start: int, position: int) -> int:
    """The makespan with the lane's job moved from `start` to this position."""
    end: int = cell(batch.makespans, position + (position > start), lane)
    return end


@jit(inline=True)
def find_least(line: Batched) -> None:
    makespans, lowest = line.batch.makespans, filled(line.batch.makespans, line.batch.ceiling)
    for slot in range(line.kept, line.length + 1):
        lowest = least(lowest, makespans[slot])
    line.batch.least[0] = lowest
