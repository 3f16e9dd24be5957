"""`solve`: one algorithm on one instance, under a budget."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import asdict
from os import PathLike
from typing import Any, Unpack

from numpy.typing import ArrayLike

from nifsp.algorithms.catalog import DEFAULT_ALGORITHM, KERNELS, checked_parameters, find_algorithm
from nifsp.algorithms.parameters import is_finite, is_whole
from nifsp.algorithms.size_laws import at_size
from nifsp.bounds.quick import subproblem_bound
from nifsp.errors import InputError, unknown
from nifsp.problem import ProblemSettings
from nifsp.problem.instance import Instance
from nifsp.problem.schedule import evaluate
from nifsp.problem.subproblem import Subproblem
from nifsp.result import Improvement, Result
from nifsp.rules import is_rule
from nifsp.search.request import Request
from nifsp.search.state import new_search
from nifsp.solving.built_in import compile_algorithm, kernel_for, run_built_in
from nifsp.solving.replanning import Replanning

DEFAULT_SECONDS = 3.0
MOST_WORKERS = 256


def solve(
    instance: Any,
    algorithm: str | Callable[..., ArrayLike] = DEFAULT_ALGORITHM,
    *,
    time: float | None = None,
    work: int | None = None,
    effort: int | None = None,
    target: int | None = None,
    start: ArrayLike | None = None,
    keep_first: int = 0,
    seed: int = 0,
    parameters: Mapping[str, Any] | None = None,
    kernel: str = "vector",
    workers: int = 1,
    stop_at_bound: bool = True,
    on_progress: Callable[[Improvement], object] | None = None,
    **problem: Unpack[ProblemSettings],
) -> Result:
    """Search for a sequence with a low value.

    Args:
        instance: an `Instance`, or anything that `nifsp.load` takes.
        algorithm: a built-in name, or a function `f(instance, rng, budget, **parameters)` -> sequence.
        time: seconds of process CPU time for each worker. Construction counts; compiling does not.
        work: searches for a best position, for each worker.
        effort: positions that the critical path method would price, for each worker: a search in a sequence
            of k jobs costs k. The first of these three limits that is reached ends the run. With none of
            them, a constructive heuristic runs to its end and any other for 3 seconds.
        target: stop on reaching this value, or a lower one.
        start: a plan to begin from, with jobs counted from 0. The algorithm's construction inserts the jobs
            that it lacks. If it lacks none, the result is at least as good.
        keep_first: so many jobs at the front of `start` stay there. The bound is then for such sequences.
        seed: the seed of the random numbers.
        parameters: the algorithm's own, by name. A number may be given as a size law:
            {"factor": f, "jobs_exponent": a, "machines_exponent": b} is f * (n / 100)^a * (m / 20)^b.
        kernel: "scalar" runs the paper's critical path method: the same results for the same work, slowly.
        workers: threads. Under `auto` they share its beam and its tree; the others search apart.
        stop_at_bound: work out a lower bound, and stop on reaching it.
        on_progress: called about ten times a second with the best value so far.
        problem: the keywords of `Instance.with_problem`, such as shop and objective.

    Returns:
        The best sequence, its value, and how it was found.

    Raises:
        InputError: For an argument that cannot be used.
        Interrupted: On Ctrl-C. Its `result` is the best so far.

    Example:
        >>> result = nifsp.solve("ta001", time=1)
        >>> result.makespan, result.proven_optimal
        (1380, True)
    """
    _check(time, work, effort, seed, kernel, workers)
    overrides = dict(parameters or {})
    if callable(algorithm):
        _check_call(algorithm, overrides, workers)
        name, ends_by_itself = getattr(algorithm, "__name__", type(algorithm).__name__), False
    else:
        name, ends_by_itself = algorithm, find_algorithm(algorithm).constructive
        checked_parameters(algorithm, overrides)  # before a large file is read
    if time is None and work is None and effort is None and not ends_by_itself:
        time = DEFAULT_SECONDS
    instance = as_instance(instance, **problem)
    if callable(algorithm):
        overrides = at_size(overrides, instance.jobs, instance.machines)
    else:
        overrides = asdict(checked_parameters(algorithm, overrides, instance.jobs, instance.machines))
    _check_target(target, may_be_negative=is_rule(instance.objective))
    replanning = Replanning(instance, start, keep_first)
    request = Request(
        subproblem=replanning.subproblem,
        algorithm=name,
        parameters=overrides,
        seconds=time,
        work=work,
        seed=int(seed),
        kernel=kernel_for(algorithm, replanning.subproblem, kernel),
        workers=workers,
        stop_at_bound=stop_at_bound,
        lower_bound=_lower_bound(replanning.subproblem) if stop_at_bound else None,
        on_progress=on_progress,
        effort=effort,
        target=target,
        start=replanning.start,
    )
    if not callable(algorithm):
        return replanning.outcome_of(lambda: run_built_in(request))

    from nifsp.solving.own_algorithm import run_function

    return replanning.outcome_of(lambda: run_function(algorithm, request))


def _lower_bound(subproblem: Subproblem) -> int | None:
    """A quick lower bound. Under a user's rule there is none, unless only one sequence is left."""
    if not subproblem.whole.rules:
        return subproblem_bound(subproblem)
    return evaluate(subproblem.as_instance(), [0]) if subproblem.rest.jobs == 1 else None


