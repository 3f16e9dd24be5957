"""What a solve returns."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple


def gap_percent(value: int, lower_bound: int) -> float:
    """How far the value is above the bound, in percent. Infinite above a bound of 0, as in tardiness."""
    if lower_bound == 0:
        return math.inf if value else 0.0
    return 100 * (value - lower_bound) / abs(lower_bound)


class Improvement(NamedTuple):
    """A new best value, and when it was found. `value` is the objective's; `makespan` is the same number."""

    cpu_seconds: float
    work: int
    makespan: int

    @property
    def value(self) -> int:
        return self.makespan


@dataclass(frozen=True)
class Result:
    """The best sequence of a solve, whose jobs count from 0, and how it was found.

    On one worker, `solve(..., seed=result.seed, work=result.work)` finds the same sequence again.
    With `keep_first` above 0, the bound, the gap and the proof hold only among the sequences that begin
    with the same `keep_first` jobs.
    """

    sequence: tuple[int, ...]
    makespan: int
    cpu_seconds: float
    work: int
    trace: tuple[Improvement, ...] = field(repr=False)
    algorithm: str
    parameters: Mapping[str, Any]
    seed: int
    cut_in_construction: bool
    lower_bound: int | None
    effort: int = 0  # the positions that the critical path method would have priced
    trace_effort: tuple[int, ...] = field(default=(), repr=False)  # at each improvement of `trace`
    value: int = None  # type: ignore[assignment]  # of the objective; the makespan, unless given
    shop: str = "no-idle"
    objective: str = "makespan"
    keep_first: int = 0

    def __post_init__(self) -> None:
        if self.value is None:
            vars(self)["value"] = self.makespan

    @property
    def gap(self) -> float | None:
        """The most, in percent, by which the value can be above the optimum."""
        return None if self.lower_bound is None else gap_percent(self.value, self.lower_bound)

    @property
    def proven_optimal(self) -> bool:
        return self.value == self.lower_bound


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a search. `result` is the best until then: `solve`'s `Result`, or `bound`'s `Bound`."""

    def __init__(self, result: Any) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return f"stopped at {self.result.objective} {self.result.value}"
