"""How a beam ranks the children of a node: by what they cost so far, and by what they are likely to cost."""

import math
from typing import NamedTuple

from nifsp.compiled import jit
from nifsp.compiled.cells import filled, repeated
from nifsp.compiled.instructions import keep_rolled
from nifsp.compiled.lanes import Lanes, highest
from nifsp.compiled.struct import Reals
from nifsp.search.bidirectional import FRONT, Bidirectional, free_at, stations_of, vector_times, worked_at


class Guide(NamedTuple):
    """The weights of a rank's terms. All but `idle` under the makespan fade as the sequence fills."""

    idle: float = 0  # the mean idle time of the stations; under a sum, for each job still to come
    tilt: float = 0  # from -1 to 1: how much more the last station's idle time counts than the mean
    # For the makespan, beside its bound:
    idle_share: float = 0  # the bound, times each station's idle share of its time so far
    slack: float = 0  # a penalty where a station is free little later than the one before
    alternate: bool = False  # grow at each end in turn
    imbalance: float = 0  # with setups: the variance of the stations' loads. It grows as the sequence fills
    # In a blocking shop a job is credited with the idle time that it is likely to cause anywhere:
    misfit: float = 0  # with the jobs that suit it best
    length: float = 0  # less this share of its mean time
    # For a sum, beside the completions so far:
    work: float = 0  # a station's work counts as this much idle time, which puts short jobs first


class Guided(Bidirectional):
    idle: float
    tilt: float
    idle_share: float
    slack: float
    alternate: bool
    imbalance: float
    misfit: float
    length: float
    work: float
    two_ended: bool
    mean_time: float
    # For the current level:
    left: float  # the share of the jobs that its children leave unplaced
    imbalance_weight: float
    idle_weights: Reals  # [station]


@jit(inline=True)
def set_level(beam: Guided, depth: int) -> None:
    left_jobs, last = beam.jobs - depth - 1, beam.stations - 1
    beam.left = left_jobs / beam.jobs
    beam.imbalance_weight = beam.imbalance / (beam.stations * beam.mean_time * math.sqrt(left_jobs + 1))
    mean_weight = beam.idle * (min(1, left_jobs) if beam.two_ended else left_jobs) / beam.stations
    for station in range(beam.stations):
        keep_rolled()
        beam.idle_weights[station] = mean_weight * (1 + beam.tilt * (2 * station - last) / max(1, last))


@jit(inline=True)
def far_terms(beam: Guided, node: Reals, end: int) -> tuple[float, float]:
    """What the end that does not grow adds to the idle shares, and to the other terms."""
    free, worked, mean = free_at(beam, node, end), worked_at(beam, node, end), beam.mean_time
    shares = others = 0.0
    for segment in range(beam.segments):
        first, stop = stations_of(beam, end, segment)
        for station in range(first, stop):
            idle = free[station] - worked[station]
            shares += idle / (free[station] + mean / 100)
            others += beam.idle_weights[station] * idle
            if station > first:
                others += beam.slack * beam.left * mean * mean / (mean + free[station] - free[station - 1])
    return shares, others


@jit(inline=True)
def makespan_ranks(
    beam: Guided, node: Reals, end: int, vector: int, bound: Lanes, far: tuple[float, float]
) -> Lanes:
    """The ranks, for the makespan, of the children in the vector that was priced last."""
    trial, times, mean = beam.trial, vector_times(beam, vector, end), beam.mean_time
    worked, idle_weights = repeated(worked_at(beam, node, end), trial), repeated(beam.idle_weights, trial)
    shares, others = filled(trial, far[0]), filled(trial, far[1])
    if beam.idle:
        for station in range(beam.stations):
            keep_rolled()
            others += idle_weights[station] * (trial[station] - times[station] - worked[station])
    if not beam.idle_share:
        return bound + others
    means, nearly_zero = filled(trial, mean), filled(trial, mean / 100)
    penalty = filled(trial, beam.slack * beam.left * mean * mean)
    for segment in range(beam.segments):
        first, stop = stations_of(beam, end, segment)
        for station in range(first + 1, stop):  # the first is never idle
            keep_rolled()
            shares += (trial[station] - times[station] - worked[station]) / (trial[station] + nearly_zero)
            others += penalty / (means + trial[station] - trial[station - 1])
    return bound + bound * filled(trial, beam.idle_share * beam.left) * shares + others


@jit(inline=True)
def sum_ranks(beam: Guided, node: Reals, vector: int, due: Lanes) -> Lanes:
    """The ranks, for a sum, of the children in the vector that was priced last, less the parent's cost.

    A job that is early counts as complete at its due date, which holds it back.
    """
    trial, times = beam.trial, vector_times(beam, vector, FRONT)
    worked, idle_weights = repeated(worked_at(beam, node, FRONT), trial), repeated(beam.idle_weights, trial)
    ranks, useful = highest(trial[beam.stations - 1], due), filled(trial, 1 - beam.work)
    for station in range(beam.stations):
        keep_rolled()
        ranks += idle_weights[station] * (trial[station] - useful * (times[station] + worked[station]))
    return ranks