def warm_up(
    instance: Any,
    algorithm: str | Callable[..., ArrayLike] = DEFAULT_ALGORITHM,
    **problem: Unpack[ProblemSettings],
) -> None:
    """Compile, or load from the cache, what this solve needs. `solve` does so too, outside its clock.

    Args:
        instance, algorithm, problem: as for `solve`.

    Raises:
        InputError: For an argument that cannot be used.

    Example:
        >>> nifsp.warm_up("ta001", "viia")
    """
    subproblem = Subproblem(as_instance(instance, **problem))
    new_search(subproblem, 0, kernel_for(algorithm, subproblem))
    if callable(algorithm):
        from nifsp.operators import compile_operators

        compile_operators()
    else:
        compile_algorithm(algorithm, subproblem)


def as_instance(source: Any, **problem: Unpack[ProblemSettings]) -> Instance:
    if isinstance(source, Instance) and not isinstance(problem.get("setups"), str | PathLike):
        return source.with_problem(**problem)
    from nifsp.sets.sources import load

    return load(source, **problem)


def check_time(time: float) -> None:
    if not (is_finite(time) and time > 0):
        raise InputError(f"time must be a number of seconds above 0, not {time!r}.")


def check_workers(workers: int) -> None:
    if not is_whole(workers, 1, MOST_WORKERS):
        raise InputError(f"workers must be a whole number from 1 to {MOST_WORKERS}, not {workers!r}.")


def _check(
    time: float | None,
    work: int | None,
    effort: int | None,
    seed: int,
    kernel: str,
    workers: int,
) -> None:
    if time is not None:
        check_time(time)
    for name, value, lowest in (("work", work, 0), ("effort", effort, 1)):
        if value is not None and not is_whole(value, lowest, 2**62):
            raise InputError(f"{name} must be a whole number from {lowest} to 2**62, not {value!r}.")
    if not is_whole(seed, 0, 2**63 - 1):
        raise InputError(f"seed must be a whole number from 0 to 2**63 - 1, not {seed!r}.")
    check_workers(workers)
    if kernel not in KERNELS:
        raise unknown("kernel", kernel, KERNELS)


def _check_target(target: int | None, may_be_negative: bool) -> None:
    if target is not None and not is_whole(target, -(2**61) * may_be_negative, 2**62):
        lowest = "-2**61" if may_be_negative else 0
        raise InputError(f"target must be a whole number from {lowest} to 2**62, not {target!r}.")


def _check_call(function: Callable[..., ArrayLike], parameters: Mapping[str, Any], workers: int) -> None:
    if workers > 1:
        raise InputError("workers above 1 needs a built-in algorithm: a Python function runs on one thread.")
    try:
        inspect.signature(function).bind("instance", "rng", "budget", **parameters)
    except TypeError as error:
        raise InputError(
            f"An algorithm is called with (instance, rng, budget) and then {list(parameters)}: {error}."
        ) from None
