"""Reads the long form, which has a row for each operation: job, machine, time."""

import shlex
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from nifsp.errors import InputError
from nifsp.formats.cells import labels
from nifsp.formats.cells.grid import Grid, key_of, numbered
from nifsp.formats.cells.numerals import is_blank, parse_number, unit_in_label
from nifsp.formats.cells.rows import Place
from nifsp.formats.cells.times import check_size_at, refuse_unusable
from nifsp.formats.headings import find_heading
from nifsp.formats.layouts.draft import Draft
from nifsp.formats.layouts.routes import common_route
from nifsp.formats.layouts.sheet.wide import in_route_order
from nifsp.formats.outcome import NAMES, NO_IDLE, SETUPS
from nifsp.wording import brief, listed


class _Columns(NamedTuple):
    job: int
    machine: int
    time: int
    step: int | None = None


def read_operations(body: Grid) -> Draft | None:
    table, transpose = body.table, body.table.options.transpose
    if "time" in table.options.column:
        columns: _Columns | None = _as_named(body)
    else:
        columns = None if body.has_named_machines else _by_header(body) or _by_content(body)
    if not columns:
        return None
    jobs, machines = body.column(columns.job), body.column(columns.machine)
    totals = [at for at, job in enumerate(jobs) if labels.is_total(job)]
    totals = [at for at in totals if labels.is_plain(jobs[at]) or not machines[at]]
    if len(totals) == len(body.rows):
        return None
    roles = {at: table.role(place) for at, place in enumerate(body.columns) if at not in columns}
    facts = {at: role for at, role in roles.items() if role in labels.FACTS and not transpose}
    if unused := [body.rows[at] for at in totals] + [body.columns[at] for at in roles if at not in facts]:
        table.notes.append(f"Not used: {listed(map(body.describe, unused))}.")
    body = _with_wanted_machines(body.without_rows(totals), columns)
    refuse_unusable(body.with_columns([columns.time]))
    operations = _rows_of_jobs(body, columns)
    route = _route(body, columns, operations)
    axes = ("machine", "job") if transpose else ("job", "machine")
    rows = np.array([[own.get(machine, -1) for machine in route] for own in operations.values()])
    places = replace(body, rows=numbered(axes[0], [*operations]), columns=numbered(axes[1], route))

    def pivot(column: int) -> Grid:
        return replace(places, codes=np.where(rows < 0, 0, body.codes[rows, column]))

    times = pivot(columns.time).turned if transpose else pivot(columns.time)
    times = times if columns.step is not None else in_route_order(times)
    draft = Draft(times, "a row for each operation", unit=unit_in_label(body.header[columns.time]))
    for at, role in facts.items():
        # A job's due date or weight, or a machine's flag, stands on one of its rows or on all of them.
        cells = pivot(at).turned if role == NO_IDLE else pivot(at)
        given = ({cell for cell in cells.row(row) if not is_blank(cell)} for row in range(len(cells.rows)))
        draft.add(role, body.columns[at], [" and ".join(sorted(found)) for found in given], cells.rows)
    return draft


def _as_named(body: Grid) -> _Columns:
    named, source = body.table.options.column, body.table.name
    job, machine, time = (
        find_heading(named[role], body.header, source) for role in ("job", "machine", "time")
    )
    if len({job, machine, time}) < 3:
        raise body.table.error("--column names one column for two of job, machine and time.")
    body.table.roles_met.update(("job", "machine", "time"))
    steps = (at for at, label in enumerate(body.header) if labels.heads(label, "step", beside=("id",)))
    step = next((at for at in steps if at not in (job, machine, time) and body.is_time[:, at].all()), None)
    return _Columns(job, machine, time, step)


def _by_header(body: Grid) -> _Columns | None:
    """Finds the columns by heading. The job column may have any heading if it pairs off with machines."""
    table, header = body.table, body.header

    def headed(role: str, *beside: str) -> list[int]:
        return [at for at, label in enumerate(header) if labels.heads(label, role, beside=beside)]

    # Of "order" and "product", or "job" and "task", the first is the job.
    jobs = [at for at, place in enumerate(body.columns) if table.named_role(place) == NAMES]
    jobs, machines, steps = jobs or headed("job", "id"), headed("machine", "id"), headed("step", "id")
    if table.machine_keys and jobs:
        worded = np.flatnonzero(body.is_text.all(axis=0)).tolist()
        machines[:0] = [at for at in worded if table.machine_keys <= set(map(key_of, set(body.column(at))))]
    if (machine := next((at for at in machines + steps if at not in jobs[:1]), None)) is None:
        return None
    times = headed("time", "step", "beside_time")
    free = [at for at in range(len(header)) if at not in (*jobs, *machines, *steps, *times)]
    free = [at for at in free if not table.keeps(body.columns[at])]
    names = jobs[:1] or [at for at in free if at < machine or body.is_text[:, at].all()]
    paired = [at for at in names if _pair_off(body, at, machine, 0.7)]
    is_triple = jobs and machines and len(header) == 3 and body.distinct(jobs[0]) < len(body.rows)
    if not (paired or is_triple or (jobs and len(times) == 1)):
        return None
    numeric = [at for at in free if at not in paired and body.is_time[:, at].any()]
    times = times or [at for at in numeric if not table.role(body.columns[at])]
    for what, found in (("jobs", jobs[:1] or paired), ("times", times)):
        if len(found) != 1:
            raise table.error(
                f"it seems to have a row for each operation, but the {what} could be in any of these "
                f"columns: {listed(brief(header[at]) for at in found or free)}. Name them with --column "
                "job=, machine= and time=, or leave out the others with --ignore. "
                "If each row is a job, name its columns of times with --machines."
            )
    if not jobs:
        table.notes.append(f"Took {body.describe(body.columns[paired[0]])} for the jobs.")
    step = next((at for at in steps if body.is_time[:, at].all()), None)
    return _Columns((jobs or paired)[0], machine, times[0], step)


