"""The fast operators, for an algorithm written as a Python function.

They serve every shop and objective. `budget` is the one that `nifsp.solve` hands to the function.

Example:
    >>> from nifsp import operators
    >>> def one_job_at_a_time(instance, rng, budget):
    ...     best = current = operators.neh(budget).insertion_search()
    ...     while not budget.spent():
    ...         job = rng.integers(instance.jobs)
    ...         candidate = current.without(job).insertion_search(rng).insert(job)
    ...         if operators.accepts(budget, rng, candidate.value - current.value, 0.5):
    ...             current = candidate
    ...         best = min(best, candidate, key=lambda solution: solution.value)
    ...     return best.sequence
    >>> nifsp.solve("ta001", one_job_at_a_time, work=100_000).makespan
    1380
"""

import math
import time
from collections.abc import Callable
from functools import cache
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nifsp.algorithms import starts
from nifsp.compiled.calls import compiled_for, entry_point
from nifsp.errors import InputError
from nifsp.problem.schedule import checked_sequence, finishes_and_departures
from nifsp.search import steps
from nifsp.search.interrupts import TICK_SECONDS, run_interruptibly
from nifsp.search.request import Request
from nifsp.search.state import Search, raise_any_fault

__all__ = ["Budget", "Solution", "accepts", "frb5", "ifrb5", "neh"]

# Jobs times operations below which a descent ends within a fraction of a second, and needs no thread.
BRIEF = 20_000_000
WHOLE = np.dtype(np.int64)


class Budget:
    """A run's allowance of CPU time, work or effort. `nifsp.solve` makes it, and the operators draw on it."""

    def __init__(self, request: Request, search: Search) -> None:
        self._request, self._search = request, search
        self._instance = instance = request.subproblem.rest
        self._steps, self._jobs = compile_operators(), instance.jobs
        if instance.rules:
            watched = {name: self._watched(step) for name, step in vars(self._steps).items()}
            self._steps = SimpleNamespace(**watched)
        self._one_job, self._temperature_unit = np.zeros(1, WHOLE), search.temperature_unit
        self._next_tick = 0.0
        self._descents_are_brief = (
            instance.jobs * instance.times.size < BRIEF and search.candidate.quick_to_build
        )

    def spent(self) -> bool:
        """Whether the budget is used up. Asking twice with no operator in between costs a unit of work."""
        if self._request.on_progress and time.monotonic() >= self._next_tick:
            self._next_tick = time.monotonic() + TICK_SECONDS
            self._request.report_progress([self._search])
        return self._steps.is_spent(self._search)

    @property
    def work(self) -> int:
        """The work done so far."""
        return self._search.meter.work

    @property
    def start(self) -> "Solution":
        """The plan that `solve` got as `start`. It may lack jobs, and is empty if there was none."""
        return Solution(self, self._request.start)

    def _watched(self, step: Callable[..., int]) -> Callable[..., int]:
        """Wraps a step so that a fault in a user's rule is raised, and never comes back as a value."""

        def watched(*arguments: object) -> int:
            answer = step(*arguments)
            raise_any_fault(self._search, self._request.subproblem)
            return answer

        return watched

    def _perform(self, step: Callable[..., int], *arguments: object, brief: bool) -> int:
        search = self._search
        if brief:
            return step(search, *arguments)
        run_interruptibly(lambda: step(search, *arguments), [search], self._request)
        raise_any_fault(search, self._request.subproblem)
        return search.candidate.value

    def _solution(self, order: NDArray[np.int64], value: int) -> "Solution":
        solution = object.__new__(Solution)
        solution._budget, solution._order, solution._value = self, order, value
        return solution

    def _as_order(self, jobs: ArrayLike) -> NDArray[np.int64]:
        """The jobs as an array, which the next call may overwrite. Compiled code checks the numbers."""
        if (type(jobs) is int or type(jobs) is np.int64) and 0 <= jobs < self._jobs:
            self._one_job[0] = jobs
            return self._one_job
        order = np.array(jobs)
        return order if order.dtype is WHOLE and order.ndim == 1 else _distinct_jobs(jobs, self._jobs)


