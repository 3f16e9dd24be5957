"""`nifsp bound`: how good a schedule can be."""

from typing import TYPE_CHECKING, Annotated

import typer

from experiments.cli.one_instance import reads_instance
from experiments.cli.output import JsonFlag, tell
from experiments.cli.replanning import KeepFirst, Replanning, StartOrder
from experiments.cli.schedule import (
    ChartPaths,
    NamesFlag,
    TimetablePaths,
    bound_facts,
    bound_remark,
    deliver,
    given_order,
)

if TYPE_CHECKING:
    from nifsp import Instance
    from nifsp.shopfloor import Clock


@reads_instance
def bound(
    instance: "Instance",
    clock: "Clock",
    time: Annotated[
        float | None,
        typer.Option(help="The most CPU seconds for each worker; 10 if not given.", metavar="SECONDS"),
    ] = None,
    sequence: Annotated[
        str | None,
        typer.Option("--sequence", help="The best order known, as `evaluate` takes it.", metavar="SEQUENCE"),
    ] = None,
    start: StartOrder = None,
    keep_first: KeepFirst = 0,
    workers: Annotated[int, typer.Option(help="Cores that share the search.", metavar="N")] = 1,
    names: NamesFlag = False,
    timetable: TimetablePaths = None,
    gantt: ChartPaths = None,
    as_json: JsonFlag = False,
) -> None:
    """Prove how good a schedule can be, and show the best one found. Ctrl-C gives both so far."""
    import nifsp
    from nifsp.shopfloor import Plan, check_outputs

    if sequence is None:
        earlier = Replanning(instance, start, names, keep_first)
        known = earlier.keywords
    elif start is None:
        earlier = Replanning(instance, None, False, 0)
        known = {"sequence": given_order(instance, sequence, names), "keep_first": keep_first}
    else:
        raise nifsp.InputError("Give --sequence or --start, not both.")
    check_outputs(instance, timetable or [], gantt or [])
    interrupted = False
    try:
        found = nifsp.bound(instance, time=time, workers=workers, **known)
    except nifsp.Interrupted as stop:
        found, interrupted = stop.result, True
        tell("Interrupted. These are the bound and the best schedule so far.")
    search = {"workers": workers, "cpu_seconds": found.cpu_seconds, "interrupted": interrupted}
    facts = bound_facts(instance, found) | search
    plan = Plan(instance, found.sequence, clock)
    remarks, changes = earlier.compared_with(plan)
    deliver(
        plan,
        remarks=[bound_remark(plan, found), f"Search: {found.cpu_seconds:.2f} CPU seconds", *remarks],
        facts=facts | changes if as_json else None,
        timetables=timetable or [],
        charts=gantt or [],
    )
