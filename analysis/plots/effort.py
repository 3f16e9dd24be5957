"""Quality against time: anytime curves, and the CPU time of algorithms that end by themselves."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from analysis import tables
from analysis.model.phrases import at_t, plain
from analysis.plots.canvas import WITH_LEGEND, band, canvas, enclose, log_axis, mean_label, side_legend
from analysis.plots.styles import name_of, styles
from analysis.scoring.over_time import Timeline
from analysis.scoring.ranking import Course
from analysis.scoring.scores import Scores, instance_means
from analysis.stats.intervals import t_interval
from nifsp.errors import unknown
from nifsp.wording import counted


def anytime(scores: Scores, t: float | None = None, ax: Axes | None = None, *, legend: bool = True) -> Axes:
    """The ARPD of the best schedule so far, against the share of the budget. By default at the largest t.

    The bands are Tukey's intervals.

    Example:
        >>> axes = analysis.plots.anytime(scores, t=40)
    """
    table = tables.anytime(scores)
    t = float(table["t"].max() if t is None else t)
    if t not in table["t"].to_numpy():
        raise unknown("t", plain(t), map(plain, table["t"].unique().tolist()))
    title = at_t(t)
    if (instances := table["instances"][table["t"] == t].max()) < len(scores.conditions.instances):
        title += f", {counted(instances, 'instance')}"
    reaches = _reaches(scores, t)
    with canvas(scores, ax, WITH_LEGEND) as ax:
        style = styles(scores)
        for name in scores.entrants:
            own = table[(table["algorithm"] == name) & (table["t"] == t)]
            marked = list(range(len(own) - 1, -1, -4))
            half = own["percent"].map(reaches)
            low, high = ((own["arpd"] + sign * half).clip(scores.limits[0]) for sign in (-1, 1))
            band(ax, own["percent"], low, high, style[name]["color"])
            ax.plot(own["percent"], own["arpd"], label=name_of(name), markevery=marked, **style[name])
        ax.set(
            xscale="log", xlim=(0.85, 118), title=title, xlabel="Budget used (%)", ylabel=mean_label(scores)
        )
        ax.set_xticks([1, 3, 10, 30, 100], ["1", "3", "10", "30", "100"])
        log_if_wide(ax, "y", table["arpd"])
        ax.grid(axis="y")
        if legend:
            side_legend(ax)
    return ax


def _reaches(scores: Scores, t: float) -> pd.Series:
    """Half the width of Tukey's interval at each percentage, on the instances that `tables.anytime` keeps."""
    course = Course.of(scores)
    runs = scores.runs.loc[course.deviations.index]
    late = runs["instance"].isin(runs["instance"][course.credited.loc[runs.index, 50]])
    return Timeline(course, runs[(runs["t"] == t) & (late.all() | ~late)]).reaches


def cpu_time(scores: Scores, ax: Axes | None = None) -> Axes:
    """Each algorithm's ARPD against its mean CPU time, both with their intervals over instances.

    Example:
        >>> axes = analysis.plots.cpu_time(scores)
    """
    table = tables.starts(scores).set_index("algorithm")
    milliseconds = table["cpu_seconds"] * 1000
    seconds = instance_means(scores.contest, "entrant", "cpu_seconds")
    with canvas(scores, ax) as ax:
        style = styles(scores)
        for name in scores.entrants:
            x, y = milliseconds[name], table.at[name, "arpd"]
            style[name]["linestyle"] = "none"
            ax.plot(x, y, label=name_of(name), **style[name])
            reach = [[y - table.at[name, "low"]], [table.at[name, "high"] - y]]
            # On the scale of logarithms, so that the interval of a time stays above 0.
            factor = np.exp(t_interval(seconds[name], alpha=scores.alpha).high * 1000 / x - 1) if x else 1
            across = np.abs([[x - x / factor], [x * factor - x]])
            ax.errorbar(x, y, np.abs(reach), across, fmt="none", color=style[name]["color"], capsize=3)
        log_if_wide(ax, "x", milliseconds)
        ax.set(xlabel="Mean CPU time (ms)", ylabel=mean_label(scores))
        ax.set_title(f"{scores.confidence} intervals over instances", fontsize="small")
        ax.margins(x=0.12)
        enclose(ax.yaxis)
        if ax.get_xscale() == "log":  # a tick on both sides of every point
            ends = np.log10(ax.dataLim.intervalx * [1 / 1.2, 1.2])
            ax.set_xlim(10 ** np.floor(ends[0]), 10 ** np.ceil(ends[1]))
        ax.grid()
        side_legend(ax)
    return ax


def log_if_wide(ax: Axes, which: str, values: pd.Series) -> None:
    if values.min() > 0 and (spread := values.max() / values.min()) > 8:
        log_axis(ax, which, (1, 2, 5) if spread < 100 and which == "y" else (1,))
