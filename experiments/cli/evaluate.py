"""`nifsp evaluate`: the value of a given order."""

from typing import TYPE_CHECKING, Annotated

import typer

from experiments.cli.one_instance import reads_instance
from experiments.cli.output import JsonFlag
from experiments.cli.schedule import ChartPaths, NamesFlag, TimetablePaths, deliver, given_order

if TYPE_CHECKING:
    from nifsp import Instance
    from nifsp.shopfloor import Clock


@reads_instance
def evaluate(
    instance: "Instance",
    clock: "Clock",
    sequence: Annotated[
        list[str],
        typer.Argument(help="Job numbers from 1, as in 3,1,2; job names; or a file.", metavar="SEQUENCE"),
    ],
    names: NamesFlag = False,
    timetable: TimetablePaths = None,
    gantt: ChartPaths = None,
    as_json: JsonFlag = False,
) -> None:
    """Work out the value of a given order of the jobs, and when to start each machine."""
    from nifsp.shopfloor import Plan, check_outputs

    known = set(instance.job_names or ())
    # Several arguments are a job each, or one list that the shell has cut at its spaces.
    order = given_order(instance, ("\n" if known.issuperset(sequence) else " ").join(sequence), names)
    check_outputs(instance, timetable or [], gantt or [])
    deliver(
        Plan(instance, order, clock),
        remarks=[],
        facts={} if as_json else None,
        timetables=timetable or [],
        charts=gantt or [],
    )
