"""The vector kernel: the best position of a block, found without taking it out.

A wrongly predicted branch costs as much as pricing eight positions. So the work goes in batches of eight
with no branch inside: first a lower bound for each of eight chunks, then the positions of any chunk that
could hold an improvement.
"""

from nifsp.compiled import jit
from nifsp.compiled.instructions import keep_rolled, lowest_bit
from nifsp.compiled.lanes import BATCH, Lanes, at_most, batch_like, highest, lane, row_totals, total
from nifsp.kernel.candidate import evaluate
from nifsp.kernel.no_idle.memory import NoIdle, Tables
from nifsp.kernel.no_idle.upkeep import CHUNK

LEFT, RIGHT = -1, 1
NONE = -1


@jit
def best_position(candidate: NoIdle, start: int, size: int) -> int:
    tables, length, end = candidate.tables, candidate.length, start + size
    if candidate.changed_to:
        evaluate(candidate)
    job = candidate.order[start]
    if size == 1 and tables.settled_in[job] == tables.version:
        return start

    own, delta = as_one_job(candidate, start, end)
    zero = delta - delta
    before, after = delays_around(tables, start, end)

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
    candidate.value = tables.delay_total + candidate.last_machine_work + change
    return target


@jit(inline=True)
def as_one_job(candidate: NoIdle, start: int, end: int) -> tuple[Lanes, Lanes]:
    """A block acts as one job with this first time and this delta."""
    tables, order = candidate.tables, candidate.order
    own, delta = tables.first_time[order[start]], tables.delta[order[start]]
    for at in range(start + 1, end):
        keep_rolled()
        own = highest(own, delta + tables.first_time[order[at]])
        delta = delta + tables.delta[order[at]]
    return own, delta


@jit(inline=True)
def delays_around(tables: Tables, start: int, end: int) -> tuple[Lanes, Lanes]:
    """The highest delay before a block, and the highest after it."""
    before = highest(tables.before[(start - 1) // CHUNK], tables.from_chunk_start[start - 1])
    return before, highest(tables.after[end // CHUNK], tables.to_chunk_end[end])


@jit(inline=True)
def scan(
    tables: Tables, step: int, first: int, last: int, reach: Lanes, own: Lanes, shift: Lanes, limit: int
) -> tuple[int, int]:
    """The best position to pass, from `first` to `last`, and its change of makespan, if at most `limit`.

    The delay of each passed job changes by `shift`. `reach` is the highest delay up to there, and starts
    at a floor that no position in this direction gets below.
    """
    ahead, chunk_delay = tables.after if step == RIGHT else tables.before, tables.chunk_delay
    passed = tables.to_chunk_end[first] if step == RIGHT else tables.from_chunk_start[first]
    chunk, last_chunk = first // CHUNK, last // CHUNK
    best, change = NONE, 0
    bounds = batch_like(reach)
    while True:
        further = (last_chunk - chunk) * step
        # Far from the end, one bound usually rules out a whole batch of chunks.
        if further >= 2 * BATCH:
            bound = highest(reach, ahead[chunk + step * (BATCH - 1)])
            if total(bound) - tables.delay_total > limit:
                for j in range(1, BATCH):
                    passed = highest(passed, chunk_delay[chunk + step * j])
                chunk += step * BATCH
                reach, passed = highest(reach, passed + shift), chunk_delay[chunk]
                continue

        for j in range(BATCH):
            bounds[j] = highest(reach, ahead[chunk + step * j])
            reach = highest(reach, passed + shift)
            passed = chunk_delay[chunk + step * (j + 1)]
        hopeful = at_most(row_totals(bounds, tables.delay_total), limit) & low_bits(further + 1)
        while hopeful:
            j = lowest_bit(hopeful)
            hopeful &= hopeful - 1
            low = (chunk + step * j) * CHUNK
            at = max(low, first) if step == RIGHT else min(low + CHUNK - 1, first)
            count = min(low + CHUNK - 1, last) - at + 1 if step == RIGHT else at - low + 1
            changes = price_positions(tables, step, at, bounds[j], own, shift)
            better = at_most(changes, limit) & low_bits(count)
            while better:
                j = lowest_bit(better)
                best, change = at + step * j, lane(changes, j)
                limit = change if step == RIGHT else change - 1
                better &= (better - 1) & at_most(changes, limit)
        if further < BATCH:
            return best, change
        chunk += step * BATCH


@jit(inline=True)
def price_positions(tables: Tables, step: int, first: int, bound: Lanes, own: Lanes, shift: Lanes) -> Lanes:
    """The change of makespan from passing `first`, and each further position of its chunk."""
    lead, delay = tables.lead, tables.delay
    not_passed = tables.to_chunk_end if step == RIGHT else tables.from_chunk_start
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
