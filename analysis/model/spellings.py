"""Names that differ only in case, spacing, a last full stop or Unicode form, such as "Ta001" and "ta001"."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

import pandas as pd

from analysis.model.phrases import listed
from nifsp.sets.published import usual_name


def folded(name: str) -> str:
    return "".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")


def usual_key(name: str) -> str:
    """A key that is the same for all usual spellings of an instance, such as "data/Tai1.txt" and "ta001"."""
    bare = re.sub(r"^.*[/\\]|\.(?:txt|fsp|dat)$", "", folded(name))
    number = re.fullmatch(r"tai?_?(\d{1,3})", bare)
    return f"ta{int(number[1]):03}" if number else usual_name(bare) or bare


def as_ours(names: pd.Series, ours: pd.Index) -> pd.Series:
    """The names as `ours` spells them, so "TA001.txt" becomes "ta001", unless the match is ambiguous."""
    counts, exact = Counter(map(usual_key, ours)), set(names)
    spelling = {usual_key(name): name for name in ours if counts[usual_key(name)] == 1 and name not in exact}
    return pd.Series([spelling.get(usual_key(name), name) for name in names], names.index, dtype=str)


def alike(names: Iterable[str]) -> list[list[str]]:
    """The groups of two or more of these distinct names that a reader would take for one."""
    groups = defaultdict(list)
    for name in names:
        groups[folded(name)].append(name)
    return [group for group in groups.values() if len(group) > 1]


def in_quotes(groups: Iterable[list[str]]) -> str:
    return listed((" / ".join(map(repr, group)) for group in groups), most=4)


def join_spellings(runs: pd.DataFrame, column: str, key: Sequence[str]) -> list[str]:
    """Gives like names their commonest spelling, and says so.

    Names that each have a run with the same `key` may well be two things, so they stay apart.
    """
    groups = alike(runs[column].value_counts().index)
    commonest = {name: group[0] for group in groups for name in group}
    trial = runs[runs[column].isin(list(commonest))].drop_duplicates(key)
    trial[column] = trial[column].map(commonest)
    clashing = set(trial[column][trial.duplicated(key)])
    if not (groups := [group for group in groups if group[0] not in clashing]):
        return []
    runs[column] = runs[column].map({name: g[0] for g in groups for name in g}).fillna(runs[column])
    return [f"Taken for spellings of one {column}: {in_quotes(groups)}."]
