"""The line that announces how many jobs and machines follow, and whether the rows below bear it out."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from nifsp.formats.cells import labels
from nifsp.formats.cells.grid import Source, key_of
from nifsp.formats.cells.numerals import is_count, is_number
from nifsp.formats.cells.rows import Place, Row, Table
from nifsp.formats.cells.splitting import SPACES
from nifsp.wording import size_text

_COUNT_OF = r"(?:(?:number|no\.?|nb|num)[ _]?(?:of )?|n_?)?"
_WORD_FIRST = re.compile(
    rf"(?i)\b(?:(?P<jobs>{_COUNT_OF}jobs|n)|{_COUNT_OF}(?:machines|stages)|m)[\s:=]+(?P<count>\d{{1,40}})\b"
)
_NUMBER_FIRST = re.compile(r"(?i)\b(?P<count>\d{1,40}) (?:(?P<jobs>jobs?)|machines?)\b")
_CAPTION = re.compile(r"(?i)\b(?:jobs|n)\b.{0,30}\b(?:machines|m)\b|(\bmachines\b.{0,30}\bjobs\b)")
TAILLARD_NUMBERS = 5  # jobs, machines, seed and two bounds
MAX_ASIDES = 3  # a seed and two bounds


class Size(NamedTuple):
    jobs: int
    machines: int
    line: int
    rows: range  # the rows of the table that the size takes up
    numbers: int  # how many numbers its line has
    certain: bool  # words say which number is which
    asides: int = 0  # of its rows, how many at the end hold other numbers, such as bounds

    @property
    def shapes(self) -> list[tuple[int, int]]:
        """The rows and columns that it allows: job rows, machine rows, pairs, and pairs after "m n"."""
        jobs, machines = self.jobs, self.machines
        return [(jobs, machines), (machines, jobs), (jobs, 2 * machines), (machines, 2 * jobs)]

    def fitting_shape(self, body: list[Row], spare: int = 0) -> tuple[int, int] | None:
        """The allowed shape that the rows have, not counting `spare` columns, or None."""
        fits = (
            (height, width)
            for height, width in self.shapes
            if 0 < height <= len(body) and all(len(row.tokens) == width + spare for row in body[:height])
        )
        return max(fits, key=lambda shape: shape[0], default=None)  # with n = 2m, pairs fit m rows too

    def announcement(self, table: Table) -> str:
        return f"{table.where(self.line)} announces {size_text(self.jobs, self.machines)}"


def is_numeric(row: Row) -> bool:
    """Whether a row is mainly numbers."""
    cells = row.tokens[:9]
    numbers = sum(map(is_number, cells))
    return 2 * numbers >= len(cells) if is_number(cells[0]) else 2 * numbers > len(cells)


def numeric_run(rows: list[Row], start: int, most: int | None = None) -> range:
    """The next rows of numbers, past a caption such as "processing times :"."""
    first = next((at for at in range(start, min(start + 3, len(rows))) if is_numeric(rows[at])), len(rows))
    limit = min(len(rows), first + (most or len(rows)))
    return range(first, next((at for at in range(first, limit) if not is_numeric(rows[at])), limit))


def rows_after(rows: list[Row], size: Size) -> list[Row]:
    return [rows[at] for at in numeric_run(rows, size.rows.stop, max(size.jobs, size.machines) + 1)]


def size_at(rows: list[Row], index: int) -> Size | None:
    """The size that the row at `index` could be announcing, with any seed and bounds on lines below it."""
    size = _bare_size_at(rows, index)
    if size and not size.fitting_shape(rows_after(rows, size)):
        numbers = 0
        for asides, row in enumerate(rows[size.rows.stop : size.rows.stop + MAX_ASIDES], 1):
            numbers += sum(map(is_number, row.tokens))
            longer = size._replace(rows=range(index, size.rows.stop + asides), asides=asides)
            shape = longer.fitting_shape(rows_after(rows, longer)) if numbers <= MAX_ASIDES else None
            if shape and len(row.tokens) != shape[1] > 1:
                return longer
    return size


def _bare_size_at(rows: list[Row], index: int) -> Size | None:
    """The size, if the row at `index` could be announcing it, alone or with the next."""
    line, cells = rows[index].line, rows[index].tokens
    following = rows[index + 1].tokens[:13] if index + 1 < len(rows) else []
    if 2 <= len(cells) <= 6 and all(map(is_count, cells[:2])) and all(map(is_number, cells)):
        caption = " ".join(rows[index - 1].cells) if index else ""
        captioned = _CAPTION.search(caption) if len(caption) < 100 and not re.search(r"\d", caption) else None
        jobs, machines = map(int, cells[1::-1] if captioned and captioned[1] else cells[:2])
        return Size(jobs, machines, line, range(index, index + 1), len(cells), bool(captioned))
    if len(cells) == len(following) == 1 and is_count(cells[0]) and is_count(following[0]):
        return Size(int(cells[0]), int(following[0]), line, range(index, index + 2), 1, False)
    for length, words in ((1, cells[:13]), (2, cells[:13] + following)):
        text = " ".join(words)[:200]
        for pattern in (_WORD_FIRST, _NUMBER_FIRST):
            counts = {bool(found["jobs"]): int(found["count"]) for found in pattern.finditer(text)}
            if len(counts) == 2 and re.fullmatch(r"(?:[\s,;x]|on|and)*", pattern.sub("", text)):
                return Size(counts[True], counts[False], line, range(index, index + length), 0, True)
    return None


def first_size(table: Source) -> Size | None:
    """The size that comes before the first times of a file, if there is one."""
    for index, row in enumerate(table.rows[:200]):
        if size := size_at(table.rows, index):
            is_header = bool(table.machine_keys) and table.machine_keys <= set(map(key_of, row.cells))
            disowned = is_header or table.keeps(Place("row", row.line))
            return size if not disowned and (size.certain or _is_no_job(table, size)) else None
        if is_numeric(row) and all(map(is_number, row.tokens[1:9])):
            return None
    return None


def next_size(rows: list[Row], start: int, previous: Size) -> Size | None:
    """The size of the next instance in the file, which is written like the one before."""
    for index in _outside_setups(rows, start, previous):
        size = size_at(rows, index)
        if size and size.numbers == previous.numbers and (body := rows_after(rows, size)):
            if _heads_setups(rows[size.rows.stop]):
                continue
            width = len(body[0].tokens)
            suits = width != size.numbers and width in {columns for _, columns in size.shapes}
            in_a_list = (
                index > start and is_numeric(rows[index - 1]) and len(rows[index - 1].tokens) == size.numbers
            )
            if size.certain or (suits and not in_a_list) or size.fitting_shape(body):
                return size
    return None


def _heads_setups(row: Row) -> bool:
    return len(row.cells) <= 2 and labels.role_of_row(" ".join(row.cells)) == labels.SETUPS


def _outside_setups(rows: list[Row], start: int, size: Size) -> Iterator[int]:
    """The rows from `start` on, but for squares under a heading: a row of two setups looks like a size."""
    to_come = 0
    for index in range(start, len(rows)):
        if to_come and len(rows[index].tokens) == size.jobs and is_numeric(rows[index]):
            to_come -= 1
        elif _heads_setups(rows[index]):
            to_come = size.jobs * size.machines
        else:
            to_come *= not is_numeric(rows[index])
            yield index


def _is_no_job(table: Source, size: Size) -> bool:
    """Whether a first row of two to six whole numbers is the size. It may as well be the first job."""
    rows, index = table.rows, size.rows.start
    body = rows_after(rows, size)
    if not body:
        return size.numbers == 2 and table.separator == SPACES and index + 1 == len(rows) == 1
    if index and len(rows[index - 1].cells) >= max(len(body[0].cells), 2) and table.separator != SPACES:
        return False  # it stands under a header
    shape = size.fitting_shape(body)
    widths = [sum(map(is_number, row.tokens)) for row in body[:3]]
    if size.numbers not in widths[:1] or (
        len(widths) == 3 and size.numbers != widths[1] == widths[2] in size[:2]
    ):
        return size.numbers in (1, 2, TAILLARD_NUMBERS) or shape is not None
    place = f"{table.row_word} {size.line}"
    if shape and (size.numbers == 2 or (size.numbers == TAILLARD_NUMBERS and table.separator == SPACES)):
        end = numeric_run(rows, size.rows.stop, shape[0]).stop
        following = next_size(rows, end, size)
        if len(body) == shape[0] or (following and following.rows.start == end):
            table.guess(Place("row", size.line), "the size", "holds times", "keep")
            return True
    if size.numbers in size[:2] and size.numbers in (2, TAILLARD_NUMBERS) and table.separator == SPACES:
        table.notes.append(f"Took {place} for times, since as a size it does not match the rows below.")
    return False
