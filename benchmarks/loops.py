"""Times an algorithm's main loop apart from its start."""

from collections.abc import Sequence

from benchmarks.measure import cpu_seconds
from nifsp import Instance, evaluate
from nifsp.algorithms.catalog import checked_parameters
from nifsp.problem.subproblem import Subproblem
from nifsp.search.state import new_search
from nifsp.search.workers import Workers
from nifsp.solving.built_in import compile_algorithm


def timed_loop(
    instance: Instance, name: str, kernel: str, start: Sequence[int], work: int
) -> tuple[float, tuple[int, ...]]:
    """Its CPU seconds, and the sequence that it was working on at the end."""
    loop, arguments = (
        compile_algorithm(name, Subproblem(instance))[1],
        checked_parameters(name, {}).loop_arguments(),
    )
    search = new_search(Subproblem(instance), seed=1, kernel=kernel)
    for saved in (search.current, search.best):
        saved.order[:], saved.value = start, evaluate(instance, start)
    search.meter.work_limit = work
    return cpu_seconds(lambda: loop(Workers([search]), *arguments)), tuple(search.candidate.order)
