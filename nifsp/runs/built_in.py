"""Runs a built-in algorithm."""

import time
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any

from nifsp.algorithms.catalog import checked_parameters, find_algorithm
from nifsp.compiled.native import compiled_for
from nifsp.result import Interrupted, Result
from nifsp.runs.request import Request
from nifsp.runs.threads import run_interruptibly
from nifsp.search.state import Search


@cache
def compile_algorithm(name: str) -> tuple[Callable[..., None], Callable[..., None] | None]:
    """Its start and its main loop."""
    algorithm = find_algorithm(name)
    start = compiled_for(_function(algorithm.start), Search())
    if algorithm.loop is None:
        return start, None
    return start, compiled_for(_function(algorithm.loop), Search(), *algorithm.parameters().loop_arguments())


def _function(reference: str) -> Any:
    module, name = reference.split(":")
    return getattr(import_module(f"nifsp.algorithms.{module}"), name)


def run_built_in(request: Request) -> Result:
    start, loop = compile_algorithm(request.algorithm)
    arguments = checked_parameters(request.algorithm, request.parameters).loop_arguments()
    if request.instance.jobs == 1:
        loop = None
    searches = [request.new_search(worker) for worker in range(request.workers if loop else 1)]
    for search in searches:
        search.single_pass = request.parameters.get("single_pass", False)
    ends: list[int] = []

    def run(search: Search) -> None:
        request.start_clock(search)
        start(search)
        if loop:
            loop(search, *arguments)
        ends.append(time.process_time_ns())
        if search.best.makespan <= search.target:
            for other in searches:
                other.meter.interrupted = True

    try:
        run_interruptibly(run, searches, lambda: request.report_progress(searches))
    except KeyboardInterrupt:
        if not ends:
            raise
        raise Interrupted(request.result(searches, max(ends))) from None
    return request.result(searches, max(ends))
