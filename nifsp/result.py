"""What a solve returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple


class Improvement(NamedTuple):
    cpu_seconds: float
    work: int
    makespan: int


@dataclass(frozen=True)
class Result:
    """Jobs count from 0. `solve(..., seed=result.seed, work=result.work)` finds the same sequence again."""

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

    @property
    def gap(self) -> float | None:
        """The most, in percent, by which the makespan can be above the optimum."""
        if self.lower_bound is None:
            return None
        return 100 * (self.makespan - self.lower_bound) / max(1, self.lower_bound)

    @property
    def proven_optimal(self) -> bool:
        return self.makespan == self.lower_bound


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a solve. `result` is the best found until then."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return f"stopped at makespan {self.result.makespan}"
