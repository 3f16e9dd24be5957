"""Tries every sequence, which proves a small instance of any problem."""

from nifsp.choice import Scope
from nifsp.compiled import jit
from nifsp.kernel.candidate import assign, move_to_best_position
from nifsp.objectives.objective import Form
from nifsp.search.meter import spend
from nifsp.search.state import Search, keep_if_best, raise_lower_bound

MOST_JOBS = 10
SCOPE = Scope(
    Form,
    fields=("due_dates", "weights", "releases", "setups", "rules"),
    limit=lambda part: part.rest.jobs <= MOST_JOBS,
)


@jit
def try_every_sequence(search: Search) -> None:
    """Put the last job at its best position in each order of the others, listed as by Heap (1963)."""
    candidate, order, swaps = search.candidate, search.spare, search.removed
    last = candidate.jobs - 1
    for job in range(candidate.jobs):
        order[job], swaps[job] = job, 0
    while spend(search.meter, 0):
        assign(candidate, order, candidate.jobs)
        move_to_best_position(candidate, last, 1)
        if search.meter.stopped:  # in the middle of that search
            return
        keep_if_best(search)

        at = 1
        while at < last and swaps[at] == at:
            swaps[at] = 0
            at += 1
        if at >= last:
            raise_lower_bound(search, search.best.value)
            return
        other = swaps[at] if at % 2 else 0
        order[at], order[other] = order[other], order[at]
        swaps[at] += 1
