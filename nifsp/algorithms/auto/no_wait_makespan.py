"""`auto` for the no-wait makespan: a branch and bound on tours, with short turns of an iterated greedy."""

from collections.abc import Callable

from nifsp.algorithms.iterated_greedy import REMOVED_JOBS, TEMPERATURE, ig_all_for
from nifsp.compiled.calls import compiled_for
from nifsp.exact.no_wait import TourTree, new_tour_tree, search_tours
from nifsp.problem.subproblem import Subproblem
from nifsp.search.state import Search
from nifsp.search.workers import Workers

FIRST_TURN = 1_000


def prepared(subproblem: Subproblem) -> Callable[[Workers], object]:
    """The main loop, with all that it calls compiled. The workers search apart."""
    compiled_for(ig_all_for, Search(), 0, 0, 0.0)
    compiled_for(search_tours, Search(), TourTree(), 0)
    return lambda workers: workers.each(lambda search, _: take_turns(search, subproblem))


def take_turns(search: Search, subproblem: Subproblem) -> None:
    tree, work = new_tour_tree(subproblem), FIRST_TURN
    while not search.meter.stopped:
        search_tours(search, tree, work)
        ig_all_for(search, work // 4, REMOVED_JOBS, TEMPERATURE)
        work *= 2
