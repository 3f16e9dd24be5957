"""Reads files in which a line with the size comes before the times: Taillard, VRF, OR-Library, Ruiz."""

import re
from dataclasses import replace
from itertools import chain

from nifsp.errors import InputError
from nifsp.formats.frame import wrong_width
from nifsp.formats.grid import Grid, Place
from nifsp.formats.numerals import is_number
from nifsp.formats.pairs import PAIRS, looks_like_pairs, times_of_pairs
from nifsp.formats.reading import JOB_ROWS, MACHINE_ROWS, Options, Reading, assumed_way_round
from nifsp.formats.sections import check_sections
from nifsp.formats.sheet import read_sheet_rows
from nifsp.formats.sizeline import Size, is_numeric, size_at, tokens
from nifsp.formats.table import Row, Table, counted
from nifsp.formats.times import check_size_at, instance_of, refuse_unusable

_TITLE = re.compile(r"(?i)instance:?\s+(\S+)")


def read_benchmarks(table: Table, name: str, options: Options) -> list[Reading] | None:
    """Every instance in the table, or None if it does not begin with a size."""
    rows = table.rows
    start = _first_size(table, options)
    if start is None:
        return None
    readings: list[Reading] = []
    titles: list[str | None] = []
    end = 0
    while start < len(rows):
        size = size_at(rows, start)
        assert size is not None
        check_size_at(table.where(size.line), size.jobs, size.machines)
        titles.append(_title(rows[end:start]))
        own = replace(table, notes=list(table.notes))
        reading, end = _read_one(own, start + size.length, size, name, options)
        start = next(
            (index for index in range(end, len(rows)) if _begins_instance(rows, index, size)), len(rows)
        )
        check_sections(own, rows[end:start], size, more_follow=start < len(rows))
        readings.append(reading)
    numbered = [f"{name}_{number}" for number in range(1, len(readings) + 1)] if len(readings) > 1 else [name]
    return [
        reading.named(title or fallback)
        for reading, title, fallback in zip(readings, titles, numbered, strict=True)
    ]


def _first_size(table: Table, options: Options) -> int | None:
    rows = table.rows
    for index, row in enumerate(rows[:200]):
        if Place("row", row.line).is_among([*options.keep, *options.ignore]):
            return None
        if size := size_at(rows, index):
            return index if _is_announcement(table, index, size) else None
        if all(map(is_number, tokens(row)[1:9])) and is_numeric(row):
            return None
    return None


def _is_announcement(table: Table, index: int, size: Size) -> bool:
    """A first row of two to six whole numbers may just as well be the first job."""
    rows = table.rows
    body = _numeric_run(rows, index + size.length)
    if size.certain:
        return True
    if not body:
        return size.numbers == 2 and (table.separator == " " or len(rows) > index + 1)
    width = sum(map(is_number, tokens(body[0])))
    headed = index and len(rows[index - 1].cells) >= len(rows[index].cells) and table.separator != " "
    if headed and len(rows[index - 1].cells) >= len(body[0].cells):
        return False
    if width != size.numbers:
        return size.numbers in (1, 2, 5) or _fitting_shape(body, size) is not None
    place = f"{table.row_word} {size.line}"
    shape = _fitting_shape(body, size)
    if (
        shape
        and (len(body) == shape[0] or _begins_instance(rows, index + size.length + shape[0], size))
        and size.length == 1
    ):
        table.notes.append(f"Took {place} for the size. If it holds times, use --keep row:{size.line}.")
        return True
    if size.numbers == 2 and table.separator == " " and 2 in size[:2]:
        table.notes.append(
            f"Took {place} for times, since as a size it does not match the {counted(len(body), 'row')} below."
        )
    return False


def _numeric_run(rows: list[Row], start: int, most: int = 2**30) -> list[Row]:
    """The next rows of numbers, past a caption such as "processing times :"."""
    first = next(
        (index for index in range(start, min(start + 3, len(rows))) if is_numeric(rows[index])), len(rows)
    )
    last = first
    while last < min(len(rows), first + most) and is_numeric(rows[last]):
        last += 1
    return rows[first:last]


