"""A table of runs, and what is known of how they were made."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis.model.algorithms import Definition
from analysis.model.anytime import mean_of_replicates
from analysis.model.keys import with_keys
from analysis.model.problem import Problem, different_problems
from analysis.model.problem_columns import names_only_sets, problem_of_each
from analysis.model.statuses import PROBLEM, PROBLEM_COLUMNS
from analysis.stats import ALPHA
from nifsp.problem.instance import Instance

# The attributes that a study of several problems takes from them, if they all agree.
SHARED = (
    *("swept", "scale", "budget_factor", "instance_set", "stand_in", "config", "speed", "alpha", "control"),
    *PROBLEM_COLUMNS,
)
BY_INSTANCE_NAME = ("fingerprints", "lower_bounds", "sequences", "instances")


@dataclass(frozen=True, eq=False)
class Study:
    """The input of every table, figure and report. Only `runs` is needed.

    Attributes:
        runs: A row for each run, with the columns of runs.csv. Its result is `value`, or `makespan` if
            that is the objective; runs with neither may give their `rpd`. The columns t and replicate may be
            missing. A failed run needs no result, and an algorithm no parameter that it does not sweep.
            A `sequence` beside a result is checked, where the instance is known.
        name: The title of the report.
        swept: The columns of `runs` that hold swept parameters, in the order of their tables.
        scale: The name of the scale, such as "fast".
        budget_factor: A run's budget over the paper's n * m * t / 2 ms. Taken from the runs if not given.
        instance_set: How captions name the instances.
        stand_in: Whether the instances only imitate a published set.
        planned_runs: With fewer rows than this in `runs`, the report is partial.
        fingerprints: `Instance.fingerprint` by instance name. Ties best known values to the data.
        lower_bounds: By instance name, in the units of the values.
        sequences: By instance name, the sequence (jobs from 0) of its best verified run.
        anytime: What `summarise_traces` returns.
        checkpoints: What `checkpoints` returns. The report prefers it to `anytime`.
        speed: Under a budget of effort, that of the program that the study stands for. 1 is compiled CPM.
        notes: Sentences that a reader of the findings must know, such as changed parameters, and
            what was assumed in reading the runs.
        details: Further lines of the protocol, such as versions and CPU models.
        config: The resolved configuration, shown as it is.
        race: For each algorithm that was raced: its `space`, its `defaults`, and the names of the instances
            that were `held_out`. Only the runs on those are scored.
        instances: By instance name, the instance as it was solved. Sequences are checked against it.
        shop, objective, no_idle, due_factor: The problem, as `nifsp run` names it. What is not given comes
            from the column of that name, and failing that from the paper: the no-idle shop's makespan.
            Runs that differ in these columns, in `setups` or in `problem` are of several `problems`.
        alpha: The level of every test. Intervals hold with probability 1 - alpha.
        problem_keys: Any further keys of the problem, as text: {"setups": "50"}.
        control: The algorithm that the report holds each of the others against.
        algorithms: For each algorithm, what is known of its `base`, `parameters` and `tuning`, and of a
            variant, what it is a `variant_of` and what it `changed`.
        budget_label: How captions state the budget, where the runs have no one rule.
        parts: What `of_problems` keeps of each problem. Read it through `problems`.
    """

    runs: pd.DataFrame = field(repr=False)
    name: str = "runs"
    swept: Sequence[str] = ()
    scale: str | None = None
    budget_factor: float | None = None
    instance_set: str | None = None
    stand_in: bool = False
    planned_runs: int | None = None
    fingerprints: Mapping[str, str] = field(default_factory=dict, repr=False)
    lower_bounds: Mapping[str, float] = field(default_factory=dict, repr=False)
    sequences: Mapping[str, Sequence[int]] = field(default_factory=dict, repr=False)
    anytime: pd.DataFrame | None = field(default=None, repr=False)
    notes: Sequence[str] = ()
    details: Mapping[str, str] = field(default_factory=dict, repr=False)
    config: str = field(default="", repr=False)
    shop: str | None = None
    objective: str | None = None
    no_idle: str | None = None
    due_factor: float | None = None
    speed: float | None = None
    checkpoints: pd.DataFrame | None = field(default=None, repr=False)
    race: Mapping[str, Mapping[str, Any]] = field(default_factory=dict, repr=False)
    instances: Mapping[str, Instance] = field(default_factory=dict, repr=False)
    alpha: float = ALPHA
    problem_keys: Mapping[str, str] = field(default_factory=dict)
    control: str | None = None
    algorithms: Mapping[str, Definition] = field(default_factory=dict, repr=False)
    budget_label: str | None = None
    parts: Mapping[str, "Study"] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "runs", with_keys(self.runs, self.swept))

    @classmethod
    def of_problems(cls, problems: Mapping[str, "Study"], **facts: Any) -> "Study":
        """Combines the problems into one study, with a column `problem`. `facts` are its other attributes."""
        studies = list(problems.values())
        tables = [study.runs.assign(**{PROBLEM: name}) for name, study in problems.items()]
        runs = pd.concat([table for table in tables if len(table)] or tables, ignore_index=True)
        runs.insert(0, PROBLEM, runs.pop(PROBLEM))
        shared: dict[str, Any] = {
            name: getattr(studies[0], name)
            for name in ("name", *SHARED)
            if all(getattr(study, name) == getattr(studies[0], name) for study in studies)
        }
        planned = sum(study.planned_runs or len(study.runs) for study in studies)
        parts = {name: replace(study, runs=study.runs.iloc[:0].copy()) for name, study in problems.items()}
        shared |= {"planned_runs": planned, "parts": parts}
        return cls(runs, **shared | facts)

    @cached_property
    def problems(self) -> dict[str, "Study"]:
        """A study for each problem. It is empty if this study has only one problem."""
        if self.parts:
            names = self.runs[PROBLEM]
            parts = {
                name: replace(part, runs=self.runs[names == name].reindex(columns=part.runs.columns))
                for name, part in self.parts.items()
            }
        elif (names := problem_of_each(runs := self._without_parameters)) is not None:
            if names_only_sets(runs):
                return {}
            parts = {name: self._of_rows((names == name).to_numpy()) for name in names.unique()}
        else:
            return {}
        return {
            name: replace(
                part,
                runs=part.runs.assign(**{PROBLEM: name}).reset_index(drop=True),
                name=f"{self.name}: {name}",
                notes=list(dict.fromkeys([*self.notes, *part.notes])),
                alpha=self.alpha,
                control=self.control or part.control,
            )
            for name, part in parts.items()
        }

    @cached_property
    def problem(self) -> Problem:
        """The study's one problem. Raises InputError if the runs are of several."""
        if self.parts:
            raise different_problems(PROBLEM, self.parts)
        given = {name: getattr(self, name) for name in PROBLEM_COLUMNS}
        return Problem.of(self._without_parameters, given | dict(self.problem_keys))

    @property
    def _without_parameters(self) -> pd.DataFrame:
        """The runs without their swept columns, since a parameter may be named like a problem's key."""
        return self.runs.drop(columns=list(self.swept), errors="ignore")

    def _of_rows(self, rows: NDArray[np.bool_]) -> "Study":
        """A study of these rows. Facts by instance name are dropped if other rows have that name too."""
        shared = set(self.runs.get("instance", pd.Series(index=self.runs.index))[~rows])
        facts: dict[str, Any] = {
            fact: {name: known for name, known in getattr(self, fact).items() if name not in shared}
            for fact in BY_INSTANCE_NAME
        }
        traces = self.checkpoints  # in the order of the runs, or else their problems are not known
        traces = traces[rows] if traces is not None and len(traces) == len(rows) else None
        anytime = None if traces is None else mean_of_replicates(traces, self.swept)
        return replace(
            self, runs=self.runs[rows], planned_runs=None, checkpoints=traces, anytime=anytime, **facts
        )
