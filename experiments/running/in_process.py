"""Runs a built-in algorithm or a user's Python function inside the worker."""

import inspect
import math
import time
import traceback
from collections.abc import Callable, Iterator
from functools import lru_cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

import nifsp
from analysis.model.statuses import CUT, FAILED, OK
from experiments.records import (
    FROM_PYTHON,
    TRACE,
    TRACE_EFFORT,
    Contestant,
    Outcome,
    PackedInstance,
    pack_sequence,
)
from experiments.running.messages import Task, Unwatch, Watch
from experiments.running.user_module import import_source
from experiments.running.watchdog import cpu_of_children, over_limit
from nifsp.algorithms.size_laws import with_levels
from nifsp.compiled.calls import Compilations
from nifsp.errors import InputError
from nifsp.problem.rule_calls import SHRINKING_SECONDS

IMPORT_CPU_LIMIT = 120.0
WARM_UP_CPU_LIMIT = 600.0  # a user's rule may never return, and a slow node may have to compile it first
REASON_LENGTH = 500

_unpack = lru_cache(maxsize=4)(PackedInstance.unpack)


class InProcess:
    def __init__(self, send: Callable[[object], None], scratch: Path) -> None:
        self._send, self._scratch = send, scratch
        self._modules: dict[tuple[str, str, str], ModuleType] = {}
        self._warm: set[tuple[object, str]] = set()

    def perform(self, task: Task) -> Outcome:
        definition = task.contestant.definition
        if "base" in definition:
            algorithm = definition["base"]
        else:
            try:
                algorithm = self._function(task)
            except BaseException as error:
                return Outcome(FAILED, _reason(error, task))
        if task.run is None:
            return Outcome(OK)
        has_rules = bool(_unpack(task.instance).rules)
        try:
            self._warm_up(task, algorithm)
        except InputError as error:
            if not has_rules:
                raise
            return Outcome(FAILED, _reason(error, task))
        if "base" in definition:  # a built-in keeps its budget, unless a user's rule never returns
            return self._solve(task, algorithm, task.cpu_limit if has_rules else math.inf)
        return self._solve_without_compiling(task, algorithm)

    def _function(self, task: Task) -> Callable[..., Any]:
        contestant = task.contestant
        file, _, name = contestant.definition["function"].rpartition(":")
        source = contestant.definition["source"]
        if (key := (source, contestant.folder, file)) not in self._modules:
            self._watch(IMPORT_CPU_LIMIT)
            self._modules[key] = import_source(source, Path(contestant.folder, file), self._scratch)
            self._send(Unwatch())
        function: Callable[..., Any] = getattr(self._modules[key], name)
        if task.run is None:
            for parameters in _calls(contestant):
                inspect.signature(function).bind("instance", "rng", "budget", **parameters)
        return function

    def _warm_up(self, task: Task, algorithm: Any) -> None:
        """Compiles, and checks a user's rule, while no clock runs."""
        if (key := (algorithm, task.instance.fingerprint)) not in self._warm:
            if _unpack(task.instance).rules:  # the run's own watch takes over
                self._watch(WARM_UP_CPU_LIMIT, may_wait=True)
            nifsp.warm_up(_unpack(task.instance), algorithm)
            self._warm.add(key)

    def _solve_without_compiling(self, task: Task, function: Callable[..., Any]) -> Outcome:
        """Solves, and starts the run again if Numba compiled the user's own code during it."""
        listener = Compilations(lambda: self._send(Unwatch()), lambda: self._watch_run(task, task.cpu_limit))
        with listener.listening():
            outcome = self._solve(task, function, task.cpu_limit)
        return self._solve(task, function, task.cpu_limit) if listener.seen else outcome

    def _solve(self, task: Task, algorithm: Any, cpu_limit: float) -> Outcome:
        run = task.run
        assert run
        instance, parameters = _unpack(task.instance), task.contestant.parameters(run.levels)
        is_counted = run.budget_work is not None or run.budget_effort is not None
        children_before, began = self._watch_run(task, cpu_limit), time.perf_counter()
        try:
            result = nifsp.solve(
                instance,
                algorithm,
                time=run.budget_seconds or (None if is_counted else task.limits.untimed),
                work=run.budget_work,
                effort=run.budget_effort,
                target=task.target,
                seed=run.seed,
                parameters=parameters,
                kernel=task.contestant.definition["kernel"],
                stop_at_bound=False,
            )
        except BaseException as error:
            return Outcome(FAILED, _reason(error, task))
        wall_seconds = time.perf_counter() - began
        cpu_seconds = result.cpu_seconds + max(0, _cpu_of_children(cpu_limit) - children_before)
        if cpu_seconds > cpu_limit:
            return Outcome(FAILED, over_limit(cpu_limit), cpu_seconds=cpu_seconds)
        return Outcome(
            CUT if result.cut_in_construction else OK,
            makespan=int(result.makespan),
            value=int(result.value),
            cpu_seconds=cpu_seconds,
            wall_seconds=wall_seconds,
            work=int(result.work),
            sequence=pack_sequence(result.sequence),
            trace=np.array(list(result.trace), TRACE).tobytes(),
            effort=int(result.effort),
            trace_effort=np.array(result.trace_effort, TRACE_EFFORT).tobytes(),
        )

    def _watch_run(self, task: Task, cpu_limit: float) -> float:
        """Starts the run's watch, with extra time to explain a rule's fault, so that it is no timeout."""
        return self._watch(cpu_limit + SHRINKING_SECONDS * bool(_unpack(task.instance).rules))

    def _watch(self, cpu_limit: float, *, may_wait: bool = False) -> float:
        """Asks the supervisor to enforce the limit from now. Returns the children's CPU time so far."""
        children = _cpu_of_children(cpu_limit)
        self._send(Watch(time.process_time() + children, cpu_limit, may_wait))
        return children


def _calls(contestant: Contestant) -> Iterator[dict[str, Any]]:
    """The most and the fewest parameters that a function gets. In a race, the defaults run too."""
    fixed, only_if = contestant.definition["parameters"], contestant.race.get("only_if", {})
    swept = contestant.race["space"] if contestant.race else contestant.definition["swept"]
    yield with_levels(fixed, dict.fromkeys(swept, 1))
    if contestant.race:
        yield {name: value for name, value in fixed.items() if name not in only_if}


def _cpu_of_children(cpu_limit: float) -> float:
    """The children's CPU time. A run without a limit has no user's code, so it gets 0 without a search."""
    return cpu_of_children() if cpu_limit < math.inf else 0.0


def _reason(error: BaseException, task: Task) -> str:
    """The error, and the last line of the user's file that it passed."""
    text = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    reason = text[:REASON_LENGTH].encode(errors="replace").decode()
    file = Path(task.contestant.definition.get("function", "").rpartition(":")[0]).name
    frames = [
        frame for frame in traceback.extract_tb(error.__traceback__) if Path(frame.filename).name == file
    ]
    if frames and file == FROM_PYTHON:  # the user has never seen its line numbers
        return f"{reason} (in {frames[-1].name}: {frames[-1].line})"
    return f"{reason} ({file}, line {frames[-1].lineno})" if frames else reason
