"""Finds the failed runs of a table, however it marks them, and results too odd to be real."""

import pandas as pd

from analysis.inputs.columns import Columns
from analysis.inputs.headings import role_of
from analysis.model.phrases import listed
from analysis.model.statuses import FAILED, STATUSES


def blank_placeholders(columns: Columns) -> None:
    """Empties a result of -1, a solver's "no solution", if a status beside it shows that it is no mistake."""
    if "status" in columns:
        has_status = ~columns.cells["status"].str.lower().isin(["", "ok"])
        cells = columns.cells[names := columns.candidates]
        columns.cells[names] = cells.mask(cells.isin(["-1", "-1.0"]).mul(has_status, axis=0), "")


def settle_statuses(columns: Columns, runs: pd.DataFrame) -> None:
    if "status" in runs:
        words = runs["status"].str.lower().replace("", "ok")
        words = words.replace({word: FAILED for word in words.unique() if role_of(word, "failure")})
        runs["status"] = words.where(words.isin(STATUSES), "ok")
        if others := sorted(set(words.unique()) - set(STATUSES)):
            columns.note(
                f"Runs with the status {listed(map(repr, others), 'or')} count, if they have a result."
            )


def settle_outliers(columns: Columns, runs: pd.DataFrame, name: str) -> None:
    """Counts a result of 0 as a failure, and notes outliers. Not for objectives where 0 is usual.

    One far too low value would become the best, and one far too high would swamp a mean.
    """
    if (zero := (runs[name] == 0) & (runs.groupby("instance")[name].transform("max") > 0)).any():
        columns.note(f"A result of 0 counts as a failed run: {columns.where(zero)}.")
        runs[name] = runs[name].mask(zero.to_numpy())
    by_instance = runs.groupby("instance")[name]
    if (low := runs[name] < by_instance.transform("median") / 2).any():
        columns.note(f"Check {columns.where(low)}: a result is under half of its instance's usual.")
    if (high := runs[name] > 5 * by_instance.transform("median")).any():
        columns.note(f"Check {columns.where(high)}: a result is over five times its instance's usual.")
