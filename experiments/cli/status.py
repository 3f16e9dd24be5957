"""`nifsp status`"""

from pathlib import Path
from typing import Annotated

import typer


def status(folder: Annotated[Path, typer.Argument(metavar="DIR", help="A results folder.")]) -> None:
    """Show how far a study is, and why runs failed. Works while it runs."""
    from experiments.display.status import print_status

    print_status(folder)
