"""The `nifsp` command. Each command imports what is heavy only when it runs."""

import atexit
import codecs
import gc
import io
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any

import typer
from typer.core import TyperGroup

from experiments.streams import outliving_readers, showing_notices
from nifsp import InputError

USER_MISTAKE = 2
INTERRUPTED = 130

PANELS = {
    "Studies": ("run", "report", "status", "verify", "replay", "merge", "publish", "examples"),
    "One instance": ("solve", "evaluate", "show", "bound", "instances"),
}


class _Commands(TyperGroup):
    def parse_args(self, context: Any, arguments: list[str]) -> list[str]:
        _untype_flags(self, context)
        return super().parse_args(context, arguments)


def _untype_flags(command: Any, context: Any) -> None:
    """Hides the <bool> that Typer's help would show beside a flag, as if the flag took a value."""
    for parameter in command.get_params(context):
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    for inner in getattr(command, "commands", {}).values():
        _untype_flags(inner, context)


app = typer.Typer(
    cls=_Commands,
    help="Solve permutation flow shops (no-idle, mixed, regular, blocking, no-wait or your own), and run "
    "studies that compare algorithms for them.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"nifsp {version('nifsp')}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(
        False, "--version", callback=_print_version, is_eager=True, help="Print the version."
    ),
) -> None:
    pass


for _panel, _names in PANELS.items():
    for _name in _names:
        _module = import_module(f"experiments.cli.{_name}")
        if hasattr(_module, "app"):
            app.add_typer(_module.app, name=_name, rich_help_panel=_panel)
        else:
            app.command(_name, rich_help_panel=_panel)(getattr(_module, _name))


def _refuse(cause: object) -> int:
    with outliving_readers():
        print(f"Error: {cause}", file=sys.stderr)
    return USER_MISTAKE


def _escaped(error: Any) -> tuple[str | bytes, int]:
    """Escapes the characters that the locale cannot encode. A file's name keeps its own bytes."""
    try:
        return codecs.lookup_error("surrogateescape")(error)
    except UnicodeError:
        return codecs.lookup_error("backslashreplace")(error)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    # Importing and compiling make many objects that stay. The collector would walk them often, and at exit.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors in ("strict", "surrogateescape"):
        codecs.register_error("nifsp", _escaped)
        sys.stdout.reconfigure(errors="nifsp")
    try:
        with outliving_readers(), showing_notices():
            app(arguments, prog_name="nifsp")
    except SystemExit as done:
        return int(done.code or 0)
    except InputError as error:
        return _refuse(error)
    except OSError as error:
        return _refuse(f"{error.filename}: {error.strerror}" if error.filename else error)
    except KeyboardInterrupt:
        return INTERRUPTED
    return 0
