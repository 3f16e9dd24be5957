"""Which rows of a table are of which shop and objective, in the words that the literature uses."""

import re
from typing import NamedTuple

import pandas as pd

from analysis.inputs.columns import Columns
from analysis.inputs.headings import KEYS, consists_of, is_headed, roles_in
from analysis.inputs.instances import fill_down
from analysis.model.phrases import listed
from analysis.model.problem import MAKESPAN
from analysis.model.problem_columns import problem_of_each, stated_keys
from analysis.model.statuses import FURTHER_COLUMNS, PROBLEM
from nifsp.errors import InputError, unknown
from nifsp.formats.headings import plain
from nifsp.objectives import OBJECTIVES
from nifsp.shops import SHOPS


class Told(NamedTuple):
    """What a cell says of the problem. None is what it leaves open."""

    shop: str | None = None
    objective: str | None = None

    def fits(self, wanted: "Told") -> bool:
        return all(None in pair or pair[0] == pair[1] for pair in zip(self, wanted, strict=True))


def told_by(text: str) -> Told | None:
    """The problem that a text like "NW-PFSP" names. None for an unknown one ("SDST-PFSP") or other words."""
    if text in OBJECTIVES:
        return Told(objective=text)
    if text.strip() and not consists_of(text, *SHOPS, *OBJECTIVES, "flow_shop"):
        return None
    roles = set().union(*roles_in(text))
    shop = min(roles & {*SHOPS}, key=_vagueness, default="regular" if "flow_shop" in roles else None)
    return Told(shop, next((name for name in OBJECTIVES if name in roles), None))


def split_problems(columns: Columns, wanted: Told) -> list[tuple[Columns, dict[str, str]]]:
    """The rows of each problem that is wanted, with its keys in place of the columns that tell them."""
    name_problem_column(columns)
    for heading in (PROBLEM, *Told._fields):
        if heading in columns and not columns.is_numeric(heading):
            fill_down(columns, heading)
    keys = columns.cells.filter([PROBLEM] * (PROBLEM in columns.others))
    told = take_problems(columns)
    for kind, name, known in (("shop", wanted.shop, SHOPS), ("objective", wanted.objective, OBJECTIVES)):
        if name and name not in known and ":" not in name and not any(name in one for one in told.unique()):
            raise unknown(kind, name, known)
    if not (fitting := told.map(wanted.fits)).any():
        held = listed(" ".join(filter(None, problem)) or "unnamed" for problem in told.unique())
        raise InputError(f"{columns.table.name} has runs only of other problems: {held}.")
    columns.skip(~fitting, "of another problem")

    further = {plain(name): name for name in columns.others if plain(name) in FURTHER_COLUMNS}
    keys = keys[fitting].assign(
        shop=[wanted.shop or one.shop for one in told[fitting]],
        objective=[wanted.objective or one.objective for one in told[fitting]],
        **{name: columns.cells[name] for name in ("instance", "no_idle", "due_factor") if name in columns},
        **{key: columns.cells[heading] for key, heading in further.items()},
    )
    names, keys = (
        problem_of_each(keys),
        stated_keys(keys).drop(columns=["no_idle", "due_factor"], errors="ignore"),
    )
    columns.drop(*(further.get(str(key), str(key)) for key in keys if key not in Told._fields))

    def stated(rows: pd.DataFrame) -> dict[str, str]:
        return {str(key): text for key in rows if (text := rows[key].max())}

    if names is None:
        return [(columns, stated(keys))]
    return [
        (columns.of_rows((names == name).set_axis(columns.cells.index)), stated(rows))
        for name, rows in keys.groupby(names, sort=False)
    ]


def name_problem_column(columns: Columns) -> None:
    """Renames a heading like "Problem" to `problem`. That is no role, as it may also mean the instance."""
    if PROBLEM not in columns and (found := [name for name in columns.others if plain(name) == PROBLEM]):
        columns.rename(found[0], PROBLEM)


def take_problems(columns: Columns) -> pd.Series:
    """Each row's problem. Drops the columns that state it. An unknown shop or objective keeps its text."""
    names = [name for name in columns.cells if _tells_the_problem(columns, name)]
    if {*Told._fields} <= {*names} and PROBLEM in names:  # then that is only a name
        names.remove(PROBLEM)

    def said(name: str, text: str) -> Told:
        return told_by(text) or (Told(objective=text) if name == "objective" else Told(text))

    keys = list(zip(*(columns.cells[name] for name in names), strict=True)) or [()] * len(columns.cells)
    told = {key: _combined(list(map(said, names, key))) for key in set(keys)}
    if any(each.objective for each in told.values()):  # beside "TCT-PFSP", a plain "PFSP" is the makespan
        told = {key: Told(shop, objective or (shop and MAKESPAN)) for key, (shop, objective) in told.items()}
    columns.drop(*names)
    return pd.Series([told[key] for key in keys], columns.cells.index)


def _tells_the_problem(columns: Columns, name: str) -> bool:
    """Whether a column states the problem, judged by its heading and some cells, or by all its cells."""
    if name in KEYS or name in columns.named or columns.is_numeric(name):
        return False
    known = [text for text in columns.filled(name)[:100] if told_by(text)]
    all_known = len(known) == len(columns.filled(name))
    if not is_headed(name, "problem"):
        return len(known) > 1 and all_known
    speaks_of_shops = re.search(r"(?i)idle|wait|block|fs|perm|shop", " ".join(columns.filled(name)))
    return name in Told._fields or bool(known and (all_known or (speaks_of_shops and "shop" not in columns)))


def _combined(parts: list[Told]) -> Told:
    shop = min((part.shop for part in parts if part.shop), key=_vagueness, default=None)
    return Told(shop, next((part.objective for part in parts if part.objective), None))


def _vagueness(shop: str) -> tuple[bool, bool, bool, str]:
    """A sort key that puts the most specific shop first: one nifsp lacks, then mixed, and regular last."""
    return shop in SHOPS, shop != "mixed", shop == "regular", shop
