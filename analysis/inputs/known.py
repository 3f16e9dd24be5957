"""Best known values that stand in a table of runs: as a column, or as the rows of one "algorithm"."""

import pandas as pd

from analysis.inputs.columns import Columns
from analysis.inputs.headings import consists_of, means_best_known, role_of
from analysis.inputs.measures import BEST, MEAN, RPD, Measures, measures_of
from nifsp.objectives import OBJECTIVES


def name_best_known(columns: Columns) -> None:
    """Keeps one column of best known values, so that none of them competes as an algorithm."""
    found = [name for name in columns.others if means_best_known(name)]
    figures = measures_of(
        [name for name in columns.candidates if name not in found and columns.is_numeric(name)]
    )
    bounds = [name for name in found if not figures or consists_of(name, "value", beside=["best"])]
    found = [name for name in found if name not in bounds]
    # An exact solver calls its result the upper bound.
    if "algorithm" not in columns or any(
        each.is_result(*OBJECTIVES) and each.quantity != RPD for each in figures.values()
    ):
        found += bounds
    for name in found:
        is_flag = {*columns.filled(name)} <= {"0", "1"}  # "optimal" may be a yes or no
        if "best_known" not in columns and columns.is_numeric(name) and not is_flag:
            columns.rename(name, "best_known")
    columns.leave_out(*found)


def settle_best_known(
    columns: Columns, results: Measures, chosen: Measures, values: pd.DataFrame | None
) -> None:
    """Takes a column "Best" for the best known values if it is mostly the lowest. RPDs need none.

    `values` holds the results of the `chosen` columns, and is None if they are RPDs.
    """
    is_wide = any(each.stem for each in chosen.values()) and "algorithm" not in columns
    is_single = not any(each.stem or each.statistic or each.replicate for each in chosen.values())
    for name, each in results.items():
        fits = each.statistic != MEAN if is_wide else is_single and each.statistic == BEST
        if (
            fits
            and not each.stem
            and each.quantity != RPD
            and values is not None
            and "best_known" not in columns
        ):
            is_lowest = columns.numbers(name, signed=True) <= values.min(axis=1)
            if is_lowest.mean() > 0.5 and columns.is_fixed(name):
                columns.rename(name, "best_known")
    if "best_known" in columns and values is not None and columns.is_fixed("best_known"):
        columns.note(f"Took {columns.quoted(['best_known'])} for the best known values.")
    else:
        columns.leave_out("best_known")


def without_reference_rows(columns: Columns, runs: pd.DataFrame, result: str) -> pd.DataFrame:
    """The rows of an "algorithm" such as BKS become the column best_known."""
    names = runs["algorithm"].unique()
    found = [name for name in names if means_best_known(name) and not role_of(name, "doubtful")]
    if result == RPD or "best_known" in runs or len(found) != 1 or len(names) == 1:
        return runs
    theirs = runs["algorithm"] == found[0]
    lowest = runs[theirs].groupby("instance")[result].min()
    columns.note(f"Took {found[0]!r} for the best known values.")
    return runs.assign(best_known=runs["instance"].map(lowest).to_numpy())[~theirs].copy()
