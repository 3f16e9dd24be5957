"""The vector kernel for flowtime and tardiness: it prunes by the critical paths of the late jobs.

Without the block, each late job's completion hangs on one chain of operations. If the block makes a machine
free later at some slot, every job whose chain runs through there ends at least that much later. That bound
rules out most slots before any later job is run. As in `batch`, each lane takes another job out.
"""

import numpy as np

from nifsp.arrays import integers
from nifsp.choice import Scope
from nifsp.compiled import jit
from nifsp.compiled.calls import address_of, call
from nifsp.compiled.cells import cell, filled, set_cell, with_lane
from nifsp.compiled.instructions import keep_rolled, shifted
from nifsp.compiled.lanes import Lanes, LanesType, aligned_rows, at_most, highest
from nifsp.compiled.lanes import lane as one_lane
from nifsp.compiled.struct import Ints, Rows
from nifsp.kernel import sums
from nifsp.kernel.batch import (
    NO_LANE,
    WIDE,
    WIDEST,
    Batched,
    batched_fields,
    gather,
    lane_for,
    pass_job,
    price_batch,
    times_of,
)
from nifsp.kernel.lateness import shifts_fit
from nifsp.kernel.line import Line, line_kind, machines_of, new_line, work_on
from nifsp.kernel.memo import is_settled, notice_change, remember
from nifsp.kernel.sums import cost
from nifsp.objectives.objective import Form
from nifsp.problem.instance import MAX_VALUE, Instance

SHARED_JOBS = 6  # that all lanes run together behind a slot; most bounds pass the value within two
SCOPE = Scope(
    [Form.SUM],
    fields=("due_dates", "weights"),
    limit=lambda part: bool(part.whole.shop_rule.derivative) and shifts_fit(part),
)


class CriticalPaths(Batched):
    """This kernel's tables, over the last segment's machines. Each lane leaves its own block out."""

    due: Ints
    weight: Ints
    own_due: Rows  # [job of the block], like the next
    own_weight: Rows
    delays: Rows  # [slot]: when the segment starts, with the block there
    own_delay: Rows  # one row: with the block where it is
    heads: Rows  # [slot, machine]: when it is free, from the segment's start
    hanging: Rows  # [slot, machine]: the weight of the late jobs whose chains run through there
    cost_before: Rows  # [slot], like the next two
    late_before: Rows  # the weight of the jobs for which any further delay costs
    floor: Rows  # a bound on the value
    open_slots: Ints  # from the last: those at which some lane might gain
    open_count: int


def new_candidate(instance: Instance) -> Line:
    jobs, width = instance.jobs, instance.machines - max(instance.no_idle, default=0)
    (_, due, weight), lanes = instance.job_data, lanes_for_sums(instance)
    by_slot = ("own_due", "own_weight", "delays", "cost_before", "late_before", "floor")
    return new_line(
        CriticalPaths,
        instance,
        sums.total,
        best_position,
        lanes,
        **batched_fields(instance, lanes),
        pricer=address_of(price_delays, line_kind(Batched, instance, lanes)) if instance.no_idle else 0,
        due=np.minimum(due, instance.horizon + 1),
        weight=weight,
        own_delay=aligned_rows(1, lanes),
        open_slots=integers(jobs + 1),
        **{name: aligned_rows(jobs + 1, lanes) for name in by_slot},
        **{name: aligned_rows((jobs + 1) * width, lanes) for name in ("heads", "hanging")},
    )


def lanes_for_sums(instance: Instance) -> LanesType:
    """Lanes wide enough for any value or bound, which is at most the highest tardiness times all weights."""
    _, due, weight = instance.job_data
    latest = instance.horizon + 1 - min(0, int(due.min()))
    return WIDE if latest * max(1, int(weight.sum())) < 2**31 else WIDEST


@jit
def price_delays(line: Batched) -> int:
    price_batch(line, line.segments - 1)
    return 0


@jit
def best_position(line: CriticalPaths, start: int, size: int) -> int:
    memo = line.memo
    notice_change(memo, line)
    if is_settled(memo, line, start, size):
        return start
    lane = lane_for(line, start, size)
    if lane == NO_LANE:
        gather(line, start, size)
        if line.segments > 1:  # else the makespans stay at zero
            call(line.pricer, (line,))
        fill_own(line)
        fill_heads(line)
        if memo.valued_in != memo.version:
            memo.valued_in, memo.value = memo.version, value_at(line, 0, start, MAX_VALUE)
        fill_floors(line)
        lane = 0
    slot = best_slot(line, lane, start, size)
    return remember(memo, line, start, size, slot - size if slot > start else slot)


