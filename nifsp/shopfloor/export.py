"""Writes a timetable as CSV, xlsx or JSON."""

from collections.abc import Iterable
from pathlib import Path

from nifsp.errors import InputError
from nifsp.formats.cells.rows import MAX_ROWS
from nifsp.formats.writing.output import Rows, check_writable, csv_text, json_text, write_text, write_workbook
from nifsp.problem.instance import Instance
from nifsp.shopfloor.plan import Plan, Record

TIMETABLE_ENDINGS = (".csv", ".xlsx", ".json")
CHART_ENDINGS = (".png", ".pdf", ".svg")


def check_outputs(instance: Instance, timetables: list[Path], charts: list[Path]) -> None:
    """Finds, before any search, what would keep these files from being written."""
    for paths, kind, endings in (
        (timetables, "timetable", TIMETABLE_ENDINGS),
        (charts, "chart", CHART_ENDINGS),
    ):
        for path in paths:
            if path.suffix.lower() not in endings:
                raise InputError(f"Cannot write {path}: the name of a {kind} ends in {' or '.join(endings)}.")
            if path.suffix.lower() == ".xlsx" and instance.times.size >= MAX_ROWS:
                raise InputError(
                    f"{instance.times.size:,} operations do not fit on a sheet. Write a CSV file."
                )
    for path in (*timetables, *charts):
        check_writable(path)


def write_timetable(plan: Plan, path: Path) -> None:
    """A row for each operation. A workbook also has sheets for the jobs, the machines and a summary."""
    if path.suffix.lower() == ".xlsx":
        sheets = {"Timetable": plan.operations(), "Jobs": plan.jobs(), "Machines": plan.machines()}
        write_workbook(
            path,
            {title: _rows(records) for title, records in sheets.items()}
            | {"Summary": plan.summary().items()},
        )
    elif path.suffix.lower() == ".json":
        rows = [
            {name: None if cell == "" else cell for name, cell in row.items()} for row in plan.operations()
        ]
        write_text(path, json_text(plan.record() | {"operations": rows}) + "\n")
    else:
        write_text(path, csv_text(_rows(plan.operations())))


def _rows(records: Iterable[Record]) -> Rows:
    for index, record in enumerate(records):
        if not index:
            yield list(record)
        yield list(record.values())
