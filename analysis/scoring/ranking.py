"""The study as it stood when each run had spent a share of its budget."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from analysis.model.anytime import CHECKPOINTS, column_at
from analysis.model.runs import identified
from analysis.scoring.blocks import blocks, group_reaches
from analysis.scoring.matching import CELL
from analysis.scoring.scores import Scores
from analysis.stats import DECIMALS
from nifsp.errors import InputError

SPEEDS = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100)  # the percentages at which claims are judged
ALL_JOBS = "all"
MOST_JOB_RANGES = 5


@dataclass(frozen=True)
class Course:
    """The runs' progress. `reached` has each traced run's value (a row) at each percentage of the budget."""

    scores: Scores
    reached: pd.DataFrame
    credited: pd.DataFrame  # True where the run had no schedule yet, and is credited with its first

    @classmethod
    def of(cls, scores: Scores) -> "Course":
        study = scores.study
        table = study.anytime if study.checkpoints is None else study.checkpoints
        if table is None:
            raise InputError("The study has no traces.")
        keys = [*CELL, "replicate"] if "replicate" in table else CELL
        percents = {column_at(percent): percent for percent in CHECKPOINTS if column_at(percent) in table}
        rows = scores.runs[keys].merge(identified(table, study.swept).drop_duplicates(keys), "left", keys)
        rows.index = scores.runs.index
        reached = rows[list(percents)].rename(columns=percents).astype(float)
        reached[100] = reached[100].fillna(scores.runs["value"])
        # An executable tells only its last value, which says nothing of the way there.
        is_traced = reached.iloc[:, -2].notna().groupby(rows["entrant"]).transform("any")
        first = rows["first"] if "first" in rows else pd.Series(np.nan, rows.index)
        filled = reached.apply(lambda column: column.fillna(first)).bfill(axis=1)
        return cls(scores, filled[is_traced], reached[is_traced].isna())

    @property
    def by_run(self) -> bool:
        """Whether each run's trace is known. On the means of the replicates alone, no claim can be judged."""
        return self.scores.study.checkpoints is not None

    @cached_property
    def entrants(self) -> list[str]:
        traced = set(self.scores.runs.loc[self.reached.index, "entrant"].unique())
        return [name for name in self.scores.entrants if name in traced]

    def scores_at(self, percent: float) -> Scores:
        """The scores at this percentage of the budget, against the same best values as the whole study."""
        runs = self.scores.runs.loc[self.reached.index].assign(value=self.reached[percent])
        runs["rpd"] = self.scores.deviation(runs["value"], runs["instance"])
        return replace(self.scores, runs=runs)

    @cached_property
    def deviations(self) -> pd.DataFrame:
        """`reached` in the study's measure, for the runs of the entrants."""
        runs = self.scores.runs[self.scores.runs["entrant"].isin(self.entrants)]
        return self.reached.loc[runs.index].apply(self.scores.deviation, args=(runs["instance"],))

    @cached_property
    def ranking(self) -> pd.DataFrame:
        runs, deviations = self.scores.runs.loc[self.deviations.index], self.deviations
        weights, algorithms = runs["cell_weight"], runs["entrant"].astype(pd.CategoricalDtype(self.entrants))
        parts = []
        for jobs in _job_groupings(self.scores, runs):
            by = [jobs.rename("jobs"), algorithms.rename("algorithm")]
            sums = deviations.mul(weights, axis=0).groupby(by, observed=True).sum()
            arpd = sums.div(weights.groupby(by, observed=True).sum(), axis=0)
            columns = {
                "arpd": arpd,
                "rank": arpd.round(DECIMALS).groupby("jobs", observed=True).rank(),
                "credited": self.credited.loc[runs.index].groupby(by, observed=True).mean(),
            }
            long = {name: wide.rename_axis(columns="percent").stack() for name, wide in columns.items()}
            parts.append(pd.DataFrame(long).reset_index().astype({"jobs": str, "algorithm": str}))
        return pd.concat(parts, ignore_index=True)

    @cached_property
    def reaches(self) -> pd.DataFrame:
        """Half the width of Tukey's intervals around the ARPDs of `ranking`, for each range of jobs."""
        runs = self.scores.runs.loc[self.deviations.index]
        cells = self.deviations.groupby([blocks(runs), runs["entrant"], runs["t"]]).mean()
        means = cells.groupby(level=[0, 1]).mean().unstack()
        ranges = [jobs.groupby(blocks(runs)).first() for jobs in _job_groupings(self.scores, runs)]
        return pd.DataFrame(
            {
                percent: pd.concat(
                    [group_reaches(means[percent], jobs, self.scores.alpha) for jobs in ranges]
                )
                for percent in self.deviations
            }
        )


def share_text(percent: float) -> str:
    """A percentage as a fraction: "1/200" for 0.5."""
    return "1" if percent == 100 else f"1/{100 / percent:.4g}"


def _job_groupings(scores: Scores, runs: pd.DataFrame) -> Iterator[pd.Series]:
    """All runs together, and then each run's range of jobs, such as "50–100"."""
    yield pd.Series(ALL_JOBS, runs.index)
    if not scores.lacks("jobs") and len(counts := np.unique(runs["jobs"].astype(int))) > 1:
        ranges = np.array_split(counts, min(len(counts), MOST_JOB_RANGES))
        names = ["–".join(dict.fromkeys(map(str, (one[0], one[-1])))) for one in ranges]
        name_of = {count: name for name, one in zip(names, ranges, strict=True) for count in one}
        yield runs["jobs"].astype(int).map(name_of).astype(pd.CategoricalDtype(names))
