"""Heads and tails for several jobs at once: each lane of a vector takes another job out of the sequence.

A descent says which jobs it will ask about next. Their answers hold until the sequence changes, so the run is
the scalar one, move for move.

In lanes of 16 bits, a sum that is too large stays at 65,535, and so does every value that depends on it.
Any lower value is therefore exact, and a job with no lower value goes to the scalar kernel.
"""

from typing import Any

import numpy as np

from nifsp.arrays import integers
from nifsp.compiled import jit
from nifsp.compiled.cells import filled, repeated, set_cell, with_lane
from nifsp.compiled.instructions import keep_rolled, shifted
from nifsp.compiled.lanes import LanesType, aligned_rows, batch_like, highest
from nifsp.compiled.struct import Ints, Repeats, Rows, Struct
from nifsp.kernel.line import Line, machines_of
from nifsp.kernel.memo import Memo, new_memo
from nifsp.problem.instance import Instance
from nifsp.problem.schedule import finishes_and_departures

NARROW, WIDE, WIDEST = LanesType(16, 16, saturating=True), LanesType(32, 8), LanesType(64, 4)
NO_LANE = -1


class Batch(Struct):
    """A *slot* lies before a position of the whole sequence. The two beside a lane's job are the same."""

    lanes: int
    ceiling: int  # a lane that has reached this holds no true value
    times: Repeats  # [job, machine]
    mirrored: Repeats
    version: int  # of the sequence that the lanes are about
    lane_of: Ints  # for each job, and for the one at both ends
    jobs: Ints  # those that have a lane; the jobs of a block share lane 0
    used: int  # how many
    size: int  # of each lane's block
    own: Rows  # [job of the block, machine]: its times
    tails: Rows  # [slot, machine of one segment]
    free: Rows  # [machine of one segment], like the next
    trial: Rows
    makespans: Rows  # [slot]: the answer of `price_batch`
    least: Rows  # one row: the least of them, for the makespan


class Batched(Line):
    memo: Memo
    batch: Batch
    pricer: int  # the address of the function that fills `batch.makespans`


def lanes_for(instance: Instance) -> LanesType | None:
    """Narrow lanes if the jobs in their own order fit, since a search seldom meets a worse sequence."""
    in_order = finishes_and_departures(instance, np.arange(instance.jobs))[0][-1, -1]
    if max(in_order, instance.setup_table.times.max() if instance.setup_table else 0) < 2**16 - 1:
        return NARROW
    return WIDE if instance.horizon < 2**31 - 1 else None


def batched_fields(instance: Instance, lanes: LanesType) -> dict[str, Any]:
    jobs, machines = instance.times.shape
    words = (instance.times * (0x10001 if lanes is NARROW else 1)).astype(f"uint{max(32, lanes.bits)}")
    counts = {"own": jobs * machines, "free": machines, "trial": machines, "makespans": jobs + 1, "least": 1}
    batch = Batch(
        lanes=lanes.width,
        ceiling=2**16 - 1 if lanes is NARROW else 2 ** (lanes.bits - 1) - 1,
        times=np.ascontiguousarray(words),
        mirrored=np.ascontiguousarray(words[:, ::-1]),
        lane_of=np.full(jobs + 1, NO_LANE, np.int64),
        jobs=integers(jobs),
        tails=aligned_rows((jobs + 1) * machines, lanes),
        **{name: aligned_rows(count, lanes) for name, count in counts.items()},
    )
    return {"memo": new_memo(jobs), "batch": batch}


@jit(inline=True)
def lane_for(line: Batched, start: int, size: int) -> int:
    """The lane that has priced this block."""
    is_priced = size == 1 and line.batch.version == line.memo.version
    return line.batch.lane_of[line.order[start]] if is_priced else NO_LANE


@jit(inline=True)
def is_next_in_queue(line: Batched, start: int, size: int) -> bool:
    return size == 1 and line.turn < line.queued and line.queue[line.turn] == line.order[start]


