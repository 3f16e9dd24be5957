"""Runs of one budget against time: how their mean falls, and when they reach a target."""

from dataclasses import dataclass
from functools import cached_property
from itertools import count

import numpy as np
import pandas as pd

from analysis.model.runs import checked_runs
from analysis.model.statuses import FAILED
from analysis.scoring.blocks import blocks, reach
from analysis.scoring.ranking import Course
from analysis.scoring.scores import Scores
from analysis.stats import TIE
from analysis.stats.intervals import share_intervals
from nifsp.errors import unknown

Size = tuple[int, int]  # jobs and machines
SIZE = ["jobs", "machines"]


@dataclass(frozen=True)
class Timeline:
    """Runs of one t against time. Most tables have a row per percentage of budget, a column per entrant."""

    course: Course
    runs: pd.DataFrame
    size: Size | None = None  # if the runs were chosen by it

    @classmethod
    def of(cls, course: Course, size: Size | None = None) -> "Timeline":
        """The traced runs on one size or on all, at their largest t."""
        scores = course.scores
        runs = scores.contest[scores.contest["entrant"].isin(course.entrants)]
        if size is not None:
            names = scores.sizes.index[(scores.sizes == list(size)).all(axis=1)]
            if names.empty:
                raise unknown(
                    "size", str(size), {str(tuple(one)) for one in scores.sizes.to_numpy().tolist()}
                )
            runs = runs[runs["instance"].isin(names)]
        return cls(course, runs[runs["t"] == runs["t"].max()], size)

    @property
    def t(self) -> float:
        return float(self.runs["t"].max())

    @cached_property
    def deviations(self) -> pd.DataFrame:
        """Each run's RPD (a row) at each percentage. A run with no schedule yet counts with its first."""
        return self.course.deviations.loc[self.runs.index]

    @cached_property
    def seconds(self) -> pd.Series | None:
        """Each entrant's whole budget in CPU seconds. None unless one figure holds for all its runs."""
        numbers = self.runs.reindex(
            columns=["budget_seconds", "cpu_seconds", "budget_effort", "effort", "work"]
        )
        numbers, entrants = numbers.apply(pd.to_numeric, errors="coerce").astype(float), self.runs["entrant"]
        if not self.is_counted:
            budgets = numbers["budget_seconds"].groupby(entrants)
            return budgets.first() if (budgets.nunique() == 1).all() else None
        if self.course.scores.lacks(*SIZE) or len(self.runs.drop_duplicates(SIZE)) > 1:
            return None
        used = (numbers["effort"] / numbers["budget_effort"]).fillna(numbers["work"] / self.runs["t"])
        seconds = numbers["cpu_seconds"].groupby(entrants).sum() / used.groupby(entrants).sum()
        return seconds if (np.isfinite(seconds) & (seconds > 0)).all() else None

    @property
    def is_counted(self) -> bool:
        """Whether the budget counts work or effort, so that the seconds follow from the runs' mean speed."""
        return "budget_seconds" not in self.runs or not (self.runs["budget_seconds"] > 0).any()

    @property
    def is_over_runs(self) -> bool:
        """Whether the intervals of `arpd` are over the runs of one instance, and not over instances."""
        return self.course.by_run and self.runs["instance"].nunique() == 1 < self.runs["replicate"].nunique()

    @cached_property
    def _means(self) -> pd.DataFrame:
        return self.deviations.groupby([blocks(self.runs), self.runs["entrant"]]).mean()

    @cached_property
    def arpd(self) -> pd.DataFrame:
        """Each entrant's ARPD at each percentage. It is missing until all its runs have a schedule."""
        waiting = self.course.credited.loc[self.runs.index].groupby(self.runs["entrant"]).any()
        return self._means.groupby("entrant").mean().mask(waiting).T

    @cached_property
    def reaches(self) -> pd.Series:
        """Tukey's `reach` at each percentage. A lone trace takes its variance from all instances."""
        if self.size and self.runs["instance"].nunique() == 1 and not self.is_over_runs:
            whole = Timeline.of(self.course)
            return whole.reaches * whole.runs["instance"].nunique() ** 0.5
        alpha = self.course.scores.alpha
        return self._means.apply(lambda means: reach(means.unstack(), alpha))

    @cached_property
    def usual_target(self) -> float:
        """The lowest of 0, 0.01, 0.02, 0.05, 0.1, ... that at least half of the runs reach."""
        median = self.deviations[100].quantile(0.5, interpolation="lower")
        steps = (float(f"{digit}e{power}") for power in count(-2) for digit in (1, 2, 5))
        return 0.0 if median <= TIE else next(step for step in steps if median <= step + TIE)

    def successes(self, target: float) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
        """The share of all runs that have reached the target, and the ends of its interval."""
        reached = (self.deviations <= target + TIE) & ~self.course.credited.loc[self.runs.index]
        groups = reached.groupby(self.runs["entrant"])
        hits, runs = groups.sum().T, groups.size()
        runs += self._failures().reindex(runs.index, fill_value=0)
        ends = share_intervals(hits.to_numpy(), runs.to_numpy(), self.course.scores.alpha)
        low, high = (pd.DataFrame(end, hits.index, hits.columns) for end in ends)
        return hits / runs, low, high

    def _failures(self) -> pd.Series:
        """The number of each entrant's failed runs, which count as never reaching the target."""
        scores = self.course.scores
        runs = checked_runs(scores.study) if len(scores.study.runs) > len(scores.runs) else scores.runs
        failed = runs[(runs["status"] == FAILED) & (runs["t"] == self.t)]
        return failed["entrant"][failed["instance"].isin(self.runs["instance"])].value_counts()


def sample_sizes(scores: Scores) -> list[Size]:
    """The smallest, middle and largest size. Those where all runs end at the best value are passed over."""
    if scores.lacks(*SIZE):
        return []
    worst = scores.contest.groupby(SIZE)["rpd"].max()
    telling = worst.index[worst > TIE] if (worst > TIE).any() else worst.index
    sizes = sorted(((int(n), int(m)) for n, m in telling), key=lambda size: (size[0] * size[1], size))
    return list(dict.fromkeys([sizes[0], sizes[len(sizes) // 2], sizes[-1]]))
