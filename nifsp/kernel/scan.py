"""The vector kernel: the best position of a block, found without taking it out.

A wrongly predicted branch costs as much as pricing eight positions. So the work goes in batches of eight
with no branch inside: first a lower bound for each of eight runs, then the positions of any run that
could hold an improvement.
"""

from nifsp.compiled import jit
from nifsp.compiled.lanes import BATCH, Lanes, at_most, batch_like, highest, lane, row_totals, total
from nifsp.compiled.native import keep_rolled, lowest_bit
from nifsp.kernel.solution import Solution, Tables, evaluate
from nifsp.kernel.tables import RUN

LEFT, RIGHT = -1, 1
NONE = -1


@jit
def best_position(solution: Solution, start: int, size: int) -> int:
    tables, length, end = solution.tables, solution.length, start + size
    if solution.changed_to:
        evaluate(solution)
    job = solution.order[start]
    if size == 1 and tables.settled_in[job] == tables.version:
        return start

    # A block acts as one job with these two rows.
    own, delta = tables.first_time[job], tables.delta[job]
    for at in range(start + 1, end):
        keep_rolled()
        own = highest(own, delta + tables.first_time[solution.order[at]])
        delta = delta + tables.delta[solution.order[at]]
    zero = delta - delta
    before = highest(tables.before[(start - 1) // RUN], tables.from_run_start[start - 1])
    after = highest(tables.after[end // RUN], tables.to_run_end[end])

    # Among equal positions the last wins, so a move to the left has to be strictly better.
    target, change = start, 0
    floor = highest(before, after - highest(zero, delta))
    at, found = scan(tables, RIGHT, end, length - 1, floor, own, zero - delta, -1)
    if at != NONE:
        target, change = at - size + 1, found
    floor = highest(after, before - highest(zero, zero - delta))
    at, found = scan(tables, LEFT, start - 1, 0, floor, own - delta, delta, change - 1)
    if at != NONE:
        target, change = at, found

    if size == 1 and target == start:
        tables.settled_in[job] = tables.version
    solution.makespan = tables.delay_total + solution.last_machine_work + change
    return target


@jit(inline=True)
def scan(
    tables: Tables, step: int, first: int, last: int, reach: Lanes, own: Lanes, shift: Lanes, limit: int
) -> tuple[int, int]:
    """The best position to pass, from `first` to `last`, and its change of makespan, if at most `limit`.

    The delay of each passed job changes by `shift`. `reach` is the highest delay up to there, and starts
    at a floor that no position in this direction gets below.
    """
    ahead, run_delay = tables.after if step == RIGHT else tables.before, tables.run_delay
    passed = tables.to_run_end[first] if step == RIGHT else tables.from_run_start[first]
    run, last_run = first // RUN, last // RUN
    best, change = NONE, 0
    bounds = batch_like(reach)
    while True:
        further = (last_run - run) * step
        # Far from the end, one bound usually rules out a whole batch of runs.
        if further >= 2 * BATCH:
            bound = highest(reach, ahead[run + step * (BATCH - 1)])
            if total(bound) - tables.delay_total > limit:
                for j in range(1, BATCH):
                    passed = highest(passed, run_delay[run + step * j])
                run += step * BATCH
                reach, passed = highest(reach, passed + shift), run_delay[run]
                continue

        for j in range(BATCH):
            bounds[j] = highest(reach, ahead[run + step * j])
            reach = highest(reach, passed + shift)
            passed = run_delay[run + step * (j + 1)]
        hopeful = at_most(row_totals(bounds, tables.delay_total), limit) & low_bits(further + 1)
        while hopeful:
            j = lowest_bit(hopeful)
            hopeful &= hopeful - 1
            low = (run + step * j) * RUN
            at = max(low, first) if step == RIGHT else min(low + RUN - 1, first)
            count = min(low + RUN - 1, last) - at + 1 if step == RIGHT else at - low + 1
            changes = price_positions(tables, step, at, bounds[j], own, shift)
            better = at_most(changes, limit) & low_bits(count)
            while better:
                j = lowest_bit(better)
                best, change = at + step * j, lane(changes, j)
                limit = change if step == RIGHT else change - 1
                better &= (better - 1) & at_most(changes, limit)
        if further < BATCH:
            return best, change
        run += step * BATCH


@jit(inline=True)
def price_positions(tables: Tables, step: int, first: int, bound: Lanes, own: Lanes, shift: Lanes) -> Lanes:
    """The change of makespan from passing `first`, and each further position of its run."""
    lead, delay = tables.lead, tables.delay
    not_passed = tables.to_run_end if step == RIGHT else tables.from_run_start
    delays = batch_like(bound)
    passed = bound - shift
    for j in range(BATCH):
        at = first + step * j
        passed = highest(passed, delay[at])
        moved = lead[at + 1 if step == RIGHT else at] + own
        delays[j] = highest(highest(passed, moved) + shift, not_passed[at + step])
    return row_totals(delays, tables.delay_total)


@jit(inline=True)
def low_bits(count: int) -> int:
    return (1 << min(count, BATCH)) - 1
