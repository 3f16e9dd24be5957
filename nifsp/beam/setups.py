"""What a beam needs for the makespan with setups. A setup counts as idle time."""

import math
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from nifsp.beam.guide import Guided, far_terms
from nifsp.compiled import jit
from nifsp.compiled.calls import address_of
from nifsp.compiled.cells import as_reals, filled, repeated
from nifsp.compiled.instructions import keep_rolled, shifted
from nifsp.compiled.lanes import Lanes, aligned_rows, highest
from nifsp.compiled.struct import Ints, Reals, Rows, StructType, Words
from nifsp.compiled.transposed import summed
from nifsp.problem.instance import Instance
from nifsp.problem.setups import Setups
from nifsp.search.bidirectional import (
    FRONT,
    LANES,
    REALS,
    Stations,
    copy_column,
    free_at,
    stations_of,
    vector_times,
    worked_at,
)

MOST_SETUPS = 25_000_000  # families x jobs x stations. Each worker's table then takes 200 MB
# These were tuned on instances that we do not report on.
BACK_SHARE = 0.35  # of the jobs
SOFTNESS, CREDIT, USUAL_CREDIT = 0.4, 1.3, 2.0  # see `potentials`
_TABLES: WeakKeyDictionary[Stations, Any] = WeakKeyDictionary()  # all beams of a run share them


class WithSetups(Guided):
    has_setups: bool
    ranker: int  # the address of `rank_with_setups`
    families: int  # with one more for an end that has no job
    family: Ints
    vectors_per_family: int
    setups: Rows  # [end, family of its innermost job, vector, station]
    credits: Rows  # [vector, end]: see `potentials`
    usual_credit: float
    by_job: bool
    back_jobs: int  # this many jobs go to the back first, and then the others to the front
    innermost: Words  # [node, end]: the family of that end's innermost job
    # The node whose children are to be ranked:
    parent: Reals
    parent_unplaced: Words


def fits_table(instance: Instance) -> bool:
    assert instance.setup_table
    stations = instance.machines + len(instance.no_idle)
    return (instance.setup_table.families + 1) * instance.jobs * stations <= MOST_SETUPS


def compile_ranker(instance: Instance) -> int:
    return address_of(
        rank_with_setups, StructType(WithSetups, REALS, step=instance.shop_rule.step), int, int, int
    )


def setup_fields(stations: Stations, nodes: int, worker_count: int) -> list[dict[str, Any]]:
    """The fields of a `WithSetups`, for each worker."""
    whole, table = stations.whole, stations.whole.setup_table
    assert table
    if stations not in _TABLES:
        _TABLES[stations] = _tables_by_vector(stations, table)
    setups, credits, constants = _TABLES[stations]
    innermost = np.full((nodes, 2), table.families, np.int32)
    if whole.jobs > stations.instance.jobs:
        innermost[0, FRONT] = table.family[-1]  # of the last kept job
    shared = constants | {
        "has_setups": True,
        "ranker": compile_ranker(whole),
        "families": table.families + 1,
        "family": table.family,
        "vectors_per_family": len(credits),
        "innermost": innermost,
    }
    return [shared | {"setups": _as_rows(setups), "credits": _as_rows(credits)} for _ in range(worker_count)]


def _tables_by_vector(stations: Stations, table: Setups) -> tuple[NDArray[Any], NDArray[Any], dict[str, Any]]:
    """The setups (still in their narrow type) and the credits, laid out by vector; and constant fields."""
    family, means = table.family[: stations.instance.jobs], table.times[:-1].mean(axis=2)
    padded = np.resize(family, family.size + -family.size % LANES)
    at_back = np.pad(table.times[:-1].swapaxes(0, 1), ((0, 1), (0, 0), (0, 0)))
    setups = [
        _by_vector(times.take(machines, axis=2).take(padded, axis=1))
        for times, machines in zip((table.times, at_back), stations.machines, strict=True)
    ]
    extra, usual = potentials(means)
    constants = {
        "mean_time": max(1.0, stations.whole.times.mean() + means.mean()),
        "usual_credit": 0.0 if table.by_job else USUAL_CREDIT * usual,
        "by_job": table.by_job,
        "back_jobs": math.ceil(BACK_SHARE * family.size),
    }
    return np.array(setups, order="C"), _by_vector(CREDIT * extra[padded]), constants


