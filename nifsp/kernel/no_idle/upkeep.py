"""Keeps the vector kernel's tables in step with the sequence."""

from nifsp.compiled import jit
from nifsp.compiled.instructions import keep_rolled
from nifsp.compiled.lanes import BATCH, highest, total
from nifsp.kernel.no_idle.memory import NoIdle

CHUNK = BATCH  # positions that are priced, or skipped, together
MARGIN = BATCH + 1  # rows at both ends of a table, for a batch to read past them


@jit
def makespan(candidate: NoIdle) -> int:
    """Recompute the chunks that changed, and then the maxima over chunks."""
    tables, order, length = candidate.tables, candidate.order, candidate.length
    lead, delay, chunk_delay = tables.lead, tables.delay, tables.chunk_delay
    from_chunk_start, to_chunk_end = tables.from_chunk_start, tables.to_chunk_end
    first_time, delta, lowest = tables.first_time, tables.delta, tables.lowest[0]
    chunks = length // CHUNK + 1  # the last may be empty
    first_chunk = min(candidate.changed_from, length) // CHUNK
    end_chunk = min(candidate.changed_to, length) // CHUNK + 1

    running = lead[first_chunk * CHUNK]
    for chunk in range(first_chunk, end_chunk):
        peak = lowest
        for offset in range(CHUNK):
            at, own = chunk * CHUNK + offset, lowest
            if at < length:
                own = running + first_time[order[at]]
                running = running + delta[order[at]]
            peak = highest(peak, own)
            delay[at], lead[at + 1], from_chunk_start[at] = own, running, peak
        chunk_delay[chunk] = peak
        peak = lowest
        for offset in range(CHUNK - 1, -1, -1):
            peak = highest(peak, delay[chunk * CHUNK + offset])
            to_chunk_end[chunk * CHUNK + offset] = peak

    before, after = tables.before, tables.after
    peak = before[first_chunk]
    for chunk in range(first_chunk, chunks):
        keep_rolled()
        peak = highest(peak, chunk_delay[chunk])
        before[chunk + 1] = peak
    tables.delay_total = total(peak)

    peak = running if end_chunk == chunks else after[end_chunk - 1]
    for chunk in range(end_chunk - 1, -1, -1):
        keep_rolled()
        after[chunk] = peak
        peak = highest(peak, chunk_delay[chunk])

    tables.version += 1
    candidate.changed_from, candidate.changed_to = candidate.jobs, 0
    return tables.delay_total + candidate.last_machine_work
