"""The course of a race, and how its candidates did by each parameter."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator
from scipy.stats import quantile_test

from analysis.model.phrases import symbol
from analysis.model.statuses import CANDIDATE
from analysis.plots.canvas import band, level_ticks, log_axis
from analysis.plots.styles import typeset
from analysis.scoring.racing import groups_of

DROPPED: dict[str, Any] = {
    "marker": "o",
    "markersize": 2.6,
    "color": "0.6",
    "markerfacecolor": "none",
    "linestyle": "",
}
THROUGH: dict[str, Any] = {"marker": "o", "markersize": 3.2, "color": "#0072B2", "linestyle": ""}
WINNER: dict[str, Any] = {"marker": "*", "markersize": 9, "color": "#D55E00", "linestyle": "", "zorder": 4}
LINE: dict[str, Any] = {"color": "black", "linewidth": 1.0}
SHOWN = 0.9  # of the candidates; the worst would squeeze all others into a line


def course(table: pd.DataFrame, winner: int | None, ax: Axes) -> None:
    """Draws each candidate in turn, and the best so far. `table` is from `racing.candidates`."""
    _points(table, table[CANDIDATE], winner, ax)
    through = table[table["runs"] == table["runs"].max()]
    leading = [*through["excess"].cummin(), through["excess"].min()]
    ax.step([*through[CANDIDATE], table[CANDIDATE].max()], leading, where="post", label="best so far", **LINE)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set_xlabel("Candidate")


def by_parameter(
    table: pd.DataFrame, winner: int | None, parameter: str, entry: Any, alpha: float, ax: Axes
) -> None:
    """Draws the candidates against one parameter, leaving out those in which it is inactive.

    `table` must not hold the defaults, whose values may lie outside the space.
    """
    table = table.dropna(subset=parameter)
    groups = groups_of(table, parameter, entry)
    places = groups.astype(float) if isinstance(entry, list) else table[parameter].astype(float)
    _points(table, places, winner, ax)
    middles = table.assign(place=places).groupby(groups)[["place", "excess"]].median()
    ends = [
        quantile_test(own.to_numpy()).confidence_interval(1 - alpha)
        for _, own in table["excess"].groupby(groups)
    ]
    low, high = np.minimum(ends, _ceiling(table)).T
    band(ax, middles["place"], low, high, "black")
    ax.plot(middles["place"], middles["excess"].clip(upper=_ceiling(table)), label="median", **LINE)
    if isinstance(entry, list):
        level_ticks(ax, entry)
    elif entry["log"]:
        log_axis(ax, "x", (1, 3) if entry["high"] < 2000 * entry["low"] else (1,))
    else:
        ax.xaxis.set_major_locator(MaxNLocator(5, integer=isinstance(entry["low"], int)))
    ax.set_xlabel(typeset(symbol(parameter)))


def _ceiling(table: pd.DataFrame) -> float:
    return float(max(0, table["excess"].quantile(SHOWN, interpolation="higher")))


def _points(table: pd.DataFrame, places: pd.Series, winner: int | None, ax: Axes) -> None:
    is_through, is_above = table["runs"] == table["runs"].max(), table["excess"] > _ceiling(table)
    heights = np.minimum(table["excess"], _ceiling(table))
    ax.axhline(0, color="0.5", linewidth=0.7, linestyle=":", label="defaults")
    # The wide intervals of early leavers run off the plot, or they would squeeze the points.
    ends = table["low"][~is_above], table["high"][~is_above]
    colours = np.where(is_through[~is_above], THROUGH["color"], "0.8").tolist()
    bars = [[(x, low), (x, high)] for x, low, high in zip(places[~is_above], *ends, strict=True)]
    ax.add_collection(LineCollection(bars, colors=colours, linewidths=0.5, zorder=1), autolim=False)
    for chosen, name, style in (
        (~is_through & ~is_above, "dropped out", DROPPED),
        (is_above, "off the scale", DROPPED | {"marker": "^"}),
        (is_through & ~is_above, "went through", THROUGH),
        (table[CANDIDATE] == winner, "winner", WINNER),
    ):
        if chosen.any():
            ax.plot(places[chosen], heights[chosen], label=name, **style)
    ax.set_ylabel("Above the defaults (%)")
