"""Runs a built-in algorithm."""

import time
from collections.abc import Callable
from contextlib import ExitStack
from importlib import import_module
from typing import Any, Concatenate

import numpy as np

from nifsp.algorithms.catalog import checked_parameters, find_algorithm
from nifsp.compiled.calls import compiled_for
from nifsp.compiled.threads import Threads
from nifsp.problem.subproblem import Subproblem
from nifsp.result import Interrupted, Result
from nifsp.search.interrupts import run_interruptibly
from nifsp.search.request import Request
from nifsp.search.state import Search
from nifsp.search.steps import price
from nifsp.search.workers import Workers

Start = Callable[[Search], None]
Loop = Callable[Concatenate[Workers, ...], None]


def compile_algorithm(name: str, subproblem: Subproblem) -> tuple[Start, Loop | None]:
    """Compiles an algorithm's start, which takes a search, and loop, which takes workers and parameters."""
    algorithm = find_algorithm(name)
    start = _compiled(algorithm.start)
    if algorithm.loop is None:
        return start, None
    if name == "auto":  # `auto` chooses its start and its loop by the problem
        planned: tuple[Start, Loop] = _function(algorithm.loop)(subproblem, start)
        return planned
    loop = _compiled(algorithm.loop, *algorithm.parameters().loop_arguments())
    return start, lambda workers, *arguments: workers.each(lambda search, _: loop(search, *arguments))


def kernel_for(algorithm: object, subproblem: Subproblem, asked: str = "vector") -> str:
    if algorithm != "auto":
        return asked
    from nifsp.algorithms.auto.few_jobs import has_few_jobs  # its package imports all beams and trees

    return "plain" if has_few_jobs(subproblem) else asked


def _compiled(reference: str, *arguments: object) -> Any:
    return compiled_for(_function(reference), Search(), *arguments)


def _function(reference: str) -> Any:
    module, name = reference.split(":")
    return getattr(import_module(f"nifsp.algorithms.{module}"), name)


def _plan_loader(plan: tuple[int, ...]) -> Start:
    """A step that loads the plan into a search. The algorithm's own start then adds the other jobs."""
    order = np.array(plan, np.int64)
    compiled_for(price, Search(), order, 0)

    def load(search: Search) -> None:
        search.priority = np.concatenate((order, search.priority[~np.isin(search.priority, order)]))
        price(search, order, order.size)

    return load


def run_built_in(request: Request) -> Result:
    with ExitStack() as stack:
        if request.algorithm == "auto":
            from nifsp.solving.ahead import second_compiler

            stack.enter_context(second_compiler(request.subproblem))
        searches = [request.new_search()]
        start, loop = compile_algorithm(request.algorithm, request.subproblem)
    arguments = checked_parameters(request.algorithm, request.parameters).loop_arguments()
    load_plan = _plan_loader(request.start) if request.start else None
    if request.subproblem.rest.jobs == 1:
        loop = None
    searches += [request.new_search(worker) for worker in range(1, request.workers if loop else 1)]
    for search in searches:
        search.single_pass = request.parameters.get("single_pass", False)
    ends: list[int] = []

    def begin(search: Search) -> None:
        request.start_clock(search)
        if load_plan:
            load_plan(search)
        start(search)

    def run() -> None:
        with Threads(len(searches)) as threads:
            threads.run(lambda worker: begin(searches[worker]))
            if loop:
                loop(Workers(searches, threads), *arguments)
            ends.append(time.process_time_ns())

    try:
        run_interruptibly(run, searches, request)
    except KeyboardInterrupt:
        if not ends:
            raise
        raise Interrupted(request.result(searches, max(ends))) from None
    return request.result(searches, max(ends))
