"""What each run of a study may spend."""

from dataclasses import dataclass
from typing import NamedTuple

from analysis.model.statuses import CPM_SECONDS
from experiments.settings import Settings
from nifsp.errors import InputError

COUNTED_KINDS = frozenset({"work", "effort"})
LARGEST_BUDGET = 2**62  # what the solver's counters and the store's integers hold


class Allowance(NamedTuple):
    """The budget of one run. At most one field is set."""

    seconds: float | None = None
    work: int | None = None
    effort: int | None = None


@dataclass(frozen=True)
class Budgets:
    """A study's budgets. `values` fill runs.csv's column t. A `speed` turns time into effort."""

    kind: str
    values: list[float]
    factor: float | None = None
    speed: float | None = None

    @classmethod
    def of(cls, settings: Settings) -> "Budgets":
        if settings.seconds:
            return cls("seconds", settings.seconds, speed=settings.speed)
        if settings.work:
            return cls("work", list(settings.work))
        if settings.effort:
            return cls("effort", list(settings.effort))
        if settings.to_completion:
            return cls("to_completion", [0])
        return cls("t", settings.t, settings.budget_factor, settings.speed)

    @property
    def is_counted(self) -> bool:
        """Whether the solver's counts end a run, so that no machine or load changes its result."""
        return self.kind in COUNTED_KINDS or self.speed is not None

    def allowance(self, value: float, jobs: int, machines: int) -> Allowance:
        if self.kind == "to_completion":
            return Allowance()
        if self.kind == "work":
            return Allowance(work=int(value))
        if self.kind == "effort":
            return Allowance(effort=int(value))
        seconds = float(value)
        if self.factor is not None:
            seconds = float(f"{jobs * machines * value / 2000 * self.factor:.12g}")
        amount = seconds if self.speed is None else seconds * self.speed / (CPM_SECONDS * machines)
        if amount > LARGEST_BUDGET:
            size = (
                f"{amount:.3g} seconds"
                if self.speed is None
                else f"an effort of {amount:.3g} at speed={self.speed:g}"
            )
            raise InputError(
                f"{self.kind}={value:g} gives a run on {jobs} x {machines} {size}, "
                f"past the limit of {LARGEST_BUDGET:.3g}."
            )
        return Allowance(seconds) if self.speed is None else Allowance(effort=max(1, round(amount)))
