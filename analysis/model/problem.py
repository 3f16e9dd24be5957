"""The one problem that a study's runs solve, and the measure by which they are compared."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from analysis.model.phrases import listed, plain
from nifsp.errors import InputError
from nifsp.objectives import OBJECTIVES

PAPERS_SHOP, MAKESPAN = "no-idle", "makespan"  # also the one objective that has a column of its own
PROBLEM_COLUMNS = ("shop", "objective", "no_idle", "due_factor")


class Measure(NamedTuple):
    name: str
    mean: str  # the name of its mean

    @property
    def spelt_out(self) -> str:
        """The mean, for a caption."""
        words = "relative deviation index" if self == RDI else "relative percentage deviation"
        return f"average {words} ({self.mean})"


RPD, RDI = Measure("RPD", "ARPD"), Measure("RDI", "ARDI")


@dataclass(frozen=True)
class Problem:
    """`stated` is False where nothing names the shop, so that the paper's is assumed."""

    shop: str = PAPERS_SHOP
    objective: str = MAKESPAN
    no_idle: str | None = None
    due_factor: float | str | None = None
    stated: bool = True

    @classmethod
    def of(cls, runs: pd.DataFrame, given: Mapping[str, Any]) -> "Problem":
        """From what is given and from the runs' columns of the same names, which must all agree."""
        found = {name: _the_one(runs, name, given[name]) for name in PROBLEM_COLUMNS}
        known = {name: value for name, value in found.items() if value is not None}
        return cls(**known, stated="shop" in known)

    @property
    def is_the_papers(self) -> bool:
        return (self.shop, self.objective, self.no_idle) == (PAPERS_SHOP, MAKESPAN, None)

    @property
    def measure(self) -> Measure:
        return RDI if can_be_zero(self.objective) else RPD

    @property
    def columns(self) -> dict[str, Any]:
        """For a table that must say which problem its values belong to."""
        return {name: getattr(self, name) for name in PROBLEM_COLUMNS} | (
            {} if self.stated else {"shop": None}
        )

    def __str__(self) -> str:
        shop = f"{self.shop} flow shop" if self.stated else "shop not recorded"
        machines = f" (no-idle machines: {self.no_idle})" if self.no_idle else ""
        due = f" (due factor {plain(self.due_factor)})" if self.due_factor is not None else ""
        return f"{shop}{machines}, {self.objective}{due}"


def can_be_zero(objective: str | None) -> bool:
    """As a tardiness can, so that no percentage of the best value exists."""
    return objective in OBJECTIVES and OBJECTIVES[objective].can_be_zero


def _the_one(runs: pd.DataFrame, name: str, given: Any) -> Any:
    column = runs[name].replace("", None).dropna() if name in runs else pd.Series(dtype=object)
    values = column.unique().tolist()
    if name not in ("shop", "objective") and len(values) > 1 and "instance" in runs:
        # Each instance may have no-idle machines and due dates of its own, but only one set of them.
        if column.groupby(runs["instance"]).nunique().max() == 1:
            return "by instance" if given is None else given
    elif given is not None:
        values = [given] if name == "no_idle" else [given, *values]  # a pattern may stand for the machines
    if len(distinct := dict.fromkeys(map(plain, values))) > 1:
        raise InputError(
            f"The runs are of different problems ({name}: {listed(distinct)}), whose values cannot be "
            "compared. Make a report for each."
        )
    if not values:
        return None
    return values[0] if name == "due_factor" else plain(values[0])
