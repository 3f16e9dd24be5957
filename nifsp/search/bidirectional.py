"""Partial sequences that grow from both ends, in any shop. Beams and trees price all children of one at once.

A *station* is a machine within one segment of the line, so a no-idle machine between two segments is two
stations. The back end sees the line mirrored. A *node* holds, for each end and station, when the station is
free and how much it has worked. Times are float32, which is exact below `EXACT`.
"""

from itertools import pairwise
from typing import Any

import numpy as np

from nifsp.arrays import Whole
from nifsp.compiled import jit
from nifsp.compiled.calls import address_of, call
from nifsp.compiled.cells import as_reals, filled, lanes_below, only, repeated
from nifsp.compiled.instructions import count_bits, keep_rolled, shifted
from nifsp.compiled.lanes import Lanes, LanesType, aligned_rows, highest
from nifsp.compiled.struct import Ints, Reals, Rows, Struct, StructType, Words
from nifsp.problem.instance import Instance
from nifsp.problem.subproblem import Subproblem
from nifsp.search.state import Search
from nifsp.shops.mixed import segment_starts

LANES = 16
REALS = LanesType(32, LANES, real=True)
EXACT = 2**24
FRONT, BACK = 0, 1


class Bidirectional(Struct):
    """The memory of a search from both ends. Each job has a *column*, and LANES columns are a *vector*."""

    searcher: int  # the address of a subclass's search, compiled for one shop
    jobs: int
    stations: int
    segments: int
    cuts: Ints  # [end, segment]: its first station, and then the number of stations
    shared_work: float  # of the machines that are two stations
    times: Reals  # [job, end, station]
    totals: Reals  # [end, station]
    vectors: Rows  # [vector, end, station]: the times of its jobs
    bounds: Rows  # [vector, end]: of the children that `choose_end` priced; and one spare row
    trial: Rows  # [station]: when it is free after each job of one vector
    rest: Reals  # [end, station]: of the node being priced, all that follows there


def compile_searcher(layout: type[Bidirectional], searcher: Any, instance: Instance) -> int:
    return address_of(searcher, StructType(Search), StructType(layout, REALS, step=instance.shop_rule.step))


@jit
def run_searcher(search: Search, memory: Bidirectional) -> bool:
    return bool(call(memory.searcher, (search, memory)))


def all_unplaced(jobs: int) -> Words:
    """A word for each vector, with a bit for each of its jobs."""
    return ((1 << (jobs - np.arange(0, jobs, LANES)).clip(max=LANES)) - 1).astype(np.int32)


