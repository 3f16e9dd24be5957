"""Finds the table on a sheet, among titles and notes, and checks that it is one whole table."""

import re

import numpy as np

from nifsp.errors import InputError
from nifsp.formats.cells import labels
from nifsp.formats.cells.grid import Grid, counts_up, key_of, wrong_width
from nifsp.formats.cells.numerals import unit_in_label
from nifsp.formats.cells.splitting import SPACES
from nifsp.formats.headings import words_of
from nifsp.formats.layouts.draft import unreadable
from nifsp.wording import brief, counted, listed

_JOINED = "The rows on both sides are read as one instance."


def find_body(grid: Grid) -> Grid:
    """The rows of the table, with the header's cells as the labels of the columns."""
    if grid.table.has_header:
        return grid.without_rows([0]).with_column_labels(grid.row(0))
    outline, notes = Outline(grid), grid.table.notes
    outside = sorted(set(range(len(grid.rows))) - set(outline.rows) - outline.header_rows)
    texts = [
        f"{grid.describe(grid.rows[at])} {brief(' '.join(filter(None, grid.row(at))))}" for at in outside
    ]
    if texts:
        notes.append(f"Ignored outside the table: {listed(texts, 4)}.")
    body = grid.with_rows(outline.rows)
    if outline.header:
        body = _without_repeats(body.with_column_labels(outline.header), outline)
    else:
        _check_widths(body)
    steps = np.diff([row.number for row in body.rows])
    if steps.size and steps.min() < steps.max() and not body.columns[-1].label:
        notes.append(f"There is a gap before {body.describe(body.rows[int(steps.argmax()) + 1])}. {_JOINED}")
    filled = (body.codes != 0).any(axis=0)
    return body.with_columns([at for at, label in enumerate(body.header) if filled[at] or label])