@jit(inline=True)
def gather(line: Batched, start: int, size: int) -> None:
    """Give lane 0 to the block. In a descent, the others get the next jobs that are not settled."""
    batch, memo, turn = line.batch, line.memo, line.turn
    for at in range(batch.used):
        batch.lane_of[batch.jobs[at]] = NO_LANE
    batch.used, batch.size, batch.version = 0, size, memo.version if size == 1 else 0
    for offset in range(size):
        give_lane(line, line.order[start + offset], 0, offset)
    for _ in range(line.queued - 1 if is_next_in_queue(line, start, size) else 0):
        turn = turn + 1 if turn + 1 < line.queued else 0  # past the queue's end comes the next pass
        if memo.settled_in[line.queue[turn]] != memo.version:
            give_lane(line, line.queue[turn], batch.used, 0)
            if batch.used == batch.lanes:
                break


@jit(inline=True)
def give_lane(line: Batched, job: int, lane: int, offset: int) -> None:
    batch, machines = line.batch, line.machines
    batch.jobs[batch.used], batch.lane_of[job] = job, lane
    batch.used += 1
    for machine in range(machines):
        keep_rolled()
        set_cell(batch.own, offset * machines + machine, lane, line.times[job * machines + machine])


@jit(inline=True)
def times_of(line: Batched, table: Repeats, job: int, first: int) -> Rows:
    """From that machine on, the same in every lane."""
    return shifted(repeated(table, line.batch.own), job * line.machines + first)


@jit(inline=True)
def pass_job(line: Batched, times: Rows, lane: int, width: int, free: Rows, into: Rows, spare: Rows) -> None:
    """Send a job through a segment, in every lane but its own."""
    if lane == NO_LANE:
        line.step(free, times, into, width)
    else:
        line.step(free, times, spare, width)
        for machine in range(width):
            into[machine] = with_lane(spare[machine], lane, free[machine])


@jit(inline=True)
def price_batch(line: Batched, segments: int) -> None:
    """For each slot, when the last machine of these segments is done."""
    makespans = line.batch.makespans
    for slot in range(line.length + 1):
        makespans[slot] = filled(makespans, 0)
    for segment in range(segments):
        first, width = machines_of(line, segment)
        # Most segments of a mixed shop are short. With a constant width, their rows stay in registers.
        if width == 2:
            add_segment(line, first, 2, True)
        elif width == 3:
            add_segment(line, first, 3, True)
        elif width == 4:
            add_segment(line, first, 4, True)
        else:
            add_segment(line, first, width, False)


@jit(inline=True)
def add_segment(line: Batched, first: int, width: int, in_registers: bool) -> None:
    batch, order, length, lane_of = line.batch, line.order, line.length, line.batch.lane_of
    makespans, all_tails, zero, size = batch.makespans, batch.tails, filled(batch.makespans, 0), batch.size
    free, trial = (batch_like(zero), batch_like(zero)) if in_registers else (batch.free, batch.trial)
    forward, machines = times_of(line, batch.times, 0, first), line.machines
    backward = times_of(line, batch.mirrored, 0, machines - first - width)
    for machine in range(width):
        free[machine] = all_tails[length * width + machine] = zero
    work = zero  # of the machine that the segment shares with the one before
    for at in range(length - 1, -1, -1):
        tails, job = shifted(all_tails, at * width), order[at]
        later, into = (free, free) if in_registers else (shifted(tails, width), tails)
        pass_job(line, shifted(backward, job * machines), lane_of[job], width, later, into, trial)
        for machine in range(width if in_registers else 0):
            tails[machine] = free[machine]
        work += backward[job * machines + width - 1]

    shared, own = work if first else zero, shifted(batch.own, first)
    for machine in range(width):
        free[machine] = zero
    for slot in range(length + 1):
        line.step(free, own, trial, width)
        for offset in range(1, size):
            keep_rolled()
            line.step(trial, shifted(own, offset * machines), trial, width)
        tails, longest = shifted(all_tails, slot * width), zero
        for machine in range(width):
            longest = highest(longest, trial[machine] + tails[width - 1 - machine])
        makespans[slot] += longest - shared
        if slot < length:
            pass_job(
                line, shifted(forward, order[slot] * machines), lane_of[order[slot]], width, free, free, trial
            )