class Stations:
    """An instance as stations, worked out once for all its beams and trees."""

    def __init__(self, subproblem: Subproblem) -> None:
        instance, whole = subproblem.rest, subproblem.whole
        limits = [*segment_starts(instance.no_idle), instance.machines - 1]
        if len(limits) > 2 and limits[-2] == limits[-1]:  # a last machine that is no-idle adds nothing
            del limits[-2]
        spans = [np.arange(first, last + 1) for first, last in pairwise(limits)]
        segments = [whole.times[:, machines] for machines in spans]
        mirrored = [times[:, ::-1] for times in reversed(segments)]
        times = np.stack((np.hstack(segments), np.hstack(mirrored)), axis=1)
        self.instance, self.whole, self.count, jobs = instance, whole, times.shape[2], instance.jobs
        self.machines = np.concatenate(spans), np.concatenate(spans)[::-1]  # [end][station]

        self.root = root = np.zeros((2, 2, self.count), np.float32)
        root[FRONT, 0] = np.concatenate(
            [
                _after_kept(subproblem, one) if subproblem.kept.size else _first_reached(whole.times[:, one])
                for one in spans
            ]
        )
        root[FRONT, 1] = times[jobs:, FRONT].sum(axis=0)
        root[BACK, 0] = np.concatenate([_first_reached(one[:jobs]) for one in mirrored])
        padded = np.pad(times[:jobs].astype(np.float32), ((0, -jobs % LANES), (0, 0), (0, 0)))
        self._vectors = padded.reshape(-1, LANES, 2 * self.count).transpose(0, 2, 1).reshape(-1, LANES)
        self._constants = {
            "jobs": jobs,
            "stations": self.count,
            "segments": len(segments),
            "cuts": np.cumsum([[0, *(one.shape[1] for one in end)] for end in (segments, mirrored)], axis=1),
            "shared_work": float(whole.times[:, limits[1:-1]].sum()),
            "times": times[:jobs].astype(np.float32, order="C"),
            "totals": times.sum(axis=0).astype(np.float32, order="C"),
        }

    def fields(self) -> dict[str, Any]:
        """The fields of a `Bidirectional`, with working space of its own."""
        vectors = aligned_rows(len(self._vectors), REALS)
        vectors[:] = self._vectors
        return self._constants | {
            "vectors": vectors,
            "bounds": aligned_rows(len(vectors) // self.count + 1, REALS),
            "trial": aligned_rows(self.count, REALS),
            "rest": np.zeros((2, self.count), np.float32),
        }


def _after_kept(subproblem: Subproblem, machines: Whole) -> Whole:
    """When each machine of a segment is done with the kept jobs."""
    whole, kept = subproblem.whole, subproblem.kept
    setups = [whole.setup_table.before(kept)[:, machines]] if whole.setup_table else []
    return np.array(whole.shop_rule.timetable(whole.times[kept][:, machines], (), *setups)[1][-1])


def _first_reached(times: Whole) -> Whole:
    """When the first job can reach each machine of a segment."""
    return np.array((times.cumsum(axis=1) - times).min(axis=0))


@jit(inline=True)
def free_at(memory: Bidirectional, node: Reals, end: int) -> Reals:
    return shifted(node, 2 * end * memory.stations)


@jit(inline=True)
def worked_at(memory: Bidirectional, node: Reals, end: int) -> Reals:
    return shifted(node, (2 * end + 1) * memory.stations)


@jit(inline=True)
def stations_of(memory: Bidirectional, end: int, segment: int) -> tuple[int, int]:
    """A segment's first station, and the one after its last."""
    cuts = shifted(memory.cuts, end * (memory.segments + 1))
    return cuts[segment], cuts[segment + 1]


@jit(inline=True)
def grow(memory: Bidirectional, node: Reals, end: int, job: int, child: Reals) -> None:
    copy_node(memory, node, child)
    add_job(memory, end, job, child)


@jit(inline=True)
def copy_node(memory: Bidirectional, node: Reals, child: Reals) -> None:
    for at in range(4 * memory.stations):
        child[at] = node[at]


@jit(inline=True)
def add_job(memory: Bidirectional, end: int, job: int, child: Reals) -> None:
    times = shifted(memory.times, (2 * job + end) * memory.stations)
    worked, free = worked_at(memory, child, end), free_at(memory, child, end)
    for station in range(memory.stations):
        worked[station] += times[station]
    for segment in range(memory.segments):
        first, stop = stations_of(memory, end, segment)
        memory.step(shifted(free, first), shifted(times, first), shifted(free, first), stop - first)


@jit(inline=True)
def open_node(memory: Bidirectional, node: Reals) -> None:
    """Fill `rest` for a node, which must be done before its children are priced."""
    last = memory.stations - 1
    for end in range(2):
        rest, totals = (
            shifted(memory.rest, end * memory.stations),
            shifted(memory.totals, end * memory.stations),
        )
        worked, far_free, far_worked = (
            worked_at(memory, node, end),
            free_at(memory, node, 1 - end),
            worked_at(memory, node, 1 - end),
        )
        for station in range(memory.stations):
            rest[station] = (
                totals[station] - worked[station] + (far_free[last - station] - far_worked[last - station])
            )


@jit(inline=True)
def vector_times(memory: Bidirectional, vector: int, end: int) -> Rows:
    return shifted(memory.vectors, (2 * vector + end) * memory.stations)


@jit(inline=True)
def price_vector(memory: Bidirectional, node: Reals, end: int, vector: int) -> Lanes:
    """Fill `trial`. Returns each child's bound on the makespan, from each segment's busiest station."""
    times, trial, free = vector_times(memory, vector, end), memory.trial, free_at(memory, node, end)
    rest, bound = (
        repeated(shifted(memory.rest, end * memory.stations), trial),
        filled(trial, -memory.shared_work),
    )
    for segment in range(memory.segments):
        first, stop = stations_of(memory, end, segment)
        memory.step(
            repeated(shifted(free, first), trial), shifted(times, first), shifted(trial, first), stop - first
        )
        longest = filled(trial, 0)
        for station in range(first, stop):
            keep_rolled()
            longest = highest(longest, trial[station] - times[station] + rest[station])
        bound += longest
    return bound


@jit(inline=True)
def choose_end(memory: Bidirectional, node: Reals, unplaced: Words, vectors: int, best: float) -> int:
    """The end with fewer children that could beat `best`, or else with higher bounds (Gmys et al., 2020)."""
    bounds, more, higher = memory.bounds, 0, filled(memory.trial, 0)
    for vector in range(vectors):
        if unplaced[vector]:
            for end in range(2):
                bounds[2 * vector + end] = price_vector(memory, node, end, vector)
            front = lanes_below(bounds[2 * vector + FRONT], best) & unplaced[vector]
            back = lanes_below(bounds[2 * vector + BACK], best) & unplaced[vector]
            more += count_bits(front) - count_bits(back)
            higher += only(bounds[2 * vector + FRONT], front) - only(bounds[2 * vector + BACK], back)
    if more:
        return BACK if more > 0 else FRONT
    bounds[2 * vectors], balance = higher, 0.0
    for lane in range(LANES):
        balance += as_reals(bounds)[2 * vectors * LANES + lane]
    return BACK if balance < 0 else FRONT


@jit(inline=True)
def copy_column(table: Rows, rows: int, source: int, into: int) -> None:
    """Copy one column to another, in a table that has `rows` rows for each vector."""
    numbers = as_reals(table)
    for row in range(rows):
        keep_rolled()
        number = numbers[(source // LANES * rows + row) * LANES + source % LANES]
        numbers[(into // LANES * rows + row) * LANES + into % LANES] = number
