"""Finds the header of a table, below any titles and over one row or several."""

import re
from collections import Counter
from collections.abc import Collection
from itertools import zip_longest
from typing import NamedTuple

from analysis.inputs.headings import KEYS, means_best_known, spelled
from analysis.inputs.measures import stem_of
from nifsp.errors import InputError
from nifsp.formats import Row, Table, is_number
from nifsp.formats.headings import plain

HEADER_WITHIN = 50  # rows; titles and remarks may come first
_NO_NAME = re.compile(r"(?i)[-–—#:/]*|[(\[].*[)\]]|(# ?)?(units?:?|name|id|text|string)")


class Header(NamedTuple):
    """`cells` are the headings, `units` a row of units if there is one, and `body` all that follows."""

    title: str
    line: int
    cells: list[str]
    units: list[str]
    body: list[Row]


def find_header(table: Table, roles: Collection[str], named: Collection[str]) -> Header:
    """Finds the header. `named` are headings that the user gave. With no `roles`, it is the first row."""
    rows, given, units = table.rows, set(map(plain, named)), []
    top = rows[: HEADER_WITHIN if roles else 1]
    known = [{*spelled(row.cells, roles), *given & {*map(plain, row.cells)}} - {None} for row in top]
    first = last = _likeliest(top, known)
    line, cells = rows[first]
    key = next((at for at, role in enumerate(spelled(cells, roles)) if role == "instance"), 0)
    if roles and not known[first] and _is_like_the_rest(cells, top[first + 1 :]):
        # Names and one number need no headings. Among several numbers, the result could be any.
        if not named and (sum(map(is_number, cells)) > 1 or not is_number(cells[-1])):
            raise InputError(
                f"{table.where(line)} holds results, and no header stands above it. Add one, or name the "
                "columns by number, as in --column 'instance=column 1' --column 'value=column 3'."
            )
        table.notes.append("It has no header, so its columns go by their numbers.")
        cells, last = [""] * len(cells), first - 1
    elif roles:
        if first + 2 < len(rows) and _continues(cells, rows[first + 1].cells, key):
            last += 1
            cells = _joined(cells, rows[last].cells)
        # Repeated headings have their algorithms above them; pandas gives an index's name a row of its own.
        while first and _lacks_more(cells, rows[last + 1 :]) and len(rows[first - 1].cells) > 1:
            first -= 1
            cells = _joined(rows[first].cells, cells)
        for row in rows[last + 1 : last + 2]:
            if _is_words(row.cells) and _NO_NAME.fullmatch(cell_at(row.cells, key)):
                table.notes.append(f"Skipped {table.row_word} {row.line}, which gives units.")
                units, last = row.cells, last + 1
    body = _aligned(table, cells, rows[last + 1 :])
    width = max(len(cells), *(len(row.cells) for row in body))
    cells = _with_owners([cell_at(cells, at) or f"column {at + 1}" for at in range(width)], roles)
    return Header(" ".join(cell for row in rows[:first] for cell in row.cells), line, cells, units, body)


def cell_at(cells: list[str], at: int) -> str:
    return cells[at] if at < len(cells) else ""


def _likeliest(rows: list[Row], known: list[set]) -> int:
    """The index of the likeliest header. A title such as "Problem: no-idle" loses by being too narrow."""
    width = Counter(len(row.cells) for row in rows if not _is_words(row.cells)).most_common(1)
    least = min(3, width[0][0]) if width else 1

    def likelihood(at: int) -> tuple[bool, int, bool, int]:
        cells = rows[at].cells
        is_words = _is_words(cells)
        is_wide = len(cells) >= least or (is_words and 0 < at < len(rows) - 1 and not rows[at - 1].cells[0])
        named = len(known[at]) if is_words or known[at] & {"instance", "algorithm"} else 0
        return is_wide, named, is_words, len(cells)

    return max(range(len(rows)), key=likelihood)


def _is_like_the_rest(cells: list[str], rest: list[Row]) -> bool:
    """Whether a row has numbers where those below it have, and does not just count its columns."""
    numbers = list(filter(is_number, cells))
    below = [any(is_number(cell_at(row.cells, at)) for row in rest) for at in range(len(cells))]
    return bool(cells[0] and numbers) and numbers[:2] != ["1", "2"] and below == list(map(is_number, cells))


def _is_words(cells: list[str]) -> bool:
    return not any(is_number(cell.rstrip("%* ")) for cell in cells)


def _continues(upper: list[str], lower: list[str], key: int) -> bool:
    """Whether `lower` divides the headings of `upper`, which are merged cells or repeated."""
    merged = any(not cell_at(upper, at) and lower[at] for at in range(key + 1, len(lower)))
    return not cell_at(lower, key) and (merged or _repeats(upper))


def _repeats(cells: list[str]) -> bool:
    return len(filled := list(filter(None, cells))) > len(set(filled))


def _lacks_more(cells: list[str], body: list[Row]) -> bool:
    return _repeats(cells) or (bool(body) and len(cells) < min(3, len(body[0].cells) - 1))


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    cells, spanning = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        if above or not below:
            spanning = "" if any(spelled([above], KEYS)) else above
        cells.append(below if any(spelled([below], KEYS)) else f"{spanning} {below}".strip() or above)
    return cells


def _with_owners(headings: list[str], roles: Collection[str]) -> list[str]:
    """Puts its algorithm before each repeated heading, as in "NEH, Gap, IG, Gap". pandas may add a ".1"."""
    bare = [re.sub(r"\.\d+$", "", heading) for heading in headings]
    owner, owned = "", []
    for heading, word, role in zip(headings, bare, spelled(headings, roles), strict=True):
        if roles and bare.count(word) > 1 and owner and not stem_of(word):
            owned.append(f"{owner} {word}")
        else:
            owned.append(heading)
            owner = "" if role or means_best_known(heading) else stem_of(heading)
    return owned


def _aligned(table: Table, cells: list[str], rows: list[Row]) -> list[Row]:
    """The rows, lined up with the headings. Repeats of the header, as in joined files, are dropped."""
    if not (body := [row for row in rows if row.cells != cells]):
        raise InputError(f"{table.name} has a header and no rows.")
    for at, (line, row) in enumerate(body):
        if table.separator == " " and len(apart := [*row[0].split(), *row[1:]]) == len(cells):
            body[at] = Row(line, apart)  # the words at the start of the line were taken for one name
        # A space within a cell, or a decimal comma, shifts the cells after it.
        elif {" ": 1 < len(row) != len(cells), ",": len(row) > len(cells)}.get(table.separator or ""):
            raise InputError(f"{table.where(line)}: {len(row)} cells under {len(cells)} headings.")
    return body
