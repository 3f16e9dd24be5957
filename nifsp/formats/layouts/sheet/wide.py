"""The usual table: a row for each job and a column for each machine, or the other way round."""

import re

import numpy as np
from numpy.typing import NDArray

from nifsp.errors import InputError
from nifsp.formats.cells import labels
from nifsp.formats.cells.grid import Grid, counts_up
from nifsp.formats.cells.numerals import (
    decimal_marks,
    is_failed_number,
    looks_like_time,
    parse_number,
    split_unit,
    unit_in_label,
)
from nifsp.formats.cells.rows import SPARE, Place
from nifsp.formats.headings import bare, plain
from nifsp.formats.layouts.draft import Draft, oriented
from nifsp.formats.layouts.routes import looks_like_pairs, read_pairs
from nifsp.formats.layouts.sheet.row_names import take_row_names
from nifsp.formats.outcome import NO_IDLE, SETUPS
from nifsp.wording import listed

_EXTREMES = {"max": np.max, "maximum": np.max, "min": np.min, "minimum": np.min}
_NEARLY_A_NUMBER = re.compile(r"[-~<>(]?\s*\d[\d.,]*\s*\D{0,8}")


def read_wide(body: Grid, size: tuple[int, int] | None) -> Draft:
    body, corner = take_row_names(body)
    table, body = body.table, body.without_ignored_rows()
    has_machines = all(map(labels.is_machine, body.header)) or body.has_named_machines
    if not table.options.keep and not has_machines and looks_like_pairs(body):
        table.notes.append("Took every second number for a machine's. If all are times, use --keep column:1.")
        return read_pairs(body)
    draft = _the_right_way_round(body, corner, size)
    whole, values = draft.times, _rough_values(body)
    roles = _roles_of_columns(whole)
    if len(roles) == len(whole.columns):
        raise table.error("it holds no times: no column looks like a machine. Name them with --machines.")
    for at, role in sorted(roles.items()):
        if role == NO_IDLE:
            table.leave_out(whole.columns[at], f"since {role} belong to machines, not to jobs")
        else:
            draft.add(role, whole.columns[at], whole.column(at))
    flags = [at for at, row in enumerate(whole.rows) if table.role(row) == NO_IDLE][: len(whole.rows) - 1]
    times = whole.without_columns(list(roles)).without_rows(flags)
    times = times.leaving_out_rows(_roles_of_rows(times, values[times.codes]))
    for _ in range(4):  # rows, columns, and both again: sums may be followed by averages
        while summary := _summary_row(times, values[times.codes]):
            times = times.leaving_out_rows(summary)
        times = times.turned
    _question_columns(times)
    _question_rows(times)
    names = [name.removesuffix(labels.JOB_MARK) for name in times.names]
    draft.times = in_route_order(times.with_row_labels(names))
    for at in flags:
        cells = dict(zip(whole.columns, whole.row(at), strict=True))
        draft.add(NO_IDLE, whole.rows[at], [cells[machine] for machine in times.columns], times.columns)
    return draft


def _the_right_way_round(body: Grid, corner: str, size: tuple[int, int] | None) -> Draft:
    """Orients the table by what the user has named, or else by the labels, by the size, or as is usual."""
    table = body.table
    for machine_rows, places in ((False, body.columns), (True, body.rows)):
        if any(table.names_machine(place) or table.named_role(place) for place in places):
            return oriented(body, machine_rows != table.options.transpose)
    if (by_labels := labels.has_machine_rows(corner, body.names, body.header)) is not None:
        return oriented(body, by_labels)
    if size and size[0] != size[1]:
        return oriented(body, abs(len(body.rows) - size[1]) < abs(len(body.rows) - size[0]))
    return oriented(body, labels.begins_with_machines(corner), assumed=True)


