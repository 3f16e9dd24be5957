"""The fast operators, for an algorithm written as a Python function. docs/python.md has an example.

They serve every shop and objective. `budget` is the one that `nifsp.solve` hands to the function.
"""

import math
import time
from collections.abc import Callable
from functools import cache, cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nifsp.algorithms import starts
from nifsp.compiled.native import compiled_for
from nifsp.errors import InputError
from nifsp.remainder import with_kept_jobs
from nifsp.schedule import checked_sequence
from nifsp.search import steps
from nifsp.search.state import Search
from nifsp.shops import SHOPS
from nifsp.solving.request import Request
from nifsp.solving.threads import TICK_SECONDS, run_interruptibly

__all__ = ["Budget", "Solution", "accepts", "frb5", "ifrb5", "neh"]

# Jobs times operations below which a descent ends within a fraction of a second, and needs no thread.
BRIEF = 20_000_000


class Budget:
    """A run's allowance of CPU time, work or effort. `nifsp.solve` makes it, and the operators draw on it."""

    def __init__(self, request: Request, search: Search) -> None:
        self._request, self._search = request, search
        self._work_when_asked = 0
        self._next_tick = 0.0
        instance = request.instance
        self._descents_are_brief = (
            instance.jobs * instance.times.size < BRIEF and search.candidate.quick_to_build
        )

    def spent(self) -> bool:
        """Whether to return now. Asking with no operator used in between counts as one unit of work."""
        meter = self._search.meter
        if meter.work == self._work_when_asked and meter.work < meter.work_limit:
            meter.work += 1
        self._work_when_asked = meter.work
        if time.process_time_ns() >= meter.deadline or meter.effort >= meter.effort_limit:
            meter.work_limit = meter.work
        if self._request.on_progress and time.monotonic() >= self._next_tick:
            self._next_tick = time.monotonic() + TICK_SECONDS
            self._request.report_progress([self._search])
        return meter.work >= meter.work_limit

    @property
    def work(self) -> int:
        """The work done so far."""
        return self._search.meter.work

    @property
    def start(self) -> "Solution":
        """The plan that `solve` got as `start`. It may lack jobs, and is empty if there was none."""
        return Solution(self, self._request.start)

    def _apply(self, step: Callable[..., None], *arguments: object, brief: bool) -> "Solution":
        search, request = self._search, self._request
        if brief:
            step(search, *arguments)
        else:
            run_interruptibly(lambda: step(search, *arguments), [search], request)
        solution, candidate = object.__new__(Solution), search.candidate
        solution._budget, solution._value = self, candidate.value
        solution._order = candidate.order[: candidate.length].copy()
        return solution


