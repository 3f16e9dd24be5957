"""What tells apart the runs of one algorithm on one instance: parameters, and then replicates."""

import pandas as pd

from analysis.inputs.columns import Columns
from analysis.inputs.headings import is_headed
from analysis.inputs.instances import SIZE
from analysis.inputs.measures import measures_of
from analysis.inputs.options import PARAMETERS
from analysis.model.phrases import listed
from analysis.model.spellings import alike, join_spellings

MOST_LEVELS = 100
CELL = ["instance", "algorithm", "t"]


def settle_replicates(columns: Columns, runs: pd.DataFrame, result: str, sections: pd.Series) -> list[str]:
    """Numbers the runs where the table does not. Returns the swept columns."""
    counter = next((name for name in ("replicate", "seed") if name in runs and runs[name].count()), None)
    counter = counter or _counting_steps(columns, runs, result)
    key = [*CELL, *([counter] if counter else [])]
    # Where runs are not numbered, a time or a count of iterations would tell them apart too.
    measures = measures_of(columns.others)
    others = [name for name, each in measures.items() if counter or (each.stem and not each.statistic)]
    swept = columns.named_as("swept")
    for name in ("algorithm", "instance"):
        if alike(runs[name].unique()):
            apart = runs.reset_index(drop=True)  # a wide table has several runs on a line
            columns.table.notes += join_spellings(apart, name, key + (swept or _swept(runs, key, others)))
            runs[name] = apart[name].to_numpy()
    swept = swept or _swept(runs, key, others)
    if foreign := [name for name in swept if name in others]:
        columns.note(f"Took {columns.quoted(foreign)} for swept, since runs differ in nothing else.")
    key += swept
    repeated = runs.duplicated(key)
    if counter:
        cure = f"Give each run its own {counter}, or name what differs with --swept"
        columns.refuse(repeated, f"an earlier row has the same {listed(key)}. {cure}")
    elif result != "rpd" and all(map(SIZE.fullmatch, runs["instance"].unique())):
        columns.refuse(repeated, "an earlier row has the same size. Add a column instance, or replicate")
    elif repeated.any() and _are_budgets(runs, key):
        columns.note("Took the time for the budget t too, since every algorithm has the same few.")
        runs["t"] = runs["cpu_seconds"]
    elif repeated.any():
        is_first = ~runs.assign(section=sections[runs.index].to_numpy()).duplicated([*key, "section"])
        columns.refuse(repeated & is_first, "an earlier section has the same instance. Add a column for that")
        columns.note("No column numbers the runs, so rows of one instance count as its replicates.")
    if counter != "replicate":
        runs["replicate"] = runs.groupby([*CELL, *swept], dropna=False).cumcount().to_numpy() + 1
    return swept


def _counting_steps(columns: Columns, runs: pd.DataFrame, result: str) -> str | None:
    """Takes a column such as "iteration" for the replicate if it counts up and some result gets worse.

    In a log of progress, results never get worse. Returns "replicate", or None if there is no such column.
    """
    groups = runs.reset_index(drop=True).groupby(CELL, dropna=False)
    for name in columns.others:
        if not is_headed(name, "step") or not pd.api.types.is_numeric_dtype(runs[name]):
            continue
        steps = groups[name].diff().dropna()
        counts_up = len(steps) > 0 and (steps == 1).all()
        if counts_up and (groups[result].diff() > 0).any():
            columns.note(f"Took {columns.quoted([name])} for the replicate.")
            columns.drop(name)
            runs["replicate"] = runs.pop(name)
            return "replicate"
        if counts_up or groups[name].nunique().max() > MOST_LEVELS:
            doubt = f"it has a row for each {name}, as a log of progress has. Keep each run's last row."
            raise columns.question(f"{doubt} Or is each a run?", ("replicate", [name]), ("swept", [name]))
    return None


def _are_budgets(runs: pd.DataFrame, key: list[str]) -> bool:
    if "cpu_seconds" not in runs or runs["t"].notna().any() or runs.duplicated([*key, "cpu_seconds"]).any():
        return False
    times = runs["cpu_seconds"].nunique()
    return runs.groupby(key, dropna=False).ngroups * times == len(runs) > 2 * times


def _swept(runs: pd.DataFrame, key: list[str], others: list[str]) -> list[str]:
    """The swept columns: built-in parameters that vary on one instance, and `others` that tell runs apart."""
    by_instance = runs.groupby(["algorithm", "instance"])
    ours = [name for name in PARAMETERS if name in runs and by_instance[name].nunique(dropna=False).max() > 1]
    return ours + telling_apart(runs, [*key, *ours], others)


def telling_apart(runs: pd.DataFrame, key: list[str], names: list[str]) -> list[str]:
    """The columns among `names` that tell apart runs with the same `key`."""
    found: list[str] = []
    for name in names:
        helps = runs.duplicated([*key, *found, name]).sum() < runs.duplicated([*key, *found]).sum()
        if helps and _is_crossed(runs, name, "replicate" in key or "seed" in key):
            found.append(name)
    return found


def _is_crossed(runs: pd.DataFrame, name: str, numbered: bool) -> bool:
    """Whether a column is a parameter: its values recur on instance after instance, unlike measurements."""
    reach = runs.groupby(name)["instance"].nunique()
    instances = runs["instance"].nunique()
    # Where runs are not numbered, any measurement tells them apart, so a level must be seen to come back.
    comes_back = numbered or reach.mean() > 1 or len(reach) <= runs.index.nunique() / 2
    return 1 < len(reach) <= MOST_LEVELS and reach.mean() > instances / 2 and comes_back