def _roles_of_columns(grid: Grid) -> dict[int, str]:
    """The role of each column that is not a machine. `grid` has a row for each job."""
    table, columns = grid.table, dict(enumerate(grid.columns))
    longer = [label for label in grid.header if not labels.fact_in(label, symbols=True)]
    symbols = sum(labels.in_series(label, longer) for label in longer[:50]) > 1  # d and w beside p1, p2, ...
    roles = {at: role for at, column in columns.items() if (role := table.role(column, symbols))}
    if grid.has_named_machines:
        return {at: roles.get(at, labels.UNNAMED) for at in columns.keys() - grid.named_machines()}
    timed = [at for at in np.flatnonzero(grid.is_time.any(axis=0)).tolist() if at not in roles] or [0]
    free = {at: column.label for at, column in columns.items() if at not in roles}
    # Between machines, words may be a machine's unreadable times.
    worded = [at for at in free if at not in range(timed[0], timed[-1]) and _holds_remarks(grid, at)]
    guessed = _without_the_unit({at: label for at, label in free.items() if at not in worded})
    guessed |= dict.fromkeys(worded, labels.WORDED)
    return roles | {at: role for at, role in guessed.items() if not table.keeps(columns[at])}


def _without_the_unit(header: dict[int, str]) -> dict[int, str]:
    """If most headings have a unit of time: the columns without one, unless they are named as machines."""
    units = {at: unit for at, label in header.items() if (unit := unit_in_label(label))}
    names = [bare(header[at]) for at in units]
    return {
        at: f"which is not in {next(iter(units.values()))} as the others are"
        for at, label in header.items()
        if 2 * len(units) > len(header) and at not in units and not labels.in_series(label, names)
        if not (labels.is_machine(label) and any(map(labels.is_machine, names)))
    }


def _holds_remarks(grid: Grid, column: int) -> bool:
    cells = set(grid.column(column)) - {""}
    broken = all(is_failed_number(cell) or _NEARLY_A_NUMBER.fullmatch(cell) for cell in cells)
    return not (broken or any(map(looks_like_time, cells)) or labels.is_machine(grid.columns[column].label))


def _roles_of_rows(grid: Grid, values: NDArray[np.float64]) -> dict[int, str]:
    """The role of each row that is not a job. If --column names the jobs, no label alone decides that."""
    by_label = "job" not in grid.table.options.column
    free = {at: row.label for at, row in enumerate(grid.rows) if row.label and not grid.table.keeps(row)}
    roles = {at: role for at, label in free.items() if by_label and (role := labels.role_of_row(label))}
    totals = [at for at, label in free.items() if labels.is_total(label)]
    is_job = ~np.isin(np.arange(len(values)), [*totals, *roles])
    for count, at in enumerate(totals):
        is_sure = (by_label and labels.is_plain(free[at])) or count > SPARE
        if is_sure or _sums_up(values[at::-1], is_job[at::-1]) or _sums_up(values[at:], is_job[at:]):
            roles[at] = labels.TOTAL
    return roles


def _sums_up(values: NDArray[np.float64], is_job: NDArray[np.bool_]) -> bool:
    """Whether the first row is the sum or the mean of the next so many jobs, or has gaps as no job has."""
    own, sums, counts = values[0], values[is_job].cumsum(axis=0), np.arange(1, is_job.sum() + 1)[:, None]
    matches = np.isclose(sums, own, 1e-3).all(axis=1) | np.isclose(sums / counts, own, 0.02).all(axis=1)
    return bool(np.isnan(own).any() or (own.size > 1 and matches.any()))


def _rough_values(grid: Grid) -> NDArray[np.float64]:
    """The number in each of the grid's words, or NaN."""
    proven, _ = decimal_marks(grid.words)
    is_comma = proven == {","} or (not proven and grid.table.separator == ";")
    mark = grid.table.decimal or ("," if is_comma else ".")
    values = (parse_number(split_unit(word)[0], mark) for word in grid.words)
    return np.array([np.nan if value is None else min(max(float(value), -1e30), 1e30) for value in values])


