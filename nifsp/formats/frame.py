"""Finds the table on a sheet: its header and its rows, among titles and notes."""

import re

import numpy as np

from nifsp.errors import InputError
from nifsp.formats import labels
from nifsp.formats.grid import Grid, counts_up
from nifsp.formats.reading import Options
from nifsp.formats.splitting import SPACES
from nifsp.formats.table import brief, counted, listed
from nifsp.formats.timecells import unit_in_label


def find_body(grid: Grid, options: Options) -> Grid:
    """The rows of the table, with the header's cells as the labels of the columns."""
    frame = _Frame(grid)
    first, header_row = frame.top()
    last = frame.bottom()
    if header_row is None and last > first and _is_numeric_header(grid, first, last, options):
        first, header_row = first + 1, first
    header = frame.header(header_row, first) if header_row is not None else []
    inside = [row for row in range(first, last + 1) if frame.is_content(row, header_row)]
    unused = [row for row in (*range(first), *range(last + 1, len(grid.rows))) if row not in frame.in_header]
    if unused:
        texts = (
            f"{grid.describe(grid.rows[row])} {brief(' '.join(filter(None, grid.row(row))))}"
            for row in unused
        )
        grid.table.notes.append(f"Ignored outside the table: {listed(texts, 4)}.")
    body = grid.with_rows(inside)
    if header:
        body = body.with_column_labels(header)
    else:
        _check_widths(body)
    _note_gap(body)
    filled = (body.codes != 0).any(axis=0)
    return body.with_columns(
        [index for index, column in enumerate(body.columns) if filled[index] or column.label]
    )


class _Frame:
    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.in_header: set[int] = set()
        is_time = grid.is_time
        counts = is_time.sum(axis=1)
        if not counts.any():
            raise InputError(
                f"{grid.table.name} holds no times. It begins {brief(' '.join(grid.row(0)).strip())}."
            )
        # The width of the row that holds the middle number: a few stray rows do not move it.
        ordered = np.sort(counts)
        usual = ordered[np.searchsorted(ordered.cumsum(), ordered.sum() / 2)]
        self.full = np.flatnonzero(2 * counts > usual)
        self.time_columns = 2 * is_time[self.full].sum(axis=0) >= len(self.full)
        self.numbers = is_time[:, self.time_columns].sum(axis=1)
        self.texts = grid.is_text[:, self.time_columns].sum(axis=1)
        self.name_column = int((grid.codes[self.full] != 0).any(axis=0).argmax())
        self.names = grid.with_rows(self.full[:50]).column(self.name_column)

    def top(self) -> tuple[int, int | None]:
        """The first row of times, and the header above it."""
        first = int(self.full[0])
        for row in range(first - 1, -1, -1):
            if self._is_header(row):
                return first, row
            if self._touches(row, first) and self._is_incomplete_job(row):
                first = row
        return first, None

    def bottom(self) -> int:
        last = int(self.full[-1])
        while last + 1 < len(self.grid.rows) and (
            self._is_like_a_job(last + 1)
            or (self._touches(last, last + 1) and self._is_incomplete_job(last + 1))
        ):
            last += 1
        return last

    def header(self, row: int, first: int) -> list[str]:
        """The labels of the columns. They may take two rows, with units below or groups above."""
        cells = self._header_cells(row, first)
        self.in_header.add(row)
        if row and self._touches(row - 1, row) and np.count_nonzero(self.grid.codes[row - 1]) > 1:
            above = self.grid.row(row - 1)
            over_times = [
                cell for cell, is_time in zip(cells, self.time_columns, strict=True) if is_time and cell
            ]
            if all(unit_in_label(cell) and len(labels.words_of(cell)) == 1 for cell in over_times):
                self.in_header.add(row - 1)
                return [
                    f"{name} ({unit.strip('()[]')})" if unit else name
                    for name, unit in zip(above, cells, strict=True)
                ]
            if not self.numbers[row - 1] and self.texts[row - 1]:
                self.in_header.add(row - 1)
                return [cell or over for cell, over in zip(cells, above, strict=True)]
        return cells

    def _header_cells(self, row: int, first: int) -> list[str]:
        cells = self.grid.row(row)
        cells[0] = re.sub(r"^#\s+", "", cells[0])
        width = int(np.flatnonzero(self.grid.codes[first])[-1]) + 1
        given = int(np.flatnonzero(self.grid.codes[row])[-1]) + 1
        # R and pandas print no cell above the row names.
        if given == width - 1 and cells[0] and not labels.heads_names(cells[0]):
            if not self.time_columns[0] or counts_up(self.names):
                return ["", *cells[:-1]]
        if self.grid.table.separator == SPACES and given != width:
            raise InputError(
                f"{self.grid.table.where(self.grid.rows[row].number)} has {counted(given, 'name')} for "
                f"{counted(width, 'column')}. Put names that hold spaces in quotation marks, or, if the line "
                f"is no header, use --ignore {self.grid.rows[row].reference}."
            )
        return cells

    def is_content(self, row: int, header_row: int | None) -> bool:
        """False for a comment or a repeat of the header among the rows of times."""
        grid = self.grid
        if header_row is not None and (grid.codes[row] == grid.codes[header_row]).all():
            grid.table.notes.append(
                f"The header comes again in {grid.describe(grid.rows[row])}. The rows on both sides are one instance."
            )
            return False
        return bool(self.numbers[row]) or not grid.row(row)[0].startswith(("#", "//"))

    def _is_header(self, row: int) -> bool:
        if self.numbers[row] >= self.texts[row] or self._is_like_a_job(row):
            return False
        cells = self.grid.row(row)
        if self.grid.table.separator == SPACES:  # a title has words too, but seldom one for each column
            width = np.count_nonzero(self.grid.codes[self.full[0]])
            named = labels.heads_names(cells[0]) or any(map(labels.is_machine, cells))
            return named or 0 <= width - sum(map(bool, cells)) <= (
                not self.time_columns[0] or counts_up(self.names)
            )
        columns = int(self.time_columns.sum())
        return bool(
            2 * self.texts[row] > columns
            or (2 * self.texts[row] == columns and len(list(filter(None, cells))) > 1)
        )

    def _is_like_a_job(self, row: int) -> bool:
        name = self.grid.row(row)[self.name_column]
        return not self.time_columns[self.name_column] and labels.belongs_with(name, self.names)

    def _is_incomplete_job(self, row: int) -> bool:
        """A row that touches the table and has a few times is a job with gaps, and must not vanish."""
        if self._is_like_a_job(row):
            return True
        if self.time_columns[self.name_column] and self.grid.with_rows([row]).is_text[0, self.name_column]:
            return False  # words where the other rows have a number
        return bool(self.numbers[row]) and not self.grid.row(row)[self.name_column].endswith(":")

    def _touches(self, upper: int, lower: int) -> bool:
        return self.grid.rows[lower].number == self.grid.rows[upper].number + 1


