"""Brings one source's runs in line with those of the sources before it: instances, t and algorithms."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd

from analysis.model.conditions import Conditions
from analysis.model.keys import KEY_COLUMNS
from analysis.model.phrases import at_t, label, listed, listed_budgets
from analysis.model.runs import checked_runs, is_start, result_column
from analysis.model.spellings import as_ours
from analysis.model.study import BY_INSTANCE_NAME, Study
from nifsp.errors import InputError
from nifsp.wording import counted

SIZE = ["jobs", "machines"]


def aligned(study: Study, earlier: Study) -> Study:
    """`study` with its instances, t and algorithms matched to `earlier`. Its notes gain what was assumed."""
    for step in (_with_their_instances, _at_their_t, _without_repeats, _with_own_names):
        study = step(study, earlier)
    return study


def with_tables(study: Study, change: Callable[[pd.DataFrame], pd.DataFrame], *notes: str) -> Study:
    """The study with `change` applied to its runs and to their traces, and with `notes` added."""
    tables: dict[str, Any] = {name: getattr(study, name) for name in ("runs", "checkpoints", "anytime")}
    changed: dict[str, Any] = {name: change(table) for name, table in tables.items() if table is not None}
    return replace(study, **changed, notes=[*study.notes, *notes])


def _with_their_instances(study: Study, earlier: Study) -> Study:
    """Names instances as `earlier` does, matching by data, or else by name in any usual spelling."""
    own = pd.Series(study.runs["instance"].unique(), dtype=str)
    names = dict(zip(own, as_ours(own, pd.Index(earlier.runs["instance"].unique())), strict=True))
    by_data = {fingerprint: name for name, fingerprint in earlier.fingerprints.items()}
    names |= {name: by_data[one] for name, one in study.fingerprints.items() if one in by_data}
    facts: dict[str, Any] = {
        fact: {names.get(name, name): known for name, known in getattr(study, fact).items()}
        for fact in BY_INSTANCE_NAME
    }
    study = with_tables(
        replace(study, **facts), lambda table: table.assign(instance=table["instance"].map(names))
    )
    others = {name for name, one in study.fingerprints.items() if earlier.fingerprints.get(name, one) != one}
    sizes = pd.concat([one.runs.reindex(columns=["instance", *SIZE]) for one in (earlier, study)])
    others |= {
        name for name, differs in (sizes.groupby("instance").nunique() > 1).any(axis=1).items() if differs
    }
    if others:
        raise InputError(
            f"{study.name} and {earlier.name} have other data or another size under one name: "
            f"{listed(sorted(others), most=4)}. Rename the instances, or report on each source alone."
        )
    return study


def _at_their_t(study: Study, earlier: Study) -> Study:
    """Moves the runs to a t of `earlier` if they share none, since algorithms are compared within a t.

    Runs that only add further values of t for the same algorithms stay as they are.
    """
    ours, theirs = (set(one.runs["t"].unique()) for one in (study, earlier))
    if ours & theirs or (any(ours) and _algorithms(study) == _algorithms(earlier)):
        return study

    # Only one t, since a run that stood beside several would count several times in every interval.
    present = earlier.runs.groupby("t")["algorithm"].nunique()
    fullest = present.index[present == present.max()]
    nearest = min(fullest, key=lambda t: abs(t - (max(ours) or fullest.max())))

    def moved(table: pd.DataFrame) -> pd.DataFrame:
        named = table["algorithm"].map(label) + " (" + table["t"].map(at_t) + ")"
        return table.assign(algorithm=named.where(table["t"] > 0, table["algorithm"]), t=nearest)

    if any(ours):  # a budget is a share of its own t
        study = replace(study, budget_label=Conditions.of(study, checked_runs(study)).budget)
    has = f"t = {listed_budgets(ours)}" if any(ours) else "no t"
    note = f"{study.name} has {has}. Its runs are set against those with "
    note += at_t(nearest) if nearest else "no t"
    if any(ours) and not all(map(is_start, _algorithms(study))):
        note += ", which is no comparison at equal time"
    elif len(fullest) > 1 and not any(ours):
        note += ", the largest; a column t chooses another"
    return with_tables(study, moved, f"{note}.")


def _without_repeats(study: Study, earlier: Study) -> Study:
    """Drops an algorithm's runs that `earlier` has too, if all with the same keys have the same results."""
    both = _namesakes(study, earlier)
    result = result_column(study)
    is_same = (both[result] == both[f"{result} before"]) | both[[result, f"{result} before"]].isna().all(
        axis=1
    )
    if (study.fingerprints or earlier.fingerprints) and "run before" in both:
        is_same |= both["run"] == both["run before"]  # a timed run that was repeated may end otherwise
    again = both[is_same.groupby(both["algorithm"]).transform("all").astype(bool)]
    if again.empty:
        return study

    def unrepeated(table: pd.DataFrame) -> pd.DataFrame:
        keys = [name for name in _keys(study, earlier) if name in table]
        marked = table[keys].merge(again[keys].drop_duplicates(), "left", indicator=True)
        return table[(marked["_merge"] == "left_only").to_numpy()]

    note = f"Counted once: {counted(len(again), 'run')} of {study.name} that {earlier.name} has too."
    repeated = set(again["instance"])  # a best sequence may belong to a dropped run
    sequences = {name: best for name, best in study.sequences.items() if name not in repeated}
    return with_tables(replace(study, sequences=sequences), unrepeated, note)


def _with_own_names(study: Study, earlier: Study) -> Study:
    """Renames an algorithm that `earlier` has too, unless their runs just complete each other."""
    if not (shared := _algorithms(study) & _algorithms(earlier)):
        return study
    # Runs made outside nifsp do not count as further replicates of runs that nifsp made.
    are_alike = bool(study.fingerprints) == bool(earlier.fingerprints)
    clashing = _namesakes(study, earlier, *[] if are_alike else ["replicate"])
    apart = {*clashing["algorithm"], *(name for name in shared if _differ(study, earlier, name))}
    names = {name: f"{label(name)} ({study.name})" for name in sorted(apart)}
    notes = [
        f"Also in {earlier.name}, {verdict}: {listed(map(label, sorted(group)))} of {study.name}."
        for group, verdict in (
            (apart, "with other results or settings, and so shown apart under the name of its source"),
            (shared - apart, "with other runs, and taken for the same algorithm"),
        )
        if group
    ]
    study = replace(study, algorithms={names.get(name, name): one for name, one in study.algorithms.items()})
    return with_tables(study, lambda table: table.replace({"algorithm": names}), *notes)


def _algorithms(study: Study) -> set[str]:
    return set(study.runs["algorithm"].unique())


def _differ(study: Study, earlier: Study, name: str) -> bool:
    """Whether an algorithm's settings differ. Only those in both count: a later nifsp may list more."""
    ours, theirs = (
        {"base": found.get("base"), **found["parameters"]} if "parameters" in found else {}
        for found in (study.algorithms.get(name, {}), earlier.algorithms.get(name, {}))
    )
    return any(ours[key] != theirs[key] for key in ours.keys() & theirs.keys())


def _keys(study: Study, earlier: Study) -> list[str]:
    return [*KEY_COLUMNS, *(name for name in study.swept if name in earlier.swept)]


def _namesakes(study: Study, earlier: Study, *ignored: str) -> pd.DataFrame:
    """The runs of `study` that have the keys of an earlier run, each joined with that run."""
    keys = [name for name in _keys(study, earlier) if name not in ignored]
    return study.runs.merge(earlier.runs.drop_duplicates(keys), on=keys, suffixes=("", " before"))