def _pair_off(body: Grid, first: int, second: int, share: float) -> bool:
    """Whether two columns hold about every pairing of their values once."""
    counts = body.distinct(first), body.distinct(second)
    pairings = len(np.unique(body.codes[:, [first, second]], axis=0))
    return min(counts) > 1 and pairings >= max(0.85 * len(body.rows), share * counts[0] * counts[1])


def _by_content(body: Grid) -> _Columns | None:
    """Finds the columns by their cells: there must be three, of which the first two pair off."""
    options = body.table.options
    if len(body.columns) > 3 and not options.keep:
        _refuse_two_readings(body)
    if len(body.columns) != 3 or options.keep or any(map(labels.is_machine, body.header)):
        return None
    if len(body.rows) < (4 if body.is_text[:, 1].all() else 6) or not _pair_off(body, 0, 1, 0.85):
        return None
    turned = labels.has_machine_rows(body.header[0], body.column(0), body.column(1))
    if not options.transpose:
        body.table.notes.append(
            f"Assumed that the columns are {'machine, job' if turned else 'job, machine'} and time. "
            "--transpose swaps the first two; with --keep column:2 each row is a job."
        )
    return _Columns(1, 0, 2) if turned else _Columns(0, 1, 2)


def _refuse_two_readings(body: Grid) -> None:
    """Refuses a table with two columns of names that pair off, and then headings that say nothing."""
    first, second, *others = body.header
    unknown = [label for label in others if label and not labels.role_of(label)]
    is_paired = body.is_text[:, :2].all() and len(body.rows) >= 4 and _pair_off(body, 0, 1, 0.85)
    if is_paired and len(unknown) > 1 and not any(map(labels.suggests_times, others)):
        named = zip(("job", "machine", "time"), (first, second, unknown[0]), strict=True)
        as_operations = " ".join(f"--column {shlex.quote(f'{role}={label}')}" for role, label in named)
        raise body.table.error(
            f"each {brief(first)} has a row for each {brief(second)}. If a row is one operation, name its "
            f"columns, as in {as_operations}. "
            f"If it is a job, use --machines {shlex.quote(','.join(unknown))}."
        )


def _with_wanted_machines(body: Grid, columns: _Columns) -> Grid:
    """Drops the rows of unwanted machines. That comes first, as a job may have no time on them."""
    table, cells = body.table, body.column(columns.machine)
    places = [Place("name", 0, name) for name in dict.fromkeys(cells)]
    gone = {places[at].label for at in table.ignores(places)}
    is_named = any(map(table.names_machine, places))
    for place in places:
        is_setup = labels.role_of_row(place.label) == SETUPS
        if (is_setup or is_named) and place.label not in gone and not table.keeps(place):
            table.leave_out(place, SETUPS if is_setup else labels.UNNAMED)
            gone.add(place.label)
    if len(gone) == len(places):
        raise table.error("--ignore leaves no times.")
    return body.without_rows([row for row, machine in enumerate(cells) if machine in gone])


def _rows_of_jobs(body: Grid, columns: _Columns) -> dict[str, dict[str, int]]:
    """For each job, the row of its operation on each machine."""
    jobs: dict[str, dict[str, int]] = {}
    spellings: dict[str, str] = {}
    job, names = "", body.column(columns.job)
    for row, machine in enumerate(body.column(columns.machine)):
        machine = spellings.setdefault(" ".join(machine.casefold().split()), machine)
        job = names[row] or job  # a merged cell names the job once
        if not job or not machine:
            column = columns.machine if job else columns.job
            raise InputError(f"{body.where(row, column)}: the cell is empty.")
        if jobs.setdefault(job, {}).setdefault(machine, row) != row:
            raise InputError(
                f"{body.table.where(body.rows[row].number)}: job {brief(job)} already has a time on machine "
                f"{brief(machine)}, in {body.describe(body.rows[jobs[job][machine]])}."
            )
    return jobs


def _route(body: Grid, columns: _Columns, jobs: dict[str, dict[str, int]]) -> list[str]:
    """The machines in the order of the step column or else of the rows. A gap is refused with the times."""
    table, machines = body.table, list(dict.fromkeys(machine for rows in jobs.values() for machine in rows))
    check_size_at(table.name, len(jobs), len(machines))
    steps: Sequence[Any] = range(len(body.rows))
    if columns.step is not None:
        steps = [parse_number(cell, ".") or 0 for cell in body.column(columns.step)]
    routes = [
        (table.where(body.rows[min(rows.values())].number), sorted(rows, key=lambda name: steps[rows[name]]))
        for rows in jobs.values()
        if len(rows) == len(machines)
    ]
    is_given = table.options.machines and columns.step is None
    return common_route(routes) if routes and not is_given else machines
