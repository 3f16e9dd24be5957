"""The line that announces how many jobs and machines follow."""

import re
from typing import NamedTuple

from nifsp.formats.numerals import is_count, is_number
from nifsp.formats.table import Row

_SPOKEN = {
    "jobs": r"(?:(?:number|no\.?|nb|num)[ _]?(?:of )?|n_?)?jobs|n",
    "machines": r"(?:(?:number|no\.?|nb|num)[ _]?(?:of )?|n_?)?(?:machines|stages)|m",
}
_WORD_FIRST = re.compile(
    rf"(?i)\b(?:(?P<jobs>{_SPOKEN['jobs']})|{_SPOKEN['machines']})(?:\s*[:=]\s*|\s+)(?P<count>\d{{1,40}})\b"
)
_NUMBER_FIRST = re.compile(r"(?i)\b(?P<count>\d{1,40}) (?:(?P<jobs>jobs?)|machines?)\b")


class Size(NamedTuple):
    jobs: int
    machines: int
    line: int
    length: int  # how many rows it takes
    numbers: int  # on its line; Taillard's has five
    certain: bool  # words say which number is which


def tokens(row: Row) -> list[str]:
    """The cells that hold anything. Files that use tabs between times often use spaces elsewhere."""
    cells = row.cells if all(row.cells) else list(filter(None, row.cells))
    return cells[0].split() if len(cells) == 1 else cells


def is_numeric(row: Row) -> bool:
    """Whether a row is mainly numbers, from its first cell on."""
    cells = tokens(row)[:9]
    return (
        bool(cells)
        and (is_number(cells[0]) or len(cells) > 2)
        and 2 * sum(map(is_number, cells)) >= len(cells) + (not is_number(cells[0]))
    )


def size_at(rows: list[Row], index: int) -> Size | None:
    """The size, if the row at `index` could be announcing it, alone or with the next."""
    line, cells = rows[index].line, tokens(rows[index])
    following = tokens(rows[index + 1]) if index + 1 < len(rows) else []
    if len(cells) > 12:
        return None
    if 2 <= len(cells) <= 6 and all(map(is_count, cells[:2])) and all(map(is_number, cells)):
        caption = " ".join(rows[index - 1].cells).casefold() if index else ""
        captioned = re.search(r"\b(?:jobs|n)\b.*\b(?:machines|m)\b|(\bmachines\b.*\bjobs\b)", caption)
        first, second = int(cells[0]), int(cells[1])
        if captioned and len(caption) < 100:
            return Size(*((second, first) if captioned[1] else (first, second)), line, 1, len(cells), True)
        return Size(first, second, line, 1, len(cells), False)
    if len(cells) == len(following) == 1 and is_count(cells[0]) and is_count(following[0]):
        return Size(int(cells[0]), int(following[0]), line, 2, 1, False)
    for length, words in ((1, cells), (2, cells + following[:12])):
        text = " ".join(words)
        for pattern in (_WORD_FIRST, _NUMBER_FIRST):
            counts = {bool(found["jobs"]): int(found["count"]) for found in pattern.finditer(text)}
            if len(counts) == 2 and re.fullmatch(r"[\s,;x]*(?:on|and)?[\s,;]*", pattern.sub("", text)):
                return Size(counts[True], counts[False], line, length, 0, True)
    return None
