"""A panel for each problem, with a row for each algorithm."""

from collections.abc import Callable, Iterator, Mapping
from textwrap import wrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from analysis.model.phrases import label
from analysis.model.statuses import PROBLEM
from analysis.plots.canvas import (
    LONGEST_IN_A_COLUMN,
    ONE_COLUMN,
    TWO_COLUMNS,
    WITH_LEGEND,
    value_rows,
)
from analysis.plots.styles import literal, name_of, styles
from analysis.scoring.problems import Problems
from analysis.scoring.scores import Scores

MOST_PER_ROW = 5


def standings(figure: Figure, problems: Problems, table: pd.DataFrame) -> None:
    """Each mean with its interval, and beside that its rank and the letters of its groups."""
    for scores, rows, ax in _panels(figure, problems, table, "avg", lambda row: True):
        lowest, highest = ax.get_xlim()
        for y, row in enumerate(rows.itertuples()):
            if pd.notna(row.avg):
                is_left = row.avg > (lowest + highest) / 2
                end = np.fmin(row.low, row.avg) if is_left else np.fmax(row.high, row.avg)
                side, offset = ("right", -4) if is_left else ("left", 4)
                ax.annotate(
                    f"{row.rank:.0f} {row.groups}",
                    (end, y),
                    (offset, 0),
                    textcoords="offset points",
                    ha=side,
                    va="center",
                    fontsize="small",
                )
        ax.set_xlabel(f"{scores.measure.mean} (%)")


def differences(figure: Figure, problems: Problems, table: pd.DataFrame, alpha: float) -> None:
    """Each difference from the control with its interval. A significant one has a filled mark."""
    for scores, _, ax in _panels(figure, problems, table, "difference", lambda row: row.p_holm < alpha):
        ax.axvline(0, color="0.3", linewidth=0.8, zorder=1)
        ax.set_xlabel(f"Difference in {scores.measure.mean}")


def size_for(table: pd.DataFrame) -> tuple[float, float]:
    rows, columns = _grid(table)
    names = table["algorithm"].unique()
    lines = max(1 + name_of(name).count("\n") for name in names)
    if columns > 1:
        title = max(len(_title(table, problem)) for problem in table[PROBLEM].unique())
        return _width(table), 0.45 + rows * (0.68 + 0.12 * title + len(names) * (0.05 + 0.12 * lines))
    return _width(table), 1.25 + len(names) * (0.1 + 0.12 * lines)


def _grid(table: pd.DataFrame) -> tuple[int, int]:
    """Rows of equal length, as far as can be. Long names leave room for one panel less."""
    count = table[PROBLEM].nunique()
    most = MOST_PER_ROW - (_has_long_names(table))
    rows = -(-count // most)
    return rows, -(-count // rows)


def _has_long_names(table: pd.DataFrame) -> bool:
    return max(len(label(name)) for name in table["algorithm"]) > LONGEST_IN_A_COLUMN


def _width(table: pd.DataFrame) -> float:
    return {1: ONE_COLUMN, 2: WITH_LEGEND}.get(_grid(table)[1] + _has_long_names(table), TWO_COLUMNS)


def _title(table: pd.DataFrame, problem: str) -> list[str]:
    return wrap(problem, int(11.3 * _width(table)) // _grid(table)[1])


def _panels(
    figure: Figure, problems: Problems, table: pd.DataFrame, value: str, is_filled: Callable[[Any], bool]
) -> Iterator[tuple[Scores, pd.DataFrame, Axes]]:
    """Each has a scale of its own. The rows come with every algorithm of any problem."""
    groups, names = table.groupby(PROBLEM, sort=False), table["algorithm"].unique()
    grid = figure.subplots(*_grid(table), sharey=True, squeeze=False)
    style: dict[str, Mapping[str, Any]] = {}
    for (problem, own), ax in zip(groups, grid.flat, strict=False):
        scores, rows = problems[str(problem)], own.set_index("algorithm").reindex(names)
        style = styles(scores) | style
        for y, row in enumerate(rows.itertuples()):
            if pd.notna(middle := getattr(row, value)):
                color = style[str(row.Index)]["color"]
                reach, fill = [[middle - row.low], [row.high - middle]], color if is_filled(row) else "white"
                ax.errorbar(middle, y, xerr=reach, fmt="o", color=color, mfc=fill, capsize=2, markersize=3.5)
        if len(groups) > 1:
            ax.set_title(
                "\n".join(literal(line, 100) for line in _title(table, str(problem))), fontsize="medium"
            )
        ax.update_datalim([(0, 0)])
        ax.margins(x=0.08)
        ax.xaxis.set_major_locator(MaxNLocator(6 if grid.shape[1] == 1 else 4, steps=[1, 2, 5, 10]))
        value_rows(ax, names, [])
        ax.grid(axis="x")
        yield scores, rows, ax
    for ax in grid.flat[len(groups) :]:
        ax.remove()
