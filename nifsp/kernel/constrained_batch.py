"""A batch with setups and releases. A lane leaves its own job out, and takes the setup across the hole."""

import numpy as np

from nifsp.arrays import integers
from nifsp.compiled import jit
from nifsp.compiled.cells import cell, filled, set_cell, with_lane
from nifsp.compiled.instructions import keep_rolled, shifted
from nifsp.compiled.lanes import Lanes, LanesType, aligned_rows, highest
from nifsp.compiled.struct import Ints, Rows, Struct
from nifsp.compiled.transposed import summed, transpose
from nifsp.kernel.batch import NO_LANE, Batched, times_of
from nifsp.kernel.constraints import Constraints, setups_between
from nifsp.kernel.line import machines_of


class LaneConstraints(Struct):
    """The setups and releases of the lanes' jobs. Setups are [before or after, other family, machine]."""

    by_family: Rows  # each family's setups lie along the lanes of `length` rows
    length: int
    starts: Ints  # [lane]: the first row of its family
    setups: Rows  # the lanes' rows of `by_family`, transposed
    releases: Rows  # one row
    earlier: Rows  # [machine of one segment]: it takes turns with `Batch.free`
    forced: Rows  # [slot]: the latest end that the release of a later job forces


class ConstrainedBatched(Batched):
    own: LaneConstraints


