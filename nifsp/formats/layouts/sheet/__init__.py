"""A table as a spreadsheet holds it: with or without a header, names, ids, totals and other columns."""

from collections.abc import Iterator

import numpy as np

from nifsp.formats.cells import labels
from nifsp.formats.cells.grid import Grid, Source
from nifsp.formats.cells.numerals import flag_in, is_blank
from nifsp.formats.cells.rows import Place, Row
from nifsp.formats.layouts.draft import Draft, unreadable
from nifsp.formats.layouts.sections import Section, first_section, read_sections
from nifsp.formats.layouts.sheet.locating import find_body
from nifsp.formats.layouts.sheet.operations import read_operations
from nifsp.formats.layouts.sheet.wide import read_wide
from nifsp.formats.outcome import MODELLED, NO_IDLE, TableOfInstancesError

Flags = dict[int, str]  # the label and the cells that hold anything, by the number of their column


def read_sheet(table: Source, size: tuple[int, int] | None = None) -> Draft:
    """Reads a sheet's table. `size` is the number of jobs and machines, if the file has announced them."""
    _spread_merged_cells(table)
    end = len(table.rows) if table.has_header else first_section(table.rows)
    flag_rows = dict(_flag_rows(table, table.rows[table.has_header : end]))
    rows = [row for row in table.rows[:end] if all(row.line != place.number for place in flag_rows)]
    grid = _without_ignored_rows(Grid.of(table, rows)).without_ignored_columns() if rows else None
    if not grid or len(grid.rows) <= table.has_header:
        raise unreadable(f"{table.name} holds no times{' that --ignore leaves' * bool(table.ignored)}.")
    whole = find_body(grid)
    body = whole.without_ignored_columns()
    if not table.options.keep and not body.has_named_machines:
        _refuse_other_tables(body)
    draft = read_operations(body) or read_wide(body, size)
    known = (*grid.rows, *grid.columns, *body.columns, *draft.times.rows, *draft.times.columns)
    table.check_met(table.options.keep, known)
    for place, flags in flag_rows.items():
        if not table.ignores([place]):
            _add_flags(draft, place, flags, whole)
    read_sections(draft, table.rows[end:])
    return draft


def _refuse_other_tables(body: Grid) -> None:
    header = {label.casefold() for label in body.header}
    if ({"instance"} <= header or {"jobs", "machines"} <= header) and "job" not in body.table.options.column:
        raise TableOfInstancesError(
            f"{body.table.name} has a row for each instance, not for each job. If it does hold times, "
            "head the first column 'job'."
        )
    is_square = len(body.rows) > 1 and body.header[1:] == body.column(0) and body.is_text[:, 0].all()
    no_diagonal = is_square and all(body.words[code] in ("", "-", "0") for code in body.codes.diagonal(1))
    is_from_to = labels.WORDS.has(body.header[0], "previous", "following", "setup") and is_square
    if no_diagonal or is_from_to or header >= {"from", "to"}:
        raise body.table.error(
            "this is a table of setups from one job or family to another, and not of times. "
            "Give it with --setups, beside the file of the jobs."
        )


def _spread_merged_cells(table: Source) -> None:
    """Copies a due date, family or flag that is merged over several jobs or machines to each of them."""
    rows, roles = dict(table.rows) if table.merged else {}, MODELLED
    headings = [
        (line, column)
        for at, (line, cells) in enumerate(rows.items())
        for column, cell in enumerate(cells if at < 50 else cells[:5], 1)
        if table.role(Place("column", column, cell), symbols=True) in roles
    ]
    for left, top, right, bottom in table.merged:
        value = "".join(rows.get(top, [])[left - 1 : left])
        below = any(column == left and line < top for line, column in headings)
        beside = any(line == top and column < left for line, column in headings)
        for line in rows.keys() & range(top, bottom + 1 if below else top + beside) if value else ():
            last = right if beside else left
            rows[line] += [""] * (last - len(rows[line]))
            rows[line][left - 1 : last] = [value] * (last - left + 1)


def _without_ignored_rows(grid: Grid) -> Grid:
    """Drops the rows that --ignore names, by their number or by their first cell."""
    if not grid.table.options.ignore:
        return grid
    firsts = grid.codes[np.arange(len(grid.rows)), (grid.codes != 0).argmax(axis=1)]
    texts = ["" if grid.timelike[code] else grid.words[code] for code in firsts]
    # Only below the first number, since the first cell of a header names a column.
    start = max(int(grid.is_time.any(axis=1).argmax()), grid.table.has_header)
    return grid.without_ignored_rows(grid.with_row_labels([""] * start + texts[start:]).rows)


def _flag_rows(table: Source, rows: list[Row]) -> Iterator[tuple[Place, Flags]]:
    """Finds rows such as `NOIDLE,1,0,1`, which would otherwise pass for a job, a header or a note."""
    for row in rows:
        first = next(index for index, cell in enumerate(row.cells) if cell)
        if "idle" not in "".join(row.cells[first : first + 2]).casefold():
            continue
        cells = row.cells
        if len(cells) == first + 1:  # all in one cell, with spaces between
            section = Section.headed_by(row)
            cells, first = [section.heading.label, *section.beside], 0
        given = [cell for cell in cells[first + 1 :] if not is_blank(cell)]
        heads_a_table = any(map(labels.heads_names, given)) and None in map(flag_in, given)
        if (
            table.role(place := Place("row", row.line, cells[first])) == NO_IDLE
            and given
            and not heads_a_table
        ):
            yield place, {column: cell for column, cell in enumerate(cells, 1) if not is_blank(cell)}


def _add_flags(draft: Draft, place: Place, flags: Flags, body: Grid) -> None:
    """Adds no-idle flags: each under its machine, where a blank is no, or else in the machines' order."""
    (label_column, _), *given = flags.items()
    machines = sorted(draft.times.columns)
    if machines[0].axis != "column":
        return draft.add(NO_IDLE, place, [cell for _, cell in given])
    under = [flags.get(machine.number, "") for machine in machines]
    others = {column.number for column in body.columns if body.table.role(column)}
    meanings = {None if column in others else flag_in(cell) for column, cell in given}
    may_be_blank = meanings == {True} or (body.table.options.machines and None not in meanings)
    if label_column < machines[0].number and (all(under) or may_be_blank):
        return draft.add(NO_IDLE, place, under, machines)
    in_order = None not in (flag_in(cell) for _, cell in given) and len(given) == len(machines)
    draft.add(NO_IDLE, place, [cell for _, cell in given], machines if in_order else ())
