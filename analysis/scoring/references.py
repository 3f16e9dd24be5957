"""The tables that a study's results are held against, and which of their rows are about its instances."""

import os
from dataclasses import dataclass, field
from functools import cache, lru_cache
from os import PathLike
from pathlib import Path

import pandas as pd

from analysis.inputs.best_table import NUMBERS, TEXTS, read_best_known
from analysis.model.conditions import STAND_IN_PREFIX
from analysis.model.phrases import listed, plain
from analysis.model.problem import Problem
from analysis.model.spellings import as_ours, usual_key
from analysis.model.statuses import PROBLEM_COLUMNS
from analysis.model.study import Study
from nifsp.errors import InputError
from nifsp.problem.instance import Instance
from nifsp.sets import catalog
from nifsp.sets.generated import ruiz_like
from nifsp.sets.known import known_values
from nifsp.wording import counted

BY_NAME = "built-in"  # given in place of a file, it matches the built-in values by name


@dataclass(frozen=True)
class Reference:
    """A table of best known values. `rows` has the columns TEXTS and NUMBERS. The built-in one has no `name`.

    `by_name` is the user's word that the study's names mean the built-in instances.
    """

    rows: pd.DataFrame
    name: str | None = None
    notes: list[str] = field(default_factory=list)
    by_name: bool = False


def choose_reference(study: Study, best_known: str | PathLike | None, *, built_in: bool) -> Reference:
    """The file that was given, or else the runs' own column, or else the built-in values."""
    if best_known is not None and os.fspath(best_known) == BY_NAME and not os.path.exists(best_known):
        assumed = (
            "The runs name no shop, so the built-in values are the no-idle shop's; --shop names another."
        )
        if _has_other_data(study):
            refused = (
                "No built-in value is matched by name, as these runs' problem gives the instances other data."
            )
            return Reference(built_in_rows(study, True), notes=[refused])
        return Reference(
            _built_in_of_problem(study), notes=[assumed] * (not study.problem.stated), by_name=True
        )
    if best_known is not None:
        rows, notes = read_best_known(best_known, study.problem, study.fingerprints.values())
        return Reference(rows, Path(best_known).name, notes)
    if "best_known" in study.runs and "best_known" not in study.swept:
        values = study.runs.groupby(study.runs["instance"].astype(str))["best_known"].min()
        usable = values.dropna() if study.problem.criterion.can_be_zero else values[values > 0]
        rows = usable.rename("value").reset_index()
        return Reference(_typed(rows), "the table's own best known values")
    if built_in and not study.fingerprints and study.problem.stated and not _has_other_data(study):
        names = study.runs["instance"].astype(str).unique()
        if not set(map(usual_key, names)).isdisjoint(map(usual_key, _built_in_of_problem(study)["instance"])):
            hint = (
                "nifsp has best known values for instances of these names, but a table of runs does not show "
                f"that the times are the same. If they are, use --best-known {BY_NAME}."
            )
            return Reference(built_in_rows(study, built_in), notes=[hint])
    return Reference(built_in_rows(study, built_in))


def _has_other_data(study: Study) -> bool:
    """Whether the study's instances differ from their built-in namesakes. Only the first is checked."""
    problem = study.problem
    if not problem.further:
        return problem.due_factor is not None
    return not any(namesake(str(name), problem) for name in study.runs["instance"][:1])


@lru_cache(maxsize=8)  # a table of setups is large
def namesake(name: str, problem: Problem) -> Instance | None:
    """The built-in instance of this name in this problem, unless that needs data which it lacks."""
    if problem.changes or not problem.is_built_in:
        return None
    try:
        if not (found := catalog.built_in(usual_key(name))):
            return None
        posed = found.instance.with_problem(**{key: getattr(problem, key) for key in PROBLEM_COLUMNS})
    except InputError:  # its set is not installed, or the problem needs more than its times
        return None
    return posed if {key for key, _ in problem.further} <= {*posed.fields_in_force} else None


