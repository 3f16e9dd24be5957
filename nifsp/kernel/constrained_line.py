"""Heads and tails with setups and releases.

The work of a machine that two segments share now depends on the order. It is the makespan of a segment that
has this machine alone, and is priced as one.
"""

from nifsp.compiled import jit
from nifsp.compiled.instructions import shifted
from nifsp.compiled.lanes import highest
from nifsp.compiled.struct import Ints
from nifsp.compiled.transposed import summed
from nifsp.kernel.constraints import setups_between
from nifsp.kernel.line import Line, choose_position, clear, list_others, machines_of

LONG_AGO = -(2**62)


@jit
def makespan(line: Line) -> int:
    end = 0
    for segment in range(line.segments):
        first, width = machines_of(line, segment)
        start = end - run_segment(line, first, 1, 0, False) if segment else 0
        end = run_segment(line, first, width, start, segment == 0)
    return end


@jit(inline=True)
def run_segment(line: Line, first: int, width: int, start: int, is_first: bool) -> int:
    """The time at which a segment ends, if its first machine is free from `start` on."""
    free, previous = line.free, line.jobs
    clear(free, width)
    free[0] = start
    for at in range(line.length):
        put(line, previous, line.order[at], first, width, is_first, free, free)
        previous = line.order[at]
    return int(free[width - 1]) if line.length else 0


@jit(inline=True)
def put(
    line: Line, previous: int, job: int, first: int, width: int, is_first: bool, free: Ints, into: Ints
) -> None:
    """Send a job through a segment. Only the first segment waits for its release."""
    setups = setups_between(line.constraints, previous, job, first)
    times, release = shifted(line.times, job * line.machines + first), line.constraints.releases[job]
    if is_first and release > free[0] + setups[0]:
        for machine in range(width):
            into[machine] = free[machine] + setups[machine]
        into[0] = release
        line.step(into, times, into, width)
    else:
        line.step(summed(free, setups, 1), times, into, width)


@jit
def best_position(line: Line, start: int, size: int) -> int:
    makespans, ends, count = line.by_position, line.ends, line.length - size
    list_others(line, start, size)
    line.others[count] = line.jobs
    for segment in range(line.segments):
        first, width = machines_of(line, segment)
        if segment == 0:
            price_segment(line, start, size, first, width, True, 0, makespans)
            continue
        price_segment(line, start, size, first, 1, False, 0, ends)
        for at in range(count + 1):
            makespans[at] -= ends[at]
        price_segment(line, start, size, first, width, False, LONG_AGO, ends)
        for at in range(count + 1):
            makespans[at] += ends[at]
        if line.constraints.has_first_setups:  # they begin at time 0, however late the segment starts
            price_segment(line, start, size, first, width, False, 0, ends)
            for at in range(count + 1):
                makespans[at] = max(makespans[at], ends[at])
    return choose_position(line, start, size)


@jit
def price_segment(
    line: Line, start: int, size: int, first: int, width: int, is_first: bool, opening: int, ends: Ints
) -> None:
    """Fill `ends` with the time at which the segment ends, for each position of the block.

    The segment's machines, except the first, open at `opening`.
    """
    order, others, count, constraints = line.order, line.others, line.length - size, line.constraints
    free, trial, last = line.free, line.trial, first + width - 1
    mirrored, releases = shifted(line.mirrored, line.machines - first - width), constraints.releases
    clear(shifted(line.rows, count * width), width)
    ends[count] = forced = 0  # the latest end that the release of a later job forces
    for at in range(count - 1, -1, -1):
        tails, job = shifted(line.rows, at * width), others[at]
        later = summed(shifted(tails, width), setups_between(constraints, job, others[at + 1], last), -1)
        line.step(later, shifted(mirrored, job * line.machines), tails, width)
        ends[at] = forced = highest(forced, releases[job] + tails[width - 1]) if is_first else 0

    for machine in range(width):
        free[machine] = opening if machine else 0
    for at in range(count + 1):
        previous = before = others[at - 1] if at else line.jobs
        for job_at in range(start, start + size):
            put(line, before, order[job_at], first, width, is_first, trial if job_at > start else free, trial)
            before = order[job_at]
        ready = summed(trial, setups_between(constraints, before, others[at], first), 1)
        tails, longest = shifted(line.rows, at * width), ends[at]
        for machine in range(width):
            longest = max(longest, ready[machine] + tails[width - 1 - machine])
        ends[at] = longest
        if at < count:
            put(line, previous, others[at], first, width, is_first, free, free)
