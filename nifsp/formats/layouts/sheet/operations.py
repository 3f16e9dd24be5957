"""Reads the long form, which has a row for each operation: job, machine, time."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nifsp.errors import InputError
from nifsp.formats.cells import labels
from nifsp.formats.cells.durations import is_blank, unit_in_label
from nifsp.formats.cells.grid import Grid, key_of
from nifsp.formats.cells.numerals import parse_number
from nifsp.formats.cells.rows import Place
from nifsp.formats.cells.times import check_size_at, refuse_parallel_machines, refuse_unusable
from nifsp.formats.layouts.draft import Draft
from nifsp.formats.layouts.routes import common_route, numbered
from nifsp.formats.layouts.sheet.wide import in_route_order
from nifsp.formats.outcome import JOBS, NO_IDLE, SETUPS
from nifsp.wording import brief, listed


class _Columns(NamedTuple):
    job: int
    machine: int
    time: int
    step: int | None = None


def read_operations(body: Grid) -> Draft | None:
    table, transpose = body.table, body.table.options.transpose
    if any(map(table.names_machine, body.columns)) or not (columns := _by_header(body) or _by_content(body)):
        return None
    names = zip(body.column(columns.job), body.column(columns.machine), strict=True)
    totals = [
        at for at, (job, on) in enumerate(names) if labels.is_total(job) and (labels.is_plain(job) or not on)
    ]
    if len(totals) == len(body.rows):
        return None
    roles = {at: table.role(place) for at, place in enumerate(body.columns) if at not in columns}
    facts = {at: role for at, role in roles.items() if role in labels.FACTS and not transpose}
    if unused := [body.rows[at] for at in totals] + [body.columns[at] for at in roles if at not in facts]:
        table.notes.append(f"Not used: {listed(map(body.describe, unused))}.")
    body = _with_wanted_machines(body.without_rows(totals), columns)
    refuse_unusable(body.with_columns([columns.time]))
    jobs = _rows_of_jobs(body, columns)
    route = _route(body, columns, jobs)
    rows = np.array([[rows[machine] for machine in route] for rows in jobs.values()])
    axes = ("machine", "job") if transpose else ("job", "machine")
    times = replace(
        body,
        codes=body.codes[rows, columns.time],
        rows=numbered(axes[0], [*jobs]),
        columns=numbered(axes[1], route),
    )
    times = times.turned if transpose else times
    ordered = times if columns.step is not None else in_route_order(times)
    draft = Draft(ordered, "a row for each operation", unit=unit_in_label(body.header[columns.time]))
    for at, role in facts.items():
        # A job's due date or weight, or a machine's flag, stands on one of its rows or on all of them.
        cells = replace(times, codes=body.codes[rows, at])
        cells = cells.turned if role == NO_IDLE else cells
        given = ({cell for cell in cells.row(row) if not is_blank(cell)} for row in range(len(cells.rows)))
        draft.add(role, body.columns[at], [" and ".join(sorted(found)) for found in given], cells.rows)
    return draft


def _by_header(body: Grid) -> _Columns | None:
    """The job's column may have any heading where its values pair off with the machines."""
    table, header = body.table, body.header
    jobs, machines, steps = (
        [at for at, label in enumerate(header) if labels.heads(label, role)]
        for role in ("job", "machine", "step")
    )
    jobs = [at for at, column in enumerate(body.columns) if table.named_role(column) == JOBS] or jobs
    if table.machine_keys:
        worded = np.flatnonzero(body.is_text.all(axis=0)).tolist() if jobs else []
        machines = [
            at for at in worded if table.machine_keys <= set(map(key_of, set(body.column(at))))
        ] or machines
    if (machine := next((at for at in machines or steps if at not in jobs[:1]), None)) is None:
        return None
    is_timed = body.is_time.sum(axis=0)
    free = [at for at in range(len(header)) if at not in (*jobs, *machines, *steps)]
    times = [at for at in free if labels.heads(header[at], "time", beside=("step", "beside_time"))]
    # Of "order" and "product", or "job" and "task", the first is the job.
    candidates = jobs[:1] or [at for at in free if at not in times and not table.keeps(body.columns[at])]
    paired = [at for at in candidates if _pair_off(body, at, machine, 0.7)]
    if not paired and not (
        jobs and (len(times) == 1 or (machines and len(header) == 3 and _repeats(body, jobs[0])))
    ):
        return None
    job = (jobs or paired)[0]
    times = times or [at for at in free if at != job and is_timed[at] and not table.role(body.columns[at])]
    if len(times) != 1 or len(paired) > 1:
        what, doubts = ("jobs", paired) if paired[1:] else ("times", times or free)
        raise table.error(
            f"it seems to have a row for each operation, but the {what} could be in any of these columns: "
            f"{listed(brief(header[at]) for at in doubts) or 'none'}. Leave out the others with --ignore. If "
            "each row is a job, name its columns of times with --machines."
        )
    if not jobs:
        table.notes.append(
            f"Took {body.describe(body.columns[job])} for the jobs, with a row for each operation."
        )
    return _Columns(job, machine, times[0], next((at for at in steps if body.is_time[:, at].all()), None))


