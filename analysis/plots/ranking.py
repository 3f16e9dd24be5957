"""The algorithms' order against the share of the budget."""

from typing import Any, Literal

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from analysis.plots.canvas import WITH_LEGEND, band, canvas, share_axis, side_legend
from analysis.plots.effort import log_if_wide
from analysis.plots.styles import name_of, styles
from analysis.scoring.ranking import ALL_JOBS, SPEEDS, Course
from analysis.scoring.scores import Scores
from nifsp.errors import unknown

Shown = Literal["arpd", "relative", "rank"]


def ranking(
    scores: Scores,
    shown: Shown = "rank",
    jobs: str = ALL_JOBS,
    ax: Axes | None = None,
    *,
    legend: bool = True,
) -> Axes:
    """Each algorithm against the share of the budget. A hollow marker: some runs had no schedule yet.

    Bands are Tukey's intervals. A grey bar joins neighbouring ranks whose intervals overlap.

    Args:
        shown: The ARPD, the ARPD `relative` to the mean of the algorithms, or the `rank` by ARPD.
        jobs: "all", or a range of jobs as in `tables.ranking`.

    Example:
        >>> axes = analysis.plots.ranking(scores, "arpd")
    """
    with canvas(scores, ax, WITH_LEGEND) as ax:
        draw_ranking(Course.of(scores), shown, jobs, ax)
        if legend:
            side_legend(ax)
    return ax


def draw_ranking(course: Course, shown: Shown, jobs: str, ax: Axes) -> None:
    scores, table = course.scores, course.ranking
    mean = scores.measure.mean
    labels = {"arpd": f"{mean} (%)", "relative": f"{mean} / mean of all", "rank": "Rank"}
    if shown not in labels:
        raise unknown("kind of curve", shown, labels)
    if jobs not in set(table["jobs"]):
        raise unknown("range of jobs", jobs, table["jobs"].unique())
    table = table[table["jobs"] == jobs]
    means = table.groupby("percent")["arpd"].transform("mean")
    table = table.assign(
        relative=(table["arpd"] / means).where(means > 0, 1.0),
        half=table["percent"].map(course.reaches.loc[jobs]),
    )
    if shown == "rank":  # between the marked shares, near ties would cross back and forth
        table = table[table["percent"].isin(SPEEDS)]
        _join_alike(table, ax)
    styled = styles(scores)
    for name, own in table.groupby("algorithm", sort=False):
        is_marked, is_credited = own["percent"].isin(SPEEDS), own["credited"] > 0
        style: dict[str, Any] = {**styled[name], "markeredgewidth": 0.7}
        style["markersize"] *= 0.8
        if shown != "rank":
            unit = means[own.index].where(means > 0) if shown == "relative" else 1
            low, high = ((own["arpd"] + sign * own["half"]).clip(scores.limits[0]) / unit for sign in (-1, 1))
            band(ax, own["percent"], low, high, style["color"])
        filled = (is_marked & ~is_credited).to_numpy()
        ax.plot(own["percent"], own[shown], label=name_of(name), markevery=filled, **style)
        hollow = own[is_marked & is_credited]
        style["linestyle"] = "none"
        ax.plot(hollow["percent"], hollow[shown], markerfacecolor="white", **style)
    share_axis(ax, table["percent"].min())
    ax.set_ylabel(labels[shown])
    if shown == "rank":
        ax.set_ylim(table["algorithm"].nunique() + 0.4, 0.6)
        ax.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    elif shown == "arpd":
        log_if_wide(ax, "y", table["arpd"])
    ax.grid(axis="y")


def _join_alike(table: pd.DataFrame, ax: Axes) -> None:
    """Joins neighbouring ranks with a grey bar if their intervals overlap, or if there is no interval."""
    ordered = table.sort_values(["percent", "rank"])
    steps = ordered.groupby("percent")[["arpd", "rank"]].diff()
    alike = ordered[steps["rank"].notna() & ~(steps["arpd"] > 2 * ordered["half"])]
    ends = alike["rank"] - steps["rank"][alike.index], alike["rank"]
    ax.vlines(alike["percent"], *ends, color="0.85", linewidth=5, capstyle="round", zorder=1)
