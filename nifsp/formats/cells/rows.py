"""Rows of text cells that remember where they came from."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from nifsp.errors import InputError
from nifsp.formats.cells.numerals import decimal_marks, parse_number
from nifsp.wording import brief

MAX_ROWS = 2**20
MAX_CELLS = 41_000_000  # the largest instance, as machine and time pairs
SPARE = 100  # rows and columns beyond an instance's, for titles, names and totals
_SPAN = re.compile(r"(?i)(row|line|column|job|machine):(\d{1,9})(?:-(\d{1,9}))?")
_PLAIN = str.maketrans(
    "\u00a0\uff0e" + "".join(map(chr, range(0xFF10, 0xFF1A))),
    " .0123456789",
    "\ufeff\u200b\u200e\u200f\u2060",
)
# Apostrophes that are already there get one more, so that `from_text` undoes exactly what `as_text` did.
_FORMULA = re.compile(r"'*(?:\s*[=+\-@]|[\t\r])")


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def tokens(self) -> list[str]:
        """The cells that hold anything. Files that use tabs between times often use spaces elsewhere."""
        cells = self.cells if all(self.cells) else list(filter(None, self.cells))
        return cells[0].split() if len(cells) == 1 else cells


class Place(NamedTuple):
    """A row, a column or a key of the file; or a job or a machine, where the file gives it no row."""

    axis: str
    number: int
    label: str = ""

    @property
    def reference(self) -> str:
        """How --keep and --ignore name it."""
        return f"{self.axis}:{self.number}"

    def is_among(self, names: Sequence[str]) -> bool:
        for name in names:
            if span := _SPAN.fullmatch(name):
                on_axis = span[1].lower().replace("line", "row") == self.axis
                if on_axis and self.number > 0 and int(span[2]) <= self.number <= int(span[3] or span[2]):
                    return True
            elif self.label and name.casefold().split() == self.label.casefold().split():
                return True
        return False


@dataclass
class Table:
    """The rows that hold anything, without their trailing empty cells. `notes` says what was assumed."""

    name: str
    rows: list[Row]
    separator: str | None = None  # None where the cells came apart and typed, as in a workbook
    decimal: str | None = None
    has_header: bool = False  # known beforehand, as in a DataFrame
    notes: list[str] = field(default_factory=list)
    ignored: set[Place] = field(default_factory=set)  # what --ignore has met so far

    @property
    def row_word(self) -> str:
        return "line" if self.separator else "row"

    def where(self, line: int) -> str:
        return f"{self.name}, {self.row_word} {line}"

    def describe(self, place: Place) -> str:
        if place.axis in ("key", "name", "sheet"):
            return f"the {place.axis} {brief(place.label)}"
        word = self.row_word if place.axis == "row" else place.axis
        return f"{word} {place.number}" + (f" ({brief(place.label)})" if place.label else "")

    def number_parser(
        self, cells: Iterable[str], beside: Iterable[str] = ()
    ) -> Callable[[str], Decimal | None]:
        """A parser for numbers written like `cells`, and those `beside` them. All else gives None."""
        mark = self.decimal or self._decimal_mark(set(cells), beside)
        return cache(lambda text: parse_number(text, mark))

    def _decimal_mark(self, cells: set[str], beside: Iterable[str]) -> str:
        proven, doubtful = decimal_marks(cells)
        proven = proven or decimal_marks(beside if doubtful else ())[0]
        if not doubtful or (self.separator is None and any("." in cell for cell in doubtful)):
            return "."
        if len(proven) == 1:
            return proven.pop()
        example = min(doubtful)
        if proven:
            raise InputError(
                f"{self.name} uses both decimal marks, so {example} can be read in two ways. "
                "Name the mark with --decimal."
            )
        mark, other = ",." if self.separator == ";" else ".,"
        self.notes.append(
            f"Assumed that {example} means {parse_number(example, mark)}; "
            f"--decimal '{other}' reads it as {parse_number(example, other)}."
        )
        return mark


def _cleaned(cell: str) -> str:
    if cell.isdigit() and cell.isascii():
        return cell
    text = cell if cell.isascii() else unicodedata.normalize("NFC", cell).translate(_PLAIN)
    text = re.sub(r"\x1b\[[\d;]*m", "", text).strip()  # colours, from a terminal's output
    wrapped = re.fullmatch(r'="([^"]*)"', text)  # how exports keep leading zeros
    return from_text(wrapped[1] if wrapped else text)


def tidy_rows(name: str, rows: Iterable[tuple[int, Iterable[str]]]) -> list[Row]:
    # Each distinct cell is cleaned once. Equal cells then share one string, which saves most of the memory.
    clean, kept, size = cache(_cleaned), [], 0
    for line, raw in rows:
        cells = list(map(clean, raw))
        size += len(cells)
        if size > MAX_CELLS:
            raise InputError(f"{name} is past the limit of {MAX_CELLS:,} cells.")
        if any(cells):
            while not cells[-1]:
                cells.pop()
            kept.append(Row(line, cells))
    return kept


def cell_text(value: object) -> str:
    """A typed value, from a workbook, JSON or a DataFrame, as the text that a CSV file would hold."""
    if value is None:
        return ""
    if isinstance(value, float):
        # 15 digits are all that a spreadsheet shows; the rest is binary noise, as in 0.1 + 0.2.
        return "" if value != value else f"{value:.15g}"
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min
    if isinstance(value, timedelta) and value >= timedelta(0):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    return str(value).removesuffix(" 00:00:00")


def as_text(text: str) -> str:
    """The text, with an apostrophe in front if a spreadsheet would run it as a formula.

    Example:
        >>> nifsp.formats.as_text("=1+2")
        "'=1+2"
    """
    return f"'{text}" if _FORMULA.match(text) else text


def from_text(cell: str) -> str:
    """Undoes `as_text`.

    Example:
        >>> nifsp.formats.from_text("'=1+2")
        '=1+2'
    """
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
