"""No-idle flowtime and tardiness. The lanes give the last machine's start, and every completion follows."""

from nifsp.choice import Scope
from nifsp.compiled import jit
from nifsp.compiled.lanes import Lanes, highest, lane
from nifsp.compiled.struct import StructType
from nifsp.kernel.candidate import Candidate, candidate_fields, evaluate, finder_address, try_each_position
from nifsp.kernel.lateness import Lateness, new_lateness, offer, shifts_fit, tally
from nifsp.kernel.no_idle import upkeep
from nifsp.kernel.no_idle.memory import NoIdle
from nifsp.kernel.no_idle.scan import LEFT, RIGHT, as_one_job, delays_around, price_positions
from nifsp.kernel.no_idle.upkeep import CHUNK
from nifsp.kernel.no_idle.vector import choose_layout, new_tables
from nifsp.objectives.objective import Form
from nifsp.problem.instance import Instance

SCOPE = Scope([Form.SUM], "no-idle", fields=("due_dates", "weights"), limit=shifts_fit)


class NoIdleSums(NoIdle):
    lateness: Lateness


def new_candidate(instance: Instance) -> Candidate:
    layout = choose_layout(instance)
    kind = StructType(NoIdleSums, layout.lanes)
    shared = candidate_fields(instance, kind, total, best_position)
    by_trial = finder_address(try_each_position, StructType(Candidate))
    shared.update(long_block_finder=by_trial, longest_block=layout.longest_block)
    return NoIdleSums(**shared, tables=new_tables(instance), lateness=new_lateness(instance))


@jit
def total(candidate: NoIdleSums) -> int:
    done = upkeep.makespan(candidate) - candidate.last_machine_work
    for at in range(candidate.length):
        done += candidate.last_machine_times[candidate.order[at]]
        candidate.lateness.completion[at] = done
    return tally(candidate.lateness, candidate.order, candidate.length)


@jit
def best_position(candidate: NoIdleSums, start: int, size: int) -> int:
    tables, lateness, job = candidate.tables, candidate.lateness, candidate.order[start]
    if candidate.changed_to:
        evaluate(candidate)
    if size == 1 and tables.settled_in[job] == tables.version:
        return start
    own, delta = as_one_job(candidate, start, start + size)
    before, after = delays_around(tables, start, start + size)
    lateness.target, lateness.change = start, 0
    zero = delta - delta  # lanes have no unary minus
    offer_moves(candidate, RIGHT, start, size, before, own, zero - delta)
    offer_moves(candidate, LEFT, start, size, after, own - delta, delta)
    if size == 1 and lateness.target == start:
        tables.settled_in[job] = tables.version
    candidate.value = lateness.value + lateness.change
    return lateness.target


@jit(inline=True)
def offer_moves(
    candidate: NoIdleSums, step: int, start: int, size: int, reach: Lanes, own: Lanes, shift: Lanes
) -> None:
    """Pass one job after another in this direction. The arguments are those of `scan.scan`."""
    tables, lateness, length = candidate.tables, candidate.lateness, candidate.length
    at, last = (start + size, length - 1) if step == RIGHT else (start - 1, candidate.kept)
    ahead = tables.after if step == RIGHT else tables.before
    in_chunk = tables.to_chunk_end if step == RIGHT else tables.from_chunk_start
    block_time = passed_time = 0
    for position in range(start, start + size):
        block_time += candidate.last_machine_times[candidate.order[position]]
    while (last - at) * step >= 0:
        changes = price_positions(tables, step, at, highest(reach, ahead[at // CHUNK]), own, shift)
        reach = highest(reach, in_chunk[at] + shift)
        count = min(CHUNK - at % CHUNK if step == RIGHT else at % CHUNK + 1, (last - at) * step + 1)
        for offset in range(count):
            passed_time += candidate.last_machine_times[candidate.order[at]]
            delay = lane(changes, offset)
            shifts = delay, delay + step * passed_time, delay - step * block_time, delay
            offer(lateness, length, start, size, at - size + 1 if step == RIGHT else at, shifts)
            at += step
