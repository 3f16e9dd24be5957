"""What `solve`, `evaluate` and `bound` share: reading an order, showing a schedule, writing its files."""

from collections.abc import Iterable, Mapping
from itertools import groupby
from math import isinf
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from experiments.cli.output import aligned, print_json, say, tell
from nifsp.wording import counted, listed

if TYPE_CHECKING:
    from nifsp import Bound, Instance, Result
    from nifsp.shopfloor import Plan

TimetablePaths = Annotated[
    list[Path] | None,
    typer.Option(help="Write every start and finish to a .csv, .xlsx or .json file.", metavar="FILE"),
]
ChartPaths = Annotated[
    list[Path] | None, typer.Option(help="Draw a Gantt chart in a .png, .pdf or .svg file.", metavar="FILE")
]
NamesFlag = Annotated[bool, typer.Option("--names", help="Numbers in SEQUENCE are the jobs' ids.")]


def given_order(instance: "Instance", source: str, by_name: bool) -> tuple[int, ...]:
    from nifsp.shopfloor import read_order

    notes: list[str] = []
    order = read_order(instance, source, notes, by_name)
    for note in notes:
        tell(note)
    return order


def deliver(
    plan: "Plan",
    *,
    remarks: list[str],
    facts: dict[str, object] | None,
    timetables: list[Path],
    charts: list[Path],
) -> None:
    """Prints the plan, as JSON if `facts` is given. Then writes its files, even if printing failed."""
    from nifsp.shopfloor import write_timetable

    try:
        if facts is None:
            say(_text(plan, remarks))
        else:
            print_json(plan.record() | facts)
    finally:
        for path in timetables:
            write_timetable(plan, path)
        for path in charts:
            from nifsp.shopfloor import write_gantt  # Matplotlib is slow to import

            write_gantt(plan, path)
    for path in (*timetables, *charts):
        tell(f"Wrote {path}")


def _text(plan: "Plan", remarks: list[str]) -> str:
    from nifsp.problem import OBJECTIVES
    from nifsp.shopfloor import order_text, shop_text

    instance, clock, sequence = plan.instance, plan.clock, plan.table.sequence
    objective = plan.objective.capitalize() if instance.objective in OBJECTIVES else plan.objective
    lines = [f"{objective}: {plan.value_text(plan.value)}", *remarks, f"Shop: {shop_text(instance)}"]
    if not instance.objective_rule.is_makespan:
        lines.append(f"Makespan: {clock.span(plan.makespan)}")
    lines += [*_setups(plan), *_releases(plan)]
    if clock.begin:
        first = instance.in_units((plan.table.start - plan.table.setup).min())
        lines.append(f"Runs from {clock.text(first)} to {clock.text(plan.makespan)}")
    if sequence != tuple(range(instance.jobs)):
        lines.append(plan.gain_over("The file's own order", range(instance.jobs)))
    lateness = [_lateness(plan)] if instance.due_dates else []
    machines = _table(_by_the_clock(row) for row in plan.machines())
    return "\n\n".join(["\n".join(lines), order_text(instance, sequence), *lateness, machines])


def _setups(plan: "Plan") -> list[str]:
    instance = plan.instance
    if not instance.setup_table:
        return []
    lines = [f"Total setup: {plan.clock.span(plan.total_setup)}, on all machines together"]
    if instance.families:
        runs = groupby(instance.families[job] for job in plan.table.sequence)
        lines.append(f"Families in order: {listed((f'{name} ({len([*run]):,})' for name, run in runs), 20)}")
    return lines


def _releases(plan: "Plan") -> list[str]:
    """Lines naming the jobs that start at their release, or before it (only under a user's rule)."""
    from nifsp.formats import job_labels

    instance, starts = plan.instance, plan.table.start[:, 0]
    labels, releases = job_labels(instance), instance.whole_releases
    lines = []
    for title, chosen in (
        ("Started at their release", starts == releases),
        ("Started before their release, since the shop's rule ignores it", starts < releases),
    ):
        if jobs := [job for job in plan.table.sequence if releases[job] and chosen[job]]:
            texts = (f"{labels[job]} ({plan.clock.text(instance.in_units(releases[job]))})" for job in jobs)
            lines.append(f"{title}: {listed(texts)}")
    return lines


def _lateness(plan: "Plan") -> str:
    late = [_by_the_clock(row) for row in plan.jobs() if row["tardiness"]]
    if not late:
        return "No job is late."
    headings = {
        "job_name": "job",
        "due": "due",
        "finish": "finish",
        "tardiness": "late by",
        "weight": "weight",
    }
    rows = ({heading: row[name] for name, heading in headings.items() if name in row} for row in late)
    return f"Late jobs: {len(late):,} of {plan.instance.jobs:,}\n{_table(rows)}"


def _by_the_clock(row: Mapping[str, Any]) -> dict[str, Any]:
    return {name: row.get(f"{name}_at", cell) for name, cell in row.items() if not name.endswith("_at")}


def _table(records: Iterable[Mapping[str, Any]]) -> str:
    from nifsp.formats import plain_text

    rows = list(records)
    return aligned([list(rows[0]), *(list(map(plain_text, row.values())) for row in rows)])


def bound_facts(instance: "Instance", result: "Result | Bound") -> dict[str, object]:
    return {
        "lower_bound": None if result.lower_bound is None else instance.value_in_units(result.lower_bound),
        "gap": None if result.gap is None or isinf(result.gap) else result.gap,
        "proven_optimal": result.proven_optimal,
        "keep_first": result.keep_first,
    }


def bound_remark(plan: "Plan", result: "Result | Bound") -> str:
    if result.lower_bound is None or result.gap is None:
        return "Lower bound: none (your own rule gets one only if every order is tried)"
    kept = f"keep the first {counted(result.keep_first, 'job')}"
    text = f"Lower bound: {plan.value_text(plan.instance.value_in_units(result.lower_bound))}"
    if result.proven_optimal:
        among = f" among the orders that {kept}" if result.keep_first else ""
        return f"{text}, gap 0% (proven optimal{among})"
    gap = (
        "" if isinf(result.gap) else ", gap under 0.01%" if result.gap < 0.01 else f", gap {result.gap:.2f}%"
    )
    rivals = f"none of the orders that {kept}" if result.keep_first else "no order"
    return f"{text}{gap} ({rivals} can beat the bound)"