def new_lane_constraints(constraints: Constraints, jobs: int, lanes: LanesType) -> LaneConstraints:
    families, machines = constraints.families, constraints.machines
    setups, count = constraints.setups.astype(f"int{lanes.bits}"), (families + 1) * machines
    # An odd number of cache lines, or the lanes may all compete for one set of the cache.
    length = 2 * ((count // lanes.width + 1) | 1)
    by_family = aligned_rows(families * length, lanes)
    before, after = np.moveaxis(by_family.reshape(families, 2, -1), 1, 0)
    before[:, :count] = setups.swapaxes(0, 1).reshape(families, -1)
    after[:, : count - machines] = setups[:-1].reshape(families, -1)
    return LaneConstraints(
        by_family=by_family,
        length=length,
        starts=integers(lanes.width),
        setups=aligned_rows(length * lanes.width, lanes),
        releases=aligned_rows(1, lanes),
        earlier=aligned_rows(machines, lanes),
        forced=aligned_rows(jobs + 1, lanes),
    )


@jit
def price_constrained_batch(line: ConstrainedBatched) -> int:
    """Price a batch of single jobs. `nifsp.kernel.constrained_line` explains the segments of one machine."""
    batch, makespans = line.batch, line.batch.makespans
    load_lanes(line)
    batch.least[0] = zero = filled(makespans, 0)
    for slot in range(line.length + 1):
        makespans[slot] = zero
    for turn in range(1, 2 * line.segments):
        first, width = machines_of(line, turn // 2)
        is_shared = turn % 2 == 0
        has_releases = turn == 1 and line.constraints.has_releases
        add_segment(line, first, 1 if is_shared else width, is_shared, has_releases)
    # The two slots beside a lane's job took setups from that job to itself.
    unmoved = cell(batch.least, 0, 0)
    for lane in range(batch.used):
        for side in range(2):
            set_cell(makespans, line.position[batch.jobs[lane]] + side, lane, unmoved)
    return 0


@jit(inline=True)
def load_lanes(line: ConstrainedBatched) -> None:
    batch, own = line.batch, line.own
    for lane in range(batch.used):
        own.starts[lane] = line.constraints.family[batch.jobs[lane]] * own.length
        set_cell(own.releases, 0, lane, line.constraints.releases[batch.jobs[lane]])
    by_family, starts, setups, lanes = own.by_family, own.starts, own.setups, batch.lanes
    for row in range(own.length):
        transpose(shifted(by_family, row), starts, shifted(setups, row * lanes))


@jit(inline=True)
def add_segment(
    line: ConstrainedBatched, first: int, width: int, is_shared: bool, has_releases: bool
) -> None:
    """Add a segment's makespans to the batch's, or subtract those of a shared machine.

    Lane 0 of `least` does the same for the sequence as it is.
    """
    batch, own, machines, length = line.batch, line.own, line.machines, line.length
    order, family, makespans, all_tails = line.order, line.constraints.family, batch.makespans, batch.tails
    free, earlier, trial, zero = batch.free, own.earlier, batch.trial, filled(batch.free, 0)
    own_times, times = shifted(batch.own, first), times_of(line, batch.times, 0, first)
    before_own, after_own = (
        shifted(own.setups, first),
        shifted(own.setups, own.length // 2 * batch.lanes + first),
    )
    fill_tails(line, first, width, has_releases)
    for machine in range(width):
        keep_rolled()
        free[machine] = zero
    before, previous, first_job, end_job = line.jobs, line.jobs, batch.jobs[0], line.jobs
    for slot in range(length + 1):
        job = order[slot] if slot < length else end_job
        ready = summed(free, shifted(before_own, family[previous] * machines), 1)
        if has_releases:
            for machine in range(width):
                keep_rolled()
                trial[machine] = ready[machine]
            trial[0] = highest(trial[0], own.releases[0])
            line.step(trial, own_times, trial, width)
        else:
            line.step(ready, own_times, trial, width)

        setups, tails = shifted(after_own, family[job] * machines), shifted(all_tails, slot * width)
        forced = own.forced[slot] if has_releases else zero
        end = longest_path(trial, setups, tails, width, forced)
        makespans[slot] = makespans[slot] - end if is_shared else makespans[slot] + end
        if previous == first_job:
            end = longest_path(free, setups, tails, width, forced)
            batch.least[0] = batch.least[0] - end if is_shared else batch.least[0] + end
        if slot < length:
            jobs, rows = (before, previous, job), (earlier, free, earlier)
            pass_job(line, jobs, rows, shifted(times, job * machines), 1, first, width, has_releases)
            before, previous, earlier, free = previous, job, free, earlier


@jit(inline=True)
def longest_path(heads: Rows, setups: Rows, tails: Rows, width: int, longest: Lanes) -> Lanes:
    for machine in range(width):
        longest = highest(longest, heads[machine] + setups[machine] + tails[width - 1 - machine])
    return longest


@jit(inline=True)
def fill_tails(line: ConstrainedBatched, first: int, width: int, has_releases: bool) -> None:
    order, machines, forced, zero = line.order, line.machines, line.own.forced, filled(line.batch.tails, 0)
    times = times_of(line, line.batch.mirrored, 0, machines - first - width)
    earlier = later = shifted(line.batch.tails, line.length * width)
    for machine in range(width):
        keep_rolled()
        later[machine] = zero
    forced[line.length], before, previous = zero, line.jobs, line.jobs
    for at in range(line.length - 1, -1, -1):
        job, tails = order[at], shifted(later, -width)
        jobs, rows = (before, previous, job), (earlier, later, tails)
        pass_job(line, jobs, rows, shifted(times, job * machines), -1, first + width - 1, width, False)
        before, previous, earlier, later = previous, job, later, tails
        if has_releases:
            end = filled(tails, line.constraints.releases[job]) + tails[width - 1]
            forced[at] = highest(forced[at + 1], with_lane(end, line.batch.lane_of[job], zero))


@jit(inline=True)
def pass_job(
    line: Batched,
    jobs: tuple[int, int, int],
    rows: tuple[Rows, Rows, Rows],
    times: Rows,
    direction: int,
    machine: int,
    width: int,
    has_releases: bool,
) -> None:
    """Send the last of three jobs through a segment, from that machine on. `rows` are when each has left.

    The lane of the second job forgets that one, and goes on from the first.
    """
    (before, previous, job), (earlier, free, into) = jobs, rows
    ready, hole = (
        summed(free, setups_after(line, previous, job, direction, machine), direction),
        line.batch.lane_of[previous],
    )
    if hole == NO_LANE and not has_releases:
        line.step(ready, times, into, width)
        return
    across = summed(earlier, setups_after(line, before, job, direction, machine), direction)
    for at in range(width):
        keep_rolled()
        into[at] = with_lane(ready[at], hole, across[at])
    if has_releases:
        into[0] = highest(into[0], filled(into, line.constraints.releases[job]))
    line.step(into, times, into, width)


@jit(inline=True)
def setups_after(line: Batched, previous: int, job: int, direction: int, machine: int) -> Ints:
    pair = (previous, job) if direction > 0 else (job, previous)
    return setups_between(line.constraints, pair[0], pair[1], machine)
