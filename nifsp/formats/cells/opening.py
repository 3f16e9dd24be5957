"""Opens any file. Each syntax claims its text or passes, and what none claims is a table."""

import re
from contextlib import suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path

from nifsp.errors import InputError
from nifsp.formats.cells.assignments import read_assignments, read_parameters, read_tags
from nifsp.formats.cells.brackets import parse_brackets
from nifsp.formats.cells.rows import Table
from nifsp.formats.cells.splitting import SPACES, split_lines, split_table
from nifsp.formats.cells.trees import Tree, check_count, is_nested, parse_json
from nifsp.formats.cells.workbook import open_sheet
from nifsp.formats.content.decoding import decode, read_bytes

_JSON = re.compile(r'\s*(?:\{\s*["}]|\[\s*[\[{\]"\d-])')
_LITERAL = re.compile(r"\s*(?:[\w.]+\()?[\[{(][\s\[{(|]*[\"'\d]")


def read_table(
    path: str | PathLike[str],
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Table:
    r"""The cells of a text file or an xlsx workbook, compressed or not. The content decides, not the name.

    Example:
        >>> from pathlib import Path
        >>> nifsp.formats.write_text(Path("orders.csv"), "job;cut\nA;5\n")
        >>> [row.cells for row in nifsp.formats.read_table("orders.csv").rows]
        [['job', 'cut'], ['A', '5']]
    """
    file = Path(path)
    notes: list[str] = []
    content = open_content(read_bytes(file), file.name, sheet, encoding, notes)
    return table_of(content, file.name, decimal, notes)


def open_content(
    data: bytes, name: str, sheet: str | int | None, encoding: str | None, notes: list[str]
) -> Table | str:
    """A sheet if `data` is a workbook, and otherwise its text."""
    if data.startswith(b"PK\x03\x04"):
        return open_sheet(data, name, sheet)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name} is an old xls workbook, or has a password. Save it as plain xlsx or CSV.")
    return decode(data, name, encoding, notes)


def table_of(content: Table | str, name: str, decimal: str | None, notes: list[str]) -> Table:
    if decimal not in (None, ".", ","):
        raise InputError(f"The decimal mark is '.' or ',', not {decimal!r}.")
    table = content if isinstance(content, Table) else split_table(name, split_lines(content, name), decimal)
    if not table.rows:
        raise InputError(f"{table.name} is empty.")
    if table.separator or decimal == ".":
        table.decimal = decimal
    table = _unpacked(table, decimal)
    table.notes[:0] = notes
    return table


def _unpacked(table: Table, decimal: str | None) -> Table:
    """Splits text that was pasted into one column of a spreadsheet, with a whole line in each cell."""
    if any(len(row.cells) > 1 for row in table.rows):
        return table
    lines = [""] * table.rows[-1].line
    for line, (cell,) in table.rows:
        lines[line - 1] = cell.replace("\n", " ")
    again = split_table(table.name, lines, decimal)
    widths = [len(row.cells) for row in again.rows]
    if not widths or sorted(widths)[len(widths) // 2] <= (2 if again.separator in (",", SPACES) else 1):
        return table  # a single column of numbers such as 9,4 or 1 200
    return replace(table, rows=again.rows, separator=again.separator, decimal=again.decimal)


def _json(text: str, source: str) -> Tree | None:
    if not _JSON.match(text):
        return None
    try:
        return Tree(source, parse_json(text, source))
    except InputError:
        if tree := _literal(text, source):
            return tree
        raise


def _literal(text: str, source: str) -> Tree | None:
    """Rows as Python, NumPy, MATLAB or C print them."""
    if _LITERAL.match(text):
        check_count(text, source)
        with suppress(InputError):
            value = parse_brackets(text, source)
            if is_nested(value) or isinstance(value, dict):
                return Tree(source, value)
    return None


SYNTAXES = (_json, _literal, read_tags, read_parameters, read_assignments)


def cells_of(content: Table | str, source: str, decimal: str | None, notes: list[str]) -> Table | Tree:
    if isinstance(content, str):
        for syntax in SYNTAXES:
            if tree := syntax(content, source):
                return replace(tree, notes=notes + tree.notes)
        if Path(source).suffix.lower() in (".json", ".jsonl"):
            return Tree(source, parse_json(content, source), notes=notes)
    return table_of(content, source, decimal, notes)
