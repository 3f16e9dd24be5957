"""Keeps the vector kernel's tables in step with the sequence."""

from nifsp.compiled import jit
from nifsp.compiled.lanes import BATCH, highest, wide_total
from nifsp.kernel.solution import Solution

RUN = BATCH  # positions that are priced, or skipped, together
NOWHERE = -1  # the row of `delay` that is lower than any other


@jit
def makespan(solution: Solution) -> int:
    """Recompute the rows that changed, and then the maxima over runs."""
    tables, order, length = solution.tables, solution.order, solution.length
    lead, delay, run_delay = tables.lead, tables.delay, tables.run_delay
    first_time, delta = tables.first_time, tables.delta
    runs = (length + RUN - 1) // RUN
    first_run = min(solution.changed_from, length) // RUN
    end_run = min(runs, (solution.changed_to + RUN - 1) // RUN)

    lowest = delay[NOWHERE]
    running = lead[first_run * RUN]
    for run in range(first_run, end_run):
        peak = lowest
        for at in range(run * RUN, min(run * RUN + RUN, length)):
            job = order[at]
            own = running + first_time[job]
            running = running + delta[job]
            delay[at], lead[at + 1] = own, running
            peak = highest(peak, own)
        run_delay[run] = peak
    for at in range(length, runs * RUN):
        delay[at] = lowest

    before, before_total = tables.before, tables.before_total
    peak = before[first_run]
    for run in range(first_run, runs):
        peak = highest(peak, run_delay[run])
        before[run + 1], before_total[run + 1] = peak, wide_total(peak)

    after, after_total = tables.after, tables.after_total
    peak = lead[length] if end_run == runs else after[end_run - 1]
    for run in range(end_run - 1, -1, -1):
        after[run], after_total[run] = peak, wide_total(peak)
        peak = highest(peak, run_delay[run])

    tables.delay_total = wide_total(before[runs])
    tables.version += 1
    solution.changed_from, solution.changed_to = solution.jobs, 0
    return tables.delay_total + solution.last_machine_work
