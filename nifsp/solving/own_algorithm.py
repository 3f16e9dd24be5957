"""Runs an algorithm that is a Python function of the user's."""

import time
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from nifsp.errors import InputError
from nifsp.operators import Budget
from nifsp.problem.schedule import checked_sequence, evaluate
from nifsp.result import Interrupted, Result
from nifsp.search.meter import UNLIMITED
from nifsp.search.request import Request


def run_function(function: Callable[..., ArrayLike], request: Request) -> Result:
    instance = request.subproblem.as_instance()
    search, rng = request.new_search(), np.random.default_rng(request.seed)
    budget = Budget(request, search)
    request.start_clock(search)
    given = budget.start if len(request.start) == instance.jobs else None
    try:
        answer = function(instance, rng, budget, **request.parameters)
    except KeyboardInterrupt:
        if search.best.value == UNLIMITED:
            raise
        raise Interrupted(request.result([search], time.process_time_ns())) from None
    ended = time.process_time_ns()

    try:
        order = checked_sequence(getattr(answer, "sequence", answer), instance.jobs)
    except InputError as error:
        raise InputError(f"{request.algorithm} returned no valid sequence. {error}") from None
    # The run is judged on what it returns, so the trace ends there even if it passed something better.
    value, trace = evaluate(instance, order), search.trace[: search.trace_length]
    if given is not None and given.value <= value:
        order, value = np.array(given.sequence), given.value
    search.best.order[:], search.best.value = order, value
    kept = int((trace[:, 2] >= value).sum())
    if value not in trace[:, 2]:
        kept = min(kept, len(search.trace) - 1) + 1
        search.trace[kept - 1] = ended, search.meter.work, value, search.meter.effort
    search.trace_length = kept
    return request.result([search], ended)