def _shapes(size: Size) -> list[tuple[int, int]]:
    """The rows and columns that the size allows, the likeliest first."""
    jobs, machines = size[:2]
    return [(jobs, machines), (machines, jobs), (jobs, 2 * machines), (machines, 2 * jobs)]


def _fitting_shape(body: list[Row], size: Size) -> tuple[int, int] | None:
    fits = (
        (height, width)
        for height, width in _shapes(size)
        if 0 < height <= len(body) and all(len(tokens(row)) == width for row in body[:height])
    )
    return max(fits, key=lambda shape: shape[0], default=None)  # with n = 2m, pairs fit m rows too


def _begins_instance(rows: list[Row], index: int, previous: Size) -> bool:
    size = size_at(rows, index) if index < len(rows) else None
    if size is None or size.numbers != previous.numbers:
        return False
    body = _numeric_run(rows, index + size.length, 1)
    return (
        size.certain
        or bool(_title(rows[max(0, index - 3) : index]))
        or (
            bool(body)
            and len(tokens(body[0])) in {width for _, width in _shapes(size)}
            and (
                len(tokens(body[0])) != size.numbers
                or _fitting_shape(_numeric_run(rows, index + size.length), size) is not None
            )
        )
    )


def _title(rows: list[Row]) -> str | None:
    titles = [found[1] for row in rows[-4:] if (found := _TITLE.fullmatch(" ".join(tokens(row))))]
    return titles[-1] if titles else None


def _read_one(table: Table, start: int, size: Size, name: str, options: Options) -> tuple[Reading, int]:
    """The instance whose times begin at or just after row `start`, and the index of the row after it."""
    rows = table.rows
    body = _numeric_run(rows, start, max(size.jobs, size.machines) + 1)
    if not body:
        raise InputError(f"{_announces(table, size)}, but no times follow.")
    first = rows.index(body[0], start)
    has_header = (
        first > start
        and len(rows[first - 1].cells) >= len(body[0].cells) - 1 > 0
        and not re.search(r"(?i)times", " ".join(rows[first - 1].cells))
    )
    shape = _fitting_shape(body, size)
    if shape is None and not has_header and (stream := _stream(rows, first, size)):
        return _read_stream(table, stream, size, name, options), first + len(stream)
    named = not any(is_number(tokens(row)[0]) for row in body[:2])
    if has_header or named or options.keep or options.ignore or (shape is None and _has_ids(body, size)):
        return _read_labelled(table, start, size, name, options), len(rows)
    if shape is None:
        raise _mismatch(table, body, size)
    grid = Grid.of(table, [Row(row.line, tokens(row)) for row in body[: shape[0]]])
    if shape in _shapes(size)[:2]:
        if looks_like_pairs(grid):
            raise InputError(
                f"{_announces(table, size)}, but {counted(shape[0], 'row')} of "
                f"{shape[1] // 2} machine and time pairs follow."
            )
        machine_rows = shape != size[:2] or (size.jobs == size.machines and size.numbers == 5)
        layout = MACHINE_ROWS if machine_rows != options.transpose else JOB_ROWS
        _note_way_round(table, size, machine_rows, options)
        times = grid.turned if machine_rows else grid
    else:
        if shape[0] != size.jobs:
            if not looks_like_pairs(grid):
                raise _mismatch(table, body, size)
            table.notes.append(f"The pairs show that {table.row_word} {size.line} gives the machines first.")
        times, layout = times_of_pairs(grid), PAIRS + (", transposed" if options.transpose else "")
    return Reading(
        instance_of(times.turned if options.transpose else times, name), layout, table.notes
    ), first + shape[0]


