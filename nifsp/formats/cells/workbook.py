"""The sheets of an xlsx workbook, as tables."""

import io
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from datetime import timedelta
from itertools import islice, repeat
from typing import Any
from zipfile import ZipFile, ZipInfo

from nifsp.errors import InputError
from nifsp.formats.cells import labels
from nifsp.formats.cells.grid import Source
from nifsp.formats.cells.numerals import UNSAVED_FORMULA, looks_like_time
from nifsp.formats.cells.rows import MAX_ROWS, cell_text, tidy_rows
from nifsp.formats.cells.squares import TOP, has_named_setups
from nifsp.formats.read_options import index_picked
from nifsp.wording import brief, listed

MAX_SHEET_BYTES = 400 * 2**20
MAX_STRINGS_BYTES = 16 * 2**20
MAX_OTHER_BYTES = 4 * 2**20
MAX_VALUES = 8_000_000
MAX_EMPTY_CELLS = 1_000_000
_MARKUP = {
    "cells": (b"<c ", b"<c>", b"<c/>", b":c "),
    "values": (b"</v>", b"</is>", b":v>"),
    "rows": (b"<row", b":row "),
    "tags": (b"<",),
    "formulas": (b"<f>", b"<f ", b":f>"),
    "merged": (b"mergeCell ",),
    "hidden": (b' hidden="1"', b' hidden="true"'),
}
# The built-in formats of East Asian and Thai spreadsheets, which openpyxl takes for plain numbers.
_CLOCK_FORMATS = {32, 33, 75, 76, 78, 79, 80}
_DATE_FORMATS = {*range(27, 37), *range(50, 59), *range(71, 82)}


def open_sheet(data: bytes, name: str, sheet: str | int | None) -> Source:
    """The named sheet, or the first visible one that has a fair share of the workbook's numbers."""
    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl warns of styles and extensions it lacks
            return _Workbook(data, name).table(sheet)
    except InputError:
        raise
    except Exception as error:  # a damaged part surfaces as nearly any type, from zip, XML or openpyxl
        raise InputError(f"{name} is damaged, or is not an xlsx workbook ({error}).") from error


class _Workbook:
    def __init__(self, data: bytes, name: str) -> None:
        from openpyxl import load_workbook

        self.name, self.markup = name, _survey(data, name)
        self.book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        self.formulas = None
        if self.markup["formulas"]:
            self.formulas = load_workbook(io.BytesIO(data), read_only=True, keep_links=False)

    def table(self, wanted: str | int | None) -> Source:
        from openpyxl.utils import range_boundaries

        titles = [sheet.title for sheet in self.book.worksheets]
        at = None if wanted is None else index_picked(wanted, titles, "sheet", self.name)
        sheet = self._likeliest() if at is None else self.book.worksheets[at]
        table = self._source(sheet)
        rest = [one for one in self.book.worksheets if one is not sheet]
        table.setup_sheets = {one.title: self._source(one) for one in rest if self._holds_setups(one)}
        others = [one.title for one in rest if one.title not in table.setup_sheets]
        if self.markup["merged"]:
            with sheet._get_source() as xml:  # openpyxl keeps no merged ranges of a sheet that it streams
                spans = re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', xml.read())
            table.merged = [range_boundaries(span.decode()) for span in spans]
        if others and wanted is None:
            choices = listed(map(brief, others))
            table.notes.append(f"Read the sheet {brief(sheet.title)}; --pick takes another: {choices}.")
        if self.markup["hidden"]:
            table.notes.append("The workbook has hidden rows or columns. They are read like the others.")
        return table

    def _source(self, sheet: Any) -> Source:
        label = f"{self.name}, sheet {brief(sheet.title)}" if self.book.worksheets[1:] else self.name
        return Source(label, tidy_rows(label, self._rows(sheet)), title=sheet.title)

    def _holds_setups(self, sheet: Any) -> bool:
        """Whether a sheet holds setups, by its title or by its first rows."""
        title = sheet.title
        is_numbered = labels.is_machine(title) and labels.WORDS.only(
            title, "setup", beside=("machine", "time")
        )
        if is_numbered or labels.role_of_row(title) == labels.SETUPS:
            return True
        top = tidy_rows(self.name, islice(self._rows(sheet), TOP + 3))
        return has_named_setups(top, beyond_doubt=labels.role_of(title) != labels.SETUPS)

    def _likeliest(self) -> Any:
        sheets = self.book.worksheets
        if sheets[1:]:
            sheets = [
                one for one in sheets if one.sheet_state == "visible" and not self._holds_setups(one)
            ] or sheets
        if len(sheets) == 1:
            return sheets[0]
        corners = ([cell for _, row in islice(self._rows(one), 60) for cell in row[:40]] for one in sheets)
        counts = [sum(map(looks_like_time, cells)) for cells in corners]
        enough = min(max(counts), 6)  # a cover sheet has a date or a week number, not a table
        return next(sheet for sheet, count in zip(sheets, counts, strict=True) if count >= enough)

    def _rows(self, sheet: Any) -> Iterator[tuple[int, list[str]]]:
        formulas = self.formulas[sheet.title] if self.formulas else None
        for view in filter(None, (sheet, formulas)):
            view.reset_dimensions()  # the size that a sheet declares is often wrong
        spare = MAX_EMPTY_CELLS
        sources = formulas.iter_rows() if formulas else repeat(())
        for number, (cells, source) in enumerate(zip(sheet.iter_rows(), sources, strict=False), 1):
            if not cells and number <= MAX_ROWS:
                continue
            texts = [cell_text(self._value(cell)) for cell in cells]
            for index, formula in enumerate(source):
                if formula.data_type == "f" and self._is_placeholder(cells[index]):
                    texts[index] = UNSAVED_FORMULA
            spare += len(texts) - 2 * texts.count("")
            if spare < 0 or number > MAX_ROWS:
                raise _bloated(self.name, f"it has more than {MAX_EMPTY_CELLS:,} empty cells")
            yield number, texts

    def _is_placeholder(self, cell: Any) -> bool:
        """Whether a formula has no real value: a program saved none, or 0 and a request to calculate."""
        if cell.value is None:
            return bool(cell.data_type != "str")  # the type of a result that is an empty text
        return bool(self.markup["uncalculated"]) and cell_text(self._value(cell)) in ("0", "0:00:00")

    def _value(self, cell: Any) -> Any:
        if cell.data_type != "n" or cell.value is None or not cell.has_style or not 0 <= cell.value < 10**6:
            return cell.value
        if cell.style_array.numFmtId in _CLOCK_FORMATS or re.search(r"\[[HMS]+]", cell.number_format):
            return timedelta(days=cell.value)
        is_date = cell.style_array.numFmtId in _DATE_FORMATS
        return self.book.epoch + timedelta(seconds=round(cell.value * 86400)) if is_date else cell.value