def _is_numeric_header(grid: Grid, first: int, last: int, options: Options) -> bool:
    """Whether the first row numbers the columns, as in "Job,10,20,30" or "0,1,2,3"."""
    place, cells = grid.rows[first], grid.row(first)
    start = int((grid.codes[first + 1] != 0).argmax())
    corner, rest = cells[start], [cell for cell in cells[start + 1 :] if cell]
    below = grid.with_rows(range(first + 1, last + 1)).with_columns([start])
    if place.is_among(options.keep) or not rest or len(set(rest)) < len(rest):
        return False
    if corner and labels.heads_names(corner):
        return not labels.belongs_with(corner, below.column(0)) and (len(corner) > 1 or counts_up(rest))
    if corner:
        guessed = len(rest) > 1 and counts_up([corner, *rest])
    elif counts_up(rest) and (len(rest) > 1 or below.is_text.all()):
        return True
    else:
        guessed = len(below.rows) > 1 and counts_up(below.column(0))
    if guessed:
        grid.note_unused(place, "which seems to number the columns")
    return guessed


def _check_widths(body: Grid) -> None:
    """Without a header, only the other rows can show that one is short or long."""
    is_time = body.is_time
    if body.is_text[:, 1:].any() or not is_time[:, 1:].any():
        return
    widths = is_time.shape[1] - is_time[:, ::-1].argmax(axis=1)
    usual = int(np.bincount(widths).argmax()) if len(widths) > 2 else int(widths.max())
    if (widths != usual).any() and not labels.is_total(body.row(row := int((widths != usual).argmax()))[0]):
        names = int(is_time.any(axis=0).argmax())
        raise wrong_width(body.table.where(body.rows[row].number), int(widths[row]) - names, usual - names)


def wrong_width(where: str, found: int, expected: int, noun: str = "time") -> InputError:
    return InputError(
        f"{where} has {counted(found, noun)} where {expected:,} {'is' if expected == 1 else 'are'} expected."
    )


def _note_gap(body: Grid) -> None:
    steps = np.diff([row.number for row in body.rows])
    if steps.size and steps.min() < steps.max() and not body.is_text[:, 0].any():
        after = body.describe(body.rows[int(steps.argmax()) + 1])
        body.table.notes.append(f"There is a gap before {after}. The rows on both sides are one instance.")