def _summary_row(grid: Grid, values: NDArray[np.float64]) -> dict[int, str]:
    """A first or last row that sums up the others, whatever its label."""
    if "job" in grid.table.options.column and grid.rows[0].axis == "row":
        return {}
    for index, others in ((len(values) - 1, values[:-1]), (0, values[1:])):
        place, known = grid.rows[index], np.isfinite(values[index])
        if len(others) < 2 or grid.table.keeps(place) or labels.belongs_with(place.label, grid.names):
            continue
        own, others = values[index, known], others[:, known]
        is_no_chance = own.size >= 2 and others.size >= 6 and own.sum() > 20  # few or tiny numbers add up
        if is_no_chance and np.allclose(own, others.sum(axis=0), rtol=1e-9):
            return {index: "which is the sum of the others"}
        extreme = _EXTREMES.get(plain(bare(place.label)))
        if extreme and own.size and (own == extreme(others, axis=0)).all():
            return {index: "which repeats the extremes of the others"}
    return {}


def _question_columns(grid: Grid) -> None:
    """Refuses a column unlike the machines if their headings leave no doubt, or else notes it."""
    table, header = grid.table, grid.header
    unlike = [column for column in grid.columns if not labels.suggests_times(column.label)]
    strangers = [one for one in unlike if not (table.keeps(one) or labels.in_series(one.label, header))]
    is_cut = table.separator == "," and grid.columns[-1].axis == "column" and any(header) and not header[-1]
    if is_cut and grid.columns[-1] in strangers:
        raise _in_doubt(grid, strangers[-1], "has no header, as happens when numbers hold commas", "machine")
    for column in strangers[:5]:
        if 2 * sum(map(labels.declares_times, header)) > len(header):
            raise _in_doubt(grid, column, "is not headed like the machines", "machine")
        if 2 * len(unlike) < len(header) or (any(header) and not column.label):
            table.guess(column, "a machine", "is not", "ignore")


def _question_rows(grid: Grid) -> None:
    table, last = grid.table, grid.rows[-1]
    odd = [row for row in grid.rows if re.match(r"#\D|//", row.label) or table.role(row)]
    strangers = [row for row in odd if not table.keeps(row) and 2 * len(odd) <= len(grid.rows)]
    for row in strangers[:5]:
        if labels.role_of(row.label) == SETUPS and "job" not in table.options.column:
            raise _in_doubt(grid, row, "may hold the setups of the machines, which are not modelled", "job")
        table.guess(row, "a job", "is not", "ignore")
    if min(grid.codes.shape) > 1 and not last.label and not table.keeps(last):
        from_the_last = (set(grid.row(index)) <= {"0", "1"} for index in reversed(range(len(grid.rows))))
        if next(from_the_last) and not any(from_the_last):
            advice = "If it holds no-idle flags, put NOIDLE before them."
            table.notes.append(f"Took {grid.describe(last)} for a job. {advice}")


def _in_doubt(grid: Grid, place: Place, cause: str, kind: str) -> InputError:
    other = " Or name all the machines with --machines." if kind == "machine" else ""
    return grid.table.error(
        f"{grid.describe(place)} {cause}. If it is a {kind}, use --keep {place.reference}; if it is not, "
        f"--ignore {place.reference}.{other}"
    )


def in_route_order(grid: Grid) -> Grid:
    """Keeps the machines in the file's order, unless a program has sorted M10 before M2."""
    table, names = grid.table, grid.header
    parts = [found for name in names if (found := re.fullmatch(r"(\D*)(\d{1,9})", name))]
    numbers = [int(found[2]) for found in parts]
    is_series = len(parts) == len(names) and len({found[1] for found in parts}) == 1
    if not is_series or numbers == sorted(numbers) or table.options.machines:
        return grid
    if names == sorted(names) and counts_up(list(map(str, sorted(numbers)))) and not table.options.keep:
        table.notes.append(
            f"The machines are sorted as text ({listed(names, 3)}), and were put in numeric order. "
            f"To keep the file's order, use --keep {grid.columns[0].reference}."
        )
        return grid.with_columns(np.argsort(numbers))
    table.notes.append(f"Jobs visit the machines in the file's order, not by number: {listed(names)}.")
    return grid
