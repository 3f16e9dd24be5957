"""A Gantt chart with a row for each machine. Many jobs are coloured in runs, so that it stays legible."""

import logging
import warnings
from datetime import time
from math import ceil
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.dates import AutoDateLocator, num2date
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from numpy.typing import NDArray

from nifsp.formats import job_labels, machine_labels, replacing
from nifsp.shopfloor.fonts import families_for
from nifsp.shopfloor.lateness import draw_lateness, panel_height, time_range
from nifsp.shopfloor.plan import Plan
from nifsp.shopfloor.style import FONT_SIZE, colours, inches, short
from nifsp.wording import counted, size_text

MOST_IN_KEY = 60  # with more jobs, the key names runs of them
MOST_DRAWN = 800  # with more, one job is thinner than a pixel
MOST_MACHINE_LABELS = 60
_BAR = 0.4  # half the height of a bar
_IDLE: dict[str, Any] = {"facecolor": "0.96", "edgecolor": "0.6", "hatch": "////", "linewidth": 0}
_BLOCKED: dict[str, Any] = {"facecolor": "0.25", "linewidth": 0}
_OVER_PAUSES: dict[str, Any] = {"facecolor": "white", "linewidth": 0, "pad": 0.6, "alpha": 0.85}


def write_gantt(plan: Plan, path: Path) -> None:
    """Draws the plan in a .png, .pdf or .svg file."""
    instance = plan.instance
    text = "".join((instance.name, *job_labels(instance), *machine_labels(instance)))
    families, lacking = families_for(text)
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
    run = 1 if instance.jobs <= MOST_IN_KEY else _round_up(instance.jobs / 20)
    key = _key(plan, run)
    width = 11 if instance.jobs <= 20 else 16
    columns = max(
        1, min(len(key), int(width / (0.55 + max(inches(str(entry.get_label())) for entry in key))))
    )
    rows_height = min(instance.machines * (0.45 if instance.machines <= 12 else 0.27), 16)
    heights = [rows_height, *([panel_height(plan)] if instance.due_dates else [])]
    figure = Figure(
        figsize=(width, 1.8 + sum(heights) + 0.19 * ceil(len(key) / columns)), layout="constrained"
    )
    panels = figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    axes = panels[0]
    _draw_machines(axes, plan)
    _draw_bars(axes, plan, run)
    if instance.due_dates:
        draw_lateness(panels[1], plan)
    _draw_time(panels, plan)
    _draw_heading(panels, plan)
    title = "Order of the jobs" + (
        f", in runs of {run}, with the first and the last job of each" if run > 1 else ""
    )
    figure.legend(
        handles=key,
        loc="outside lower center",
        ncols=columns,
        fontsize=FONT_SIZE,
        frameon=False,
        title=title,
        columnspacing=1.2,
        handlelength=1.4,
    )
    figure.draw_without_rendering()  # settles the layout, and with it the room in each bar
    if instance.machines <= MOST_MACHINE_LABELS:
        _label_bars(axes, plan, run)
    return figure


def _round_up(size: float) -> int:
    return next(step * 10**power for power in range(9) for step in (1, 2, 5) if step * 10**power >= size)


def _key(plan: Plan, run: int) -> list[Patch]:
    instance, table = plan.instance, plan.table
    names = [
        short(name, 28 if run == 1 else 18) if instance.job_names else f"job {name}"
        for name in job_labels(instance)
    ]
    firsts = np.arange(0, instance.jobs, run)
    key = []
    for first, colour in zip(firsts.tolist(), _run_colours(len(firsts), run), strict=True):
        jobs = table.sequence[first : first + run]
        label = f"{_span(first, len(jobs))}  {names[jobs[0]]}" + (
            f" to {names[jobs[-1]]}" if len(jobs) > 1 else ""
        )
        key.append(Patch(facecolor=tuple(colour), label=label))
    return key


def _run_colours(count: int, run: int) -> NDArray[np.float64]:
    """One for each run: its darker shade."""
    shades = min(run, 2)
    return colours(np.arange(count) * shades, shades)


def _span(first: int, count: int) -> str:
    return f"{first + 1}." if count == 1 else f"{first + 1}\u2013{first + count}."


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
    facts = [f"{instance.shop} shop", *(f"{name} {value}" for name, value in values.items())]
    if instance.due_dates:
        facts.append(f"{counted(len(plan.late_jobs), 'job')} late")
    facts += [f"{kind} left out" for kind in instance.left_out]
    marks = [mark for axes in panels for mark in axes.get_legend_handles_labels()[0]]
    title = f"{short(instance.name, 60)}: {size}\n{', '.join(facts)}"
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


def _spans(plan: Plan, run: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """When each run of jobs starts and finishes on each machine."""
    order, jobs = np.array(plan.table.sequence), plan.instance.jobs
    firsts = np.arange(0, jobs, run)
    lasts = np.minimum(firsts + run, jobs) - 1
    unit = 10.0**-plan.instance.decimals
    return plan.table.start[order[firsts]] * unit, plan.table.finish[order[lasts]] * unit


def _boxes(start: NDArray[Any], finish: NDArray[Any], half: float) -> NDArray[np.float64]:
    """The corners of a bar for each job, or run of jobs, on each machine."""
    rows = np.broadcast_to(np.arange(start.shape[1]), start.shape)
    corners = [(start, rows - half), (finish, rows - half), (finish, rows + half), (start, rows + half)]
    return np.stack([np.stack(corner, axis=-1) for corner in corners], axis=2).reshape(-1, 4, 2)


def _draw_bars(axes: Axes, plan: Plan, run: int) -> None:
    instance, table = plan.instance, plan.table
    step = 1 if instance.jobs <= MOST_DRAWN and instance.machines <= MOST_MACHINE_LABELS else run
    start, finish = _spans(plan, step)
    shades = _run_colours(len(start), run) if step > 1 else colours(np.arange(len(start)), run)
    bars = PolyCollection(
        list(_boxes(start, finish, _BAR)),
        facecolors=shades.repeat(instance.machines, axis=0),
        edgecolors="white",
        linewidths=0.5 if run == 1 else 0,
    )
    axes.add_collection(bars, autolim=False)
    departure = table.departure[list(table.sequence)] * 10.0**-instance.decimals
    if step > 1:  # a run's bar covers its pauses
        return
    for label, since, until, style in (
        ("idle", departure[:-1], start[1:], _IDLE),
        ("blocked", finish, departure, _BLOCKED),
    ):
        if (lasting := (until > since).ravel()).any():
            pauses = list(_boxes(since, until, _BAR * 0.6)[lasting])
            axes.add_collection(PolyCollection(pauses, label=label, **style), autolim=False)


def _label_bars(axes: Axes, plan: Plan, run: int) -> None:
    """All bars show names, or all show places in the order, whichever fits more. A narrow bar stays empty."""
    instance, (start, finish) = plan.instance, _spans(plan, run)
    room = (finish - start) * axes.bbox.width / axes.figure.dpi / np.ptp(axes.get_xlim())
    firsts = range(0, instance.jobs, run)
    places = [_span(first, min(run, instance.jobs - first)) for first in firsts]
    if run > 1:
        kinds = [places, [_span(first, 1) for first in firsts]]
    else:
        names = [short(job_labels(instance)[job]) for job in plan.table.sequence]
        kinds = [names, places] if instance.job_names else [names]
    fitting = [room >= np.array([inches(text) + 0.03 for text in texts])[:, None] for texts in kinds]
    if over_pauses := run > 1 and plan.can_pause:  # labels would hide them, so only the last machine has any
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