class Solution:
    """A sequence of some or all jobs, counted from 0. Each method returns a new one.

    `Solution(budget, sequence)` prices any distinct jobs, and raises `InputError` for anything else.
    A complete solution that is the best so far goes into the run's trace. Once the budget is spent, the
    searches return at once. `insert` still places its jobs: at the end, if a search would take long.
    """

    _budget: Budget
    _order: NDArray[np.int64]
    _value: int
    _sequence: tuple[int, ...] | None = None

    def __init__(self, budget: Budget, sequence: ArrayLike = ()) -> None:
        order = budget._as_order(sequence).copy()
        self._budget, self._order = budget, order
        self._value = budget._steps.price_if_distinct(budget._search, order)
        if self._value == steps.REFUSED:
            _distinct_jobs(sequence, budget._jobs)

    @property
    def sequence(self) -> tuple[int, ...]:
        """The jobs, in their order."""
        if self._sequence is None:
            self._sequence = tuple(self._order.tolist())
        return self._sequence

    @property
    def value(self) -> int:
        """The sequence's value under the instance's objective, which the operators try to lower."""
        return self._value

    @property
    def makespan(self) -> int:
        """When the last job is complete, whatever the objective."""
        subproblem = self._budget._request.subproblem
        if subproblem.whole.objective_rule.is_makespan or not (len(self) or subproblem.kept.size):
            return self._value
        return int(finishes_and_departures(subproblem.whole, subproblem.behind_kept(self._order))[0][-1, -1])

    def __len__(self) -> int:
        return self._order.size

    def __repr__(self) -> str:
        return f"Solution({len(self)} jobs, {self._budget._instance.objective} {self.value})"

    def without(self, jobs: ArrayLike) -> "Solution":
        """The same order without a job, or a list of jobs. Raises `InputError` if one is not in it."""
        budget = self._budget
        leaving = budget._as_order(jobs)
        order = np.empty(max(0, len(self._order) - len(leaving)), WHOLE)
        value = budget._steps.remove(budget._search, self._order, leaving, order)
        if value == steps.REFUSED:
            raise self._refusal(jobs, must_be_present=True)
        return budget._solution(order, value)

    def insert(self, jobs: ArrayLike) -> "Solution":
        """Add a job, or a list of jobs as one block, at its best position: the last among equals.

        That is one unit of work. Raises `InputError` if a job is already in the sequence.
        """
        budget = self._budget
        block = budget._as_order(jobs)
        if not len(block):
            return self
        order = np.empty(len(self._order) + len(block), WHOLE)
        value = budget._steps.insert(budget._search, self._order, block, order)
        if value == steps.REFUSED:
            raise self._refusal(jobs, must_be_present=False)
        return budget._solution(order, value)

    def insertion_search(
        self, rng: np.random.Generator | None = None, single_pass: bool = False
    ) -> "Solution":
        """Move each job to its best position until none improves, and return the outcome.

        Args:
            rng: shuffles the jobs for each pass. Without it, they are tried in their order.
            single_pass: try each job only once.
        """
        return self._descend(
            self._budget._steps.descend, -1 if rng is None else _seed_from(rng), bool(single_pass)
        )

    def ris(self, reference: "Solution | ArrayLike") -> "Solution":
        """Insertion search that takes the jobs in the cyclic order of `reference`.

        Raises `InputError` unless the reference holds every job of the instance once.
        """
        jobs = self._budget._jobs
        if isinstance(reference, Solution) and len(reference._order) == reference._budget._jobs == jobs:
            order = reference._order
        else:
            given = reference._order if isinstance(reference, Solution) else reference
            order = np.array(checked_sequence(given, jobs), WHOLE)
        if len(self) < jobs:
            order = order[np.isin(order, self._order)]
        return self._descend(self._budget._steps.descend_by_reference, order)

    def _descend(self, step: Callable[..., int], *arguments: object) -> "Solution":
        budget, order = self._budget, np.empty(len(self._order), WHOLE)
        if budget._descents_are_brief:  # skips `_perform`, whose call slows a small instance
            return budget._solution(order, step(budget._search, self._order, *arguments, order))
        return budget._solution(order, budget._perform(step, self._order, *arguments, order, brief=False))

    def _refusal(self, jobs: ArrayLike, must_be_present: bool) -> InputError:
        named = _distinct_jobs(jobs, self._budget._jobs)
        wrong = named[np.isin(named, self._order) != must_be_present]
        return InputError(f"Job {wrong[0]} is {'not' if must_be_present else 'already'} in the sequence.")


