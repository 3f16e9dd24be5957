"""What the runs of a race show: how each candidate did, and the test of the winner."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.stats import kruskal
from scipy.stats import t as student

from analysis.model.only_if import in_words
from analysis.model.phrases import label
from analysis.model.statuses import CANDIDATE
from analysis.model.study import Study

CELL = ["instance", "t", "replicate"]
BINS = 4  # into which a range is cut, to measure its effect


def excess(values: NDArray[np.float64], others: NDArray[np.float64]) -> NDArray[np.float64]:
    """How far each value is above the other, in percent of their mean size. A failure (inf) gives 200."""
    with np.errstate(invalid="ignore"):
        share = np.nan_to_num((values - others) / (np.abs(values) + np.abs(others)))
    return np.where(np.isinf(values) != np.isinf(others), np.where(values > others, 200, -200), 200 * share)


def part_of(values: Mapping[str, Any], name: str) -> Any:
    """The value of a parameter, or of a part of its size law. A constant is a law whose exponents are 0."""
    parameter, _, part = name.rpartition(".")
    if name in values or parameter not in values:
        return values.get(name)
    law = values[parameter] if isinstance(values[parameter], dict) else {"factor": values[parameter]}
    return law.get(part, 0)


def side_names(algorithm: str) -> tuple[str, str]:
    return f"{label(algorithm)} (defaults)", f"{label(algorithm)} (raced)"


def _is_held_out(study: Study) -> pd.Series:
    pairs = {(name, instance) for name, race in study.race.items() for instance in race["held_out"]}
    runs = study.runs
    return pd.Series(
        [pair in pairs for pair in zip(runs["algorithm"], runs["instance"], strict=True)], runs.index, bool
    )


def raced_runs(study: Study, algorithm: str) -> pd.DataFrame:
    """The runs of the race itself, without the test of its winner."""
    return study.runs[~_is_held_out(study) & (study.runs["algorithm"] == algorithm)]


def held_out_test(study: Study) -> Study:
    """The winners and the defaults, as the algorithms of a comparison."""
    runs = study.runs[_is_held_out(study)]
    winners = runs["algorithm"].map({name: winner(study, name) or 0 for name in study.race})
    runs = runs[(runs[CANDIDATE] == 0) | (runs[CANDIDATE] == winners)]  # not those of an earlier winner
    names = [
        side_names(name)[number > 0] for name, number in zip(runs["algorithm"], runs[CANDIDATE], strict=True)
    ]
    return replace(
        study, runs=runs.drop(columns=list(study.swept)).assign(algorithm=names), swept=(), race={}
    )


def winner(study: Study, algorithm: str) -> int | None:
    """The winner's number, or None until its test begins. A reopened race may have tested several."""
    history = study.race[algorithm].get("history", {})
    if history.get("reopened"):
        return int(history["winner"]) if "winner" in history else None
    tested = study.runs[_is_held_out(study) & (study.runs["algorithm"] == algorithm)]
    return int(tested[CANDIDATE].max()) if len(tested) else None


def condition(study: Study, algorithm: str, column: str) -> str:
    """When that parameter applies, as in "accept is annealing". Empty if it always does."""
    only_if = study.race[algorithm].get("only_if", {})
    return in_words(only_if.get(column, only_if.get(column.rpartition(".")[0], [])))


def levels_of(study: Study, algorithm: str, number: int) -> dict[str, Any]:
    """A candidate's values, in the types of the space: a table may have turned whole numbers into floats."""
    if number == 0:
        return {}
    run = study.runs[(study.runs["algorithm"] == algorithm) & (study.runs[CANDIDATE] == number)].iloc[0]
    space = study.race[algorithm]["space"]
    return {name: as_given(run[name], entry) for name, entry in space.items() if pd.notna(run[name])}


def as_given(cell: Any, entry: Any) -> Any:
    """A cell as the choice that it stands for, or in the type of its range."""
    if not isinstance(entry, list):
        return type(entry["low"])(cell)
    return next((choice for choice in entry if choice == cell or str(choice) == str(cell)), cell)


def candidates(study: Study, algorithm: str) -> pd.DataFrame:
    """A row for each candidate: its levels, its `runs`, and `excess`, its percentage above the defaults.

    A dropout is compared with the best on the runs that both made, and the best with the defaults.
    `low` and `high` end the interval of its distance from the best, over the instances.
    """
    runs = raced_runs(study, algorithm)
    results = runs.assign(result=pd.to_numeric(runs["value"]).astype(float).fillna(np.inf))
    table = results.pivot(index=CELL, columns=CANDIDATE, values="result")
    if 0 not in table:
        return pd.DataFrame(columns=[CANDIDATE, "runs", "excess", "low", "high"])

    def above(number: int, other: int) -> float:
        both = table[[number, other]].dropna().to_numpy()
        return float(excess(both[:, 0], both[:, 1]).mean()) if len(both) else np.nan

    counts = table.count()
    best = winner(study, algorithm)
    if best is None or best not in table:
        best = min(counts.index[counts == counts.max()], key=lambda number: above(number, 0))
    found = pd.DataFrame(
        {"runs": counts, "excess": np.array([above(one, best) for one in table]) - above(0, best)}
    )
    gaps = table.apply(lambda own: excess(own.to_numpy(), table[best].to_numpy()))
    gaps = gaps.where(table.notna() & table[[best]].notna().to_numpy()).groupby("instance").mean()
    half = gaps.sem() * student.isf(study.alpha / 2, gaps.count() - 1)
    found = found.assign(low=found["excess"] - half, high=found["excess"] + half)
    levels = runs.drop_duplicates(CANDIDATE).set_index(CANDIDATE)[list(study.race[algorithm]["space"])]
    return levels.join(found).sort_index().reset_index()


def groups_of(table: pd.DataFrame, parameter: str, entry: Any) -> pd.Series:
    """Each candidate's choice, or its quarter of the values that were tried."""
    values = table[parameter]
    if isinstance(entry, list):
        return values.map(lambda cell: entry.index(as_given(cell, entry)))
    if values.nunique() <= 2 * BINS:
        return values
    return pd.qcut(values.astype(float), BINS, labels=False, duplicates="drop")


def effect(table: pd.DataFrame, parameter: str, entry: Any) -> tuple[float, float]:
    """The share of the variation in candidates' ranks that goes with a parameter, and Kruskal-Wallis's p."""
    table = table.dropna(subset=parameter)
    groups = (
        [own["excess"] for _, own in table.groupby(groups_of(table, parameter, entry))] if len(table) else []
    )
    if not 1 < len(groups) < len(table) or table["excess"].nunique() < 2:
        return np.nan, np.nan
    test = kruskal(*groups)
    return max(0.0, (test.statistic - len(groups) + 1) / (len(table) - len(groups))), test.pvalue
