"""What the commands that take an INSTANCE share: the options of its problem and file."""

import functools
import inspect
import json
import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any

import typer

from experiments.cli.output import tell
from nifsp import InputError
from nifsp.wording import brief


def options_under(panel: str) -> Callable[..., Any]:
    """Returns a function that makes options, which the help shows together under `panel`."""

    def option(help: str, *names: str, metavar: str | None = None) -> Any:
        return typer.Option(*names, help=help, metavar=metavar, rich_help_panel=panel, show_default=False)

    return option


_problem, _option = options_under("The problem"), options_under("Reading the file")
ShopName = Annotated[
    str | None,
    _problem(
        "no-idle (the default), mixed, regular, blocking, no-wait, or your own as FILE.py:NAME.",
        metavar="NAME",
    ),
]
NoIdleMachines = Annotated[
    list[str] | None,
    _problem("The machines that cannot pause, by number or name: 2,kiln.", metavar="MACHINES"),
]
ObjectiveName = Annotated[
    str | None,
    _problem(
        "makespan (the default), flowtime, weighted-flowtime, tardiness, max-tardiness, late-jobs, "
        "or your own as FILE.py:NAME.",
        metavar="NAME",
    ),
]
DueFactor = Annotated[str | None, _problem("Each job is due at K times its total time.", metavar="K")]
SetupsFile = Annotated[
    str | None, _problem("Setups between families: a square, or rows of from,to,time.", metavar="FILE")
]
Without = Annotated[
    list[str] | None, _problem("Leave constraints out: setups, releases or both.", metavar="KINDS")
]
Constants = Annotated[
    list[str] | None,
    _problem(
        "A number, a list such as 2,1,3, or a table in JSON or FILE.json, for your own rule.",
        "--constant",
        metavar="NAME=VALUE",
    ),
]
MachineColumns = Annotated[
    list[str] | None,
    _option(
        "Exactly these columns are the machines, in this order: mix,fill,pack.",
        "--machines",
        metavar="HEADINGS",
    ),
]
RoleColumns = Annotated[
    list[str] | None,
    _option(
        "The column for job, due, weight, release, family, machine or time; or for a role that your "
        "own rule reads.",
        "--column",
        metavar="ROLE=HEADING",
    ),
]


def _reader_parameters(
    instance: Annotated[
        str, typer.Argument(help="A file, or a built-in name such as ta051.", metavar="INSTANCE")
    ],
    shop: ShopName = None,
    no_idle: NoIdleMachines = None,
    objective: ObjectiveName = None,
    due_factor: DueFactor = None,
    setups: SetupsFile = None,
    without: Without = None,
    constants: Constants = None,
    begin: Annotated[
        str | None, _problem("When the plan starts, such as '2027-01-04 06:00'.", metavar="TIME")
    ] = None,
    unit: Annotated[
        str | None, _option("The unit of the times, if the file names none, such as minutes.", metavar="NAME")
    ] = None,
    machines: MachineColumns = None,
    column: RoleColumns = None,
    pick: Annotated[str | None, _option("Which instance or sheet of the file.", metavar="NAME|N")] = None,
    transpose: Annotated[bool, _option("Swap jobs and machines.", "--transpose")] = False,
    keep: Annotated[
        list[str] | None, _option("Read this as times: a header, row:N or column:N.", metavar="WHAT")
    ] = None,
    ignore: Annotated[
        list[str] | None, _option("Leave this out: a header, row:N or column:N.", metavar="WHAT")
    ] = None,
    decimal: Annotated[
        str | None, _option("The decimal mark, for numbers such as 1,234.", metavar=".|,")
    ] = None,
    encoding: Annotated[
        str | None, _option("The encoding of a file that is not in Unicode, such as cp1250.", metavar="NAME")
    ] = None,
) -> None:
    """Never called: its signature declares the arguments that `reads_instance` adds to a command."""


def reads_instance(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command the INSTANCE argument and its options, and calls it with the instance and a Clock."""
    source, *options = inspect.signature(_reader_parameters).parameters.values()
    own = list(inspect.signature(command).parameters.values())[2:]

    @functools.wraps(command)
    def run(instance: str, **arguments: Any) -> None:
        from nifsp import read
        from nifsp.shopfloor import Clock

        chosen = {option.name: arguments.pop(option.name) for option in options}
        chosen |= {name: joined(chosen[name]) for name in ("no_idle", "machines", "without")}
        inputs = _input_files(instance, chosen)
        chosen |= {"begin": _moment(chosen["begin"]), "constants": constants_of(chosen["constants"])}
        reading = read(instance, **chosen)
        for line in (reading.summary, *reading.notes):
            tell(line)
        _check_not_overwritten(inputs, arguments)
        command(reading.instance, Clock(reading.unit, chosen["begin"]), **arguments)

    parameters = [
        parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in (source, *own, *options)
    ]
    vars(run)["__signature__"] = inspect.Signature(parameters)
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def joined(given: list[str] | None) -> str | None:
    return ",".join(given) if given else None


def constants_of(given: list[str] | None) -> dict[str, Any] | None:
    constants: dict[str, Any] = {}
    for text in given or ():
        name, _, value = (part.strip() for part in text.partition("="))
        if name in constants:
            raise InputError(f"--constant gives {brief(name)} twice.")
        if value.lower().endswith(".json"):
            content: str | bytes = Path(value).expanduser().read_bytes()
        else:
            content = f"[{value.rstrip(',')}]" if "," in value and not value.startswith("[") else value
        try:
            constants[name] = json.loads(content)
        except (ValueError, RecursionError):
            raise InputError(
                f"--constant takes NAME=VALUE, such as rate=0.8, buffer=2,1,3 or table=FILE.json "
                f"with a JSON list, not {brief(text)}."
            ) from None
    return constants or None


def _moment(text: str | None) -> datetime | None:
    if text is None:
        return None
    for parse in (datetime.fromisoformat, lambda text: datetime.strptime(text, "%Y-%m-%d %H:%M")):
        with suppress(ValueError):
            return parse(text.strip()).replace(tzinfo=None)
    raise InputError(f"--begin takes a date and a time such as '2027-01-04 06:00', not {text!r}.")


def _input_files(instance: str, chosen: Mapping[str, Any]) -> dict[str, str]:
    """The paths of the command's input files, each with a description for error messages."""
    files = {text.partition("=")[2].strip(): "a constant" for text in chosen["constants"] or ()}
    files |= {chosen["setups"] or "": "the table of setups", instance: "the instance itself"}
    return {path: kind for name, kind in files.items() if os.path.exists(path := os.path.expanduser(name))}


def _check_not_overwritten(inputs: Mapping[str, str], arguments: Mapping[str, Any]) -> None:
    """Refuses to overwrite an input file. Every Path among a command's options is an output."""
    values = (
        item for value in arguments.values() for item in (value if isinstance(value, list) else [value])
    )
    for path in (value for value in values if isinstance(value, Path) and os.path.exists(value)):
        for source, kind in inputs.items():
            if path.samefile(source):
                raise InputError(f"{path} is {kind}. Write to another file.")