def _repeats(body: Grid, column: int) -> bool:
    return np.unique(body.codes[:, column]).size < len(body.rows)


def _pair_off(body: Grid, first: int, second: int, share: float) -> bool:
    """Whether two columns hold about every pairing of their values once."""
    counts = [np.unique(body.codes[:, at]).size for at in (first, second)]
    pairings = len(np.unique(body.codes[:, [first, second]], axis=0))
    return min(counts) > 1 and pairings >= max(0.85 * len(body.rows), share * counts[0] * counts[1])


def _by_content(body: Grid) -> _Columns | None:
    """Three columns, of which the first two pair off."""
    options = body.table.options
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


def _with_wanted_machines(body: Grid, columns: _Columns) -> Grid:
    """The others go first, since not every job need have a time on them."""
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
    job = ""
    for row, (cell, machine) in enumerate(
        zip(body.column(columns.job), body.column(columns.machine), strict=True)
    ):
        machine = spellings.setdefault(" ".join(machine.casefold().split()), machine)
        job = cell or job  # a merged cell names the job once
        if not job or not machine:
            raise InputError(
                f"{body.where(row, columns.machine if job else columns.job)}: the cell is empty."
            )
        if jobs.setdefault(job, {}).setdefault(machine, row) != row:
            raise InputError(
                f"{body.table.where(body.rows[row].number)}: job {brief(job)} already has a time on machine "
                f"{brief(machine)}, in {body.describe(body.rows[jobs[job][machine]])}."
            )
    return jobs


def _route(body: Grid, columns: _Columns, jobs: dict[str, dict[str, int]]) -> list[str]:
    """The machines in the order of the step column or else of the rows, which all jobs must share."""
    table, machines = body.table, list(dict.fromkeys(machine for rows in jobs.values() for machine in rows))
    check_size_at(table.name, len(jobs), len(machines))
    steps = (
        [] if columns.step is None else [parse_number(cell, ".") or 0 for cell in body.column(columns.step)]
    )
    routes = []
    for job, rows in jobs.items():
        where = table.where(body.rows[min(rows.values())].number)
        if missing := [machine for machine in machines if machine not in rows]:
            visits = np.array([[machine in own for machine in machines] for own in jobs.values()])
            refuse_parallel_machines(table, visits, list(map(brief, machines)))
            raise InputError(
                f"{where}: job {brief(job)} has no time on machine {brief(missing[0])}. "
                f"Its machines are {listed(map(brief, rows))}. Write 0 for none."
            )
        routes.append(
            (where, sorted(rows, key=lambda machine: steps[rows[machine]]) if steps else list(rows))
        )
    return machines if table.options.machines and not steps else common_route(routes)
