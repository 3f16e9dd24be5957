"""A table of best known values, from any CSV or xlsx file."""

from collections.abc import Collection
from os import PathLike

import numpy as np
import pandas as pd

from analysis.inputs.columns import Columns
from analysis.inputs.headings import consists_of, means_best_known
from analysis.inputs.instances import name_instances, skip_summaries
from analysis.inputs.options import Options
from analysis.inputs.problems import Told, name_problem_column, take_problems, told_by
from analysis.model.phrases import plain
from analysis.model.problem import Problem
from analysis.model.problem_columns import as_keys
from analysis.model.statuses import BY_INSTANCE, FURTHER_COLUMNS, PROBLEM, PROBLEM_COLUMNS
from nifsp.errors import InputError
from nifsp.formats import without_advice

TEXTS = ("instance", "fingerprint", "sequence", "source")
NUMBERS = ("value", "lower_bound")
ROLES = (*TEXTS, *NUMBERS, *PROBLEM_COLUMNS, "setups", "releases", "without", "jobs", "machines", "size")


def read_best_known(
    path: str | PathLike, problem: Problem, fingerprints: Collection[str]
) -> tuple[pd.DataFrame, list[str]]:
    """The rows that may be of this problem, and what was assumed.

    `fingerprints` are the study's. Each column of TEXTS and NUMBERS is there, empty where the file lacks it.
    """
    notes: list[str] = []
    with without_advice(notes):
        columns = Columns(path, ROLES, TEXTS, Options())
        name_instances(columns)
        if "instance" not in columns:
            raise InputError(f"{columns.table.name} has no column 'instance'.")
        skip_summaries(columns)
        columns.refuse(columns.cells["instance"] == "", "the instance is empty")
        _keep_problem(columns, problem, fingerprints)
        signed, noun = problem.criterion.can_be_negative, f"best known {problem.objective}"
        values = columns.numbers(_value_column(columns, problem), noun, signed=signed)
        if not problem.criterion.can_be_zero:
            columns.refuse(values == 0, f"a {noun} of 0 gives no RPD. Leave it empty")
        bounds = columns.numbers("lower_bound", signed=signed) if "lower_bound" in columns else np.nan
        notes += columns.notes
    texts = {name: columns.cells.get(name, "") for name in TEXTS}
    table = pd.DataFrame({"value": values, "lower_bound": bounds, **texts})
    kinds = dict.fromkeys(NUMBERS, float) | dict.fromkeys(TEXTS, str)
    return table.astype(kinds).reset_index(drop=True), notes


def _keep_problem(columns: Columns, problem: Problem, fingerprints: Collection[str]) -> None:
    name_problem_column(columns)
    cells, blank = columns.cells, pd.Series("", columns.cells.index)
    names = cells.get(PROBLEM, blank)
    is_named = problem.name is not None and problem.name in set(names)
    told = take_problems(columns)
    states_problems = any(map(any, told.unique()))
    # A fingerprint covers the other keys, however they are spelled.
    agreeing = pd.Series(True, cells.index)
    for name, ours in (("no_idle", problem.no_idle), ("due_factor", problem.due_factor)):
        if name in columns and ours not in (None, BY_INSTANCE):
            agreeing &= columns.typed(name).map(plain).isin(["", plain(np.nan), plain(ours)])
    for key in FURTHER_COLUMNS:
        ours = problem.changes.get(key)
        if (key in columns and (ours or key != "data")) or (ours and states_problems):
            agreeing &= as_keys(cells.get(key, blank)).isin([ours] if ours else ["", BY_INSTANCE])
        elif ours and not is_named:
            columns.note(f"It has no column {key}, so its values are taken to be of the runs' problem.")
    fitting = names == problem.name if is_named else agreeing
    fitting |= cells.get("fingerprint", blank).isin(list(fingerprints))
    if problem.stated or not is_named:
        fitting &= told.map(Told(problem.shop, problem.objective).fits)
    assumed = "" if problem.stated or is_named else ". The runs name no shop; name it with --shop"
    changes = "".join(f", {key} {value}" for key, value in problem.changes.items())
    columns.skip(~fitting, f"not of the {problem.shop} shop's {problem.objective}{changes}{assumed}")


def _value_column(columns: Columns, problem: Problem) -> str:
    """The column of best known values: one whose heading names this problem, or no problem.

    A column of makespans is never taken for another objective.
    """
    ours = problem.objective
    headed = {name: told for name in columns.others if (told := told_by(name))}
    general = ["value"] * ("value" in columns) + list(filter(means_best_known, columns.others))
    general += [name for name in columns.others if consists_of(name, "best", "value", beside=[ours])]
    if "no_idle" in columns and not general and all(told.shop for told in headed.values()):
        headed["no_idle"] = Told("no-idle")  # beside a column of values, it lists machines
    fitting = [name for name, told in headed.items() if told.fits(Told(problem.shop, problem.objective))]
    if found := sorted(dict.fromkeys([*fitting, *general]), key=lambda name: not columns.is_numeric(name)):
        if found[1:] and found[1] != "value":
            columns.note(
                f"Took the values from {columns.quoted(found[:1])}, not {columns.quoted(found[1:])}."
            )
        return found[0]
    others = [name for name in columns.candidates if name not in headed and columns.is_numeric(name)]
    if len(others) == 1 or "objective" in others:
        name = others[0] if len(others) == 1 else "objective"
        columns.note(f"Took {columns.quoted([name])} for the best known values.")
        return name
    raise InputError(
        f"{columns.table.name} has no column 'value' or {problem.objective!r}, for the best known values "
        f"of the {problem.shop} shop's {problem.objective}."
    )
