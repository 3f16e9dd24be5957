"""The one problem that a study's runs solve, and the measure by which they are compared."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from analysis.model.phrases import listed, plain
from analysis.model.problem_columns import stated_keys
from analysis.model.statuses import BY_INSTANCE, PROBLEM, PROBLEM_COLUMNS
from nifsp.errors import InputError
from nifsp.objectives import DEFAULT_OBJECTIVE, OBJECTIVES
from nifsp.rules import short_name
from nifsp.shops import SHOPS

PAPERS_SHOP, MAKESPAN = "no-idle", "makespan"  # also the one objective that has a column of its own


class Measure(NamedTuple):
    name: str
    mean: str  # the name of its mean

    @property
    def spelt_out(self) -> str:
        """The name of the mean in full, for a caption."""
        words = "relative deviation index" if self == RDI else "relative percentage deviation"
        return f"average {words} ({self.mean})"


RPD, RDI = Measure("RPD", "ARPD"), Measure("RDI", "ARDI")


class Criterion(NamedTuple):
    """What a report must know of an objective. One that is not built in may take any value."""

    label: str
    is_makespan: bool = False
    can_be_zero: bool = True
    can_be_negative: bool = True

    @classmethod
    def named(cls, name: str | None) -> "Criterion":
        if known := OBJECTIVES.get(name := name or DEFAULT_OBJECTIVE):
            return cls(known.label, known.is_makespan, known.can_be_zero, can_be_negative=False)
        return cls(name)

    @property
    def column(self) -> str:
        """The name of the column that holds the runs' results."""
        return MAKESPAN if self.is_makespan else "value"

    def measure(self, lowest: float) -> Measure:
        """RPD, or RDI if a best value can be 0 or less. For a user's objective, the `lowest` one decides."""
        reaches_zero = lowest <= 0 if self.can_be_negative else self.can_be_zero
        return RDI if reaches_zero else RPD


@dataclass(frozen=True)
class Problem:
    """A shop with an objective. `stated` is False if nothing names the shop, so the paper's is assumed."""

    shop: str = PAPERS_SHOP
    objective: str = MAKESPAN
    no_idle: str | None = None
    due_factor: float | str | None = None
    stated: bool = True
    further: tuple[tuple[str, str], ...] = ()  # any other keys, with their values
    name: str | None = field(default=None, compare=False)  # in a study of several

    @classmethod
    def of(cls, runs: pd.DataFrame, given: Mapping[str, Any]) -> "Problem":
        """The problem that `given` and the runs' columns of the same names state. They must all agree."""
        found = {name: _the_one(runs, name, given[name]) for name in PROBLEM_COLUMNS}
        usual = {name: value for name, value in found.items() if value is not None}
        keys = stated_keys(runs).drop(columns=list(given), errors="ignore").drop_duplicates()
        names = keys.pop(PROBLEM).unique() if PROBLEM in keys else []
        if len(names) > 1 and runs.groupby("instance")[PROBLEM].nunique().max() > 1:
            raise different_problems(PROBLEM, names)
        further = {key: value for key, value in given.items() if key not in PROBLEM_COLUMNS}
        for key in keys:
            if keys[key].nunique() > 1:
                raise different_problems(key, keys[key].replace("", "none").unique())
            further[key] = keys[key].iloc[0]
        name = names[0] if len(names) == 1 else None
        return cls(**usual, stated="shop" in usual, further=tuple(sorted(further.items())), name=name)

    @property
    def criterion(self) -> Criterion:
        return Criterion.named(self.objective)

    @property
    def is_built_in(self) -> bool:
        """Whether nifsp's own code gives the value of a sequence. A user's rule is never run for a report."""
        return self.shop in SHOPS and self.objective in OBJECTIVES

    @property
    def changes(self) -> dict[str, str]:
        """What was added to the instances or taken from them: ta001 with setups is not ta001."""
        return {key: value for key, value in self.further if value != BY_INSTANCE}

    @property
    def is_the_papers(self) -> bool:
        is_plain = self.no_idle is None and all(key == "without" for key, _ in self.further)
        return self.shop == PAPERS_SHOP and self.criterion.is_makespan and is_plain

    @property
    def columns(self) -> dict[str, Any]:
        """The problem's keys, as columns for a table that must say which problem its values belong to."""
        usual = {name: getattr(self, name) for name in PROBLEM_COLUMNS}
        return usual | ({} if self.stated else {"shop": None}) | dict(self.further)

    def __str__(self) -> str:
        shop = f"{_short(self.shop)} flow shop" if self.stated else "shop not recorded"
        machines = f" (no-idle machines: {self.no_idle})" if self.no_idle else ""
        due = f" (due factor {plain(self.due_factor)})" if self.due_factor is not None else ""
        further = "".join(f", {_in_words(key, value)}" for key, value in self.further)
        return f"{shop}{machines}, {_short(self.objective)}{due}{further}"


def different_problems(key: str, values: Any) -> InputError:
    return InputError(
        f"The runs are of different problems ({key}: {listed(values)}), whose values cannot be compared. "
        "Take one problem at a time: in Python, one of the study's `problems`."
    )


def _short(name: str) -> str:
    """The name of a user's rule without its file, unless it would then pass for a built-in one."""
    return name if short_name(name) in (*SHOPS, *OBJECTIVES) else short_name(name)


def _in_words(key: str, value: str) -> str:
    if key == "without":
        return f"without {value}"
    return f"with {key}" if value == BY_INSTANCE else f"with {key} ({value})"


def _the_one(runs: pd.DataFrame, name: str, given: Any) -> Any:
    column = runs[name].replace("", None).dropna() if name in runs else pd.Series(dtype=object)
    values = column.unique().tolist()
    if name not in ("shop", "objective") and len(values) > 1 and "instance" in runs:
        # Each instance may have no-idle machines and due dates of its own, but only one set of them.
        if column.groupby(runs["instance"]).nunique().max() == 1:
            return BY_INSTANCE if given is None else given
    elif given is not None:
        values = [given] if name == "no_idle" else [given, *values]  # a pattern may stand for the machines
    if len(distinct := dict.fromkeys(map(plain, values))) > 1:
        raise different_problems(name, distinct)
    if not values:
        return None
    return values[0] if name == "due_factor" else plain(values[0])
