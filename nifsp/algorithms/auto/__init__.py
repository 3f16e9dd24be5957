"""Our own algorithm, which picks the searches that suit the problem. Each is Python around compiled parts."""

from collections.abc import Callable
from functools import partial

import numpy as np

from nifsp.algorithms.auto import any_problem, no_idle_makespan, no_wait_makespan
from nifsp.beam import any_shop as shop_beam
from nifsp.beam import no_idle as no_idle_beam
from nifsp.choice import BEAMS, EXACT_SEARCHES, best_of
from nifsp.exact import no_wait as tour_tree
from nifsp.exact.no_idle import proof
from nifsp.problem.subproblem import Subproblem
from nifsp.search.state import Search
from nifsp.search.workers import Workers

Start = Callable[[Search], None]


def plan(subproblem: Subproblem, neh: Start) -> tuple[Start, Callable[[Workers], object]]:
    """The start and the main loop for this problem, with all that they call compiled."""
    beam, exact = best_of(BEAMS, subproblem), best_of(EXACT_SEARCHES, subproblem)
    if beam is no_idle_beam and exact is proof:
        loop = no_idle_makespan.prepared(subproblem)
    elif exact is tour_tree:
        loop = no_wait_makespan.prepared(subproblem)
    else:
        loop = any_problem.prepared(subproblem, beam is shop_beam, exact)
    return partial(start, subproblem=subproblem, neh=neh), loop


def start(search: Search, subproblem: Subproblem, neh: Start) -> None:
    """NEH, which takes the jobs in the order that suits the objective."""
    if priority := subproblem.rest.objective_rule.priority:
        waiting = search.priority[search.candidate.length :]
        waiting[:] = waiting[np.lexsort((waiting, priority(subproblem.rest.job_data)[waiting]))]
    neh(search)
