"""The vector kernel for the no-idle makespan: its lanes and memory. `upkeep` and `scan` do the work."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nifsp.arrays import Whole, integers
from nifsp.choice import Scope
from nifsp.compiled.lanes import LanesType, aligned_rows
from nifsp.compiled.struct import StructType
from nifsp.kernel.candidate import Candidate, candidate_fields, finder_address, try_each_position
from nifsp.kernel.no_idle import scalar, scan, upkeep
from nifsp.kernel.no_idle.memory import NoIdle, Tables
from nifsp.kernel.no_idle.upkeep import CHUNK, MARGIN
from nifsp.objectives.objective import Form
from nifsp.problem.instance import Instance
from nifsp.problem.subproblem import Subproblem

SCOPE = Scope([Form.MAKESPAN], "no-idle")


@dataclass(frozen=True)
class Layout:
    bits: int
    width: int
    longest_block: int

    @property
    def lanes(self) -> LanesType:
        return LanesType(self.bits, self.width)


def choose_layout(instance: Instance) -> Layout:
    """The narrowest lanes that are exact for this instance. A longer block goes to the scalar kernel.

    Let P be the longest time, c the jobs in a block, and `drift` the largest sum of deltas of one sign.
    A lane fits if drift + P + c P does: a lead is a sum of distinct deltas, a delay adds at most P to it,
    and a scan adds or subtracts one of the block's times, which is at most c P.
    A sum of lanes fits if c times the longest job does: the scan subtracts the sum of D with wrap-around,
    and a move changes each lane by at most the block's time on one machine of the pair.
    """
    times = instance.times
    delta = times[:, :-1] - times[:, 1:]
    longest_time, longest_job = max(1, int(times.max())), max(1, int(times.sum(axis=1).max()))
    drift = np.maximum(delta.clip(min=0).sum(axis=0), (-delta).clip(min=0).sum(axis=0))
    extent = int(drift.max(initial=0)) + longest_time
    for bits in (16, 32, 64):
        highest = 2 ** (bits - 1) - 2
        longest_block = min((highest - extent) // longest_time, highest // longest_job)
        if longest_block >= 1:
            break
    pairs = max(1, instance.machines - 1)
    step = max(256 // bits, CHUNK) if pairs * bits <= 1280 else 512 // bits
    return Layout(bits, -(-pairs // step) * step, longest_block)


def _rows(count: int, layout: Layout) -> NDArray[Any]:
    """With a margin of further rows on both sides."""
    return aligned_rows(count + 2 * MARGIN, layout.lanes)[MARGIN:-MARGIN]


@lru_cache(maxsize=2)  # a study solves one instance many times in a row
def _job_data(instance: Instance) -> tuple[Layout, NDArray[Any], NDArray[Any]]:
    layout, times, pairs = choose_layout(instance), instance.times, instance.machines - 1
    first_time, delta = _rows(instance.jobs, layout), _rows(instance.jobs, layout)
    first_time[:, :pairs] = times[:, :-1]
    delta[:, :pairs] = times[:, :-1] - times[:, 1:]
    return layout, first_time, delta


def new_candidate(instance: Instance) -> NoIdle:
    layout = _job_data(instance)[0]
    shared = candidate_fields(instance, StructType(NoIdle, layout.lanes), upkeep.makespan, scan.best_position)
    by_cpm = finder_address(scalar.best_position, StructType(NoIdle))
    shared.update(long_block_finder=by_cpm, longest_block=layout.longest_block)
    return NoIdle(**shared, scratch=scalar.new_scratch(instance), tables=new_tables(instance))


def candidate_behind_kept(subproblem: Subproblem) -> NoIdle:
    """Kept jobs amount to a later start of the first machine, and a least delay for each pair."""
    candidate = new_candidate(subproblem.whole)  # whose lanes are wide enough for those delays too
    candidate.jobs = subproblem.rest.jobs
    first_start, least_delays = subproblem.machines_free[0], np.diff(subproblem.machines_free)
    candidate.last_machine_work = first_start  # both are added to the delays, whatever the order
    _put_before_all_chunks(candidate.tables, least_delays)
    candidate.long_block_finder = finder_address(try_each_position, StructType(Candidate))  # CPM ignores both
    return candidate


def _put_before_all_chunks(tables: Tables, delays: Whole) -> None:
    """As the highest delay before chunk 0; and before chunk -1, which a job at position 0 reads."""
    from_chunk_minus_one = tables.before
    from_chunk_minus_one[:2, : len(delays)] = delays
    tables.before = from_chunk_minus_one[1:]


def new_tables(instance: Instance) -> Tables:
    jobs, (layout, first_time, delta) = instance.jobs, _job_data(instance)
    chunks = jobs // CHUNK + 2
    lowest = _rows(1, layout)
    lowest[0] = np.iinfo(lowest.dtype).min
    return Tables(
        first_time=first_time,
        delta=delta,
        settled_in=integers(jobs),
        lead=_rows(jobs + CHUNK, layout),
        delay=_rows(jobs + CHUNK, layout),
        from_chunk_start=_rows(jobs + CHUNK, layout),
        to_chunk_end=_rows(jobs + CHUNK, layout),
        chunk_delay=_rows(chunks, layout),
        before=_rows(chunks, layout),
        after=_rows(chunks, layout),
        lowest=lowest,
    )
