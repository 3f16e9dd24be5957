"""Times that are plain lists: a matrix, a table with its own header, or one long list."""

import sys
from dataclasses import replace
from typing import Any

from nifsp.errors import InputError
from nifsp.formats.cells import labels
from nifsp.formats.cells.grid import Grid, wrong_width
from nifsp.formats.cells.rows import Row, cell_text, tidy_rows
from nifsp.formats.cells.times import check_size_at
from nifsp.formats.cells.trees import headed_table, is_list, is_matrix, is_nested
from nifsp.formats.layouts.draft import Draft, assumed_run, assumed_way_round, way_round
from nifsp.formats.layouts.ignoring import without_columns, without_rows
from nifsp.formats.layouts.keyed.keys import JOBS, MACHINES, Fields
from nifsp.formats.layouts.routes import PAIRS, looks_like_pairs, times_of_pairs
from nifsp.formats.layouts.sheet import read_sheet
from nifsp.wording import counted, listed


def read_run(fields: Fields) -> Draft | None:
    """One list of all the times, which the counts cut into rows."""
    times, size = fields.times, fields.size
    if not size or not is_list(times) or is_nested(times):
        return None
    if len(times) != size[0] * size[1] or not len(times):
        raise _miscounted(fields, counted(len(times), "time"))
    by_machine = (fields.job_rows is False) != fields.options.transpose
    width = size[0] if by_machine else size[1]
    if min(size) > 1 and not fields.options.transpose:
        fields.table.notes.append(assumed_run(by_machine))
    grid = _grid(fields, [times[at : at + width] for at in range(0, len(times), width)])
    return Draft(
        grid.turned if by_machine else grid, f"times {'machine by machine' if by_machine else 'job by job'}"
    )


def read_split(fields: Fields) -> Draft | None:
    """As pandas writes with orient="split"."""
    if not is_matrix(fields.times) or (columns := fields.take("columns", is_list)) is None:
        return None
    header, rows = list(map(cell_text, columns)), fields.times
    index = fields.take("index", lambda names: is_list(names) and len(names) == len(rows))
    named = index is not None and list(index) != list(range(len(rows)))
    if named:
        header, rows = ["", *header], [[label, *row] for label, row in zip(index, rows, strict=True)]
    table = headed_table(fields.table.name, header, rows, fields.options.decimal, named)
    return read_sheet(replace(fields.table, rows=table.rows, has_header=True), fields.options)


def read_worded(fields: Fields) -> Draft | None:
    """Rows that carry their own header or names."""
    rows = fields.times
    firsts = (*rows[0][:2], *rows[-1][:1]) if is_matrix(rows) else ()
    if not any(isinstance(cell, str) and any(map(str.isalpha, cell)) for cell in firsts):
        return None
    cells = tidy_rows(fields.table.name, enumerate((map(cell_text, row) for row in rows), 1))
    return read_sheet(replace(fields.table, rows=cells), fields.options, fields.size)


def read_matrix(fields: Fields) -> Draft | None:
    """Rows of nothing but times. The counts or names beside them turn them, if they fit only that way."""
    if not is_matrix(fields.times):
        return None
    grid, options = _grid(fields, fields.times), fields.options
    if not (ways := _ways(fields, grid)) and looks_like_pairs(grid):
        times = times_of_pairs(grid)
        if False in _ways(fields, times):
            return Draft(times.turned if options.transpose else times, PAIRS)
    if not ways and not (
        ways := _ways(fields, grid := without_columns(without_rows(grid, options), options))
    ):
        raise _miscounted(fields, f"{counted(len(grid.rows), 'row')} of {counted(len(grid.columns), 'time')}")
    ways = _narrowed(fields, grid, ways)
    named = any(labels.plain(key) == "jobnames" for key in fields.left) or None
    said = {"jobs": True, "machines": False}.get(labels.plain(fields.key), fields.job_rows)
    job_rows = named if said is None else said
    if len(ways) > 1 and job_rows is None and not options.transpose:
        fields.table.notes.append(assumed_way_round())
    turned = (ways[-1] if job_rows is False else ways[0]) != options.transpose
    return Draft(grid.turned if turned else grid, way_round(turned))


def _grid(fields: Fields, rows: Any) -> Grid:
    table = fields.table
    check_size_at(table.name, *sorted((len(rows), len(rows[0])), reverse=True))
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise InputError(wrong_width(table.where(number), len(row), len(rows[0])))
    texts = ([sys.intern(cell_text(cell).strip()) for cell in row] for row in rows)
    return Grid.of(table, [Row(line, cells) for line, cells in enumerate(texts, 1)])


def _ways(fields: Fields, grid: Grid) -> list[bool]:
    """Whether the grid is to be turned: each answer that the counts allow."""
    shapes = {False: grid.codes.shape, True: grid.codes.shape[::-1]}
    return [
        turned
        for turned, (n, m) in shapes.items()
        if fields.counts(JOBS) <= {n} and fields.counts(MACHINES) <= {m}
    ]


def _narrowed(fields: Fields, grid: Grid, ways: list[bool]) -> list[bool]:
    """There are as many due dates as jobs."""
    if fields.job_rows is not None:
        return ways
    return [turned for turned in ways if grid.codes.shape[turned] in fields.due_counts] or ways


def _miscounted(fields: Fields, found: str) -> InputError:
    jobs, machines = (listed(sorted(fields.counts(keys))) or "some" for keys in (JOBS, MACHINES))
    return InputError(f"{fields.table.name} announces {jobs} jobs on {machines} machines, but holds {found}.")
