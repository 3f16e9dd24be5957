"""`auto` for the no-wait makespan: a branch and bound on tours, with short turns of an iterated greedy."""

from functools import cache

from nifsp.algorithms.iterated_greedy import REMOVED_JOBS, TEMPERATURE, ig_all_for
from nifsp.compiled.calls import compiled_for
from nifsp.instance import Instance
from nifsp.search.state import Search
from nifsp.search.team import Team
from nifsp.search.tour_tree import TourTree, new_tour_tree, search_tours

FIRST_TURN = 1_000


def auto(team: Team, instance: Instance) -> None:
    """The members search apart."""
    team.each(lambda search, _: take_turns(search, instance))


def take_turns(search: Search, instance: Instance) -> None:
    tree, work = new_tour_tree(instance), FIRST_TURN
    while not search.meter.stopped:
        search_tours(search, tree, work)
        ig_all_for(search, work // 4, REMOVED_JOBS, TEMPERATURE)
        work *= 2


@cache
def prepare() -> None:
    """Compile all that `auto` calls."""
    compiled_for(ig_all_for, Search(), 0, 0, 0.0)
    compiled_for(search_tours, Search(), TourTree(), 0)
