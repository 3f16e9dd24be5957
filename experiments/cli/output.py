"""How the commands print text, tables and JSON."""

import sys
from collections.abc import Mapping
from typing import Annotated, Any

import typer

JsonFlag = Annotated[
    bool, typer.Option("--json", help="Print one JSON object, and all else on standard error.")
]


def say(text: str, stream: Any = None) -> None:
    """Prints text from a user's file: no control codes reach the terminal, and no character is fatal."""
    stream = stream or sys.stdout
    encoding = getattr(stream, "encoding", None) or "utf-8"
    visible = text.translate({code: "\ufffd" for code in (*range(32), *range(127, 160)) if code != ord("\n")})
    print(visible.encode(encoding, "backslashreplace").decode(encoding), file=stream)


def tell(text: str) -> None:
    say(text, sys.stderr)


def print_json(record: Mapping[str, object]) -> None:
    from nifsp.formats import json_text

    print(json_text(record))


def aligned(rows: list[list[str]]) -> str:
    """A plain table: the first column to the left, the others to the right."""
    from rich.cells import cell_len

    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        first, *gaps = (" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True))
        lines.append("  ".join([row[0] + first, *map(str.__add__, gaps, row[1:])]).rstrip())
    return "\n".join(lines)
