"""`nifsp examples`"""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from nifsp import InputError

SUFFIXES = (".py", ".yaml", ".csv")
_PACKAGE = Path(__file__).parent.parent


def examples(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to write them into.")],
) -> None:
    """Write out example studies and algorithms, to run and to edit."""
    from nifsp.formats import write_text

    # A wheel has the examples inside the package, and a clone beside it.
    source = next(one for one in (_PACKAGE / "examples", _PACKAGE.parent / "examples") if one.is_dir())
    files = sorted(file for file in source.iterdir() if file.suffix in SUFFIXES)
    copies = {folder / file.name: file.read_bytes() for file in files}
    if changed := [
        copy for copy, content in copies.items() if copy.exists() and copy.read_bytes() != content
    ]:
        raise InputError(f"{changed[0]} exists, and differs from the example. Choose another folder.")
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Choose another folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for copy, content in copies.items():
        if not copy.exists():
            write_text(copy, content.decode())
        print(copy)
    print("Start with:", shlex.join(["nifsp", "run", str(folder / "my_study.yaml")]))
