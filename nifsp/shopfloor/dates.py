"""The panel under a Gantt chart that holds each job against its release and its due date."""

from math import ceil
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from nifsp.formats import job_labels
from nifsp.shopfloor.plan import Plan
from nifsp.shopfloor.style import FONT_SIZE, short

MOST_NAMED = 30
LATE, RELEASED, IN_THE_SHOP = "#c0182b", "#1f5fa8", "#d3e2f4"
_ON_EDGE: dict[str, Any] = {"clip_on": False, "in_layout": False}  # an empty line would claim a corner


def panel_height(plan: Plan) -> float:
    """The panel's height in inches."""
    return 0.2 + 0.17 * plan.instance.jobs if plan.instance.jobs <= MOST_NAMED else 3


def time_range(plan: Plan) -> tuple[float, float]:
    """The time axis: the plan and its due dates, with a margin. Far dates would squeeze it, and stay out."""
    end = float(plan.makespan) or 1
    if not (plan.instance.due_dates or plan.instance.releases):
        return 0, end
    near = [
        float(due) for due in plan.instance.due_dates or () if due is not None and -end / 2 <= due <= 2 * end
    ]
    first, last = min([0, *near]), max([end, *near])
    margin = (last - first) / 80
    return first - margin, last + margin


def draw_dates(axes: Axes, plan: Plan) -> None:
    """Draws the releases and due dates, with a row for each job in the order of the plan."""
    instance, order = plan.instance, list(plan.table.sequence)
    rows, few = np.arange(instance.jobs), instance.jobs <= MOST_NAMED
    if instance.releases:
        _draw_releases(axes, plan, few)
    if instance.due_dates:
        _draw_lateness(axes, plan, few)
    axes.set_ylim(instance.jobs - 0.4, -0.6)
    if few:
        names = job_labels(instance)
        labels = [short(names[job], 18) if instance.job_names else f"job {names[job]}" for job in order]
        axes.set_yticks(rows, labels, fontsize=FONT_SIZE)
    else:
        ticks = rows[:: ceil(instance.jobs / 10)]
        axes.set_yticks(ticks, [f"{row + 1}." for row in ticks], fontsize=FONT_SIZE)
        axes.set_ylabel("Position")


def _draw_releases(axes: Axes, plan: Plan, few: bool) -> None:
    instance, table, order = plan.instance, plan.table, list(plan.table.sequence)
    release, start, finish = (
        times[order] * 10.0**-instance.decimals
        for times in (instance.whole_releases, table.start[:, 0], table.completion)
    )
    rows = np.arange(instance.jobs)
    width = 7 if few else max(0.4, min(4, 160 / instance.jobs))
    axes.hlines(rows, start, finish, IN_THE_SHOP, linewidth=width, label="in the shop")
    marks: dict[str, Any] = {"color": RELEASED, "markersize": 6 if few else 2.5, "markeredgewidth": 0}
    axes.plot(release[release > 0], rows[release > 0], "^", label="released", **marks, **_ON_EDGE)


def _draw_lateness(axes: Axes, plan: Plan, few: bool) -> None:
    """Draws each job's finish against its due date. A date off the axis is an arrow that points to it."""
    instance, order = plan.instance, list(plan.table.sequence)
    assert instance.due_dates
    due = np.array([np.nan if date is None else float(date) for date in instance.due_dates])[order]
    finish = plan.table.completion[order] * 10.0**-instance.decimals
    rows, (left, right) = np.arange(instance.jobs), axes.get_xlim()
    margin = (right - left) / 160
    shown = due.clip(left + margin, right - margin)
    late = np.isin(order, [each.job for each in plan.late_jobs])
    early, size = ~late & ~np.isnan(due), 5 if few else 2.5
    axes.hlines(rows[early], finish[early], shown[early], "0.75", linewidth=1 if few else 0.4)
    width = 3 if few else max(0.4, min(2, 120 / instance.jobs))
    axes.hlines(
        rows[late], shown[late], finish[late], LATE, linewidth=width, label="late" if late.any() else ""
    )
    axes.plot(finish, rows, "o", color="black", markersize=size - 1, label="finished", **_ON_EDGE)
    for marker, chosen, label in (
        ("D", shown == due, "due"),
        ("<", due < shown, "due earlier"),
        (">", due > shown, "due later"),
    ):
        axes.plot(
            shown[chosen],
            rows[chosen],
            marker,
            markersize=size,
            markerfacecolor="white",
            markeredgecolor="black",
            markeredgewidth=0.8 if few else 0.4,
            label=label if chosen.any() else None,
            **_ON_EDGE,
        )
    if few:
        amounts = axes.secondary_yaxis("right")
        texts = {each.job: f"late by {plan.clock.span(each.tardiness)}" for each in plan.late_jobs}
        for row in rows[due > shown]:
            texts[order[row]] = f"due {plan.clock.text(instance.due_dates[order[row]] or 0)}"
        noted = rows[late | (due > shown)]
        amounts.set_yticks(noted, [texts[order[row]] for row in noted], fontsize=FONT_SIZE)
        for row, text in zip(noted, amounts.get_yticklabels(), strict=True):
            text.set_color(LATE if late[row] else "black")
        amounts.tick_params(length=0)
