"""Chooses the lanes for an instance, and lays out its memory."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nifsp.arrays import integers
from nifsp.compiled.lanes import LanesType, aligned_rows
from nifsp.compiled.struct import StructType
from nifsp.instance import Instance
from nifsp.kernel.candidate import addresses, candidate_fields
from nifsp.kernel.no_idle import scalar, scan, upkeep
from nifsp.kernel.no_idle.memory import NoIdle, Scratch, Tables
from nifsp.kernel.no_idle.upkeep import CHUNK, MARGIN


@dataclass(frozen=True)
class Layout:
    bits: int
    width: int
    longest_block: int

    @property
    def lanes(self) -> LanesType:
        return LanesType(self.bits, self.width)


def choose_layout(instance: Instance) -> Layout:
    """The narrowest lanes that are exact for this instance; docs/kernel.md proves the two limits."""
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
def _job_data(instance: Instance) -> tuple[Layout, NDArray[Any], NDArray[Any], NDArray[np.int64]]:
    layout, times, pairs = choose_layout(instance), instance.times, instance.machines - 1
    first_time, delta = _rows(instance.jobs, layout), _rows(instance.jobs, layout)
    first_time[:, :pairs] = times[:, :-1]
    delta[:, :pairs] = times[:, :-1] - times[:, 1:]
    return layout, first_time, delta, np.ascontiguousarray(times.T)


def new_candidate(instance: Instance, plain: bool) -> NoIdle:
    jobs = instance.jobs
    layout, _, _, by_machine = _job_data(instance)
    by_cpm = StructType(NoIdle), scalar.makespan, scalar.best_position
    in_lanes = StructType(NoIdle, layout.lanes), upkeep.makespan, scan.best_position
    shared = candidate_fields(instance, *(by_cpm if plain else in_lanes))
    shared.update(long_block_finder=addresses(*by_cpm)[1], longest_block=layout.longest_block)
    scratch = Scratch(
        times=by_machine,
        others=integers(jobs),
        tail_a=integers(jobs),
        tail_b=integers(jobs),
        cost=integers(jobs + 1),
    )
    return NoIdle(**shared, scratch=scratch, tables=new_tables(instance))


def new_tables(instance: Instance) -> Tables:
    jobs, (layout, first_time, delta, _) = instance.jobs, _job_data(instance)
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
