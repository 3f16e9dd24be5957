"""Single operators on a sequence that Python hands over. Each returns the value that it leaves."""

import numpy as np
from numpy.typing import NDArray

from nifsp.compiled import jit
from nifsp.compiled.instructions import cpu_nanoseconds
from nifsp.kernel.candidate import Candidate, append, assign, evaluate, take_out
from nifsp.search.local_search import insertion_search, referenced_insertion_search
from nifsp.search.meter import effort_of
from nifsp.search.rebuild import place_last
from nifsp.search.state import NO_VALUE, Search, keep_if_best

Order = NDArray[np.int64]
REFUSED = NO_VALUE  # in place of a value: the jobs are not what the operator needs


@jit
def price(search: Search, order: Order, length: int) -> int:
    assign(search.candidate, order, length)
    evaluate(search.candidate)
    keep_if_complete(search)
    return search.candidate.value


@jit
def price_if_distinct(search: Search, order: Order) -> int:
    return price(search, order, len(order)) if are_distinct_jobs(search, order) else REFUSED


@jit
def remove(search: Search, order: Order, jobs: Order, outcome: Order) -> int:
    candidate = search.candidate
    assign(candidate, order, len(order))
    for job in jobs:
        if not holds(candidate, job):
            return REFUSED
        take_out(candidate, candidate.position[job], 1)
    evaluate(candidate)
    return deliver(search, outcome)


@jit
def insert(search: Search, order: Order, jobs: Order, outcome: Order) -> int:
    candidate = search.candidate
    assign(candidate, order, len(order))
    for job in jobs:
        if not 0 <= job < candidate.jobs or holds(candidate, job):
            return REFUSED
        append(candidate, job)
    place_last(search, len(jobs))
    if search.meter.stopped:  # there may have been no search, and so no value
        evaluate(candidate)
    return deliver(search, outcome)


@jit
def descend(search: Search, order: Order, seed: int, single_pass: bool, outcome: Order) -> int:
    """Run an insertion search on `order`. With a negative seed, the jobs are tried unshuffled."""
    price(search, order, len(order))
    search.generator.state, search.single_pass = seed, single_pass
    insertion_search(search, seed >= 0)
    return deliver(search, outcome)


@jit
def descend_by_reference(search: Search, order: Order, reference: Order, outcome: Order) -> int:
    price(search, order, len(order))
    referenced_insertion_search(search, reference)
    return deliver(search, outcome)


@jit
def is_spent(search: Search) -> bool:
    """Whether the budget is spent. Asking twice with no work between costs a unit, so that any loop ends."""
    meter = search.meter
    if meter.work == search.work_when_asked and meter.work < meter.work_limit:
        meter.work += 1
    search.work_when_asked = meter.work
    if cpu_nanoseconds() >= meter.deadline or effort_of(meter) >= meter.effort_limit:
        meter.work_limit = meter.work
    return meter.work >= meter.work_limit


@jit(inline=True)
def holds(candidate: Candidate, job: int) -> bool:
    if not 0 <= job < candidate.jobs:
        return False
    return bool(
        candidate.position[job] < candidate.length and candidate.order[candidate.position[job]] == job
    )


@jit(inline=True)
def are_distinct_jobs(search: Search, order: Order) -> bool:
    place_of = search.spare
    for at in range(len(order)):
        job = order[at]
        if not 0 <= job < search.candidate.jobs or (0 <= place_of[job] < at and order[place_of[job]] == job):
            return False
        place_of[job] = at
    return True


@jit(inline=True)
def deliver(search: Search, outcome: Order) -> int:
    keep_if_complete(search)
    for at in range(search.candidate.length):
        outcome[at] = search.candidate.order[at]
    return search.candidate.value


@jit(inline=True)
def keep_if_complete(search: Search) -> None:
    if search.candidate.length == search.candidate.jobs:
        keep_if_best(search)