class Outline:
    """`rows` are those of the table; `header` labels its columns, and was made from `header_rows`."""

    def __init__(self, grid: Grid) -> None:
        self.grid, self.is_spaced = grid, grid.table.separator == SPACES
        self.header_rows: set[int] = set()
        self._survey()
        first, header_row = self._top()
        last = self._bottom()
        if header_row is None and last > first and self._numbers_the_columns(first, last):
            first, header_row = first + 1, first
        self.header = [] if header_row is None else self._header(header_row, max(first, int(self.full[0])))
        self.rows = [row for row in range(first, last + 1) if self.numbers[row] or not self._is_comment(row)]

    def _survey(self) -> None:
        """Finds the rows and the columns that are mostly numbers, among those of the machines if named."""
        grid, is_time, keys = self.grid, self.grid.is_time, self.grid.table.machine_keys
        tops = sorted({0, *np.flatnonzero(grid.is_text[:100].any(axis=1)).tolist()}) if keys else []
        self.named_header = next((at for at in tops if keys <= set(map(key_of, grid.row(at)))), None)
        if self.named_header is not None:
            is_time[: self.named_header + 1] = False
            if not self.is_spaced:  # where a header may lack its first cell
                is_time &= [key_of(cell) in keys for cell in grid.row(self.named_header)]
        counts = is_time.sum(axis=1)
        if not counts.any():
            raise unreadable(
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

    def _top(self) -> tuple[int, int | None]:
        """The first row of the table, and the header above it."""
        first = int(self.full[0])
        for row in range(first - 1, -1, -1):
            if self._is_header(row):
                # pandas writes the name of the index on a line of its own.
                is_unbroken = self._adjoin(row, first) and not labels.heads_names(self._name(row + 1))
                return row + 1 if is_unbroken else first, row
            if row + 1 == first and self._adjoin(row, first) and self._is_incomplete_job(row):
                first = row
        return first, None

    def _bottom(self) -> int:
        last = int(self.full[-1])
        for row in range(last + 1, len(self.grid.rows)):
            all_words = self.texts[row] == self.time_columns.sum() > 1 and not self.is_spaced
            touches = row == last + 1 and self._adjoin(last, row)
            if self._is_like_a_job(row) or (touches and (all_words or self._is_incomplete_job(row))):
                last = row
        return last

    def _header(self, row: int, first: int) -> list[str]:
        """The labels of the columns. Units may stand below them, and the names of groups above."""
        units = [""] * len(self.grid.columns)
        if row != self.named_header and self._continues(row) and not self._names_columns(row):
            units = [f" ({cell.strip('()[]')})" if unit_in_label(cell) else "" for cell in self.grid.row(row)]
            self.header_rows |= {row} if any(units) else set()
            row -= 1
        cells = self._header_cells(row, first)
        above = self.grid.row(row - 1) if self._continues(row) else cells
        filled = [cell or over for cell, over in zip(cells, above, strict=True)]
        self.header_rows |= {row, row - (filled != cells)}
        return list(map(str.__add__, filled, units))

    def _continues(self, row: int) -> bool:
        """Whether the header began in the row above."""
        if not row or not self._adjoin(row - 1, row) or self.is_spaced:
            return False
        return bool(
            self.texts[row - 1] > self.numbers[row - 1] and np.count_nonzero(self.grid.codes[row - 1]) > 1
        )

    def _names_columns(self, row: int) -> bool:
        cells = [cell for cell in self.grid.with_columns(np.flatnonzero(self.time_columns)).row(row) if cell]
        units = [cell for cell in cells if unit_in_label(cell) and len(words_of(cell)) == 1]
        are_names = len(set(cells)) == len(cells) and 2 * len(units) <= len(cells) and "-" not in cells
        return are_names or not self._is_header(row - 1)

    def _header_cells(self, row: int, first: int) -> list[str]:
        cells, place = self.grid.row(row), self.grid.rows[row]
        cells[0] = re.sub(r"^#\s+", "", cells[0])
        width, given = (int(np.flatnonzero(self.grid.codes[at])[-1]) + 1 for at in (first, row))
        # R and pandas print no cell above the row names.
        if given == width - 1 and cells[0] and not labels.heads_names(cells[0]) and self._has_row_names():
            return ["", *cells[:-1]]
        if self.is_spaced and given != width:
            raise unreadable(
                f"{self.grid.table.where(place.number)} has {counted(given, 'name')} for "
                f"{counted(width, 'column')}. Put names that hold spaces in quotation marks, or, if the line "
                f"is no header, use --ignore {place.reference}."
            )
        return cells

    def _is_header(self, row: int) -> bool:
        if row == self.named_header or self.numbers[row] >= self.texts[row] or self._is_like_a_job(row):
            return row == self.named_header
        cells = list(filter(None, self.grid.row(row)))
        if self.is_spaced:  # a title has words too, but seldom one for each column
            missing = np.count_nonzero(self.grid.codes[self.full[0]]) - len(cells)
            return 0 <= int(missing) <= self._has_row_names() or sum(map(labels.is_machine, cells)) > 1
        return bool(2 * self.texts[row] + (len(cells) > 1) > self.time_columns.sum())

    def _numbers_the_columns(self, first: int, last: int) -> bool:
        """Whether the first row is a header such as "Job,10,20,30" or "0,1,2,3"."""
        grid, place, cells = self.grid, self.grid.rows[first], self.grid.row(first)
        start = int((grid.codes[first + 1] != 0).argmax())
        corner, rest = cells[start], [cell for cell in cells[start + 1 :] if cell]
        below = grid.with_rows(range(first + 1, last + 1)).with_columns([start])
        worded, names = bool(below.is_text.all()), below.column(0)
        if grid.table.keeps(place) or not rest or len(set(rest)) < len(rest):
            return False
        is_sure = counts_up(rest) and (labels.heads_names(corner) if corner else len(rest) > 1 or worded)
        if not corner:
            seems = worded or (len(names) > 1 and counts_up(names))
        elif labels.heads_names(corner) or worded:
            if labels.belongs_with(corner, names):
                return False
            seems = len(corner) > 1 if labels.heads_names(corner) else len(rest) > 2 and counts_up(rest)
        else:
            # pandas numbers its columns from 0. A short 1, 2, 3, or a count that runs on, is likelier a job.
            counts = (
                len(rest) > 1 and counts_up([corner, *rest]) and not counts_up(cells + grid.row(first + 1))
            )
            if not (seems := counts and (len(rest) > 2 or corner == "0")) and counts:
                grid.table.guess(place, "times", "is a header", "ignore")
        if seems and not is_sure:
            grid.table.leave_out(place, "which seems to be a header")
        return seems or is_sure

    def _name(self, row: int) -> str:
        return self.grid.words[self.grid.codes[row, self.name_column]]

    def _is_comment(self, row: int) -> bool:
        return self.grid.row(row)[0].startswith(("#", "//")) and not self._is_like_a_job(row)

    def _has_row_names(self) -> bool:
        return not self.grid.is_time[self.full, 0].mean() >= 0.5 or counts_up(self.names)

    def _is_like_a_job(self, row: int) -> bool:
        return not self.time_columns[self.name_column] and labels.belongs_with(self._name(row), self.names)

    def _is_incomplete_job(self, row: int) -> bool:
        """Whether a row that touches the table is a job with gaps in its times, which must not vanish."""
        if self.time_columns[self.name_column] and self.grid.with_rows([row]).is_text[0, self.name_column]:
            return False  # words where the other rows have a number
        return self._is_like_a_job(row) or (bool(self.numbers[row]) and not self._name(row).endswith(":"))

    def _adjoin(self, upper: int, lower: int) -> bool:
        """Whether no blank line lies between them."""
        return self.grid.rows[lower].number - self.grid.rows[upper].number == lower - upper


def _without_repeats(body: Grid, outline: Outline) -> Grid:
    """Drops repeated headers as page breaks. If the names repeat too, refuses a second table."""
    headers, at, header = outline.grid.codes[sorted(outline.header_rows)], outline.name_column, body.header
    repeats = np.flatnonzero(np.any([(body.codes == one).all(axis=1) for one in headers], axis=0))
    for row in repeats[:1]:
        names = body.column(at)
        if set(names[:row]) & set(names[repeats[-1] + 1 :]) and not labels.is_machine(header[at]):
            raise _second_table(body, row)
        body.table.notes.append(f"The header comes again in {body.describe(body.rows[row])}. {_JOINED}")
    for column in range(at + 2, len(header) - 1):
        if header[column : column + 2] == header[at : at + 2] and body.is_text[:, column].all():
            raise _second_table(body.turned, column)
    return body.without_rows(repeats)


def _second_table(body: Grid, row: int) -> InputError:
    return body.table.error(
        f"a second table begins at {body.describe(body.rows[row])}. Give each its own file or sheet, or "
        f"leave it out with --ignore {body.rows[row].reference}-{body.rows[-1].number}."
    )


def _check_widths(body: Grid) -> None:
    """Refuses a row that is shorter or longer than the others, in a table without a header."""
    is_time = body.is_time
    if body.is_text[:, 1:].any() or not is_time[:, 1:].any():
        return
    widths = is_time.shape[1] - is_time[:, ::-1].argmax(axis=1)
    usual = int(np.bincount(widths).argmax()) if len(widths) > 2 else int(widths.max())
    row = int((widths != usual).argmax())
    if widths[row] != usual and is_time[row].any() and not labels.is_total(body.row(row)[0]):
        names = int(is_time.any(axis=0).argmax())
        where = body.table.where(body.rows[row].number)
        raise unreadable(wrong_width(where, int(widths[row]) - names, usual - names))
