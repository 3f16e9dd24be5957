"""A checked call of `solve`, and the way from it to a search and back to a result."""

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from nifsp.problem.schedule import timetable
from nifsp.problem.subproblem import Subproblem
from nifsp.result import Improvement, Result
from nifsp.search.meter import UNLIMITED
from nifsp.search.rule_checks import explain_fault
from nifsp.search.state import NO_VALUE, Search, new_search, raise_any_fault


@dataclass(frozen=True)
class Request:
    subproblem: Subproblem
    algorithm: str
    parameters: Mapping[str, Any]
    seconds: float | None
    work: int | None
    seed: int
    kernel: str
    workers: int
    stop_at_bound: bool
    lower_bound: int | None
    on_progress: Callable[[Improvement], object] | None
    effort: int | None = None
    target: int | None = None
    start: tuple[int, ...] = ()  # some or all jobs, in the order to begin from

    def new_search(self, worker: int = 0) -> Search:
        # An odd multiplier spreads the workers' seeds; the first worker keeps the run's own.
        search = new_search(self.subproblem, (self.seed + worker * 0x2545F4914F6CDD1D) % 2**63, self.kernel)
        if self.work is not None:
            search.meter.work_limit = self.work
        if self.effort is not None:
            search.meter.effort_limit = self.effort
        if self.target is not None:
            search.target = self.target
        if self.lower_bound is not None:
            search.lower_bound = self.lower_bound
        search.stop_at_bound = self.stop_at_bound
        return search

    def start_clock(self, search: Search) -> None:
        budget = UNLIMITED if self.seconds is None else min(UNLIMITED, self.seconds * self.workers * 1e9)
        meter = search.meter
        meter.started = meter.last_reading = now = time.process_time_ns()
        meter.deadline = now + int(budget)

    def report_progress(self, searches: Sequence[Search]) -> None:
        best = min(search.best.value for search in searches)
        if self.on_progress and best < UNLIMITED and not any(one.meter.interrupted for one in searches):
            seconds = (time.process_time_ns() - _started(searches)) / 1e9
            self.on_progress(Improvement(seconds, _work(searches), best))

    def result(self, searches: Sequence[Search], ended: int) -> Result:
        for search in searches:
            raise_any_fault(search, self.subproblem)
        winner = min(searches, key=lambda search: search.best.value)
        instance, best = self.subproblem.whole, winner.best
        improvements = list(_improvements(searches))
        highest = max(search.lower_bound for search in searches)
        lower_bound = None if highest == NO_VALUE else highest
        return Result(
            sequence=tuple(best.order.tolist()),
            makespan=checked_makespan(self.subproblem, best.order, best.value, lower_bound),
            cpu_seconds=(ended - _started(searches)) / 1e9,
            work=_work(searches),
            trace=tuple(improvement for improvement, _ in improvements),
            algorithm=self.algorithm,
            parameters=self.parameters,
            seed=self.seed,
            cut_in_construction=winner.cut_in_construction,
            lower_bound=lower_bound,
            effort=sum(search.meter.effort for search in searches),
            trace_effort=tuple(effort for _, effort in improvements),
            value=best.value,
            shop=instance.shop,
            objective=instance.objective,
        )


def checked_makespan(subproblem: Subproblem, order: ArrayLike, value: int, lower_bound: int | None) -> int:
    """The makespan by the timetable, which shares no code with a search and so checks its value and bound."""
    table = timetable(subproblem.whole, subproblem.behind_kept(order))
    if table.value != value and subproblem.whole.rules:
        explain_fault(subproblem.whole, subproblem.behind_kept(order))
    if table.value != value or (lower_bound is not None and lower_bound > value):
        raise RuntimeError(
            f"A search of {subproblem.whole!r} found the value {value} and the lower bound {lower_bound}, "
            f"but its sequence has {table.value} by the timetable. The shop's functions may disagree."
        )
    return table.makespan


def _started(searches: Sequence[Search]) -> int:
    return min(search.meter.started or UNLIMITED for search in searches)


def _work(searches: Sequence[Search]) -> int:
    return sum(search.meter.work for search in searches)


def _improvements(searches: Sequence[Search]) -> Iterable[tuple[Improvement, int]]:
    """The improvements of the best value over all workers, each with its worker's effort until then."""
    started, best = _started(searches), UNLIMITED
    rows = (row for search in searches for row in search.trace[: search.trace_length].tolist())
    for nanoseconds, work, value, effort in sorted(rows, key=lambda row: row[0]):
        if value < best:
            best = value
            yield Improvement((nanoseconds - started) / 1e9, work, value), effort
