"""Keeps the vector kernel's tables in step with the sequence."""

from nifsp.compiled import jit
from nifsp.compiled.lanes import BATCH, highest, total
from nifsp.compiled.native import keep_rolled
from nifsp.kernel.solution import Solution

RUN = BATCH  # positions that are priced, or skipped, together
MARGIN = BATCH + 1  # rows at both ends of a table, for a batch to read past them


@jit
def makespan(solution: Solution) -> int:
    """Recompute the runs that changed, and then the maxima over runs."""
    tables, order, length = solution.tables, solution.order, solution.length
    lead, delay, run_delay = tables.lead, tables.delay, tables.run_delay
    from_run_start, to_run_end = tables.from_run_start, tables.to_run_end
    first_time, delta, lowest = tables.first_time, tables.delta, tables.lowest[0]
    runs = length // RUN + 1  # the last may be empty
    first_run = min(solution.changed_from, length) // RUN
    end_run = min(solution.changed_to, length) // RUN + 1

    running = lead[first_run * RUN]
    for run in range(first_run, end_run):
        peak = lowest
        for offset in range(RUN):
            at, own = run * RUN + offset, lowest
            if at < length:
                own = running + first_time[order[at]]
                running = running + delta[order[at]]
            peak = highest(peak, own)
            delay[at], lead[at + 1], from_run_start[at] = own, running, peak
        run_delay[run] = peak
        peak = lowest
        for offset in range(RUN - 1, -1, -1):
            peak = highest(peak, delay[run * RUN + offset])
            to_run_end[run * RUN + offset] = peak

    before, after = tables.before, tables.after
    peak = before[first_run]
    for run in range(first_run, runs):
        keep_rolled()
        peak = highest(peak, run_delay[run])
        before[run + 1] = peak
    tables.delay_total = total(peak)

    peak = running if end_run == runs else after[end_run - 1]
    for run in range(end_run - 1, -1, -1):
        keep_rolled()
        after[run] = peak
        peak = highest(peak, run_delay[run])

    tables.version += 1
    solution.changed_from, solution.changed_to = solution.jobs, 0
    return tables.delay_total + solution.last_machine_work
