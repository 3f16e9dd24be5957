"""The runs of a study with their RPD: what every table and plot is made from."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from os import PathLike
from typing import Any, TypeVar, cast
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from analysis.model.conditions import Conditions
from analysis.model.phrases import listed, percent
from analysis.model.problem import RDI, Measure
from analysis.model.runs import checked_runs, in_order, look_alikes, result_column, varied, with_parameters
from analysis.model.study import Study
from analysis.scoring.bests import best_values, with_sequences_checked
from analysis.scoring.matching import CELL, matched
from analysis.scoring.racing import held_out_test
from analysis.scoring.references import choose_reference
from analysis.scoring.sequences import Checker
from analysis.stats import check_alpha
from analysis.stats.intervals import Interval, t_interval
from analysis.stats.pairwise import compare_pairs
from nifsp.errors import InputError
from nifsp.sets.known import OWN_SOURCE

Function = TypeVar("Function", bound=Callable[..., Any])

MOST_SETTINGS = 16  # past it, a comparison takes only the best setting of each algorithm


@dataclass(frozen=True, eq=False)
class Scores:
    """What `score` returns.

    Attributes:
        runs: The runs that can be compared, with their `value` and `rpd`, which holds the `measure`.
        bests: The best known value and the lower bound of each instance.
        notes: What was left out and why, in sentences.
        table_name: Names the given file of best known values, or the runs' own column. None for the
            built-in table.
    """

    study: Study
    runs: pd.DataFrame = field(repr=False)
    bests: pd.DataFrame = field(repr=False)
    notes: tuple[str, ...]
    table_name: str | None

    @property
    def reference(self) -> str | None:
        """Names the table that RPD is against, beside the study's own best. None if no value applies."""
        if self.bests["reference"].isna().all():
            return None
        sources = sorted(set(self.bests["source"].dropna()) - {"", OWN_SOURCE})
        credit = f" (from {'; '.join(sources)})" if sources and not self.table_name else ""
        return self.table_name or f"nifsp's built-in table of best known values{credit}"

    @cached_property
    def measure(self) -> Measure:
        """What `rpd` and `arpd` stand for in every table: RPD, or RDI where a best value can be 0."""
        return self.study.problem.criterion.measure(self.bests["best"].min())

    @property
    def alpha(self) -> float:
        """The level of every test."""
        return self.study.alpha

    @property
    def confidence(self) -> str:
        """The confidence level of every interval, as in "95%"."""
        return percent(1 - self.alpha)

    @cached_property
    def has_values(self) -> bool:
        """Whether the runs give values of the objective, and not only their RPDs."""
        return result_column(self.study) != "rpd"

    def deviation(self, values: pd.Series, instances: pd.Series) -> pd.Series:
        """Values of the objective on these instances, in the study's measure."""
        best = instances.map(self.bests["best"]).astype(float)
        if self.measure != RDI:
            return rpd(values, best)
        spread = instances.map(self.runs.groupby("instance")["value"].max()).astype(float) - best
        # Where all runs end alike there is no scale, and whatever is worse than they are counts as the worst.
        return ((values - best) / spread).where(spread > 0, np.sign(values - best)) * 100

    @cached_property
    def limits(self) -> tuple[float, float]:
        """The lowest and highest possible mean. Given RPDs may be negative, if their reference was beaten."""
        return -np.inf if (self.runs["rpd"] < 0).any() else 0, 100 if self.measure == RDI else np.inf

    def interval(self, rpds: pd.Series, weights: pd.Series | None = None) -> Interval:
        return t_interval(rpds, weights, self.alpha).within(*self.limits)

    @cached_property
    def replicated(self) -> bool:
        return bool((self.runs["cell_weight"] < 1).any())

    @cached_property
    def conditions(self) -> Conditions:
        return Conditions.of(self.study, self.runs, self.measure)

    @cached_property
    def sweeps(self) -> dict[str, list[str]]:
        """The swept parameters of each algorithm that has any."""
        return {} if self.study.race else varied(with_parameters(self.runs), self.study.swept)

    @cached_property
    def entrants(self) -> list[str]:
        """The algorithms, or their settings, that a comparison shows."""
        if self.runs.empty:
            raise InputError(" ".join(["No runs can be compared.", *self.notes]))
        arpd = cell_means(self.runs, ["algorithm", "entrant"]).groupby(["algorithm", "entrant"])["rpd"].mean()
        if len(arpd) > MOST_SETTINGS:
            return [arpd[name].idxmin() for name in in_order(self.runs["algorithm"])]
        return [entrant for name in in_order(self.runs["algorithm"]) for entrant in arpd[name].index]

    @cached_property
    def contest(self) -> pd.DataFrame:
        """The runs of the entrants, each named in `algorithm`."""
        runs = self.runs[self.runs["entrant"].isin(self.entrants)]
        return runs.assign(algorithm=pd.Categorical(runs["entrant"], self.entrants))

    @cached_property
    def means(self) -> pd.DataFrame:
        """The mean RPD of each entrant (a column) on each instance (a row)."""
        return instance_means(self.contest, "entrant")[self.entrants]

    @cached_property
    def sizes(self) -> pd.DataFrame:
        """The jobs and machines of each row of `means`."""
        if missing := self.lacks("jobs", "machines"):
            raise InputError(f"The runs do not all give {listed(missing)}.")
        return self.runs.groupby("instance")[["jobs", "machines"]].first().loc[self.means.index].astype(int)

    @cached_property
    def pairs(self) -> pd.DataFrame:
        return compare_pairs(self.means, self.alpha)

    def lacks(self, *columns: str) -> list[str]:
        """The columns, among these optional ones, that some run leaves empty."""
        return [name for name in columns if name not in self.runs or self.runs[name].isna().any()]


