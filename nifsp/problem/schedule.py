"""The timetable and the value of a given sequence, in plain NumPy: they check the compiled kernels."""

from dataclasses import dataclass, field
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from nifsp.arrays import Whole
from nifsp.errors import InputError
from nifsp.objectives import OBJECTIVES
from nifsp.objectives.objective import JobData
from nifsp.problem import ProblemSettings
from nifsp.problem.instance import Instance
from nifsp.problem.rule_calls import RuleCalls
from nifsp.wording import listed


@dataclass(frozen=True, eq=False)
class Timetable:
    """`start`, `finish` and `departure` are indexed like `Instance.times`: [job, machine].

    A job departs from a machine later than it finishes there only while it is blocked. `setup` is the setup
    that each operation needs before its start.
    """

    sequence: tuple[int, ...]
    start: Whole
    finish: Whole
    departure: Whole = None  # type: ignore[assignment]  # `finish`, unless given
    shop: str = "no-idle"
    objective: str = "makespan"
    tardiness: Whole | None = None  # of each job, if there are due dates
    weights: Whole | int = field(default=1, repr=False)
    _data: JobData | None = field(default=None, repr=False)
    setup: Whole = None  # type: ignore[assignment]  # zeros, unless given
    _own_value: int | None = field(default=None, repr=False)  # of a user's objective

    def __post_init__(self) -> None:
        if self.departure is None:
            vars(self)["departure"] = self.finish
        if self.setup is None:
            vars(self)["setup"] = np.zeros_like(self.finish)

    @property
    def machine_starts(self) -> Whole:
        return self.start[self.sequence[0]]

    @property
    def completion(self) -> Whole:
        return self.finish[:, -1]

    @property
    def makespan(self) -> int:
        return int(self.completion[self.sequence[-1]])

    @property
    def flowtime(self) -> int:
        return sum(self.completion.tolist())

    @property
    def value(self) -> int:
        """The sequence's value under the objective."""
        if self._own_value is not None:
            return self._own_value
        order, data = np.array(self.sequence), self._data
        if data is None:  # the caller built this timetable directly
            due = self.completion - (0 if self.tardiness is None else self.tardiness)
            data = JobData(self.finish - self.start, due, np.broadcast_to(self.weights, due.shape))
        return OBJECTIVES[self.objective].of(order, self.completion[order], data)


def timetable(instance: Instance, sequence: ArrayLike, **problem: Unpack[ProblemSettings]) -> Timetable:
    """When each operation starts and finishes, if each starts as early as the shop's rule allows.

    Args:
        instance: an `Instance`.
        sequence: every job once, counted from 0.
        problem: the keywords of `Instance.with_problem`, such as shop and objective.

    Returns:
        The times of all operations, by job and machine.

    Raises:
        InputError: If a job is missing, repeated or unknown, or the problem cannot be posed.

    Example:
        >>> shop = nifsp.Instance([[3, 3, 2], [4, 1, 3], [2, 3, 3], [2, 2, 3]])
        >>> nifsp.timetable(shop, [1, 0, 2, 3]).start[1].tolist()
        [0, 6, 8]
    """
    instance = instance.with_problem(**problem)
    instance, order = instance._with_kept_jobs(checked_sequence(sequence, instance.jobs))
    start, finish, departure, setup = (np.zeros_like(instance.times) for _ in range(4))
    start[order], finish[order], departure[order] = _operations(instance, order)
    setup[order], own_value = _setups_before(instance, order), None
    if instance._own.objective:
        own_value = _own_value(instance, order, finish[order, -1])
    return Timetable(
        tuple(order.tolist()),
        start,
        finish,
        departure,
        instance.shop,
        instance.objective,
        (finish[:, -1] - instance.whole_due_dates).clip(min=0) if instance.due_dates else None,
        instance.whole_weights,
        instance.job_data,
        setup,
        own_value,
    )


def finishes_and_departures(instance: Instance, order: Whole) -> tuple[Whole, Whole]:
    """The finishes and the departures, each [position, machine], of an order of some or all jobs."""
    return _operations(instance, order)[1:]


def completions(instance: Instance, order: Whole) -> Whole:
    return _operations(instance, order)[1][:, -1]


def _operations(instance: Instance, order: Whole) -> tuple[Whole, Whole, Whole]:
    """The starts, finishes and departures of the order's operations."""
    if instance._own.shop:
        calls = RuleCalls(instance)
        start, finish = calls.checked(calls.starts_and_finishes, order)
        return start, finish, finish
    times = instance.times[order]
    constraints: tuple[Any, ...] = ()
    if instance.setup_table or instance.releases:
        constraints = _setups_before(instance, order), instance.whole_releases[order]
    finish, departure = instance.shop_rule.timetable(times, instance.no_idle, *constraints)
    return finish - times, finish, departure


def _own_value(instance: Instance, order: Whole, known: Whole) -> int:
    """The user's objective, from `known` completions. Shorter orders are tried only after a fault."""
    calls = RuleCalls(instance)
    return calls.checked(
        lambda jobs: calls.value(jobs, known if jobs is order else completions(instance, jobs)), order
    )


def _setups_before(instance: Instance, order: Whole) -> Whole | int:
    return instance.setup_table.before(order) if instance.setup_table else 0


def evaluate(instance: Instance, sequence: ArrayLike, **problem: Unpack[ProblemSettings]) -> int:
    """The sequence's value under the objective, in whole units.

    Args:
        instance, sequence, problem: as for `timetable`.

    Raises:
        InputError: If a job is missing, repeated or unknown, or the problem cannot be posed.

    Example:
        >>> shop = nifsp.Instance([[3, 3, 2], [4, 1, 3], [2, 3, 3], [2, 2, 3]])
        >>> nifsp.evaluate(shop, [1, 0, 2, 3], objective="flowtime")
        59
    """
    return timetable(instance, sequence, **problem).value


def makespan(instance: Instance, sequence: ArrayLike, **problem: Unpack[ProblemSettings]) -> int:
    """When the last job is complete, whatever the objective.

    Args:
        instance, sequence, problem: as for `timetable`.

    Raises:
        InputError: If a job is missing, repeated or unknown, or the problem cannot be posed.

    Example:
        >>> shop = nifsp.Instance([[3, 3, 2], [4, 1, 3], [2, 3, 3], [2, 2, 3]])
        >>> nifsp.makespan(shop, [1, 0, 2, 3])
        19
    """
    return timetable(instance, sequence, **problem).makespan


def checked_sequence(sequence: ArrayLike, jobs: int, first: int = 0, may_lack_jobs: bool = False) -> Whole:
    """`sequence`, whose jobs count from `first`, as distinct jobs that count from 0."""
    try:
        order = np.asarray(sequence)
    except ValueError:
        order = np.asarray(None)
    if order.ndim != 1 or (order.size and order.dtype.kind not in "iu"):
        raise InputError(f"A sequence is a list of whole job numbers, not {sequence!r:.80}.")
    inside = (order >= first) & (order < first + jobs)
    counts = np.bincount(order[inside].astype(np.int64) - first, minlength=jobs)
    faults = [
        f"{label}: {listed(culprits)}"
        for label, culprits in (
            (f"not among the jobs {first} to {first + jobs - 1}", order[~inside]),
            ("repeated", np.flatnonzero(counts > 1) + first),
            ("missing", np.flatnonzero(counts < (0 if may_lack_jobs else 1)) + first),
        )
        if culprits.size
    ]
    if faults:
        raise InputError(f"A sequence holds each job once; {'; '.join(faults)}.")
    return order.astype(np.int64) - first
