"""`nifsp instances`: list the sets, install published ones, and write a set out for other solvers."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from experiments.cli.one_instance import (
    Constants,
    DueFactor,
    MachineColumns,
    NoIdleMachines,
    ObjectiveName,
    RoleColumns,
    SetupsFile,
    ShopName,
    Without,
    constants_of,
    joined,
)
from experiments.cli.output import JsonFlag, aligned, print_json, say, tell
from nifsp import InputError
from nifsp.wording import counted, listed

if TYPE_CHECKING:
    from rich.progress import Progress

    from nifsp import Instance
    from nifsp.sets import InstanceSet, SetListing

app = typer.Typer(help="List, install and export sets of instances.", no_args_is_help=True)
_SET_HELP = "The name of a set or of one of its instances, a folder or a file."


@app.command("list")
def list_(
    source: Annotated[str | None, typer.Argument(help=_SET_HELP, metavar="[SET]")] = None,
    machines: MachineColumns = None,
    column: RoleColumns = None,
    as_json: JsonFlag = False,
) -> None:
    """List the built-in sets, or the instances of one set."""
    from nifsp.sets import list_sets, load_set

    if source is not None:
        found = load_set(source, machines=joined(machines) or (), column=column)
        _check_roles(found.instances[0], column)
        _list_instances(found, as_json)
        return
    sets = list_sets()
    default = next(each.name for each in sets if each.default)
    if as_json:
        records = [
            {
                "name": each.name,
                "label": each.label,
                "instances": len(each.instance_names),
                "installed": each.installed,
            }
            for each in sets
        ]
        print_json({"sets": records, "default": default})
        return
    width = 2 + max(len(each.name) for each in sets)
    for each in sets:
        names = each.instance_names
        say(f"{each.name:<{width}}{each.label}\n{'':<{width}}{len(names)}: {names[0]} to {names[-1]}")
        if not each.installed:
            say(f"{'':<{width}}not installed: `nifsp instances fetch {each.name}`")
        elif each.folder:
            say(f"{'':<{width}}installed in {each.folder}")
    say(f"\nThe built-in studies use {default}.")


def _check_roles(instance: "Instance", column: list[str] | None) -> None:
    """Refuses a column role that no rule reads. `load_set` accepts it, since a rule may come later."""
    roles = {text.partition("=")[0].strip().lower() for text in column or ()}
    if not instance.rules and (further := [name for name in instance.data if name.lower() in roles]):
        raise InputError(f"Unknown role {further[0]!r}: only a shop or an objective of your own can read it.")


def _list_instances(found: "InstanceSet", as_json: bool) -> None:
    records = [
        {"instance": each.name, "jobs": each.jobs, "machines": each.machines} for each in found.instances
    ]
    if any(any(each.field_values.values()) or not each.is_no_idle_makespan for each in found.instances):
        for record, each in zip(records, found.instances, strict=True):
            record |= {"shop": each.shop, "no_idle": [machine + 1 for machine in each.no_idle]}
            record["objective"] = each.objective
            record |= {"due_dates": bool(each.due_dates), "weights": bool(each.weights)}
    constraints: dict[str, list[object]] = {
        "releases": [bool(each.releases) for each in found.instances],
        "setups": [bool(each.setup_table) for each in found.instances],
        "left_out": [each.left_out for each in found.instances],
    }
    for key, cells in constraints.items():
        if any(cells):
            records = [record | {key: cell} for record, cell in zip(records, cells, strict=True)]
    if as_json:
        print_json(
            {"name": found.name, "label": found.label, "stand_in": found.stand_in, "instances": records}
        )
    else:
        tell(found.label)
        say(aligned([list(records[0]), *(list(map(_cell, record.values())) for record in records)]))


def _cell(value: object) -> str:
    if isinstance(value, tuple):
        return ",".join(value) or "none"
    if isinstance(value, list):
        is_range = len(value) > 2 and value[-1] - value[0] == len(value) - 1
        return f"{value[0]}-{value[-1]}" if is_range else ",".join(map(str, value)) or "none"
    return ("no", "yes")[value] if isinstance(value, bool) else str(value)


@app.command()
def fetch(
    name: Annotated[str, typer.Argument(help="ruiz, vrf_small, vrf_large, or vrf for both.", metavar="SET")],
    url: Annotated[str | None, typer.Option(help="A mirror of the archive.")] = None,
    sha256: Annotated[str | None, typer.Option(help="The checksum of the mirror's archive.")] = None,
    force: Annotated[bool, typer.Option("--force", help="Download even if the set is installed.")] = False,
) -> None:
    """Download a published set into your cache."""
    from rich.console import Console
    from rich.progress import BarColumn, DownloadColumn, Progress

    from nifsp.sets import fetch_sets

    bar = _DownloadBar(Progress(BarColumn(), DownloadColumn(), console=Console(stderr=True), transient=True))
    with closing(bar):
        installed = fetch_sets(name, url=url, sha256=sha256, force=force, progress=bar)
    _say_installed(installed)


@app.command("import")
def import_(
    source: Annotated[
        list[str], typer.Argument(help="A folder, or a tar or zip archive.", metavar="[SET] PATH")
    ],
) -> None:
    """Put a copy of Ruiz's or the VRF instances that you already have into your cache."""
    from nifsp.sets import import_sets

    _say_installed(import_sets(source[-1], *source[:-1]))


@app.command()
def export(
    source: Annotated[str, typer.Argument(help=_SET_HELP, metavar="SET")],
    out: Annotated[Path, typer.Option(help="The folder to write to.", metavar="DIR")],
    layout: Annotated[
        str,
        typer.Option(
            help="pairs (as in VRF), ruiz, orlib, taillard, matrix, csv, xlsx or json.", metavar="NAME"
        ),
    ] = "pairs",
    force: Annotated[bool, typer.Option("--force", help="Replace files that are already there.")] = False,
    shop: ShopName = None,
    no_idle: NoIdleMachines = None,
    objective: ObjectiveName = None,
    due_factor: DueFactor = None,
    setups: SetupsFile = None,
    without: Without = None,
    constants: Constants = None,
    machines: MachineColumns = None,
    column: RoleColumns = None,
) -> None:
    """Write a set for other solvers, with a file for each instance."""
    from nifsp.sets import export_set, load_set

    found = load_set(
        source, machines=joined(machines) or (), column=column, setups=setups, without=joined(without)
    )
    problem: dict[str, Any] = {"shop": shop, "no_idle": joined(no_idle), "objective": objective}
    problem |= {"due_factor": due_factor, "constants": constants_of(constants)}
    posed = tuple(each.with_problem(**problem) for each in found.instances)
    _check_roles(posed[0], column)
    count = len(export_set(replace(found, instances=posed), out, layout, force=force))
    say(f"Wrote {counted(count, 'file')} in the {layout} layout to {out} ({found.label}).")
    if left_out := dict.fromkeys(kind for each in posed for kind in each.left_out):
        say(f"Left out: {listed(left_out)}.")


def _say_installed(sets: "list[SetListing]") -> None:
    for each in sets:
        use = "New studies use them." if each.default else f"A study takes them with instances={each.name}."
        say(f"{each.label} are in {each.folder}. {use}")


class _DownloadBar:
    """A rich progress bar, with the methods that pooch calls."""

    def __init__(self, progress: "Progress") -> None:
        self.progress, self.task, self.total = progress, progress.add_task("", total=None), 0

    def update(self, count: int) -> None:
        self.progress.start()
        self.progress.update(self.task, advance=count, total=self.total or None)

    def reset(self) -> None:
        self.progress.reset(self.task)

    def close(self) -> None:
        self.progress.stop()
