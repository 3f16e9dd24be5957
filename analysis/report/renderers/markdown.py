"""Tables as Markdown."""

import re
from collections.abc import Iterable

from analysis.model.phrases import printable
from analysis.report.exhibits import Best, Table


def escape(text: str) -> str:
    """Escapes Markdown's marks. An underscore inside a word is no mark, so IG_RS stays as it is."""
    marked = re.sub(r"[\\`*\[\]|$~]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", printable(text))
    return marked.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def markdown_table(table: Table) -> str:
    lines = [
        f"**{escape(table.title)}.** {escape(table.caption)}",
        "",
        _row(column.full_heading for column in table.columns),
        "|" + "|".join(":---" if column.text else "---:" for column in table.columns) + "|",
        *map(_row, table.rows),
        "",
        escape(str(table.conditions)),
    ]
    return "\n".join(lines) + "\n"


def _row(cells: Iterable[str]) -> str:
    return "| " + " | ".join(f"**{escape(c)}**" if isinstance(c, Best) else escape(c) for c in cells) + " |"
