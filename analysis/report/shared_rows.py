"""A table of facts about one problem or several, which says once what they have in common."""

from collections.abc import Iterable, Mapping

import pandas as pd

from analysis.model.statuses import PROBLEM
from analysis.report.column_kinds import words
from analysis.report.exhibits import Column


def stacked(rows: Mapping[str, Iterable[tuple]], headings: list[str]) -> pd.DataFrame:
    """One table of the rows of all problems. If there are several, its first column names the problem."""
    named = [(problem, *row) for problem, own in rows.items() for row in own]
    table = pd.DataFrame(named, columns=[PROBLEM, *headings], dtype=object)
    return table if len(rows) > 1 else table[headings]


def once_for_all(cells: pd.DataFrame, keys: list[str]) -> tuple[pd.DataFrame, list[Column]]:
    """The distinct rows, together where they agree in `keys`; and a column of their problems, if needed."""
    if PROBLEM not in cells:
        return cells, []
    every = cells[PROBLEM].nunique()
    alike = cells.groupby(list(cells.columns.drop(PROBLEM)), sort=False)[PROBLEM]
    rows = alike.agg(lambda names: "each" if names.nunique() == every else ", ".join(names)).reset_index()
    for depth in range(len(keys), 0, -1):
        rows = rows.iloc[rows.groupby(keys[:depth], sort=False).ngroup().argsort(kind="stable")]
    return rows, [] if (rows[PROBLEM] == "each").all() else [words("Problem", rows[PROBLEM])]