class Solution:
    """A sequence of some or all jobs, counted from 0. Each method returns a new one.

    `Solution(budget, sequence)` prices any distinct jobs, and raises `InputError` for anything else.
    A complete solution that is the best so far goes into the run's trace. Once the budget is spent, the
    searches return at once. `insert` still places its jobs: at the end, if a search would take long.
    """

    _budget: Budget
    _order: NDArray[np.int64]
    _value: int

    def __init__(self, budget: Budget, sequence: ArrayLike = ()) -> None:
        order = _distinct_jobs(sequence, budget._search.candidate.jobs)
        vars(self).update(vars(budget._apply(steps.price, order, order.size, brief=True)))

    @cached_property
    def sequence(self) -> tuple[int, ...]:
        return tuple(self._order.tolist())

    @property
    def value(self) -> int:
        """Of the instance's objective: what the operators lower."""
        return self._value

    @property
    def makespan(self) -> int:
        """When the last job is complete, whatever the objective."""
        instance, order = with_kept_jobs(self._budget._request.instance, self._order)
        if instance.objective == "makespan" or not order.size:
            return self._value
        finish, _ = SHOPS[instance.shop].timetable(instance.times[order], instance.no_idle)
        return int(finish[-1, -1])

    def __len__(self) -> int:
        return self._order.size

    def __repr__(self) -> str:
        return f"Solution({len(self)} jobs, {self._budget._request.instance.objective} {self.value})"

    def without(self, jobs: ArrayLike) -> "Solution":
        """The same order without a job, or a list of jobs. Raises `InputError` if one is not in it."""
        leaving, present = self._jobs(jobs, must_be_present=True)
        present[leaving] = False
        order = self._order[present[self._order]]
        return self._budget._apply(steps.price, order, order.size, brief=True)

    def insert(self, jobs: ArrayLike) -> "Solution":
        """Add a job, or a list of jobs as one block, at its best position: the last among equals.

        That is one unit of work. Raises `InputError` if a job is already in the sequence.
        """
        block, _ = self._jobs(jobs, must_be_present=False)
        if block.size == 0:
            return self
        order = np.concatenate((self._order, block))
        return self._budget._apply(steps.place, order, order.size, block.size, brief=True)

    def insertion_search(
        self, rng: np.random.Generator | None = None, single_pass: bool = False
    ) -> "Solution":
        """Move each job to its best position until none improves, and return the outcome.

        rng: shuffles the jobs for each pass. Without it, they are tried in their order.
        single_pass: try each job only once.
        """
        seed = -1 if rng is None else int(rng.integers(2**63))
        return self._descend(steps.descend, seed, bool(single_pass))

    def ris(self, reference: "Solution | ArrayLike") -> "Solution":
        """Insertion search that takes the jobs in the cyclic order of `reference`.

        Raises `InputError` unless the reference holds every job of the instance once.
        """
        jobs = self._budget._search.candidate.jobs
        order = checked_sequence(reference._order if isinstance(reference, Solution) else reference, jobs)
        if len(self) < jobs:
            order = order[np.isin(order, self._order)]
        return self._descend(steps.descend_by_reference, order)

    def _descend(self, step: Callable[..., None], *arguments: object) -> "Solution":
        budget = self._budget
        return budget._apply(step, self._order, len(self), *arguments, brief=budget._descents_are_brief)

    def _jobs(self, jobs: ArrayLike, must_be_present: bool) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
        present = np.zeros(self._budget._search.candidate.jobs, dtype=bool)
        present[self._order] = True
        named = _distinct_jobs(jobs, present.size)
        wrong = named[present[named] != must_be_present]
        if wrong.size:
            raise InputError(f"Job {wrong[0]} is {'not' if must_be_present else 'already'} in the sequence.")
        return named, present


def accepts(budget: Budget, rng: np.random.Generator, increase: float, temperature: float) -> bool:
    """Whether to go on from a value that is `increase` above the current one, by the built-in rule.

    rng: draws the chance, which is exp(-increase / (temperature * unit / 10)).
    temperature: as in the built-in algorithms. The unit suits the objective; docs/shops.md has it.
    """
    scale = temperature * budget._search.temperature_unit / 10
    return increase <= 0 or (scale > 0 and rng.random() < math.exp(-increase / scale))


def neh(budget: Budget) -> Solution:
    """A complete solution: by falling total time, each job goes to its best position."""
    return _construct(budget, starts.neh)


def frb5(budget: Budget) -> Solution:
    """A complete solution: NEH with an insertion search after every insertion."""
    return _construct(budget, starts.frb5)


def ifrb5(budget: Budget) -> Solution:
    """A complete solution: NEH with an insertion search at every fifth job, and after the last."""
    return _construct(budget, starts.ifrb5)


def _construct(budget: Budget, start: Callable[[Search], None]) -> Solution:
    search = budget._search
    Solution(budget)
    search.single_pass = False
    # On the other kernels, FRB5 can take minutes where one descent is brief.
    brief = budget._descents_are_brief and budget._request.instance.is_no_idle_makespan
    solution = budget._apply(start, brief=brief)
    # A function may construct many times. The run counts as cut only if this gave its first full sequence.
    search.cut_in_construction &= search.trace_length == 1 and search.trace[0, 1] == search.meter.work
    return solution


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
def compile_operators() -> None:
    search, order = Search(), np.zeros(1, dtype=np.int64)
    for start in (starts.neh, starts.frb5, starts.ifrb5):
        compiled_for(start, search)
    compiled_for(steps.price, search, order, 0)
    compiled_for(steps.place, search, order, 0, 0)
    compiled_for(steps.descend, search, order, 0, 0, False)
    compiled_for(steps.descend_by_reference, search, order, 0, order)
