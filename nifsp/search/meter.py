"""Counts work and effort, and turns a CPU deadline or a limit of effort into a work limit.

A search only ever asks whether its work has reached the limit. So a run that the clock stopped at some
count is repeated exactly by a run that has this count as its limit from the start.

Effort is what the work would cost under the critical path method, which prices every position: a search
in a sequence of k jobs costs k, and any other unit of work as much as a search among all jobs.
"""

from nifsp.compiled import jit
from nifsp.compiled.instructions import cpu_nanoseconds
from nifsp.compiled.struct import Struct

UNLIMITED = 2**62
LONGEST_INTERVAL = 1_000_000  # nanoseconds between readings of the clock
FIRST_STRETCH = 5  # the most units of work from the first reading to the second


class Meter(Struct):
    work: int
    work_limit: int
    jobs: int
    absent_jobs: int  # summed over all searches: how much shorter than complete their sequences were
    effort_limit: int
    stopped: bool  # some work was refused
    interrupted: bool  # set by another thread
    started: int  # CPU nanoseconds, like the next two
    deadline: int
    last_reading: int
    work_at_last_reading: int
    work_at_next_reading: int
    readings: int

    @property
    def effort(self) -> int:
        return self.work * self.jobs - self.absent_jobs


effort_of = jit(inline=True)(Meter.effort.fget)  # type: ignore[attr-defined]


@jit
def spend(meter: Meter, absent_jobs: int) -> bool:
    """Ask for one unit of work: one search for the best position, with so many jobs out of the sequence."""
    if meter.work >= meter.work_limit:
        meter.stopped = True
        return False
    meter.work += 1
    meter.absent_jobs += absent_jobs
    if meter.work >= meter.work_at_next_reading:
        read_clock(meter)
    return True


@jit
def read_clock(meter: Meter) -> None:
    """Check the budget, and plan the next reading of the clock.

    A reading costs as much as many searches, so the next is due a third of the way to the deadline.
    """
    now = cpu_nanoseconds()
    meter.readings += 1
    effort_left = meter.effort_limit - effort_of(meter)
    if now >= meter.deadline or meter.interrupted or effort_left <= 0:
        meter.work_limit = meter.work
        return
    done = meter.work - meter.work_at_last_reading
    rate = done / max(1, now - meter.last_reading)
    interval = min(LONGEST_INTERVAL, (meter.deadline - now) // 3 + 2_000)
    # Work gets dearer as a sequence grows, so a rate is not trusted far past the stretch that it comes from.
    unwatched = min(int(rate * interval), 4 * done)
    # No unit of work can pass the limit of effort unseen, so the clock has no say in where that stops a run.
    meter.work_at_next_reading = meter.work + 1 + min(unwatched, (effort_left - 1) // meter.jobs)
    meter.last_reading, meter.work_at_last_reading = now, meter.work


@jit(inline=True)
def gives_up(meter: Meter, absent_jobs: int) -> bool:
    """Whether to leave a long search unfinished. It counts as refused, so that the run can be repeated."""
    # If many searches lie between two readings, they are short. A few may be only a first guess of the pace.
    if meter.work_at_next_reading > meter.work_at_last_reading + FIRST_STRETCH:
        return False
    if not (meter.interrupted or cpu_nanoseconds() >= meter.deadline):
        return False
    meter.work -= 1
    meter.absent_jobs -= absent_jobs
    meter.work_limit, meter.stopped = meter.work, True
    return True


@jit(inline=True)
def halt(meter: Meter) -> None:
    meter.work_limit, meter.stopped, meter.interrupted = meter.work, True, True


@jit
def restart_pace(meter: Meter) -> None:
    """Forget the rate so far, before work of another kind."""
    meter.last_reading, meter.work_at_last_reading = cpu_nanoseconds(), meter.work
    meter.work_at_next_reading = meter.work + 1