def _note_way_round(table: Table, size: Size, machine_rows: bool, options: Options) -> None:
    if options.transpose or (size.certain and size.numbers == 5):
        return
    if size.jobs == size.machines > 1:
        table.notes.append(assumed_way_round(machine_rows))
    elif not size.certain and size.jobs < size.machines:
        table.notes.append(
            f"Assumed that {table.row_word} {size.line} gives the jobs first and then the machines. "
            f"For {counted(size.machines, 'job')} on {counted(size.jobs, 'machine')}, use --transpose."
        )


def _has_ids(body: list[Row], size: Size) -> bool:
    return [tokens(row)[0] for row in body] in (
        [str(first + row) for row in range(len(body))] for first in (0, 1)
    ) and len(body) > 1


def _read_labelled(table: Table, start: int, size: Size, name: str, options: Options) -> Reading:
    reading = read_sheet_rows(table, table.rows[start:], name, options, size[:2])
    found = reading.instance
    if sorted((found.jobs, found.machines)) != sorted(size[:2]) and not options.ignore:
        raise InputError(
            f"{_announces(table, size)}, but the table holds {counted(found.jobs, 'job')} on {counted(found.machines, 'machine')}."
        )
    return reading


def _stream(rows: list[Row], first: int, size: Size) -> list[Row]:
    """The rows of times if their lines are wrapped evenly, without regard to jobs; otherwise none."""
    body = _numeric_run(rows, first)
    widths = [len(tokens(row)) for row in body]
    if sum(widths) not in (size.jobs * size.machines, 2 * size.jobs * size.machines):
        return []
    for record in (sum(widths), *(width for _, width in _shapes(size))):
        whole, rest = divmod(record, widths[0])
        if widths == ([widths[0]] * whole + [rest] * bool(rest)) * (sum(widths) // record):
            return body if widths[0] not in size[:2] or widths[0] == 1 else []
    return []


def _read_stream(table: Table, body: list[Row], size: Size, name: str, options: Options) -> Reading:
    refuse_unusable(
        Grid.of(
            table,
            [
                Row(row.line, [*tokens(row), *["0"] * (len(tokens(body[0])) - len(tokens(row)))])
                for row in body
            ],
        )
    )
    cells = list(chain.from_iterable(map(tokens, body)))
    lines = [row.line for row in body for _ in tokens(row)]
    is_pairs = len(cells) > size.jobs * size.machines
    by_machine = not is_pairs and (size.numbers == 5) != options.transpose
    width = len(cells) // (size.machines if by_machine else size.jobs)
    grid = Grid.of(table, [Row(lines[at], cells[at : at + width]) for at in range(0, len(cells), width)])
    if is_pairs:
        return Reading(instance_of(times_of_pairs(grid), name), PAIRS, table.notes)
    order, other = ("machine", "job") if by_machine else ("job", "machine")
    if not options.transpose:
        table.notes.append(
            f"Assumed that the times run {order} by {order}. For {other} by {other}, use --transpose."
        )
    return Reading(
        instance_of(grid.turned if by_machine else grid, name), f"times {order} by {order}", table.notes
    )


def _announces(table: Table, size: Size) -> str:
    return f"{table.where(size.line)} announces {counted(size.jobs, 'job')} on {counted(size.machines, 'machine')}"


def _mismatch(table: Table, body: list[Row], size: Size) -> InputError:
    widths = [len(tokens(row)) for row in body]
    height, width = max(_shapes(size), key=lambda shape: widths[: shape[0]].count(shape[1]))
    if width not in widths:
        return InputError(
            f"{_announces(table, size)}, but {table.row_word} {body[0].line} has {counted(widths[0], 'number')}. "
            "If the first of these is no size, the two differ in length."
        )
    for row, found in zip(body[:height], widths, strict=False):
        if found != width:
            return wrong_width(table.where(row.line), found, width, "time" if width in size[:2] else "number")
    return InputError(
        f"{_announces(table, size)}, but the times end at {table.row_word} {body[-1].line}, "
        f"after {len(body):,} of {counted(height, 'row')}."
    )
