"""The vector kernel: the best position of a block, found without taking it out."""

from nifsp.compiled import jit
from nifsp.compiled.lanes import Lanes, at_most, batch_like, highest, lane, row_totals, total
from nifsp.kernel.solution import Solution, Tables, evaluate
from nifsp.kernel.tables import NOWHERE, RUN

LEFT, RIGHT = -1, 1


@jit
def best_position(solution: Solution, start: int, size: int) -> int:
    tables, length, end = solution.tables, solution.length, start + size
    if solution.changed_to:
        evaluate(solution)
    job = solution.order[start]
    if size == 1 and tables.settled_in[job] == tables.version:
        return start

    lead, delay = tables.lead, tables.delay
    peak = delay[start]
    for at in range(start + 1, end):
        peak = highest(peak, delay[at])
    own, delta = peak - lead[start], lead[end] - lead[start]
    zero = delta - delta

    first_run, last_run = start // RUN, (end - 1) // RUN
    near_left = near_right = delay[NOWHERE]
    for offset in range(1, RUN):
        near_left = highest(near_left, delay[start - offset if start % RUN >= offset else NOWHERE])
        near_right = highest(
            near_right, delay[end - 1 + offset if (end - 1) % RUN + offset < RUN else NOWHERE]
        )
    before = highest(tables.before[first_run], near_left)
    after = highest(tables.after[last_run], near_right)

    target, change = start, 0
    if end < length:
        floor = highest(before + delta, after - highest(zero, zero - delta))
        at, found = scan(tables, length, RIGHT, end - 1, floor, near_right, own, zero - delta, -1)
        if at >= 0:
            target, change = at - size + 1, found
    if start > 0:
        floor = highest(after - delta, before - highest(zero, delta))
        at, found = scan(tables, length, LEFT, start, floor, near_left, own - delta, delta, change - 1)
        if at >= 0:
            target, change = at, found

    if size == 1 and target == start:
        tables.settled_in[job] = tables.version
    solution.makespan = tables.delay_total + solution.last_machine_work + change
    return target


@jit(inline=True)
def scan(
    tables: Tables,
    length: int,
    step: int,
    edge: int,
    passed: Lanes,
    near: Lanes,
    own: Lanes,
    shift: Lanes,
    limit: int,
) -> tuple[int, int]:
    lead, delay, run_delay = tables.lead, tables.delay, tables.run_delay
    ahead = tables.after if step == RIGHT else tables.before
    ahead_total = tables.after_total if step == RIGHT else tables.before_total
    runs = (length + RUN - 1) // RUN
    now = tables.before[runs]
    run, stop = edge // RUN, runs if step == RIGHT else -1
    best, change = -1, 0
    rows = batch_like(now)
    peak = near
    while True:
        reach = passed + shift
        if total(reach - now) > limit:
            break
        bound = total(highest(reach, ahead[run]) - now)
        if bound <= limit:
            first = run * RUN + (0 if step == RIGHT else RUN - 1)
            rest = ahead[run]
            for j in range(RUN - 1, -1, -1):
                rows[j] = rest
                rest = highest(rest, delay[first + step * j])
            skipped = (edge - first) * step
            for j in range(RUN):
                at = first + step * j
                passed = highest(passed, delay[at if j > skipped else NOWHERE])
                rows[j] = highest(rows[j], highest(passed, lead[at + (step == RIGHT)] + own) + shift)
            changes = row_totals(rows, tables.delay_total)
            if at_most(changes, limit):
                for j in range(max(0, skipped + 1), RUN):
                    at = first + step * j
                    if at < length and lane(changes, j) <= limit:
                        best, change = at, lane(changes, j)
                        limit = change - (step == LEFT)
            run += step
            if run == stop:
                break
        else:
            needed = ahead_total[run] - (bound - limit)
            passed = highest(passed, peak)
            run += step
            while run != stop and ahead_total[run] > needed:
                passed = highest(passed, run_delay[run])
                run += step
            if run == stop:
                break
        peak = run_delay[run]
    return best, change
