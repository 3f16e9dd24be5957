"""A Gantt chart with a row for each machine. Many jobs are coloured in runs, so that it stays legible."""

import logging
import warnings
from datetime import time
from math import ceil
from pathlib import Path
from textwrap import fill
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.dates import AutoDateLocator, num2date
from matplotlib.figure import Figure
from numpy.typing import NDArray

from nifsp.arrays import Whole
from nifsp.formats import job_labels, machine_labels, replacing
from nifsp.rules import short_name
from nifsp.shopfloor.dates import draw_dates, panel_height, time_range
from nifsp.shopfloor.fonts import families_for
from nifsp.shopfloor.plan import Plan
from nifsp.shopfloor.runs import Runs
from nifsp.shopfloor.style import FONT_SIZE, inches, short
from nifsp.wording import counted, size_text

MOST_DRAWN = 800  # with more, one job is thinner than a pixel
MOST_MACHINE_LABELS = 60
TITLE_LETTERS = 105  # on a line of the narrower chart
_BAR = 0.4  # half the height of a bar
_IDLE: dict[str, Any] = {"facecolor": "0.96", "edgecolor": "0.6", "hatch": "////", "linewidth": 0}
_BLOCKED: dict[str, Any] = {"facecolor": "0.25", "linewidth": 0}
_SETUP: dict[str, Any] = {"facecolor": "0.55", "linewidth": 0}
_OVER_PAUSES: dict[str, Any] = {"facecolor": "white", "linewidth": 0, "pad": 0.6, "alpha": 0.85}


def write_gantt(plan: Plan, path: Path) -> None:
    """Draws the plan in a .png, .pdf or .svg file."""
    instance = plan.instance
    labels = *job_labels(instance), *machine_labels(instance), *(instance.families or ())
    families, lacking = families_for("".join((instance.name, instance.shop, plan.objective, *labels)))
    if lacking:
        logging.getLogger("nifsp").warning(
            "No installed font has %s, so the chart shows boxes.", lacking[:10]
        )
    style: dict[Any, Any] = {
        "text.parse_math": False,
        "text.usetex": False,
        "font.family": list(families),
        "pdf.fonttype": 42,
        "hatch.linewidth": 0.5,
    }
    with mpl.rc_context(style), warnings.catch_warnings(), replacing(path) as draft:
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")  # said once, above
        gantt(plan).savefig(draft, dpi=130)


def gantt(plan: Plan) -> Figure:
    instance = plan.instance
    runs, has_dates = Runs(plan), instance.due_dates or instance.releases
    key = runs.key()
    width = 11 if instance.jobs <= 20 else 16
    columns = max(
        1, min(len(key), int(width / (0.55 + max(inches(str(entry.get_label())) for entry in key))))
    )
    rows_height = min(instance.machines * (0.45 if instance.machines <= 12 else 0.27), 16)
    heights = [rows_height, *([panel_height(plan)] if has_dates else [])]
    figure = Figure(
        figsize=(width, 1.8 + sum(heights) + 0.19 * ceil(len(key) / columns)), layout="constrained"
    )
    panels = figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    axes = panels[0]
    _draw_machines(axes, plan)
    _draw_bars(axes, plan, runs)
    if has_dates:
        draw_dates(panels[1], plan)
    _draw_time(panels, plan)
    _draw_heading(panels, plan)
    figure.legend(
        handles=key,
        loc="outside lower center",
        ncols=columns,
        fontsize=FONT_SIZE,
        frameon=False,
        title=runs.title,
        columnspacing=1.2,
        handlelength=1.4,
    )
    figure.draw_without_rendering()  # settles the layout, and with it the room in each bar
    if instance.machines <= MOST_MACHINE_LABELS:
        _label_bars(axes, plan, runs)
    return figure


def _draw_machines(axes: Axes, plan: Plan) -> None:
    instance = plan.instance
    shown = range(0, instance.machines, ceil(instance.machines / MOST_MACHINE_LABELS))
    names = [short(name) for name in machine_labels(instance)]
    for machine in instance.no_idle if plan.can_pause else ():
        names[machine] += " (no idle)"
    axes.set_yticks(shown, [names[machine] for machine in shown], fontsize=9)
    axes.set(xlim=time_range(plan), ylim=(instance.machines - 0.5, -0.5))
    starts = axes.secondary_yaxis("right")
    times = [plan.clock.text(instance.in_units(start)) for start in plan.table.machine_starts]
    starts.set_yticks(shown, [f"starts at {times[machine]}" for machine in shown], fontsize=FONT_SIZE)
    starts.tick_params(length=0)


def _draw_time(panels: NDArray[Any], plan: Plan) -> None:
    for axes in panels:
        axes.tick_params(axis="y", length=0)
        axes.grid(axis="x", color="0.9")
        axes.set_axisbelow(True)
    clock, lowest = plan.clock, panels[-1]
    if not clock.begin:
        lowest.set_xlabel(f"Time ({clock.unit})" if clock.unit else "Time")
        return
    first, last = map(clock.moment, lowest.get_xlim())
    ticks = (num2date(tick).replace(tzinfo=None) for tick in AutoDateLocator().tick_values(first, last))
    moments = [moment for moment in ticks if first <= moment <= last]
    hours = "%H:%M:%S" if any(moment.second for moment in moments) else "%H:%M"
    day = f"{hours}\n%Y-%m-%d" if any(moment.time() != time.min for moment in moments) else "%d %b\n%Y"
    labels = [
        moment.strftime(hours if index and moment.date() == moments[index - 1].date() else day)
        for index, moment in enumerate(moments)
    ]
    lowest.set_xticks(list(map(clock.time_at, moments)), labels)


