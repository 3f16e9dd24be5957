"""A study's runs, checked and brought to one form."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from analysis.model.keys import KEY_COLUMNS
from analysis.model.phrases import label, listed, plain, symbol
from analysis.model.spellings import alike, in_quotes
from analysis.model.statuses import FAILED, STATUSES, TABLE_COLUMNS
from analysis.model.study import Study
from nifsp.algorithms.catalog import ALGORITHMS
from nifsp.errors import InputError, unknown

NUMBERS = ("t", "makespan", "value", "jobs", "machines", "budget_seconds", "cpu_seconds")
RESULTS = ("makespan", "value", "rpd")
OUR_COLUMNS = {*KEY_COLUMNS, "makespan", *TABLE_COLUMNS}
SWEPT_VALUE = "swept value"  # holds a parameter named "value", while that column holds the result
NO_BUDGET = 0.0  # the t of a run that ends by itself


def checked_runs(study: Study) -> pd.DataFrame:
    """The runs with a status, a numeric t, a `value`, and an `entrant`: the algorithm with its swept values.

    Where the runs give only their `rpd`, every value is missing.
    """
    result = result_column(study)
    if missing := [name for name in (*KEY_COLUMNS, result, *study.swept) if name not in study.runs]:
        raise InputError(f"The runs have no column {listed(map(repr, missing), 'or')}.")
    if taken := sorted(set(study.swept) & OUR_COLUMNS):
        raise InputError(f"A swept parameter cannot be named {taken[0]!r}: the tables use that name.")
    runs = study.runs.reset_index(drop=True)
    if "value" in study.swept:
        runs = runs.rename(columns={"value": SWEPT_VALUE})
    for name in (*NUMBERS, result):
        if name in runs:
            try:
                runs[name] = pd.to_numeric(runs[name]).astype(float)
            except (TypeError, ValueError) as error:
                raise InputError(f"The column {name!r} of the runs must hold numbers: {error}") from error
    status = runs["status"].fillna("ok") if "status" in runs else pd.Series("ok", runs.index, dtype=str)
    if strange := set(status.unique()) - set(STATUSES):
        raise unknown("status", min(map(str, strange)), STATUSES)
    runs["status"] = status.where(runs[result].notna(), FAILED)
    runs[result] = runs[result].where(runs["status"] != FAILED)
    runs["value"] = np.nan if result == "rpd" else runs[result]
    is_negative = (runs["value"] < 0) & (not study.problem.criterion.can_be_negative)
    if (np.isinf(runs[result]) | is_negative).any():
        raise InputError(f"One {result} of the runs is negative or infinite.")
    return identified(with_parameters(runs), study.swept).assign(value=runs["value"])


def with_parameters(runs: pd.DataFrame) -> pd.DataFrame:
    """Checked runs in which every swept parameter has its own name."""
    return runs.assign(value=runs[SWEPT_VALUE]) if SWEPT_VALUE in runs else runs


def result_column(study: Study) -> str:
    """The column by which the runs are judged. Under another objective, that is never the makespan."""
    names = RESULTS if study.problem.criterion.is_makespan else RESULTS[1:]
    present = [name for name in names if name in study.runs and name not in study.swept]
    return next((name for name in present if study.runs[name].notna().any()), (present or names)[0])


def look_alikes(runs: pd.DataFrame) -> list[str]:
    return [
        f"Counted as different {column}s, though their names are nearly the same: {in_quotes(groups)}."
        for column in ("algorithm", "instance")
        if (groups := alike(runs[column].astype(str).unique()))
    ]


def identified(table: pd.DataFrame, swept: Sequence[str]) -> pd.DataFrame:
    """The key columns of runs, or of their anytime summary, in the form that scores use."""
    names = table["algorithm"].astype(str)
    # Results from elsewhere write "VIIA"; unless that would join two of their algorithms, it is ours.
    spellings = pd.Series(names.unique(), dtype=str)
    lowered = spellings.str.lower()
    ours = lowered.isin(list(ALGORITHMS)) & ~lowered.duplicated(keep=False)
    spelled = lowered.where(ours, spellings)
    # Or a "VIIA" that stays apart from viia would carry the same label in every table.
    labels = [label(name) for name in spelled if name in ALGORITHMS and label(name) != name]
    spelled = spelled.mask(spelled.isin(labels), spelled + " (2)")
    table = table.assign(
        instance=table["instance"].astype(str),
        algorithm=names.map(dict(zip(spellings, spelled, strict=True))).astype(str),
        t=pd.to_numeric(table["t"]).astype(float).fillna(NO_BUDGET),
    )
    entrants = table["algorithm"].to_numpy(dtype=object, copy=True)
    for algorithm, parameters in varied(table, swept).items():
        rows = np.flatnonzero(table["algorithm"] == algorithm)
        settings = table.iloc[rows].groupby(parameters, dropna=False)
        texts = [
            ", ".join(
                f"{symbol(name)}={plain(value)}" for name, value in zip(parameters, values, strict=True)
            )
            for values in settings.size().index.to_frame().itertuples(index=False)
        ]
        entrants[rows] = np.array([f"{label(algorithm)} ({text})" for text in texts])[settings.ngroup()]
    return table.assign(entrant=pd.Series(entrants, table.index, dtype=str))


def varied(runs: pd.DataFrame, swept: Sequence[str]) -> dict[str, list[str]]:
    """The parameters that take several values, for each algorithm that has any."""
    counts = runs.groupby("algorithm")[list(swept)].nunique(dropna=False)
    found = {name: [p for p in swept if counts.at[name, p] > 1] for name in in_order(runs["algorithm"])}
    return {name: parameters for name, parameters in found.items() if parameters}


def is_start(algorithm: str) -> bool:
    """Whether the algorithm builds one schedule and ends, whatever its budget."""
    return algorithm in ALGORITHMS and ALGORITHMS[algorithm].constructive


def in_order(algorithms: pd.Series) -> list[str]:
    """Built-in algorithms in the paper's order, then the others by name, whichever ran first."""
    names = set(algorithms.unique())
    return [name for name in ALGORITHMS if name in names] + sorted(names - set(ALGORITHMS))
