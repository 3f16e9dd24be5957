"""Our own algorithm, which picks the searches that suit the problem. Each is Python around compiled parts."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from nifsp.algorithms.auto import any_problem, few_jobs, no_idle_makespan, no_wait_makespan
from nifsp.algorithms.auto.greedy import greedy_for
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
    begin = partial(start, subproblem=subproblem, neh=neh)
    if few_jobs.has_few_jobs(subproblem):
        few_jobs.compile_enumeration()
        return begin, few_jobs.auto
    greedy = greedy_for(subproblem.whole)
    for compile_one in compilers(subproblem):
        compile_one()
    return begin, partial(_module_for(subproblem).auto, subproblem=subproblem, greedy=greedy)


def compilers(subproblem: Subproblem) -> list[Callable[[], object]]:
    """Functions that each compile one search other than the iterated greedy. The slowest comes last."""
    return [] if few_jobs.has_few_jobs(subproblem) else list(_module_for(subproblem).compilers(subproblem))


def _module_for(subproblem: Subproblem) -> Any:
    exact = best_of(EXACT_SEARCHES, subproblem)
    if exact is proof and best_of(BEAMS, subproblem) is no_idle_beam:
        return no_idle_makespan
    return no_wait_makespan if exact is tour_tree else any_problem


def start(search: Search, subproblem: Subproblem, neh: Start) -> None:
    """NEH, which takes the jobs in the order that suits the objective."""
    if priority := subproblem.rest.objective_rule.priority:
        waiting = search.priority[search.candidate.length :]
        waiting[:] = waiting[np.lexsort((waiting, priority(subproblem.rest.job_data)[waiting]))]
    neh(search)