def score(
    study: Study,
    best_known: str | PathLike | None = None,
    *,
    built_in: bool = True,
    alpha: float | None = None,
) -> Scores:
    """Measures each run against the better of a reference table and the study's own best.

    Args:
        best_known: The reference table. By default it is the built-in one, for instances with the same times
            and problem; "built-in" matches that one by name too.
        built_in: False takes neither makespans nor lower bounds from the built-in table.
        alpha: The level of every test and interval, in place of the study's own, which is usually 0.05.

    Returns:
        What every table and plot is made from.

    Raises:
        InputError: If the runs lack a column or cannot be of their problem, or the reference table
            cannot be read.

    Example:
        >>> float(analysis.score(analysis.read_study("runs.csv")).runs["rpd"].min())
        0.0
    """
    study = study if alpha is None else replace(study, alpha=alpha)
    check_alpha(study.alpha)
    runs = checked_runs(held_out_test(study) if study.race else study)
    has_values = result_column(study) != "rpd"
    if best_known is not None and not has_values:
        raise InputError("The runs give only their RPDs, so best known values cannot be applied to them.")
    reference = choose_reference(study, best_known, built_in=built_in and has_values)
    checker = Checker(study, reference, built_in and has_values)
    runs, of_sequences = with_sequences_checked(runs, checker)
    bests, of_bests = best_values(runs, checker)
    compared, of_runs = matched(runs)
    notes = (*look_alikes(study.runs), *of_sequences, *of_runs, *of_bests)
    scores = Scores(study, compared, bests, notes, reference.name)
    undefined = (compared["instance"].map(bests["best"]) == 0) & (compared["value"] > 0)
    if scores.measure != RDI and undefined.any():
        names = listed(compared["instance"][undefined].unique())
        raise InputError(
            f"The best {study.problem.objective} of {names} is 0, so the other runs there have no RPD."
        )
    if has_values:
        compared["rpd"] = scores.deviation(compared["value"], compared["instance"])
    return scores


def rpd(values: pd.Series, best: pd.Series) -> pd.Series:
    return (values - best) / best.where(best > 0, 1) * 100


def cell_means(runs: pd.DataFrame, keep: list[str], value: str = "rpd", how: str = "mean") -> pd.DataFrame:
    """A row for the replicates of each entrant, instance and t, with the further columns `keep`."""
    keys = list(dict.fromkeys([*CELL, *keep]))
    return runs.groupby(keys, observed=True)[value].agg(how).reset_index()


def instance_means(runs: pd.DataFrame, by: str, value: str = "rpd", how: str = "mean") -> pd.DataFrame:
    """A row for each instance and a column for each value of `by`."""
    cells = cell_means(runs, [by], value, how)
    return cells.groupby(["instance", by], observed=True)[value].mean().unstack()


def once(function: Function) -> Function:
    """Keeps each result for as long as its scores live. Callers must not change it."""
    known: WeakKeyDictionary[Scores, dict[tuple, Any]] = WeakKeyDictionary()

    @wraps(function)
    def remembered(scores: Scores, *arguments: object) -> Any:
        results = known.setdefault(scores, {})
        if arguments not in results:
            results[arguments] = function(scores, *arguments)
        return results[arguments]

    return cast(Function, remembered)
