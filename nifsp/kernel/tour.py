"""The no-wait makespan, as a tour through the jobs: a position costs three entries of a table."""

from typing import Any

import numpy as np

from nifsp.arrays import integers
from nifsp.choice import Scope
from nifsp.compiled import jit
from nifsp.compiled.struct import Ints, StructType
from nifsp.kernel.candidate import Candidate, candidate_fields
from nifsp.kernel.constraints import Constraints, new_constraints, setups_between
from nifsp.objectives.objective import Form
from nifsp.problem.instance import Instance

MOST_JOBS = 4_000  # the table then takes 128 MB
SCOPE = Scope([Form.MAKESPAN], "no-wait", fields=("setups",), limit=lambda part: part.whole.jobs <= MOST_JOBS)


class Tour(Candidate):
    """A sequence as a tour. It starts and ends at an extra job, which has no length and the number `jobs`."""

    times: Ints  # [job, machine]
    constraints: Constraints
    distances: Ints  # [job, next job]: one more than the distance, or 0 until it is needed


def new_candidate(instance: Instance) -> Candidate:
    shared = candidate_fields(instance, StructType(Tour), makespan, best_position)
    return Tour(**shared, **tour_fields(instance))


def tour_fields(instance: Instance) -> dict[str, Any]:
    times = np.vstack((instance.times, integers(instance.machines)))
    return {
        "times": times,
        "constraints": new_constraints(instance),
        "distances": integers((instance.jobs + 1) ** 2),
    }


@jit(inline=True)
def distance(tour: Tour, job: int, following: int) -> int:
    """The time between two jobs' completions. The table fills during the run, so that its cost is counted."""
    cell = job * (tour.jobs + 1) + following
    if tour.distances[cell] == 0:
        tour.distances[cell] = 1 + work_out_distance(tour, job, following)
    return tour.distances[cell] - 1


@jit
def work_out_distance(tour: Tour, job: int, following: int) -> int:
    ahead, setups = 0, setups_between(tour.constraints, job, following, 0)
    for machine in range(tour.machines):
        ahead = max(setups[machine], ahead - tour.times[job * tour.machines + machine])
        ahead += tour.times[following * tour.machines + machine]
    return ahead


@jit
def makespan(tour: Tour) -> int:
    before, length = tour.jobs, 0
    for at in range(tour.length):
        length += distance(tour, before, tour.order[at])
        before = tour.order[at]
    return length


@jit
def best_position(tour: Tour, start: int, size: int) -> int:
    order, count = tour.order, tour.length - size
    head, tail, length = order[start], order[start + size - 1], 0
    for at in range(start + 1, start + size):
        length += distance(tour, order[at - 1], order[at])

    before, best, least, here = tour.jobs, 0, 0, 0
    for at in range(count + 1):
        after = tour.jobs if at == count else order[at if at < start else at + size]
        direct = distance(tour, before, after)
        detour = distance(tour, before, head) + distance(tour, tail, after) - direct
        if at <= tour.kept or detour <= least:
            best, least = at, detour
        if at == start:
            here = detour
        before, length = after, length + direct
    tour.value = length + least
    return start if here == least else best
