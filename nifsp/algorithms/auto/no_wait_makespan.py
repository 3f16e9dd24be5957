"""`auto` for the no-wait makespan: a branch and bound on tours, with short turns of an iterated greedy."""

from nifsp.algorithms.iterated_greedy import REMOVED_JOBS, TEMPERATURE, ig_all_for
from nifsp.compiled.calls import compiled_for
from nifsp.exact.no_wait import TourTree, new_tour_tree, search_tours
from nifsp.instance import Instance
from nifsp.search.state import Search
from nifsp.search.workers import Workers

FIRST_TURN = 1_000


def auto(workers: Workers, instance: Instance) -> None:
    """The workers search apart."""
    workers.each(lambda search, _: take_turns(search, instance))


def take_turns(search: Search, instance: Instance) -> None:
    tree, work = new_tour_tree(instance), FIRST_TURN
    while not search.meter.stopped:
        search_tours(search, tree, work)
        ig_all_for(search, work // 4, REMOVED_JOBS, TEMPERATURE)
        work *= 2


def prepare() -> None:
    """Compile all that `auto` calls."""
    compiled_for(ig_all_for, Search(), 0, 0, 0.0)
    compiled_for(search_tours, Search(), TourTree(), 0)