@jit(inline=True)
def best_slot(line: CriticalPaths, lane: int, start: int, size: int) -> int:
    """The best slot for the lane's block. The lowest bound is tried first, to prune the others early."""
    likeliest = slot_with_lowest_floor(line, lane, start, size)
    line.value, best = line.memo.value, start
    if likeliest != start:
        best = better_slot(line, lane, start, best, likeliest)
    for turn in range(line.open_count):
        slot = line.open_slots[turn]
        if slot != likeliest and moves_block(slot, start, size):
            best = better_slot(line, lane, start, best, slot)
    return best


@jit(inline=True)
def moves_block(slot: int, start: int, size: int) -> bool:
    return not start <= slot <= start + size


@jit(inline=True)
def slot_with_lowest_floor(line: CriticalPaths, lane: int, start: int, size: int) -> int:
    """The open slot with the lowest bound, or `start` if no bound is below the present value."""
    chosen, lowest = start, line.memo.value
    for turn in range(line.open_count):
        slot = line.open_slots[turn]
        if cell(line.floor, slot, lane) < lowest and moves_block(slot, start, size):
            chosen, lowest = slot, cell(line.floor, slot, lane)
    return chosen


@jit(inline=True)
def better_slot(line: CriticalPaths, lane: int, start: int, best: int, rival: int) -> int:
    """The better of the slots `best` and `rival`; `line.value` tracks it. Of equal moves the later wins."""
    wins_a_tie = best != start and rival > best
    limit = line.value if wins_a_tie else line.value - 1
    if cell(line.floor, rival, lane) > limit:
        return best
    value = value_at(line, lane, rival, limit)
    if value > limit:
        return best
    line.value = value
    return rival


@jit(inline=True)
def fill_own(line: CriticalPaths) -> None:
    """Fill `delays`, and the due dates, weights and present delay of each lane's block."""
    batch, delays = line.batch, line.delays
    shared = filled(delays, work_on(line, line.cuts[line.segments - 1]) if line.segments > 1 else 0)
    for slot in range(line.length + 1):
        delays[slot] = batch.makespans[slot] - shared
    for at in range(batch.used):
        keep_rolled()
        job = batch.jobs[at]
        lane, offset = batch.lane_of[job], at if batch.size > 1 else 0
        set_cell(line.own_due, offset, lane, line.due[job])
        set_cell(line.own_weight, offset, lane, line.weight[job])
        set_cell(line.own_delay, 0, lane, cell(delays, line.position[job], lane))


@jit(inline=True)
def fill_heads(line: CriticalPaths) -> None:
    """Fill `heads`, `cost_before` and `late_before` for each slot."""
    (first, width), batch, heads = machines_of(line, line.segments - 1), line.batch, line.heads
    zero, delay = filled(heads, 0), line.own_delay[0]
    total = late = zero
    for at in range(line.length):
        job, after = line.order[at], shifted(heads, (at + 1) * width)
        times, lane = times_of(line, batch.times, job, first), batch.lane_of[job]
        pass_job(line, times, lane, width, shifted(after, -width), after, batch.trial)
        weight = with_lane(filled(heads, line.weight[job]), lane, zero)
        excess = delay + after[width - 1] - filled(heads, line.due[job])
        tardiness = highest(excess, zero)
        total, late = total + weight * tardiness, late + weight * (tardiness == excess)
        line.cost_before[at + 1], line.late_before[at + 1] = total, late


@jit(inline=True)
def fill_floors(line: CriticalPaths) -> None:
    """Fill `floor` and `open_slots`. From the end, each late job's weight goes back along its chain."""
    (first, width), batch, length = machines_of(line, line.segments - 1), line.batch, line.length
    zero, late_before, count = filled(line.heads, 0), line.late_before, 0
    for machine in range(width):
        line.hanging[length * width + machine] = zero
    for slot in range(length, line.kept - 1, -1):
        if slot < length:
            job, heads = line.order[slot], shifted(line.heads, slot * width)
            times = times_of(line, batch.times, job, first)
            hanging, late = shifted(line.hanging, slot * width), late_before[slot + 1] - late_before[slot]
            line.derivative(
                heads, times, shifted(heads, width), late, shifted(hanging, width), hanging, width
            )
            for machine in range(0 if batch.lane_of[job] == NO_LANE else width):
                hanging[machine] = with_lane(hanging[machine], batch.lane_of[job], hanging[width + machine])
        line.open_slots[count] = slot
        count += may_gain_at(line, slot)
    line.open_count = count


