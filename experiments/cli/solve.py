"""`nifsp solve`: a schedule for one instance."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Any

import typer

from experiments.cli.one_instance import reads_instance
from experiments.cli.output import JsonFlag, tell
from experiments.cli.replanning import KeepFirst, Replanning, StartOrder
from experiments.cli.schedule import ChartPaths, NamesFlag, TimetablePaths, bound_facts, bound_remark, deliver
from nifsp import InputError

if TYPE_CHECKING:
    from nifsp import Improvement, Instance, Result
    from nifsp.shopfloor import Clock


@reads_instance
def solve(
    instance: "Instance",
    clock: "Clock",
    algorithm: Annotated[
        str | None, typer.Option(help="viia, ig_rs, neh, ...; the strongest if not given.", metavar="NAME")
    ] = None,
    time: Annotated[
        float | None, typer.Option(help="CPU seconds for each worker; a few if not given.", metavar="SECONDS")
    ] = None,
    work: Annotated[
        int | None, typer.Option(help="Stop after N searches for a job's best position.", metavar="N")
    ] = None,
    effort: Annotated[
        int | None, typer.Option(help="Stop after evaluating N positions.", metavar="N")
    ] = None,
    seed: Annotated[int, typer.Option(help="Seed of the random choices.", metavar="N")] = 0,
    workers: Annotated[int, typer.Option(help="Cores that share the search.", metavar="N")] = 1,
    parameters: Annotated[
        list[str] | None,
        typer.Option(
            "--parameter",
            "-p",
            help="Set a parameter of the algorithm, such as d_max=4.",
            metavar="NAME=VALUE",
        ),
    ] = None,
    start: StartOrder = None,
    keep_first: KeepFirst = 0,
    names: NamesFlag = False,
    timetable: TimetablePaths = None,
    gantt: ChartPaths = None,
    as_json: JsonFlag = False,
) -> None:
    """Find a good order of the jobs, and when to start each machine. Ctrl-C gives the best so far."""
    import nifsp
    from nifsp.algorithms import DEFAULT_ALGORITHM, resolve_parameters
    from nifsp.shopfloor import Plan, check_outputs

    limits = {"--time": time, "--work": work, "--effort": effort}
    if len(given := [flag for flag, limit in limits.items() if limit is not None]) > 1:
        raise InputError(f"Give {given[0]} or {given[1]}, not both.")
    name = DEFAULT_ALGORITHM if algorithm is None else algorithm.lower()
    settings = dict(map(_setting, parameters or []))
    resolve_parameters(name, settings)
    earlier = Replanning(instance, start, names, keep_first)
    check_outputs(instance, timetable or [], gantt or [])
    interrupted = False
    try:
        with _progress(instance) as show:
            result = nifsp.solve(
                instance,
                name,
                time=time,
                work=work,
                effort=effort,
                seed=seed,
                parameters=settings,
                workers=workers,
                on_progress=show,
                **earlier.keywords,
            )
    except nifsp.Interrupted as stop:
        result, interrupted = stop.result, True
        tell("Interrupted. This is the best schedule so far.")
    if result.cut_in_construction:
        tell("The search ended while it was still building its first order. More time should improve it.")
    facts = _facts(instance, result) | {"workers": workers, "interrupted": interrupted}
    plan = Plan(instance, result.sequence, clock)
    remarks, changes = earlier.compared_with(plan)
    deliver(
        plan,
        remarks=[bound_remark(plan, result), _search_remark(result), *remarks],
        facts=facts | changes if as_json else None,
        timetables=timetable or [],
        charts=gantt or [],
    )


def _setting(text: str) -> tuple[str, Any]:
    name, equals, value = (part.strip() for part in text.partition("="))
    if not equals:
        raise InputError(f"--parameter takes NAME=VALUE, such as d_max=4, not {text!r}.")
    for convert in (int, float, lambda word: json.loads(word.lower())):
        try:
            return name, convert(value)
        except ValueError:
            continue
    return name, value


@contextmanager
def _progress(instance: "Instance") -> Iterator[Callable[["Improvement"], None]]:
    """Shows the best value so far: as a live line on a terminal, or every ten seconds in a log."""
    from nifsp.formats import number_text

    def line(now: "Improvement") -> str:
        best = number_text(instance.value_in_units(now.value))
        return f"Best {instance.objective} {best} after {now.cpu_seconds:.1f} s. Ctrl-C stops and keeps it."

    if sys.stderr.isatty():
        from rich.console import Console

        with Console(stderr=True).status("Searching") as status:
            yield lambda now: status.update(line(now))
        return
    due = 10.0

    def log(now: "Improvement") -> None:
        nonlocal due
        if now.cpu_seconds >= due:
            due = now.cpu_seconds + 10
            tell(line(now))

    yield log


def _facts(instance: "Instance", result: "Result") -> dict[str, object]:
    return {
        "algorithm": result.algorithm,
        "parameters": result.parameters,
        "seed": result.seed,
        "cpu_seconds": result.cpu_seconds,
        "work": result.work,
        "effort": result.effort,
        **bound_facts(instance, result),
    }


def _search_remark(result: "Result") -> str:
    spent = f"{result.cpu_seconds:.2f} CPU seconds, work {result.work}"
    return f"Search: {result.algorithm}, seed {result.seed}, {spent}"
