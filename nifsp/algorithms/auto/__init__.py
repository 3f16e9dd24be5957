"""Our own algorithm, which picks the searches that suit the problem. Each is Python around compiled parts."""

from collections.abc import Callable
from functools import partial

from nifsp.algorithms.auto import any_problem, no_idle_makespan, no_wait_makespan
from nifsp.exact.no_wait import suits_tour_tree
from nifsp.instance import Instance
from nifsp.search.state import Search
from nifsp.search.workers import Workers

Start = Callable[[Search], None]


def plan(instance: Instance, neh: Start) -> tuple[Start, Callable[[Workers], None]]:
    """The start and the main loop for this instance, with all that they call compiled."""
    if instance.is_no_idle_makespan:
        no_idle_makespan.prepare(instance)
        return neh, partial(no_idle_makespan.auto, instance=instance)
    if (instance.shop, instance.objective) == ("no-wait", "makespan") and suits_tour_tree(instance):
        no_wait_makespan.prepare()
        return neh, partial(no_wait_makespan.auto, instance=instance)
    any_problem.prepare(instance)
    start = partial(any_problem.start, instance=instance, neh=neh)
    return start, partial(any_problem.auto, instance=instance)