@jit(inline=True)
def may_gain_at(line: CriticalPaths, slot: int) -> bool:
    """Whether some lane might gain at this slot. Sets its floor, and tightens that by running a few jobs."""
    (first, width), batch, free = machines_of(line, line.segments - 1), line.batch, line.batch.free
    lanes = 1 if batch.size > 1 else (1 << batch.used) - 1
    for at in range(max(0, slot - 1), min(slot + 1, line.length)):
        keep_rolled()
        lane = batch.lane_of[line.order[at]]
        lanes &= ~(0 if lane == NO_LANE else 1 << lane)  # its block is there already
    value, zero = place_block(line, slot), filled(free, 0)
    last = min(line.length, slot + (SHARED_JOBS if batch.size < batch.used else 0))
    for at in range(slot, last + 1):
        floor = line.floor[slot] = highest(zero, value + cost_from(line, slot, at))
        if not lanes & at_most(floor, line.memo.value - 1):
            return False
        if at < last:
            job = line.order[at]
            times, lane = times_of(line, batch.times, job, first), batch.lane_of[job]
            pass_job(line, times, lane, width, free, free, batch.trial)
            weight = with_lane(filled(free, line.weight[job]), lane, zero)
            value += weight * highest(zero, line.delays[slot] + free[width - 1] - filled(free, line.due[job]))
    return True


@jit(inline=True)
def place_block(line: CriticalPaths, slot: int) -> Lanes:
    """A bound on the cost up to the block's end. `batch.free` gets the heads there."""
    (first, width), batch, delay = machines_of(line, line.segments - 1), line.batch, line.delays[slot]
    free, zero = shifted(line.heads, slot * width), filled(line.heads, 0)
    value = line.cost_before[slot] + (delay - line.own_delay[0]) * line.late_before[slot]
    for offset in range(batch.size):
        line.step(free, shifted(batch.own, offset * line.machines + first), batch.free, width)
        free = batch.free
        value += line.own_weight[offset] * highest(zero, delay + free[width - 1] - line.own_due[offset])
    return value


@jit(inline=True)
def cost_from(line: CriticalPaths, slot: int, at: int) -> Lanes:
    """A bound on the cost from position `at` on, with the block at `slot` and the heads in `batch.free`."""
    width, free, length = machines_of(line, line.segments - 1)[1], line.batch.free, line.length
    heads, hanging = shifted(line.heads, at * width), shifted(line.hanging, at * width)
    value = line.cost_before[length] - line.cost_before[at]
    value += (line.delays[slot] - line.own_delay[0]) * (line.late_before[length] - line.late_before[at])
    for machine in range(width):
        keep_rolled()
        value += hanging[machine] * (free[machine] - heads[machine])
    return value


@jit
def value_at(line: CriticalPaths, lane: int, slot: int, limit: int) -> int:
    """The value with the lane's block at this slot; or a bound on it, as soon as one is above `limit`."""
    (first, width), batch = machines_of(line, line.segments - 1), line.batch
    value, delay, free = one_lane(place_block(line, slot), lane), cell(line.delays, slot, lane), batch.free
    for at in range(slot, line.length):
        job = line.order[at]
        if batch.lane_of[job] != lane:
            line.step(free, times_of(line, batch.times, job, first), free, width)
            value += cost(line, job, delay + cell(free, width - 1, lane))
            if limit < MAX_VALUE:
                bound = value + one_lane(cost_from(line, slot, at + 1), lane)
                if bound > limit:
                    return int(bound)

    later = delay - cell(line.own_delay, 0, lane)
    if later:  # the jobs before the block have had a bound so far
        value -= cell(line.cost_before, slot, lane) + later * cell(line.late_before, slot, lane)
        for at in range(slot):
            if batch.lane_of[line.order[at]] != lane:
                value += cost(line, line.order[at], delay + cell(line.heads, (at + 2) * width - 1, lane))
    return int(value)
