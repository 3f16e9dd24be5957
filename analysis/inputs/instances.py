"""Which instance each row of a table is about, and which rows are about none."""

import re

import numpy as np
import pandas as pd

from analysis.inputs.columns import Columns
from analysis.inputs.headings import KEYS, consists_of, is_headed, roles_in
from analysis.inputs.measures import BEST, MEAN, RPD, TIME
from nifsp.errors import InputError
from nifsp.formats.headings import plain

SIZE = re.compile(r"(\d+)\s*[x×*]\s*(\d+)", re.IGNORECASE)


def name_instances(columns: Columns) -> None:
    """Renames a suitable column to `instance`, if the table has no such column."""
    if "instance" in columns:
        return
    first = [name for name in columns.cells if name not in (*columns.texts, *columns.named)][:2]
    worded = [name for name in first if columns.filled(name) and not columns.is_numeric(name)]
    headed = [name for name in first if re.search(r"(?:instance|problem)s?(?:no|number)?$", plain(name))]
    counting = [name for name in first[:1] if not plain(name) or is_headed(name, "counter")]
    if found := worded or headed or ["size"] * ("size" in columns) or counting:
        columns.note(f"Took the column {columns.quoted(found[:1])} for the instances.")
        columns.rename(found[0], "instance")


def skip_summaries(columns: Columns) -> None:
    """Skips rows of averages or totals, which spreadsheets have at the end and below groups of rows."""
    cells = columns.cells
    summary = pd.Series(False, cells.index)
    for name in {*KEYS, "replicate", "t", *cells.columns[:1]} & {*cells}:
        summary |= cells[name].isin([text for text in cells[name].unique() if _sums_up(text, name)])
    # A row with an algorithm, and a replicate that other rows have, is a run whatever its names.
    if "replicate" in columns:
        numbered = cells["replicate"].str.isdecimal().astype(bool) & (cells.get("algorithm", "?") != "")
        summary &= ~(numbered & (cells["replicate"].isin(cells["replicate"][~summary]) | summary.all()))
    summary.iloc[-1] |= _is_unnamed_summary(columns, cells[~summary])
    if summary.all():
        raise InputError(f"{columns.table.name} has only summaries, and no row for an instance.")
    columns.skip(summary, "a summary of others")


def skip_remarks(columns: Columns) -> pd.Series:
    """Skips footnotes and the titles of sections. Returns the section of each row that stays."""
    alone = (columns.cells.iloc[:, 1:] == "").all(axis=1) & (columns.cells.iloc[:, :1] != "").all(axis=1)
    if alone.all():
        raise InputError(f"{columns.table.name} has no results. Add a column makespan.")
    columns.skip(alone, "no result")
    return alone.cumsum()[~alone]


def _sums_up(text: str, column: str) -> bool:
    if column == "algorithm":
        return consists_of(text, MEAN, "total")
    words = roles_in(text)
    has_mean = any(roles & {MEAN, "total"} for roles in words[:1] + words[-1:])
    return has_mean or consists_of(text, "summary", "spread", BEST, RPD, TIME)


def complete_names(columns: Columns) -> None:
    """Fills merged cells, and tells apart the instances that are numbered anew in each size or set."""
    if "instance" not in columns and "jobs" not in columns:
        return
    sets = ["size"] * ("size" in columns) + [name for name in columns.others if is_headed(name, "set")]
    for name in ("instance", "algorithm", "jobs", "machines", *sets):
        if name in columns:
            fill_down(columns, name)
    cells = columns.cells
    if "instance" not in columns:
        columns.note("No column names the instances, so each size counts as one.")
        cells["instance"] = _sizes(columns)
    columns.refuse(cells["instance"] == "", "the instance is empty")
    source = cells["size"] if "size" in columns else cells["instance"]
    if "jobs" not in columns and all(found := [SIZE.fullmatch(text) for text in source.unique()]):
        for group, name in enumerate(("jobs", "machines"), 1):
            cells[name] = source.map({match.string: match[group] for match in found if match})
    for qualifier in [*(cells[name] for name in sets), *([_sizes(columns)] if "jobs" in columns else [])]:
        if qualifier[qualifier != ""].groupby(cells["instance"]).nunique().max() > 1:
            cells["instance"] = qualifier + " " + cells["instance"]
            columns.note(
                "One name stands for instances of several sizes or sets, so they are named as "
                f"{cells['instance'].iloc[0]!r} is."
            )
    columns.drop(*sets)


def _sizes(columns: Columns) -> pd.Series:
    jobs = columns.cells["jobs"]
    return (jobs + "x" + columns.cells["machines"]).where(jobs != "", "") if "machines" in columns else jobs


def _is_unnamed_summary(columns: Columns, cells: pd.DataFrame) -> bool:
    """Whether the last row has no name, and holds the means or the sums of the columns."""
    if "instance" not in columns or len(cells) < 3 or cells["instance"].iloc[-1]:
        return False
    numbers = cells.apply(lambda column: pd.to_numeric(column.str.replace(",", "."), errors="coerce"))
    last = numbers.iloc[-1].dropna()
    above = numbers.iloc[:-1][last.index]
    return len(last) > 0 and any(
        np.allclose(last, total, 0.001, 0.01) for total in (above.mean(), above.sum())
    )


def fill_down(columns: Columns, name: str) -> None:
    """Fills the column's empty cells from above, if its names look like merged cells over groups of rows."""
    column = columns.cells[name]
    named = (column != "").to_numpy()
    if named[0] and not named[-1] and len(named) > 2 and not (named[1:] & named[:-1]).any():
        columns.cells[name] = column.where(named).ffill()
        columns.note(f"An empty cell under {columns.quoted([name])} repeats the one above it.")
