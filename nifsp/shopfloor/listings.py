"""Finds the list of jobs in a file: plain text, JSON, a table, or a timetable of our own."""

import re
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from nifsp.errors import InputError
from nifsp.formats.cells.labels import heads_jobs, heads_names
from nifsp.formats.cells.numerals import whole_number
from nifsp.formats.cells.opening import open_content, table_of
from nifsp.formats.cells.rows import Table, cell_text
from nifsp.formats.cells.trees import parse_json
from nifsp.formats.content.decoding import read_bytes
from nifsp.formats.headings import words_of
from nifsp.formats.read_options import without_advice

HEADING = "Order of the jobs:"  # in what the commands print
HEADER_WITHIN = 10  # rows
Operations = list[tuple[Decimal, Decimal]]  # a job's start and finish on each machine


class Listing(NamedTuple):
    jobs: str | list[str]  # a list, or text that is still to be split into jobs
    numbered: bool = False  # the jobs are surely places in the file, as nifsp writes them
    names: list[str] | None = None  # the names of the same jobs, where the file has both
    shop: str | None = None  # that the plan was made for
    objective: str | None = None
    operations: list[Operations] | None = None  # of each job, where the file is a timetable
    has_setups: bool = False


def read_listing(path: Path, notes: list[str]) -> Listing:
    with without_advice(notes):  # the options for reading are the instance's
        return _read_listing(path, notes)


def _read_listing(path: Path, notes: list[str]) -> Listing:
    content = open_content(read_bytes(path), path.name, None, None, notes)
    if isinstance(content, str) and re.match(r'\s*(?:\{|\[\s*(?:"|\d+\s*,))', content):
        value = parse_json(content, path.name)
        jobs = value.get("sequence") if isinstance(value, dict) else value
        if not isinstance(jobs, list):
            raise InputError(f"{path.name} has no list of jobs under the key 'sequence'.")
        if not isinstance(value, dict):
            return Listing(list(map(cell_text, jobs)))
        names = value.get("sequence_names", False)
        names = jobs if names is None else names  # the jobs went by their numbers
        return Listing(
            list(map(cell_text, jobs)),
            True,
            list(map(cell_text, names)) if isinstance(names, list) else None,
            cell_text(value.get("shop")),
            cell_text(value.get("objective")),
            _operations(map(cell_text, jobs), value.get("operations")),
            "total_setup" in value,
        )
    if isinstance(content, str) and (HEADING in content or not _has_columns(content)):
        return Listing(content)
    return _from_table(table_of(content, path.name, None, notes))


def _has_columns(text: str) -> bool:
    rows = [re.split(r"[,;\t|]", line) for line in text.strip().split("\n", HEADER_WITHIN)[:-1]]
    return any(len(cells) > 1 and _job_column(cells) is not None for cells in rows)


def _job_column(cells: list[str]) -> int | None:
    named = [index for index, cell in enumerate(cells) if len(cell) > 1 and heads_names(cell)]
    # "job" sooner than "order", which may count the positions, and either sooner than "name".
    ranked = sorted(named, key=lambda at: (words_of(cells[at]) != ("job",), not heads_jobs(cells[at])))
    return next((at for at in ranked if heads_jobs(cells[at]) or words_of(cells[at]) == ("name",)), None)


def _from_table(table: Table) -> Listing:
    for start, (_, header) in enumerate(table.rows[:HEADER_WITHIN]):
        if (column := _job_column(header)) is None:
            continue
        columns = {words_of(cell): index for index, cell in enumerate(header)}
        rows = [row.cells + [""] * len(header) for row in table.rows[start + 1 :]]
        rows = [row for row in rows if row[column].strip("-")]
        if (at := columns.get(("position",))) is not None:  # the rows may have been sorted since
            rows.sort(key=lambda row: whole_number(row[at]) or 0)
        records = [{" ".join(words): row[at] for words, at in columns.items()} for row in rows]
        if ("machine",) in columns:  # a timetable has a row for each job on each machine
            rows = list({row[column]: row for row in rows}.values())
        names = [row[columns["job", "name"]] for row in rows] if ("job", "name") in columns else None
        numbered = columns.get(("job", "name"), column) != column
        jobs, first = [row[column] for row in rows], records[0] if records else {}
        problem = first.get("shop"), first.get("objective")
        return Listing(jobs, numbered, names, *problem, _operations(jobs, records), "setup start" in first)
    if len(table.rows) > 1 and any(len(row.cells) > 1 for row in table.rows):
        raise InputError(f"{table.name} has several columns, and none is headed 'job'.")
    return Listing([cell for row in table.rows for cell in row.cells if cell])


def _operations(jobs: Iterable[str], records: Any) -> list[Operations] | None:
    """Each job's start and finish on each machine. None unless the records are a timetable of nifsp's."""
    by_job: dict[str, Operations] = {}
    try:
        for record in sorted(records, key=lambda record: int(record["machine"])):
            start, finish = (Decimal(cell_text(record[key])) for key in ("start", "finish"))
            if not 0 <= start <= finish < 10**30:
                return None
            by_job.setdefault(cell_text(record["job"]), []).append((start, finish))
        return [by_job[job] for job in jobs]
    except (ArithmeticError, LookupError, TypeError, ValueError):
        return None
