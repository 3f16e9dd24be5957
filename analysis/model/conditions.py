"""What a study's figures come from: the problem, the scale, the instances, and how much of it has run."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import isclose

import pandas as pd

from analysis.model.early_ends import at_optimum, ended_early
from analysis.model.phrases import label, listed
from analysis.model.problem import RDI, Measure
from analysis.model.runs import in_order, is_start
from analysis.model.statuses import CPM_SECONDS
from analysis.model.study import Study
from nifsp.wording import counted

STAND_IN_PREFIX = "ruiz_like_"
NOT_RECORDED = "budget not recorded"
RULE = "n × m × t / 2 ms"
# The name of any other scale warns that the study is a shortened one.
SAID_BY_THE_BUDGET = (None, "paper", "equivalent", "custom")


@dataclass(frozen=True)
class Conditions:
    problem: str
    scale: str | None
    budget_factor: float | None
    budgeted: bool
    budget: str
    instance_set: str | None
    instances: tuple[str, ...]
    stand_in: bool
    finished: int
    planned: int
    speed: float | None = None
    stopped: int = 0  # runs that ended early, at a proven optimum

    @classmethod
    def of(cls, study: Study, compared: pd.DataFrame, measure: Measure | None = None) -> "Conditions":
        instances = tuple(sorted(compared["instance"].unique()))
        factor = study.budget_factor or _budget_factor(compared)
        budget = _budget(factor, study.speed, compared)
        if study.budget_label:
            factor, budget = None, study.budget_label
        elif lacking := without_budget(compared):
            factor, budget = None, f"{budget}, but none is recorded for {listed(map(label, lacking))}"
        return cls(
            problem=_problem(study, compared, measure),
            scale=study.scale,
            budget_factor=factor,
            budgeted=compared.empty or bool((compared["t"] > 0).any()),
            budget=budget,
            instance_set=study.instance_set,
            instances=instances,
            stand_in=study.stand_in or any(name.startswith(STAND_IN_PREFIX) for name in instances),
            finished=len(study.runs),
            planned=study.planned_runs or len(study.runs),
            speed=study.speed,
            stopped=_stopped(study, compared),
        )

    def on(self, instances: Iterable[str]) -> "Conditions":
        """These conditions for a table or a figure that uses only the given instances."""
        return replace(self, instances=tuple(sorted(set(instances))))

    @property
    def partial(self) -> bool:
        return self.finished < self.planned

    @property
    def full_budget(self) -> bool:
        """Whether the runs had the paper's full budget in CPU time. A budget of effort does not count."""
        return not self.speed and isclose(self.budget_factor or 0, 1, rel_tol=1e-3)

    def __str__(self) -> str:
        """The line under every table and figure. It must also read well in somebody's manuscript."""
        names = f"of {self.instance_set}" if self.instance_set else f"({listed(self.instances, most=3)})"
        if self.stand_in and "stand-in" not in names:
            names += ", stand-ins for Ruiz's"
        if (self.instance_set or "").startswith("ruiz_like:"):
            names = "generated stand-ins for those of Ruiz et al. (2009), of the same sizes and distribution"
        scale = "" if self.scale in SAID_BY_THE_BUDGET else f". Scale {self.scale}"
        text = f"{self.problem}{scale}; {self.budget}"
        text += ". A run may end at a proven optimum." if self.stopped else "."
        if self.instances:
            text += f" Instances: {len(self.instances):,} {names}."
        return text + self._progress

    @property
    def in_brief(self) -> str:
        """A short form of the line, for the tables of a page that begins with the whole line."""
        instances = counted(len(self.instances), "stand-in instance" if self.stand_in else "instance")
        return f"{self.problem}; {f'scale {self.scale}; ' if self.scale else ''}{instances}.{self._progress}"

    @property
    def _progress(self) -> str:
        return f" Partial: {self.finished:,} of {self.planned:,} runs." if self.partial else ""


def without_budget(runs: pd.DataFrame) -> list[str]:
    """The algorithms, starts aside, with runs that record no budget. Empty if no run records one."""
    recorded = _positive(runs, "budget_seconds").index.union(_positive(runs, "budget_effort").index)
    lacking = runs["algorithm"].drop(recorded)
    return [name for name in in_order(lacking) if not is_start(name)] if len(recorded) else []


def processors(study: Study) -> str:
    """The CPUs that made the study's runs. Empty if they are not recorded."""
    models = study.runs.reindex(columns=["cpu_model"])["cpu_model"].replace("", None).dropna()
    return study.details.get("CPU") or "; ".join(sorted(map(str, models.unique())))


def _stopped(study: Study, runs: pd.DataFrame) -> int:
    searches = runs[~runs["algorithm"].isin(list(filter(is_start, runs["algorithm"].unique())))]
    return int((at_optimum(study, searches) & ended_early(searches)).sum())


def _problem(study: Study, runs: pd.DataFrame, measure: Measure | None) -> str:
    problem = study.problem
    if not problem.stated and problem.criterion.is_makespan and runs["value"].isna().all():
        return "Problem not recorded"
    text = str(problem) + (", by the relative deviation index (RDI)" if measure == RDI else "")
    return text[0].upper() + text[1:]


def _budget(factor: float | None, speed: float | None, runs: pd.DataFrame) -> str:
    if speed:
        share = "" if factor in (1, None) else f"{factor:.3g} times "
        return (
            "the budget counts insertion positions, not CPU time: as many as can be evaluated in "
            f"{share + RULE if factor else 't seconds'} at {CPM_SECONDS * 1e9 / speed:.6g} ns for each "
            "position and machine"
        )
    if len(runs) and not (runs["t"] > 0).any() and not _positive(runs, "budget_seconds").size:
        built = all(map(is_start, runs["algorithm"].unique()))
        return "no time budget" if built or "budget_seconds" in runs else NOT_RECORDED
    if factor is not None:
        return _share_of_the_rule(factor)
    if _positive(runs, "budget_effort").size:
        return "budget counted as search effort"
    if (seconds := _positive(runs, "budget_seconds")).size:
        ends = dict.fromkeys(f"{end:.4g}" for end in (seconds.min(), seconds.max()))
        return f"budget {' to '.join(ends)} s a run"
    return "budget counted as work" if len(runs) and {"budget_seconds", "work"} <= set(runs) else NOT_RECORDED


def _share_of_the_rule(factor: float) -> str:
    if isclose(factor, 1, rel_tol=1e-3):
        return f"full budget of {RULE}"
    if factor > 1:
        return f"budget {factor:.3g} times {RULE}"
    whole = isclose(1 / factor, round(1 / factor), rel_tol=1e-3)
    return f"budget shortened to {f'1/{1 / factor:.0f}' if whole else f'{factor:.3g}'} of {RULE}"


def _positive(runs: pd.DataFrame, column: str) -> pd.Series:
    values = pd.to_numeric(runs[column], errors="coerce") if column in runs else pd.Series(dtype=float)
    return values[values > 0]


def _budget_factor(runs: pd.DataFrame) -> float | None:
    if not {"budget_seconds", "jobs", "machines"} <= set(runs):
        return None
    if (runs["budget_seconds"] == runs["t"]).all():  # t is in seconds, whatever the size
        return None
    factors = runs["budget_seconds"] / (
        runs["jobs"] * runs["machines"] * runs["t"].where(runs["t"] > 0) / 2000
    )
    factors = factors[factors > 0]
    # Budgets that follow another rule have no one factor.
    return float(factors.median()) if len(factors) and factors.max() < 1.1 * factors.min() else None
