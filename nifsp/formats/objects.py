"""Reads times that are already in memory: arrays, DataFrames, and the lists and mappings of JSON."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nifsp.errors import InputError
from nifsp.formats import labels
from nifsp.formats.frame import wrong_width
from nifsp.formats.grid import Grid
from nifsp.formats.reading import JOB_ROWS, MACHINE_ROWS, Options, Reading, assumed_way_round
from nifsp.formats.sheet import read_sheet_rows
from nifsp.formats.table import Row, Table, brief, cell_text, counted, listed, tidy_rows
from nifsp.formats.times import check_size_at, instance_of, scale
from nifsp.instance import MAX_TIME, Instance

_TIMES = (
    "times",
    "processingtimes",
    "processingtime",
    "proctimes",
    "durations",
    "ptimes",
    "pt",
    "p",
    "matrix",
    "data",
    "jobs",
    "machines",
    "operations",
)
_NAME = ("instance", "name", "id", "job", "machine")
_JOBS = ("jobnames", "jobs", "n", "njobs", "numjobs", "nbjobs", "numberofjobs", "index")
_MACHINES = (
    "machinenames",
    "machines",
    "m",
    "nmachines",
    "nummachines",
    "nbmachines",
    "numberofmachines",
    "columns",
)


def read_array(array: NDArray[Any], name: str, options: Options) -> Reading:
    if array.ndim != 2:
        raise InputError(
            f"Times need a row for each job and a column for each machine, not the shape {array.shape}."
        )
    times = array.T if options.transpose else array
    check_size_at(name, *times.shape)
    if np.ma.is_masked(times) or times.dtype.kind not in "iuf":
        return _read_matrix(times.tolist(), {}, name, name, Options())
    notes: list[str] = []
    decimals = 0
    if times.dtype.kind == "f":
        usable = (times >= 0) & (times.astype(float) <= MAX_TIME)
        if not usable.all():
            Instance(np.where(usable, 0, times.astype(float)))  # raises, and names the cell
        distinct, codes = np.unique(np.asarray(times), return_inverse=True)
        # A float32 0.1 prints as 0.1, but widens to 0.10000000149.
        scaled, decimals = scale([Decimal(cell_text(float(str(value)))) for value in distinct], notes)
        times = scaled[codes].reshape(times.shape)
    return Reading(
        Instance(times, name, decimals=decimals), MACHINE_ROWS if options.transpose else JOB_ROWS, notes
    )


def read_frame(frame: Any, name: str, options: Options) -> Reading:
    """Reads a pandas DataFrame like the CSV file that it would write."""
    has_header = list(frame.columns) != list(range(frame.shape[1]))
    has_index = frame.index.dtype.kind != "i" or any(frame.index.names)
    if not has_header and not has_index and all(dtype.kind in "iuf" for dtype in frame.dtypes):
        return read_array(frame.to_numpy(), name, options)
    if has_index:
        frame = frame.reset_index(allow_duplicates=True)
    header = [" ".join(map(str, label)) if isinstance(label, tuple) else label for label in frame.columns]
    narrow = {label: str for label, dtype in frame.dtypes.items() if dtype == np.float32}
    cells = frame.astype(narrow).astype(object).where(frame.notna(), None).to_numpy().tolist()
    return _read_table([header, *cells] if has_header or has_index else cells, "DataFrame", name, options)


def read_objects(value: Any, source: str, name: str, options: Options) -> list[Reading]:
    """`source` is what errors call it."""
    if isinstance(value, Mapping):
        fields = _by_plain_key(value)
        if _find(fields, _TIMES, _is_nested):
            return [_read_record(fields, source, name, options)]
        if (
            len(value) == 1
            and isinstance(inner := next(iter(value.values())), Mapping | list)
            and _is_nested(inner)
        ):
            return read_objects(inner, source, name, options)
        if value and all(map(_is_instance, value.values())):
            return [
                read_objects(item, f"{source}, {brief(str(key))}", str(key), options)[0]
                for key, item in value.items()
            ]
        if _is_nested(value):
            return [_read_table(_keyed_rows(value), source, name, options)]
        raise InputError(
            f"{source} has no times: expected a key such as 'times', among {listed(map(repr, value)) or 'none'}."
        )
    if not _is_list(value) or not _is_nested(value):
        raise InputError(f"{source} has no times: expected a list of rows, a row for each job.")
    if all(map(_is_instance, value)):
        return [
            read_objects(item, f"{source}, instance {number}", f"{name}_{number}", options)[0]
            for number, item in enumerate(value, 1)
        ]
    return [_read_record({"times": value}, source, name, options)]


def _is_list(value: object) -> bool:
    return (
        isinstance(value, Sequence | np.ndarray)
        and not isinstance(value, str | bytes)
        and getattr(value, "ndim", 1) > 0
    )


def _is_nested(value: Any) -> bool:
    items = list(value.values()) if isinstance(value, Mapping) else value
    return (
        _is_list(items)
        and len(items) > 0
        and all(_is_list(item) or isinstance(item, Mapping) for item in items)
    )


def _is_instance(value: object) -> bool:
    return isinstance(value, Mapping) and _find(_by_plain_key(value), _TIMES[:-1], _is_nested) is not None


def _by_plain_key(record: Mapping[Any, Any]) -> dict[str, Any]:
    return {"".join(filter(str.isalnum, str(key))).casefold(): item for key, item in record.items()}


def _find(fields: Mapping[str, Any], keys: Sequence[str], test: Any) -> str | None:
    return next((key for key in keys if key in fields and test(fields[key])), None)


def _read_record(fields: dict[str, Any], source: str, name: str, options: Options) -> Reading:
    key = _find(fields, _TIMES, _is_nested)
    assert key is not None
    times = fields.pop(key)
    if title := _find(fields, _NAME[:2], lambda item: isinstance(item, str) and item):
        name = fields.pop(title)
    if all(map(_is_list, times)) and not any(_is_nested(row) for row in times) and _is_plain(times):
        reading = _read_matrix(times, fields, source, name, options, key)
    else:
        rows = _keyed_rows(times) if isinstance(times, Mapping) else _listed_rows(times, source, key)
        machines = _find(fields, _MACHINES, lambda item: _is_list(item) and len(item) == len(rows[-1]) - 1)
        if machines and all(str(label).startswith("M") for label in rows[0][1:]):
            rows[0][1:] = fields[machines]
        reading = _read_table(rows, source, name, options)
    if unused := [key for key in fields if key not in (*_JOBS, *_MACHINES)]:
        reading.notes.append(f"Not used: {listed(map(brief, unused))}.")
    return reading


def _is_plain(rows: Any) -> bool:
    """False for rows that carry their own header or names."""
    cells = [*rows[0][:2], *rows[-1][:1]]
    return not any(isinstance(cell, str) and any(map(str.isalpha, cell)) for cell in cells)


def _read_matrix(
    times: Any, fields: Mapping[str, Any], source: str, name: str, options: Options, key: str = "times"
) -> Reading:
    table = Table(source, [])
    check_size_at(source, *sorted((len(times), len(times[0])), reverse=True))
    for number, row in enumerate(times, 1):
        if len(row) != len(times[0]):
            raise wrong_width(table.where(number), len(row), len(times[0]))
    grid = Grid.of(
        table, [Row(number, [cell_text(cell).strip() for cell in row]) for number, row in enumerate(times, 1)]
    )
    jobs, machines = (
        [fields[key] for key in keys if fields.get(key) is not None] for keys in (_JOBS, _MACHINES)
    )
    counts = [
        {str(len(item)) if _is_list(item) else cell_text(item) for item in given}
        for given in (jobs, machines)
    ]
    ways = [
        turned
        for turned, shape in ((False, grid.codes.shape), (True, grid.codes.shape[::-1]))
        if all(said <= {str(found)} for said, found in zip(counts, shape, strict=True))
    ]
    if not ways:
        raise InputError(
            f"{source} announces {listed(counts[0]) or 'some'} jobs on {listed(counts[1]) or 'some'} machines, "
            f"but holds {counted(len(times), 'row')} of {counted(len(times[0]), 'time')}."
        )
    turned = ways[-1] if key == "machines" else ways[0]
    if (
        len(ways) > 1
        and key not in ("jobs", "machines")
        and "jobnames" not in fields
        and source != name
        and not options.transpose
    ):
        table.notes.append(assumed_way_round())
    grid = grid.turned if turned else grid
    for given in (jobs, machines):
        if names := next(filter(_is_list, given), None):
            grid = grid.with_row_labels(list(map(cell_text, names)))
        grid = grid.turned
    instance = instance_of(grid.turned if options.transpose else grid, name)
    return Reading(instance, MACHINE_ROWS if turned != options.transpose else JOB_ROWS, table.notes)


def _keyed_rows(mapping: Mapping[Any, Any]) -> list[list[Any]]:
    """{"Order A": [94, 62]} or {"Order A": {"cut": 94, "press": 62}}, as a table."""
    rows = _listed_rows(list(mapping.values()), "", "times")
    return [["", *rows[0]], *([key, *row] for key, row in zip(mapping, rows[1:], strict=False))]


def _listed_rows(items: Sequence[Any], source: str, key: str) -> list[list[Any]]:
    """Lists or records as a table. A list inside a record spreads over a column for each machine."""
    if all(map(_is_list, items)) and not any(map(_is_nested, items)):
        return (
            [list(item) for item in items]
            if source
            else [list(range(1, len(items[0]) + 1)), *map(list, items)]
        )
    records = [record for number, item in enumerate(items, 1) for record in _records(item, number, key)]
    header = list(dict.fromkeys(label for record in records for label in record))
    check_size_at(source or "The table", 1, len(header) // 20 + 1)
    return [header, *([record.get(label) for label in header] for record in records)]


def _records(item: Any, number: int, key: str) -> list[dict[str, Any]]:
    """One record for a job, or one for each of its operations."""
    record: dict[str, Any] = {}
    for label, value in item.items() if isinstance(item, Mapping) else [("times", item)]:
        if _is_list(value) and _is_nested(value):
            job = next((item[name] for name in _NAME if isinstance(item, Mapping) and name in item), number)
            steps = (
                step if isinstance(step, Mapping) else dict(zip(("machine", "time"), step, strict=False))
                for step in value
            )
            return [{"job": job, **step} for step in steps]
        if _is_list(value) and not labels.other_content(str(label)):
            record |= {
                f"{'J' if key == 'machines' else 'M'}{index}": time for index, time in enumerate(value, 1)
            }
        elif isinstance(value, Mapping):
            record |= {str(machine): time for machine, time in value.items()}
        else:
            record[str(label)] = value
    return [record]


def _read_table(rows: Sequence[Sequence[Any]], source: str, name: str, options: Options) -> Reading:
    # A missing value is spelled out, so that a row of them is refused and not taken for a blank one.
    texts = (
        [cell_text(cell) or ("nan" if number else "") for cell in row] for number, row in enumerate(rows)
    )
    table = Table(source, tidy_rows(source, enumerate(texts)), decimal=options.decimal)
    if not table.rows:
        raise InputError(f"{source} is empty.")
    return read_sheet_rows(table, table.rows, name, options)
