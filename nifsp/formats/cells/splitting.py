"""From lines of text to cells, whatever separates them."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from nifsp.errors import InputError
from nifsp.formats.cells.numerals import is_number
from nifsp.formats.cells.rows import MAX_ROWS, Table, tidy_rows
from nifsp.formats.headings import TABLE

MAX_LINE = 2**22
SPACES = " "
# Neither the order "#7" nor a spreadsheet's "#REF!" begins a comment.
_COMMENT = re.compile(r"\s*(?:#(?!\d|N/A|[A-Z/0]+[!?]|#+(?:\s+\d|[,;]))|//|%)")
_RULE = re.compile(r"[\s|+:]*[-=+_*\u2500-\u257f]{3}[-=+_*\u2500-\u257f|:\s]*")
_SEVERAL_NUMBERS = re.compile(r"(?=.*\d)(?=.*[,;|\s])[-\d.,;|\s]+")
_NUMBERED = TABLE["sheet"]["numbered"].split()


def split_lines(text: str, name: str) -> list[str]:
    if text.count("\n") > MAX_ROWS:
        raise InputError(f"{name} is past the limit of {MAX_ROWS:,} lines.")
    lines = text.split("\n")
    if max(map(len, lines)) > MAX_LINE:
        raise InputError(f"{name} has a line past the limit of {MAX_LINE:,} characters.")
    return lines


def split_table(name: str, lines: list[str], decimal: str | None = None) -> Table:
    if declared := re.fullmatch(r'"?sep=([^\w"])"?[\s,;]*', lines[0], re.IGNORECASE):
        separator, lines = declared[1], ["", *lines[1:]]
    else:
        separator = _separator(lines, decimal)
    lines = ["" if _RULE.fullmatch(line) else line for line in lines]
    rows = _spaced_rows(lines) if separator == SPACES else _delimited_rows(name, lines, separator)
    return Table(name, tidy_rows(name, rows), separator, decimal)


def _separator(lines: list[str], decimal: str | None) -> str:
    """The header's separator, or the first that leaves clean numbers on about as many lines as any other."""
    filled = [line for line in lines if line.strip() and not _COMMENT.match(line)]
    sample = [line[:2000] for line in filled[:: len(filled) // 30 + 1]]
    candidates = ["\t", ";", "|", *((SPACES, ",") if decimal == "," else (",", SPACES))]
    for separator in "\t;|,":
        if _has_header(filled, separator):
            return separator
    scores = [sum(_splits_well(line, separator) for line in sample) for separator in candidates]
    if decimal == "," and any(sample) and all(is_number(line.strip()) for line in sample[1:]):
        return SPACES
    if not any(scores):
        scores = [sum(separator in line.strip() for line in sample) for separator in candidates]
    return next(mark for mark, score in zip(candidates, scores, strict=True) if 2 * score >= max(scores))


def _has_header(lines: list[str], separator: str) -> bool:
    """Whether a line of words has as many cells as most lines below it, whatever those cells hold."""
    try:
        rows: list[list[str]] = [
            next(_reader([line], separator)) if separator in line else [] for line in lines[:25]
        ]
    except csv.Error:
        return False
    for index, cells in enumerate(rows[:5]):
        widths = [len(row) for row in rows[index + 1 :]]
        is_words = len(cells) > 1 and not any(re.search(r"(?<![^\s,;|])\d", cell) for cell in cells)
        if (
            is_words
            and (len(cells) > 2 or " " not in lines[index])
            and 2 * widths.count(len(cells)) > len(widths)
        ):
            return True
    return False


def _splits_well(line: str, separator: str) -> bool:
    cells = line.split() if separator == SPACES else next(_reader([line], separator))
    cells = [cell.strip() for cell in cells[:24]]
    # Between commas, "1 743" is the middle of "907,1 743,3" sooner than a number.
    others = [cell for cell in cells if not is_number(cell) or (separator == "," and " " in cell)]
    return len(cells) > max(1, len(others)) and not any(map(_SEVERAL_NUMBERS.fullmatch, others))


def _reader(lines: Iterable[str], separator: str) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _delimited_rows(name: str, lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    usual = Counter(
        line.count(separator) for line in lines[:1000] if separator in line and not _COMMENT.match(line)
    ).most_common(1)
    width = usual[0][0] if usual else None
    # A line that starts with # and has the table's width is a header or a job, such as "#,M1,M2".
    reader = _reader(
        ("\n" if _COMMENT.match(line) and line.count(separator) != width else line + "\n" for line in lines),
        separator,
    )
    swallowed_row = re.compile(rf"{re.escape(separator)}\s*\d+\s*\n")
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and any(map(swallowed_row.search, cells)):
                raise InputError(f"{name}, line {line}: a quotation mark is opened and not closed.")
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{name}, line {line}: {error}. Is a quotation mark left open?") from error


def _spaced_rows(lines: list[str]) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(lines, 1):
        if not _COMMENT.match(line):
            line = line.partition(" # ")[0]
            yield number, _with_names(line) if re.search(r"[^\d\s.,+-]", line) else line.split()


def _with_names(line: str) -> list[str]:
    """The cells of a line with words in it. A name may hold spaces: "Order A", "Machine 2"."""
    if '"' in line:
        return [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|(\S+)', line)]
    cells: list[str] = []
    words = line.split()
    for word in words:
        if cells and cells[-1].casefold() in _NUMBERED and re.fullmatch(r"\d+:?|[A-Z]", word):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    if not is_number(cells[-1]):
        return cells
    name, colon, rest = line.partition(": ")
    if colon and all(map(is_number, rest.split())):
        return [name, *rest.split()]
    first = next(index for index, cell in enumerate(cells) if is_number(cell))
    return [" ".join(cells[:first]).rstrip(":"), *cells[first:]] if first else cells
