"""Writes files so that a failure leaves what was there, and a user's text stays text."""

import csv
import io
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime
from decimal import Decimal
from itertools import chain, islice, zip_longest
from json import dumps
from pathlib import Path
from threading import get_ident
from typing import Any
from unicodedata import east_asian_width

from nifsp.errors import InputError
from nifsp.formats.cells.rows import as_text

Cell = str | int | Decimal | datetime
Rows = Iterable[Sequence[Cell]]
_MEASURED_ROWS = 5000
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def _draft(path: Path) -> Path:
    return path.with_name(f".{os.getpid()}-{get_ident()}.part{path.suffix}")


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error


def _is_stream(path: Path) -> bool:
    """Whether the path is a pipe or a device, which is written to and never replaced."""
    return os.path.exists(path) and not (path.is_file() or path.is_dir())


def check_writable(path: Path) -> None:
    """Fails now if writing `path` would fail later. Makes its folder, and changes nothing else.

    Raises:
        InputError: With the system's reason.

    Example:
        >>> from pathlib import Path
        >>> nifsp.formats.check_writable(Path("plans/monday.csv"))
    """
    if _is_stream(path):
        return
    with _writing(path):
        if path.exists():
            path.open("ab").close()
        else:
            path.parent.mkdir(parents=True, exist_ok=True)
        _draft(path).touch()
        _draft(path).unlink()


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a path to write to, which takes the place of `path` once it is complete.

    Example:
        >>> from pathlib import Path
        >>> with nifsp.formats.replacing(Path("note.txt")) as draft:
        ...     length = draft.write_text("whole")
        >>> Path("note.txt").read_text()
        'whole'
    """
    check_writable(path)
    target = path.resolve()
    draft = _draft(target.with_name(path.name))  # a link may lead to a name with another ending
    with _writing(path):
        if _is_stream(path):
            yield path
            return
        try:
            yield draft
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def number_text(number: int | Decimal) -> str:
    """The number as text, with exactly its digits and no exponent.

    Example:
        >>> from decimal import Decimal
        >>> nifsp.formats.number_text(Decimal("1E+3"))
        '1000'
    """
    return f"{number:f}" if isinstance(number, Decimal) else str(number)


def plain_text(cell: Cell) -> str:
    """A text, a number or a moment, as a table shows it.

    Example:
        >>> from datetime import datetime
        >>> nifsp.formats.plain_text(datetime(2027, 1, 4, 6))
        '2027-01-04 06:00'
    """
    if isinstance(cell, datetime):
        return cell.isoformat(
            " ", "milliseconds" if cell.microsecond else "seconds" if cell.second else "minutes"
        )
    return cell if isinstance(cell, str) else number_text(cell)


def csv_text(rows: Rows) -> str:
    r"""The rows as CSV, with an apostrophe before any text that a spreadsheet would run as a formula.

    Example:
        >>> nifsp.formats.csv_text([["job", "cut"], ["=A1", 5]])
        "job,cut\n'=A1,5\n"
    """
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for row in rows:
        writer.writerow([as_text(cell) if isinstance(cell, str) else plain_text(cell) for cell in row])
    return text.getvalue()


def json_text(value: object) -> str:
    """JSON in which a Decimal is a number with exactly its digits.

    Example:
        >>> from decimal import Decimal
        >>> nifsp.formats.json_text({"cut": Decimal("1.50")})
        '{"cut": 1.50}'
    """
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{dumps(key)}: {json_text(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple) and not all(type(item) is int for item in value):
        return "[" + ", ".join(map(json_text, value)) + "]"
    if isinstance(value, datetime):
        return dumps(value.isoformat())
    return number_text(value) if isinstance(value, Decimal) else dumps(value)


def write_text(path: Path, text: str) -> None:
    """Write the whole file or nothing. Raises `InputError` if the path cannot be written.

    Example:
        >>> from pathlib import Path
        >>> nifsp.formats.write_text(Path("note.txt"), "whole")
    """
    # Excel takes a CSV file for UTF-8 only if it begins with a byte-order mark.
    marked = path.suffix.lower() == ".csv" and not text.isascii()
    with replacing(path) as draft:
        draft.write_bytes(text.encode("utf-8-sig" if marked else "utf-8", errors="replace"))


def write_workbook(path: Path, sheets: Mapping[str, Rows]) -> None:
    """Write an xlsx file. Each sheet's first row is its header. Raises `InputError` if writing fails.

    Example:
        >>> from pathlib import Path
        >>> nifsp.formats.write_workbook(Path("orders.xlsx"), {"Orders": [["job", "cut"], ["A", 5]]})
    """
    from openpyxl import Workbook

    with replacing(path) as draft:
        book, packed = Workbook(write_only=True), io.BytesIO()
        try:
            for title, rows in sheets.items():
                _fill(book.create_sheet(title), rows)
            book.save(packed)  # not to the file: a zip archive that fails there complains again at exit
        except Exception:
            for sheet in book:  # so would each sheet, which openpyxl streams to a temporary file
                with suppress(Exception):
                    sheet.close()
            raise
        draft.write_bytes(packed.getvalue())


def _fill(sheet: Any, rows: Rows) -> None:
    from openpyxl.cell.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell_of(value: Cell, bold: bool) -> object:
        if isinstance(value, datetime):
            cell = WriteOnlyCell(sheet, value)
            cell.number_format = "yyyy-mm-dd hh:mm" + ":ss" * bool(value.second)
        elif isinstance(value, str):
            cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub(" ", value))
            cell.data_type = "s"  # openpyxl would store "=..." as a formula
            if bold:
                cell.font = Font(bold=True)
        else:
            return value
        return cell

    rest = iter(rows)
    first = list(islice(rest, _MEASURED_ROWS))  # a streamed sheet takes its widths before its rows
    for column, cells in enumerate(zip_longest(*first, fillvalue=""), 1):
        widest = max(map(_width, map(plain_text, set(cells))))
        sheet.column_dimensions[get_column_letter(column)].width = min(max(widest + 3, 9), 80)
    sheet.freeze_panes = "A2"
    for index, row in enumerate(chain(first, rest)):
        sheet.append([cell_of(value, not index) for value in row])
    sheet.close()


def _width(text: str) -> int:
    return sum(2 if east_asian_width(letter) in "WF" else 1 for letter in text)
