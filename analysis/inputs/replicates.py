"""What tells apart the runs of one algorithm on one instance: parameters, and then replicates."""

from collections.abc import Collection, Sequence

import pandas as pd

from analysis.inputs.columns import Columns
from analysis.inputs.headings import key_of
from analysis.inputs.instances import SIZE
from analysis.inputs.measures import measures_of
from analysis.phrases import listed
from analysis.spellings import alike, join_spellings
from nifsp.algorithms.catalog import ALGORITHMS, resolve_parameters
from nifsp.errors import InputError

# VIIA's come first, so that Tables 1-3 are the paper's whatever the order of the columns.
PARAMETERS = tuple(
    dict.fromkeys(key for name in ("viia", *ALGORITHMS) for key in resolve_parameters(name, {}))
)
MOST_LEVELS = 100
STEPS = ("iteration", "iter", "generation", "gen", "step", "epoch")


def settle_replicates(
    columns: Columns, runs: pd.DataFrame, others: list[str], sections: pd.Series
) -> list[str]:
    """Numbers the runs where the table does not. Returns the swept columns."""
    _find_counter(columns, runs, others)
    counter = next(
        (name for name in ("replicate", "seed") if name in runs and runs[name].notna().any()), None
    )
    key = ["instance", "algorithm", "t", *([counter] if counter else [])]
    if not counter:  # then a time or a count of iterations would tell the runs apart too
        others = [name for name, each in zip(others, measures_of(others), strict=True) if each.stem]
    for name in ("algorithm", "instance"):
        if not alike(runs[name].unique()):
            continue
        apart = runs.reset_index(drop=True)  # a wide table has several runs on a line
        columns.table.notes += join_spellings(apart, name, [*key, *swept_columns(runs, key, others)])
        runs[name] = apart[name].to_numpy()
    key += (swept := swept_columns(runs, key, others))
    if foreign := [name for name in swept if name not in PARAMETERS]:
        columns.note(f"Took {columns.quoted(foreign)} for swept, since runs differ in nothing else.")
    repeated = runs.duplicated(key)
    if counter:
        columns.refuse(
            repeated, f"an earlier row has the same {listed(key)}. Give each run its own {counter}"
        )
    elif repeated.any() and "rpd" not in runs and all(map(SIZE.fullmatch, runs["instance"].unique())):
        columns.refuse(repeated, "an earlier row has the same size. Add a column instance, or replicate")
    elif repeated.any() and _are_budgets(runs, key):
        columns.note("Took the time for the budget t too, since every algorithm has the same few.")
        runs["t"] = runs["cpu_seconds"]
    elif repeated.any():
        _check_are_replicates(columns, runs, key, sections)
        columns.note(
            "No column numbers the runs: rows of one instance and algorithm count as its replicates."
        )
    if counter != "replicate":
        runs["replicate"] = (
            runs.groupby([name for name in key if name != "seed"], dropna=False).cumcount() + 1
        )
    return swept


def _find_counter(columns: Columns, runs: pd.DataFrame, others: list[str]) -> None:
    """An "iteration" that counts up numbers the runs, if results also get worse along it, unlike a log."""
    result = next(name for name in ("value", "makespan", "rpd") if name in runs)
    for name in others:
        if (
            key_of(name) not in STEPS
            or {"replicate", "seed"} & set(runs)
            or runs[name].nunique() > MOST_LEVELS
        ):
            continue
        groups = runs.reset_index(drop=True).groupby(["instance", "algorithm", "t"], dropna=False)
        counts_up = columns.is_numeric(name, 1) and (groups[name].diff().dropna() == 1).all()
        if counts_up and (groups[result].diff() > 0).any():
            columns.note(f"Took {columns.quoted([name])} for the replicate.")
            runs["replicate"] = runs.pop(name)
            others.remove(name)
            return


def _check_are_replicates(columns: Columns, runs: pd.DataFrame, key: list[str], sections: pd.Series) -> None:
    again = runs.duplicated(key) & ~runs.assign(section=sections[runs.index].to_numpy()).duplicated(
        [*key, "section"]
    )
    columns.refuse(again, "an earlier section has the same instance. Tell the sections apart by a column")
    if steps := [name for name in runs if key_of(name) in STEPS and runs[name].nunique() > MOST_LEVELS]:
        raise InputError(
            f"{columns.table.name} has a row for each {steps[0]}, as a log of progress has. Keep the last "
            "row of each run, or add a column replicate."
        )


def _are_budgets(runs: pd.DataFrame, key: list[str]) -> bool:
    if "cpu_seconds" not in runs or runs["t"].notna().any() or runs.duplicated([*key, "cpu_seconds"]).any():
        return False
    return (
        runs.groupby(key, dropna=False).ngroups * runs["cpu_seconds"].nunique()
        == len(runs)
        > 2 * runs["cpu_seconds"].nunique()
    )


def swept_columns(runs: pd.DataFrame, key: Sequence[str], others: Collection[str]) -> list[str]:
    """Our own parameters that vary, and those `others` that tell apart runs which agree in the `key`."""
    candidates = [name for name in PARAMETERS if name in runs]
    swept = [name for name in candidates if runs.groupby("algorithm")[name].nunique().max() > 1]
    candidates += [name for name in others if _is_crossed(runs, name, "replicate" in key or "seed" in key)]
    repeats = runs.duplicated([*key, *swept]).sum()
    for name in candidates:
        if repeats and name not in swept and (fewer := runs.duplicated([*key, *swept, name]).sum()) < repeats:
            swept, repeats = [*swept, name], fewer
    return swept


def _is_crossed(runs: pd.DataFrame, name: str, numbered: bool) -> bool:
    """A parameter's levels come back on instance after instance; the values of a measurement do not."""
    reach = runs.groupby(name)["instance"].nunique()
    instances = runs["instance"].nunique()
    # Where runs are not numbered, any measurement tells them apart, so a level must be seen to come back.
    comes_back = numbered or reach.mean() > 1 or len(reach) <= runs[name].count() / 2
    return 1 < len(reach) <= MOST_LEVELS and reach.mean() > instances / 2 and comes_back