def _draw_heading(panels: NDArray[Any], plan: Plan) -> None:
    instance = plan.instance
    size = size_text(instance.jobs, instance.machines)
    values = {plan.objective: plan.value_text(plan.value), "makespan": plan.clock.span(plan.makespan)}
    facts = [f"{short_name(instance.shop)} shop", *(f"{name} {value}" for name, value in values.items())]
    if instance.setup_table:
        facts.append(f"total setup {plan.clock.span(plan.total_setup)}")
    if instance.due_dates:
        facts.append(f"{counted(len(plan.late_jobs), 'job')} late")
    facts += [f"{kind} left out" for kind in instance.left_out]
    marks = [mark for axes in panels for mark in axes.get_legend_handles_labels()[0]]
    title = f"{short(instance.name, 60)}: {size}\n{fill(', '.join(facts), TITLE_LETTERS)}"
    panels[0].set_title(title, loc="left", pad=20 if marks else None)
    if marks:
        panels[0].legend(
            handles=marks,
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=len(marks),
            fontsize=FONT_SIZE,
            frameon=False,
            borderaxespad=0.1,
            columnspacing=1,
        )


def _spans(plan: Plan, firsts: Whole, lasts: Whole) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """When each run of jobs starts and finishes on each machine."""
    order, unit = np.array(plan.table.sequence), 10.0**-plan.instance.decimals
    return plan.table.start[order[firsts]] * unit, plan.table.finish[order[lasts]] * unit


def _boxes(start: NDArray[Any], finish: NDArray[Any], half: float) -> NDArray[np.float64]:
    """The corners of a bar for each job, or run of jobs, on each machine."""
    rows = np.broadcast_to(np.arange(start.shape[1]), start.shape)
    corners = [(start, rows - half), (finish, rows - half), (finish, rows + half), (start, rows + half)]
    return np.stack([np.stack(corner, axis=-1) for corner in corners], axis=2).reshape(-1, 4, 2)


def _draw_bars(axes: Axes, plan: Plan, runs: Runs) -> None:
    instance, table, order = plan.instance, plan.table, list(plan.table.sequence)
    draws_jobs = runs.are_jobs or (instance.jobs <= MOST_DRAWN and instance.machines <= MOST_MACHINE_LABELS)
    firsts, lasts = (np.arange(instance.jobs),) * 2 if draws_jobs else (runs.firsts, runs.lasts)
    start, finish = _spans(plan, firsts, lasts)
    bars = PolyCollection(
        list(_boxes(start, finish, _BAR)),
        facecolors=runs.colours[firsts].repeat(instance.machines, axis=0),
        edgecolors="white",
        linewidths=0.5 if runs.are_jobs else 0,
    )
    axes.add_collection(bars, autolim=False)
    if not draws_jobs:  # a run's bar covers its pauses
        return
    unit = 10.0**-instance.decimals
    departure, setup_start = table.departure[order] * unit, (table.start - table.setup)[order] * unit
    for label, since, until, style in (
        ("idle", departure[:-1], setup_start[1:], _IDLE),
        ("blocked", finish, departure, _BLOCKED),
        ("setup", setup_start, start, _SETUP),
    ):
        if (lasting := (until > since).ravel()).any():
            pauses = list(_boxes(since, until, _BAR * 0.6)[lasting])
            axes.add_collection(PolyCollection(pauses, label=label, **style), autolim=False)


def _label_bars(axes: Axes, plan: Plan, runs: Runs) -> None:
    """Labels all bars with names, or all with places, whichever fits more. A narrow bar stays empty."""
    instance, kinds, (start, finish) = plan.instance, runs.bar_labels(), _spans(plan, runs.firsts, runs.lasts)
    room = (finish - start) * axes.bbox.width / axes.figure.dpi / np.ptp(axes.get_xlim())
    fitting = [room >= np.array([inches(text) + 0.03 for text in texts])[:, None] for texts in kinds]
    over_pauses = not runs.are_jobs and (plan.can_pause or instance.setup_table)
    if over_pauses:  # labels would hide them, so only the last machine has any
        fitting = [fits & (np.arange(instance.machines) == instance.machines - 1) for fits in fitting]
    # A name says more than a place, so it may leave a few more bars empty.
    best = 0 if fitting[0].sum() >= 0.9 * fitting[-1].sum() else -1
    for index, machine in np.argwhere(fitting[best]).tolist():
        middle = (start[index, machine] + finish[index, machine]) / 2
        axes.text(
            middle,
            machine,
            kinds[best][index],
            ha="center",
            va="center_baseline",
            fontsize=FONT_SIZE,
            in_layout=False,
            bbox=_OVER_PAUSES if over_pauses else None,
        )
