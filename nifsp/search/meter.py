"""Counts work, and turns a CPU deadline into a work limit.

A search only ever asks whether its work has reached the limit. So a run that the clock stopped at some
count is repeated exactly by a run that has this count as its limit from the start.
"""

from nifsp.compiled import jit
from nifsp.compiled.native import cpu_nanoseconds
from nifsp.compiled.struct import Struct

UNLIMITED = 2**62
LONGEST_GAP = 1_000_000  # nanoseconds between readings of the clock


class Meter(Struct):
    work: int
    work_limit: int
    stopped: bool  # some work was refused
    interrupted: bool  # set by another thread
    started: int  # CPU nanoseconds, like the next two
    deadline: int
    last_reading: int
    work_at_last_reading: int
    work_at_next_reading: int
    readings: int


@jit
def spend(meter: Meter) -> bool:
    """Ask for one unit of work: one search for the best position of a job or block."""
    if meter.work >= meter.work_limit:
        meter.stopped = True
        return False
    meter.work += 1
    if meter.work >= meter.work_at_next_reading:
        read_clock(meter)
    return True


@jit
def read_clock(meter: Meter) -> None:
    """A reading costs as much as many searches, so the next is due a third of the way to the deadline."""
    now = cpu_nanoseconds()
    meter.readings += 1
    if now >= meter.deadline or meter.interrupted:
        meter.work_limit = meter.work
        return
    done = meter.work - meter.work_at_last_reading
    rate = done / max(1, now - meter.last_reading)
    gap = min(LONGEST_GAP, (meter.deadline - now) // 3 + 2_000)
    # Work gets dearer as a sequence grows, so a rate is not trusted far past the stretch that it comes from.
    meter.work_at_next_reading = meter.work + 1 + min(int(rate * gap), 4 * done)
    meter.last_reading, meter.work_at_last_reading = now, meter.work


@jit
def restart_pace(meter: Meter) -> None:
    """Forget the rate so far, before work of another kind."""
    meter.last_reading, meter.work_at_last_reading = cpu_nanoseconds(), meter.work
    meter.work_at_next_reading = meter.work + 1