def _survey(data: bytes, name: str) -> Counter[str]:
    """Counts markup without parsing it, so that a bloated workbook is refused at once."""
    found: Counter[str] = Counter()
    with ZipFile(io.BytesIO(data)) as archive:
        parts = [part for part in archive.infolist() if part.filename.endswith((".xml", ".rels"))]
        if not (books := [part for part in parts if part.filename.endswith("workbook.xml")]):
            raise InputError(f"{name} is an archive or an OpenDocument file. Unpack it, or save it as xlsx.")
        sheets = [part for part in parts if re.search(r"worksheets/[^/]*$", part.filename)]
        if sum(part.file_size for part in sheets) > MAX_SHEET_BYTES:
            raise _bloated(name, f"its sheets unpack to more than {MAX_SHEET_BYTES >> 20} MB")
        for part in parts:
            if part.file_size > _allowance(part, part in sheets):
                raise _bloated(name, f"{part.filename} unpacks to {part.file_size >> 20} MB")
        found["uncalculated"] = bool(re.search(rb'fullCalcOnLoad="(?:1|true)"', archive.read(books[0])))
        for part in sheets:
            with archive.open(part) as stream:
                while chunk := stream.read(2**20):
                    found.update({kind: sum(map(chunk.count, marks)) for kind, marks in _MARKUP.items()})
                    found["far rows"] += bool(re.search(rb'<row r="\d{8}', chunk))
                    _check_counts(name, found)
    return found


def _allowance(part: ZipInfo, is_sheet: bool) -> int:
    if is_sheet:  # real sheets shrink about tenfold when packed
        return max(MAX_OTHER_BYTES, 100 * part.compress_size)
    if re.search("calcChain|pivotCache|externalLink|drawings|comments", part.filename):  # never opened
        return MAX_SHEET_BYTES
    return MAX_STRINGS_BYTES if "sharedStrings" in part.filename else MAX_OTHER_BYTES


def _check_counts(name: str, found: Counter[str]) -> None:
    if found["values"] > MAX_VALUES or found["rows"] > 2 * MAX_ROWS or found["far rows"]:
        raise _bloated(name, f"it has more than {MAX_VALUES:,} values or {2 * MAX_ROWS:,} rows")
    if found["tags"] - 8 * found["values"] > MAX_EMPTY_CELLS + MAX_ROWS or (
        found["cells"] - 2 * found["values"] > MAX_EMPTY_CELLS
    ):
        raise _bloated(name, f"it has more than {MAX_EMPTY_CELLS:,} empty cells")


def _bloated(name: str, cause: str) -> InputError:
    return InputError(f"{name} is past the limit for a workbook: {cause}. Copy the table to a new file.")
