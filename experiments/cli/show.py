"""`nifsp show`: an instance as it was read."""

from typing import TYPE_CHECKING, Annotated

import typer

from experiments.cli.one_instance import reads_instance
from experiments.cli.output import JsonFlag, aligned, print_json, say

if TYPE_CHECKING:
    from nifsp import Instance
    from nifsp.shopfloor import Clock


@reads_instance
def show(
    instance: "Instance",
    clock: "Clock",
    everything: Annotated[bool, typer.Option("--all", help="Do not shorten a large table.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Print an instance as it was read, with a row for each job."""
    from nifsp.formats import instance_record, job_labels, machine_labels, number_text
    from nifsp.shopfloor import shop_text
    from nifsp.wording import counted

    if as_json:
        print_json(instance_record(instance) | ({"unit": clock.unit} if clock.unit else {}))
        return
    jobs = _shown(instance.jobs, instance.jobs if everything else 50)
    machines = _shown(instance.machines, instance.machines if everything else 20)
    job_names, machine_names = job_labels(instance), machine_labels(instance)

    def cell(job: int | None, machine: int | None) -> str:
        return (
            "..."
            if job is None or machine is None
            else number_text(instance.in_units(instance.times[job, machine]))
        )

    header = ["job", *("..." if machine is None else machine_names[machine] for machine in machines)]
    rows = [
        ["..." if job is None else job_names[job], *(cell(job, machine) for machine in machines)]
        for job in jobs
    ]
    for heading, values, text in (
        ("due", instance.due_dates, clock.text),
        ("weight", instance.weights, number_text),
    ):
        if values:
            header.append(heading)
            for job, row in zip(jobs, rows, strict=True):
                row.append("..." if job is None else "" if (value := values[job]) is None else text(value))
    say(aligned([header, *rows]))
    shortened = " --all shows every time." if None in (*jobs, *machines) else ""
    size = f"{counted(instance.jobs, 'job')}, {counted(instance.machines, 'machine')}"
    unit = f", in {clock.unit}" if clock.unit else ""
    say(f"\n{size}{unit}.{shortened}\nShop: {shop_text(instance)}. Objective: {instance.objective}.")


def _shown(count: int, most: int) -> list[int | None]:
    """Both ends, where a misread would be, with None for the middle."""
    return list(range(count)) if count <= most else [*range(most - 5), None, *range(count - 4, count)]
