"""Points out what is read as a job or a machine, or in an order, that the user may not have meant."""

import re

import numpy as np

from nifsp.errors import InputError
from nifsp.formats.cells import labels
from nifsp.formats.cells.durations import unit_in_label
from nifsp.formats.cells.grid import Grid, counts_up
from nifsp.formats.cells.rows import Place
from nifsp.formats.read_options import Options
from nifsp.wording import listed


def note_strangers(grid: Grid, options: Options) -> None:
    """`grid` has a row for each job."""
    columns = [column for column in grid.columns if not column.is_among(options.keep)]
    unnamed = [column for column in columns if not column.label] if any(c.label for c in columns) else []
    if (
        unnamed
        and unnamed[-1] == grid.columns[-1]
        and unnamed[-1].axis == "column"
        and grid.table.separator == ","
    ):
        raise InputError(
            f"{grid.table.name}: the times in {grid.describe(unnamed[-1])} have no header, as happens when "
            f"numbers hold commas. If they are a machine's, use --keep {unnamed[-1].reference}."
        )
    _note(grid, _unlike_the_others(columns) or unnamed, "machine")
    odd = [row for row in grid.rows if re.match(r"#\D|//", row.label) or labels.other_content(row.label)]
    if 2 * len(odd) < len(grid.rows):
        _note(grid, [row for row in odd if not row.is_among(options.keep)], "job")
    _note_bare_flags(grid, options)


def _note_bare_flags(grid: Grid, options: Options) -> None:
    """The last job, if it has no name and it alone holds only 0 and 1."""
    if min(grid.codes.shape) < 2 or (last := grid.rows[-1]).label or last.is_among(options.keep):
        return
    from_the_last = (set(grid.row(index)) <= {"0", "1"} for index in reversed(range(len(grid.rows))))
    if next(from_the_last) and not any(from_the_last):
        grid.table.notes.append(
            f"Took {grid.describe(last)} for a job. If it holds no-idle flags, put NOIDLE before them."
        )


def _unlike_the_others(columns: list[Place]) -> list[Place]:
    """Those that lack what marks the others as machines: a word, a series such as p1, p2, p3, or a unit."""
    names = [column.label for column in columns]
    unlike = [column for column in columns if not labels.is_machine(column.label)]
    if 2 * len(unlike) < len(columns):
        return unlike
    unlike = [column for column in columns if not labels.in_series(column.label, names)]
    if 2 * len(unlike) < len(columns):
        return unlike
    unlike = [column for column in columns if not unit_in_label(column.label)]
    return unlike if 2 * len(unlike) <= len(columns) else []


def _note(grid: Grid, places: list[Place], kind: str) -> None:
    grid.table.notes.extend(
        f"Took {grid.describe(place)} for a {kind}. If it is not, use --ignore {place.reference}."
        for place in places[:5]
    )


def in_route_order(grid: Grid, options: Options) -> Grid:
    """Jobs visit the columns from left to right, unless a program has sorted M10 before M2."""
    names = [column.label for column in grid.columns]
    numbered = [re.fullmatch(r"(\D*)(\d{1,9})", name) for name in names]
    numbers = [int(found[2]) for found in numbered if found]
    if (
        len(numbers) < len(names)
        or len({found[1] for found in numbered if found}) > 1
        or numbers == sorted(numbers)
    ):
        return grid
    if names == sorted(names) and counts_up(list(map(str, sorted(numbers)))) and not options.keep:
        grid.table.notes.append(
            f"The machines are sorted as text ({listed(names, 3)}), and were put in numeric order. "
            f"To keep the file's order, use --keep {grid.columns[0].reference}."
        )
        return grid.with_columns(np.argsort(numbers))
    grid.table.notes.append(f"Jobs visit the machines in the file's order, not by number: {listed(names)}.")
    return grid
