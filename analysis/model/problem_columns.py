"""The columns that say which problem a run is of, and the names of the problems that they tell apart."""

import re
from collections.abc import Iterable
from itertools import chain, count

import pandas as pd

from analysis.model.phrases import plain
from analysis.model.statuses import BY_INSTANCE, FURTHER_COLUMNS, PROBLEM, PROBLEM_COLUMNS
from nifsp.objectives import OBJECTIVES
from nifsp.shops import SHOPS

NONE = ("0", "no", "none", "false", "-")
MOST_LEVELS = 20


def stated_keys(runs: pd.DataFrame) -> pd.DataFrame:
    """The columns that state each run's problem, as text, by row number.

    A column that only has such a name, such as a run's total of setups, is left out.
    """
    present = [name for name in (PROBLEM, *PROBLEM_COLUMNS, *FURTHER_COLUMNS) if name in runs]
    keys = pd.DataFrame({name: _texts(runs[name]) for name in present}, range(len(runs)))
    instances = _instances(runs)
    for name in {*FURTHER_COLUMNS} & {*keys}:
        keys[name] = as_keys(keys[name])
        if (keys[name] == "").all() or not _comes_back(keys[name], instances):
            del keys[name]
    rules = {*keys.get("shop", ()), *keys.get("objective", ())} - {"", *SHOPS, *OBJECTIVES}
    if "data" in keys and not rules:  # only a user's rule reads further data
        del keys["data"]
    if PROBLEM in keys and (keys[PROBLEM].str.isdecimal().all() or not _comes_back(keys[PROBLEM], instances)):
        del keys[PROBLEM]  # another name or a number of the instance
    return keys


def as_keys(cells: pd.Series) -> pd.Series:
    """The values of a key such as setups in one spelling: "50.0" becomes "50", and "none" becomes empty."""
    texts = cells.str.replace(r"^(\d+)\.0+$", r"\1", regex=True)
    return texts.mask(texts.str.lower().isin(NONE), "")


def problem_of_each(runs: pd.DataFrame) -> pd.Series | None:
    """Each row's problem, named by the keys in which the problems differ. None if there is one problem."""
    keys, instances = stated_keys(runs), _instances(runs)
    groups, telling = pd.Series(0, keys.index), []
    for name in keys:
        cells = keys[name].replace("", None) if name in PROBLEM_COLUMNS else keys[name]
        # Each instance may have no-idle machines and due dates of its own.
        within = [groups, instances] if name in ("no_idle", "due_factor") else [groups]
        is_in_name = name == "objective" and PROBLEM not in telling and cells.nunique() > 1
        if is_in_name or cells.groupby(within).nunique().max() > 1:
            telling.append(name)
            groups = keys.groupby(telling, sort=False).ngroup()
    if not telling:
        return None
    problems = keys[telling].drop_duplicates().to_dict("records")
    names = ["-".join(_word(str(key), text) for key, text in one.items() if text) for one in problems]
    return groups.map(dict(enumerate(kept_apart(name or "plain" for name in names))))


def names_only_sets(runs: pd.DataFrame) -> bool:
    """Whether the column problem just sorts the instances of one problem, as into small and large."""
    if PROBLEM not in runs or runs[PROBLEM].groupby(_instances(runs).to_numpy()).nunique().max() > 1:
        return False
    return problem_of_each(runs.drop(columns=PROBLEM)) is None


def folder_names(names: Iterable[str]) -> list[str]:
    return kept_apart(re.sub(r"[^\w.-]+", "-", name)[:60].strip(".-") or PROBLEM for name in names)


def kept_apart(names: Iterable[str]) -> list[str]:
    """The names made distinct: a repeat, whatever its case, gets a number, as in "name-2"."""
    found: dict[str, str] = {}
    for name in names:
        numbered = (f"{name}-{number}" for number in count(2))
        free = next(one for one in chain([name], numbered) if one.casefold() not in found)
        found[free.casefold()] = free
    return list(found.values())


def _texts(column: pd.Series) -> pd.Series:
    return pd.Series(list(map(plain, column.tolist())), dtype=object).mask(column.isna().to_numpy(), "")


def _instances(runs: pd.DataFrame) -> pd.Series:
    return pd.Series(runs["instance"].to_numpy() if "instance" in runs else 0, range(len(runs)))


def _comes_back(cells: pd.Series, instances: pd.Series) -> bool:
    """Whether the values recur across instances, as a problem's do, unlike measurements or instance names."""
    reach = instances.groupby(cells).nunique()
    if len(reach) <= 1 or instances.nunique() == 1:
        return True
    return reach.mean() > 1 and (len(reach) <= MOST_LEVELS or cells.name == PROBLEM)


def _word(key: str, text: str) -> str:
    if key in (PROBLEM, "shop", "objective"):
        return text
    return key if text == BY_INSTANCE else f"{key.removesuffix('_factor')}{text}"