def _as_rows(table: NDArray[Any]) -> Rows:
    rows = aligned_rows(table.size // LANES, REALS)
    rows[:] = table.reshape(-1, LANES)
    return rows


def _by_vector(table: NDArray[Any]) -> NDArray[Any]:
    """Reshape a table from [..., job, k] to [..., vector, k, lane]."""
    return table.reshape(*table.shape[:-2], -1, LANES, table.shape[-1]).swapaxes(-1, -2)


def potentials(setups: NDArray[np.float64]) -> tuple[NDArray[np.float64], float]:
    """How much longer than usual the setups into and out of each family are likely to be, as [family, end].

    Also returns the usual setup. A node is credited with all three once it has placed a whole family, or the
    beam would leave the long setups for its last levels.
    The extra lengths are the duals of a soft assignment of each family to a next one.
    """
    differ = ~np.eye(len(setups), dtype=bool)
    if not differ.any():
        return np.zeros((1, 2)), 0.0
    softness = SOFTNESS * setups[differ].std() + 1e-9
    likelihood = differ * np.exp(((setups[differ].mean() - setups) / softness).clip(-30, 30))
    into = np.ones(len(setups))
    for _ in range(10):  # Sinkhorn's scaling
        out_of = 1 / np.einsum("ab,b", likelihood, into)
        into = 1 / np.einsum("ab,a", likelihood, out_of)
    duals = softness * np.log(np.column_stack((into, out_of)))
    usual = np.average(setups, weights=likelihood * np.outer(out_of, into)) - setups.diagonal().mean()
    return duals - duals.mean(axis=0), float(usual)


@jit(inline=True)
def setups_after(beam: WithSetups, end: int, family: int) -> Rows:
    return shifted(beam.setups, (end * beam.families + family) * beam.vectors_per_family * beam.stations)


@jit
def rank_with_setups(beam: WithSetups, node: int, end: int, vectors: int) -> int:
    """Fill `bounds` with the ranks of each vector, less the parent's cost."""
    parent, trial, count = beam.parent, beam.trial, beam.stations
    setups, free = setups_after(beam, end, beam.innermost[2 * node + end]), free_at(beam, parent, end)
    common = far_terms(beam, parent, 1 - end)[1]
    for station in range(count):
        common -= beam.idle_weights[station] * worked_at(beam, parent, end)[station]
    for vector in range(vectors):
        if beam.parent_unplaced[vector]:
            times = vector_times(beam, vector, end)
            ranks = filled(trial, common) - filled(trial, beam.idle) * beam.credits[2 * vector + end]
            for segment in range(beam.segments):
                first, stop = stations_of(beam, end, segment)
                ready = summed(
                    shifted(setups, vector * count + first), repeated(shifted(free, first), trial), 1
                )
                beam.step(ready, shifted(times, first), shifted(trial, first), stop - first)
                ranks += segment_ranks(beam, end, times, first, stop)
            beam.bounds[vector] = ranks
    return 0


@jit(inline=True)
def segment_ranks(beam: WithSetups, end: int, times: Rows, first: int, stop: int) -> Lanes:
    """One segment's part of the ranks. A station's *load* is its work plus its idle time at both ends."""
    trial, mean = beam.trial, beam.mean_time
    rest, idle_weights = (
        repeated(shifted(beam.rest, end * beam.stations), trial),
        repeated(beam.idle_weights, trial),
    )
    means, penalty = filled(trial, mean), filled(trial, beam.slack * beam.left * mean * mean)
    started = trial[first] - times[first]
    first_load, ranks = started + rest[first], idle_weights[first] * started
    longest = total = squares = filled(trial, 0)  # of the loads, less the first
    for station in range(first + 1, stop):
        keep_rolled()
        started = trial[station] - times[station]
        load = started + rest[station] - first_load
        longest, total, squares = highest(longest, load), total + load, squares + load * load
        ranks += idle_weights[station] * started + penalty / (means + trial[station] - trial[station - 1])
    spread = squares - total * total * filled(trial, 1 / (stop - first))
    ranks += longest + filled(trial, beam.imbalance_weight) * spread
    return ranks if first else ranks + first_load


@jit(inline=True)
def set_up(beam: WithSetups, parent: int, child: int, end: int, column: int, job: int, state: Reals) -> float:
    """Add the job's setups to the child's `state`. Returns the credit for its whole family."""
    innermost, vector, lane = beam.innermost, column // LANES, column % LANES
    setups = as_reals(shifted(setups_after(beam, end, innermost[2 * parent + end]), vector * beam.stations))
    for station in range(beam.stations):
        free_at(beam, state, end)[station] += setups[station * LANES + lane]
    innermost[2 * child + end], innermost[2 * child + 1 - end] = (
        beam.family[job],
        innermost[2 * parent + 1 - end],
    )
    credits = as_reals(shifted(beam.credits, 2 * vector))
    return float(beam.idle * (beam.usual_credit + credits[lane] + credits[LANES + lane]))


@jit(inline=True)
def copy_setups(beam: WithSetups, source: int, into: int) -> None:
    """Copy a job's setups and credits from one column to another."""
    copy_column(beam.credits, 2, source, into)
    for row in range(2 * beam.families):
        copy_column(setups_after(beam, FRONT, row), beam.stations, source, into)