def built_in_rows(study: Study, wanted: bool) -> pd.DataFrame:
    """The built-in rows for the study's times and problem, under its names.

    Names prove nothing: another file's "ta001" may have other times.
    """
    if not wanted or not study.fingerprints:
        return _typed(pd.DataFrame())
    ours = pd.DataFrame(study.fingerprints.items(), columns=["instance", "fingerprint"], dtype=str)
    return ours.merge(_built_in_of_problem(study).drop(columns="instance"), on="fingerprint")


def _built_in_of_problem(study: Study) -> pd.DataFrame:
    return _built_in(study.problem.shop, study.problem.objective)


@cache
def _built_in(shop: str, objective: str) -> pd.DataFrame:
    return _typed(
        pd.DataFrame([row for row in known_values() if (row.shop, row.objective) == (shop, objective)])
    )


def _typed(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows.reindex(columns=[*TEXTS, *NUMBERS]).astype(dict.fromkeys(NUMBERS, float))
    return rows.assign(**{name: rows[name].astype(object).fillna("").astype(str) for name in TEXTS})


def applicable(study: Study, table: pd.DataFrame, reference: Reference) -> tuple[pd.DataFrame, list[str]]:
    """A row of the reference for each instance in `table`, by its data where both sides know it."""
    given = reference.rows
    ours = table[["fingerprint", "lower_bound"]].add_prefix("our_").reset_index()
    ours = ours.astype({"instance": str, "our_fingerprint": str})
    by_data = ours.merge(
        given[given["fingerprint"] != ""].drop(columns="instance"),
        left_on="our_fingerprint",
        right_on="fingerprint",
    )
    named = ours.merge(given.assign(instance=as_ours(given["instance"], table.index)), on="instance")
    comparable = (named["fingerprint"] != "") & (named["our_fingerprint"] != "")
    other_data = named[comparable & (named["fingerprint"] != named["our_fingerprint"])]
    named = named[~comparable]
    disguised = _disguised(study, named)
    rows = pd.concat(
        [by_data.assign(by_name=False), named[~disguised].assign(by_name=True)], ignore_index=True
    )
    _refuse_rivals(rows, reference)
    impossible = rows["value"] < rows["our_lower_bound"]

    notes = [
        f"Not applied: the reference values of {counted(refused['instance'].nunique(), 'instance')} "
        f"({listed(refused['instance'].unique(), most=4)}), {cause}."
        for refused, cause in (
            (other_data, "which belong to other times under the same name, or to another problem"),
            (named[disguised], "which are stand-ins under another set's names"),
            (rows[impossible], "which are below a lower bound, so belong to other data or another problem"),
        )
        if len(refused)
    ]
    if len(empty := rows["instance"][rows.groupby("instance")["value"].transform("count") == 0].unique()):
        notes.append(
            f"The table of best known values gives no {study.problem.objective} for "
            f"{listed(empty, 'or', most=4)}, so the study's own best counts there."
        )
    rows = rows[~impossible]
    lowest = rows.sort_values(["value", "by_name"]).drop_duplicates("instance").set_index("instance")
    lowest["lower_bound"] = rows.groupby("instance")["lower_bound"].max()
    return lowest.reindex(table.index), notes


def _refuse_rivals(rows: pd.DataFrame, reference: Reference) -> None:
    """Refuses two values for an instance without a shared fingerprint: one may be another problem's."""
    valued = rows.dropna(subset="value")
    for name, rivals in valued[valued.duplicated("instance", keep=False)].groupby("instance"):
        if rivals["value"].nunique() > 1 and (
            rivals["fingerprint"].nunique() > 1 or not all(rivals["fingerprint"])
        ):
            raise InputError(
                f"{reference.name} has {len(rivals)} rows for the instance {name!r}, with the values "
                f"{listed(map(plain, rivals['value']))}. Keep one, or add the columns shop and objective "
                "to say which problem each is of."
            )


def _disguised(study: Study, named: pd.DataFrame) -> pd.Series:
    """Which of these instances are stand-ins, though their names do not say so."""
    renamed = ~named["instance"].str.startswith(STAND_IN_PREFIX)
    if study.stand_in or not (renamed & (named["our_fingerprint"] != "")).any():
        return renamed & study.stand_in
    return renamed & named["our_fingerprint"].isin([recipe.build().fingerprint for recipe in ruiz_like()])