def accepts(budget: Budget, rng: np.random.Generator, increase: float, temperature: float) -> bool:
    """Whether the built-in acceptance rule takes a value that is `increase` above the current one.

    Args:
        budget: the run's budget.
        rng: draws against the probability exp(-increase / (temperature * unit / 10)).
        increase: below or at 0, the answer is always True.
        temperature: as in the built-in algorithms. The unit suits the objective.

    Example:
        >>> def ask(instance, rng, budget):
        ...     print([nifsp.operators.accepts(budget, rng, increase, 0.5) for increase in (-1, 1000)])
        ...     return nifsp.operators.neh(budget)
        >>> result = nifsp.solve("ta001", ask)
        [True, False]
    """
    scale = temperature * budget._temperature_unit / 10
    return increase <= 0 or (scale > 0 and rng.random() < math.exp(-increase / scale))


def neh(budget: Budget) -> Solution:
    """A complete solution: by falling total time, each job goes to its best position.

    Example:
        >>> nifsp.solve("ta001", lambda instance, rng, budget: nifsp.operators.neh(budget)).makespan
        1401
    """
    return _construct(budget, starts.neh)


def frb5(budget: Budget) -> Solution:
    """A complete solution: NEH with an insertion search after every insertion.

    Example:
        >>> nifsp.solve("ta001", lambda instance, rng, budget: nifsp.operators.frb5(budget)).makespan
        1389
    """
    return _construct(budget, starts.frb5)


def ifrb5(budget: Budget) -> Solution:
    """A complete solution: NEH with an insertion search at every fifth job, and after the last.

    Example:
        >>> nifsp.solve("ta001", lambda instance, rng, budget: nifsp.operators.ifrb5(budget)).makespan
        1401
    """
    return _construct(budget, starts.ifrb5)


def _construct(budget: Budget, start: Callable[..., Any]) -> Solution:
    search = budget._search
    Solution(budget)
    search.single_pass = False
    # On the other kernels, FRB5 can take minutes where one descent is brief.
    brief = budget._descents_are_brief and budget._instance.is_no_idle_makespan
    budget._perform(start, brief=brief)
    # A function may construct many times. The run counts as cut only if this gave its first full sequence.
    search.cut_in_construction &= search.trace_length == 1 and search.trace[0, 1] == search.meter.work
    return budget._solution(search.candidate.order[: budget._jobs].copy(), search.candidate.value)


def _seed_from(rng: np.random.Generator) -> int:
    """`rng.integers(2**63)`. NumPy's usual generator gives the same from its raw bits, ten times as fast."""
    if type(rng.bit_generator) is np.random.PCG64:
        return int(rng.bit_generator.random_raw()) >> 1
    return int(rng.integers(2**63))


def _distinct_jobs(jobs: ArrayLike, count: int) -> NDArray[np.int64]:
    named = np.atleast_1d(jobs)
    listed = named.tolist()
    whole = named.ndim == 1 and (named.dtype.kind in "iu" or not listed)
    if (
        not whole
        or len(set(listed)) < len(listed)
        or (listed and not 0 <= min(listed) <= max(listed) < count)
    ):
        raise InputError(f"Jobs are distinct whole numbers from 0 to {count - 1}, not {jobs!r:.80}.")
    return named.astype(np.int64)


@cache
def compile_operators() -> SimpleNamespace:
    """Compiles the operators' steps, and returns their entry points."""
    search, order = Search(), np.zeros(1, WHOLE)
    for start in (starts.neh, starts.frb5, starts.ifrb5):
        compiled_for(start, search)
    return SimpleNamespace(
        is_spent=entry_point(steps.is_spent, search),
        price_if_distinct=entry_point(steps.price_if_distinct, search, order),
        remove=entry_point(steps.remove, search, order, order, order),
        insert=entry_point(steps.insert, search, order, order, order),
        descend=entry_point(steps.descend, search, order, 0, False, order),
        descend_by_reference=entry_point(steps.descend_by_reference, search, order, order, order),
    )
