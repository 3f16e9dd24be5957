"""Finds setups among rows of cells: squares with names on both sides, rows of from and to, bare squares."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nifsp.errors import InputError
from nifsp.formats.cells import labels
from nifsp.formats.cells.grid import Grid, Source, wrong_width
from nifsp.formats.cells.numerals import is_blank, is_number, looks_like_time, unit_named, whole_number
from nifsp.formats.cells.rows import Place, Row
from nifsp.formats.headings import words_of
from nifsp.problem.setups import check_table_size
from nifsp.wording import brief, counted, listed

TOP = 20  # rows, among which a table begins
FORMS = (
    "Setups are a square with the families' names on both sides, or rows under the header from,to,time, "
    "or a bare square of the jobs for each machine."
)


class Square(NamedTuple):
    """`grid` has the previous family or job in its rows. Only a bare square has no labels."""

    grid: Grid
    captions: Sequence[str]  # which may name its machine and its unit, the nearest first
    machine: str = ""  # from a column of machines


def name_key(name: str) -> str:
    """What must agree between two spellings of a family, such as 3 and 3.0."""
    return " ".join(name.casefold().split()) if (number := whole_number(name)) is None else str(number)


def finder(names: Sequence[str]) -> Callable[[str], int | None]:
    """Gives the place of a name, or else of another spelling of it."""
    exact, alike = ({spelled(name): at for at, name in enumerate(names)} for spelled in (str, name_key))
    return lambda name: exact.get(name, alike.get(name_key(name)))


def has_named_setups(rows: list[Row], beyond_doubt: bool = False, within: int = TOP) -> bool:
    """Whether rows hold labelled setups. A table of times may have the same labels on both sides too."""
    for at, row in enumerate(rows[:within]):
        if _pair_columns(row):
            return True
        if (first := _first_name(rows, at)) is not None:
            is_sure = labels.WORDS.has(_text(row), "previous", "setup") or not (
                is_number(row.cells[first]) or any(map(labels.heads_names, row.cells[:first]))
            )
            return is_sure or not beyond_doubt
    return False


def named_squares(table: Source, title: str) -> list[Square]:
    """The setups in labelled squares, or in rows of from and to. Empty if the rows have neither form."""
    rows, units = table.rows, []
    for row in filter(_holds_units, rows[1:TOP]):  # under a header
        rows, units = (
            [one for one in rows if one is not row],
            [cell for cell in row.cells if not is_blank(cell)][:1],
        )
    table, titles = replace(table, rows=rows), [*(f"({unit.strip('()[]')})" for unit in units), title]
    if rows and all(len(cells) == 3 and _are_pair_and_time(cells) for _, cells in rows):
        return _pivoted(table, Row(0, ["from", "to", "time"]), rows, titles)
    for at, row in enumerate(rows[:TOP]):
        if _first_name(rows, at) is not None:
            return _squares(table, titles)
        if _pair_columns(row):
            return _pivoted(table, row, rows[at + 1 :], [*map(_text, rows[:at]), *titles])
    return []


def _holds_units(row: Row) -> bool:
    cells = {cell.strip("()[]") for cell in row.cells if not is_blank(cell)}
    return not row.cells[0] and len(cells) < 2 and all(cell[1:] and unit_named(cell) for cell in cells)


def _are_pair_and_time(cells: list[str]) -> bool:
    return list(map(looks_like_time, cells)) == [False, False, True]


def _text(row: Row) -> str:
    return " ".join(filter(None, row.cells))


def _cell(row: Row, column: int) -> str:
    return row.cells[column] if column < len(row.cells) else ""


def _first_name(rows: list[Row], at: int) -> int | None:
    """If that row heads a square: the column of the first name, which is 0 where no corner is written."""
    header, below = rows[at].cells, [row.cells for row in rows[at + 1 : at + 4]]
    filled = next(column for column, cell in enumerate(header) if cell)
    firsts = [] if is_number(header[filled]) else [filled + 1]
    if filled or (firsts and below and len(below[0]) == len(header) + 1 > 2 and below[0][0] == header[0]):
        firsts.insert(0, filled)
    for first in firsts if below else ():
        side = [cells[max(first - 1, 0)] for cells in below if len(cells) >= max(first, 1)]
        if not any(side) or len(below[0]) > len(header) + 1:
            continue
        names = set(map(name_key, filter(None, header[first:])))
        is_on_both = [name_key(name) in names for name in side]
        if is_on_both[0] or (is_on_both[1:] and all(is_on_both[1:]) and _has_times(rows[at + 1])):
            return first
    return None


def _squares(table: Source, titles: list[str]) -> list[Square]:
    rows, at = table.rows, 0
    squares: list[Square] = []
    captions: list[str] = []
    while at < len(rows):
        if (first := _first_name(rows, at)) is None:
            if squares and _has_times(rows[at]):
                raise InputError(f"{table.where(rows[at].line)} belongs to no square of setups.")
            captions.insert(0, _text(rows[at]))
            at += 1
            continue
        grid, end = _square(table, at, first)
        corner = rows[at].cells[first - 1] if first else ""
        side = [corner, *(cell for row in rows[at:end] for cell in row.cells[: max(first - 1, 0)])]
        if label := _turning_label(side, captions[:1]):
            raise InputError(
                f"{table.where(rows[at].line)}: by {brief(label)}, the rows may be those that follow. "
                "Turn the square if they are. Then head it 'from/to', with no other label at its side."
            )
        squares.append(Square(grid, [corner, *captions, *titles[: -1 if squares else None]]))
        captions, at = [], end
    if captions:
        table.notes.append(f"Ignored under the setups: {listed(map(brief, reversed(captions)), 4)}.")
    return squares


def _turning_label(side: list[str], above: list[str]) -> str | None:
    """A label that has "to" for the rows or "from" for the columns, if there is one."""
    if said := next((label for label in side if labels.WORDS.has(label, "previous")), None):
        return said if labels.WORDS.has(words_of(said)[0], "following") else None
    found = [label for label in side if _heads(label, "following")]
    return next(iter(found or [label for label in above if _heads(label, "previous")]), None)


def _has_times(row: Row) -> bool:
    cells = list(filter(None, row.cells))
    return len(cells) > 2 and all(map(looks_like_time, cells[1:]))


def _square(table: Source, at: int, first: int) -> tuple[Grid, int]:
    """The square under the header in row `at`, with its rows in the order of its columns; and its end."""
    rows, (line, header), start = table.rows, table.rows[at], max(first, 1)
    names = header[first:]
    if "" in names or len(set(names)) < len(names):
        raise InputError(f"{table.where(line)}: each column of setups needs a name of its own.")
    place_of, end = finder(names), at + 1
    found: dict[int, Row] = {}
    for row in rows[end:]:
        place = place_of(name := _cell(row, start - 1))
        if place is None or place in found:
            if not _has_times(row) or _first_name(rows, end) is not None:
                break
            if not labels.is_total(name):
                cause = "a row, but no column" if place is None else "two rows"
                raise InputError(f"{table.where(row.line)}: among the setups, {brief(name)} has {cause}.")
        elif len(row.cells) - start > len(names):
            raise InputError(wrong_width(table.where(row.line), len(row.cells) - start, len(names), "setup"))
        else:
            found[place] = Row(row.line, row.cells[start:] + [""] * (start + len(names) - len(row.cells)))
        end += 1
    if not (kept := sorted(found)):
        raise InputError(f"{table.where(line)}: no setups follow.")
    grid = Grid.of(table, [found[place] for place in kept]).with_row_labels([names[place] for place in kept])
    grid = replace(grid, columns=[Place("column", start + at, name) for at, name in enumerate(names, 1)])
    for place in sorted(set(range(len(names))) - found.keys()):
        if grid.is_time[:, place].any() and not labels.is_total(names[place]):
            raise InputError(
                f"{table.where(line)}: among the setups, {brief(names[place])} has a column, but no row."
            )
        if labels.heads(names[place], "machine"):
            raise InputError(f"{table.where(line)}: a square's machine goes in its corner, not in a column.")
        table.notes.append(f"Not used, beside the setups: {grid.describe(grid.columns[place])}.")
    return grid.with_columns(kept), end


def _heads(label: str, side: str) -> bool:
    """Whether a label heads that side of a setup, as "From" and "Next colour" do."""
    other = labels.WORDS.has(label, {"previous": "following", "following": "previous"}[side])
    return not other and labels.heads(label, side, beside=("family", "job", "measure", "alone", "id"))


def _pair_columns(header: Row) -> list[int]:
    """The columns of "from" and "to", if the row has both, and is no header of jobs."""
    cells = header.cells[:8]
    found = [
        [at for at, cell in enumerate(cells) if _heads(cell, side)] for side in ("previous", "following")
    ]
    is_header = all(len(one) == 1 for one in found) and not any(map(labels.heads_jobs, cells))
    return [one[0] for one in found] if is_header and len(list(filter(None, cells))) > 2 else []


def _pivoted(table: Source, header: Row, rows: list[Row], captions: list[str]) -> list[Square]:
    """A square for each machine, whether a column names the machines or each has its own column."""
    pair = _pair_columns(header)
    is_entry = [all(_cell(row, at) for at in pair) or (_has_entry(row)) for row in rows]
    end = len(rows) - is_entry[::-1].index(True) if any(is_entry) else 0
    if remarks := rows[end:]:
        table.notes.append(f"Ignored under the setups: {listed((brief(_text(row)) for row in remarks), 4)}.")
    whole = Grid.of(table, [header, *(row for row in rows[:end] if row.cells != header.cells)])
    grid = whole.without_rows([0]).with_column_labels(whole.row(0))
    if not grid.rows:
        raise InputError(f"{table.where(header.line)}: no setups follow.")
    units = _unit_columns(grid, pair)
    machine_column, time_columns = _other_columns(grid, [*pair, *units])
    machines = grid.column(machine_column) if machine_column is not None else [""] * len(grid.rows)
    places: dict[str, int] = {}
    entries: dict[str, dict[tuple[int, ...], int]] = defaultdict(dict)
    for row, (machine, *both) in enumerate(zip(machines, *map(grid.column, pair), strict=True)):
        if not all(both):
            raise InputError(f"{grid.where(row, pair[both.index('')])}: the cell is empty.")
        cell = tuple(places.setdefault(name, len(places)) for name in both)
        earlier = entries["" if is_blank(machine) else machine].setdefault(cell, row)
        if earlier != row and (grid.codes[earlier, time_columns] != grid.codes[row, time_columns]).any():
            raise InputError(
                f"{table.where(grid.rows[row].number)}: the setup from {brief(both[0])} to {brief(both[1])} "
                f"is already in {grid.describe(grid.rows[earlier])}, with another time."
            )
    check_table_size(len(places), len(entries) * len(time_columns), "families")
    sides = [Place("name", 0, name) for name in places]
    squares = []
    for machine, cells in entries.items():
        for column in time_columns:
            codes = np.zeros((len(sides), len(sides)), np.int32)
            codes[tuple(zip(*cells, strict=True))] = grid.codes[list(cells.values()), column]
            square = replace(grid, codes=codes, rows=sides, columns=sides)
            squares.append(Square(square, [grid.header[column], *units.values(), *captions], machine))
    return squares


def _has_entry(row: Row) -> bool:
    """Whether the row holds a setup, and is not a note or a total."""
    cells = list(filter(None, row.cells))
    return any(map(looks_like_time, cells[1:])) and not any(map(labels.is_total, cells))


def _unit_columns(grid: Grid, pair: list[int]) -> dict[int, str]:
    """The columns that have a unit in each row, with that unit as a heading would have it."""
    found = {}
    for at, label in enumerate(grid.header):
        if at in pair or labels.heads(label, "machine"):  # which may be called "M" or "H"
            continue
        units = {unit_named(grid.words[code]) for code in np.unique(grid.codes[:, at]) if code}
        if units and None not in units:
            if len(units) > 1:
                raise grid.table.error("the setups have several units. Write each after its time: 5 min.")
            found[at] = f"({units.pop()})"
    return found


def _other_columns(grid: Grid, taken: list[int]) -> tuple[int | None, list[int]]:
    """The column of the machines, if any, and the columns of the times."""
    rest = {at: label for at, label in enumerate(grid.header) if at not in taken and grid.codes[:, at].any()}
    machine = next((at for at, label in rest.items() if labels.heads(label, "machine")), None)
    roles = {at: labels.role_of(label) for at, label in rest.items() if at != machine}
    times = [at for at, role in roles.items() if role == labels.SETUPS or labels.heads(rest[at], "time")]
    times = times or [at for at, role in roles.items() if not role and grid.is_time[:, at].any()]
    if not times or (times[1:] and machine is not None):
        raise grid.table.error("the setups need one column headed 'time', or a column for each machine.")
    for at in roles.keys() - set(times):
        if not rest[at] and grid.is_time[:, at].any():
            raise grid.table.error(f"column {at + 1} has no header, as happens when numbers hold commas.")
        advice = " If it names their machines, head it 'machine'." * (machine is None and not times[1:])
        grid.table.notes.append(f"Not used, beside the setups: {grid.describe(grid.columns[at])}.{advice}")
    return machine, times


def rows_of_numbers(rows: list[Row], jobs: int) -> list[Row]:
    """The rows of setups without their captions, which may be numbers too."""
    tidy = (Row(row.line, row.tokens) for row in rows)
    return [
        row
        for row in tidy
        if len(row.cells) >= min(jobs, 2)
        and all(looks_like_time(one) or is_blank(one) for one in row.cells[:1])
    ]


def bare_squares(table: Source, title: str, jobs: int, machines: int) -> list[Square]:
    """Reads squares without names: one for each machine, perhaps under a label, or a single one for all."""
    if not (rows := rows_of_numbers(table.rows, jobs)):
        raise table.error(f"found no setups. {FORMS}")
    if len(rows[0].cells) == jobs or title == "SSD":
        check_table_size(jobs, machines)
    for row in rows:
        if len(row.cells) != jobs:
            raise InputError(f"{wrong_width(table.where(row.line), len(row.cells), jobs, 'setup')} {FORMS}")
    if len(rows) != jobs * machines and (len(rows) != jobs or title == "SSD"):
        raise InputError(
            f"{table.where(rows[-1].line)}: the setups end after {counted(len(rows), 'row')}, but a square "
            f"of {counted(jobs, 'job')} for each of {counted(machines, 'machine')} has {jobs * machines:,}."
        )
    numbered = {row.line for row in rows}
    captions = [row for row in table.rows if row.line not in numbered]
    squares, above = [], 0
    for start in range(0, len(rows), jobs):
        block = rows[start : start + jobs]
        if inner := [row for row in captions if block[0].line < row.line < block[-1].line]:
            raise InputError(f"{table.where(inner[0].line)} cuts a square of setups short of {jobs:,} rows.")
        own = [_text(row) for row in reversed(captions) if above < row.line < block[0].line]
        squares.append(Square(Grid.of(table, block), own + [title] * (len(rows) == jobs)))
        above = block[-1].line
    return squares
