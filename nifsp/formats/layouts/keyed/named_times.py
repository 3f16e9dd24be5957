"""Times that stand under names or in records. They become a table with a header, and are read as one."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from nifsp.errors import InputError
from nifsp.formats.cells import labels
from nifsp.formats.cells.numerals import is_number
from nifsp.formats.cells.rows import MAX_CELLS, Place, cell_text
from nifsp.formats.cells.trees import headed_table, is_group, is_list, is_matrix, is_nested
from nifsp.formats.layouts.draft import Draft, unreadable
from nifsp.formats.layouts.ignoring import ignored
from nifsp.formats.layouts.keyed.keys import (
    JOBS,
    MACHINES,
    OWNERS,
    ROUTES,
    SURE_TIMES,
    Fields,
    are_routes,
    key_among,
)
from nifsp.formats.layouts.sheet import read_sheet
from nifsp.wording import brief, listed

Record = dict[Any, Any]
_HOLDERS = (*SURE_TIMES, "[dt]", "operations|ops|tasks|steps|stages", *OWNERS)


def pivoted(value: Any) -> Any:
    """Records, if `value` maps headers to columns, as pandas writes by default; else `value`."""
    if not isinstance(value, Mapping) or not is_nested(value) or any(map(is_nested, value.values())):
        return value
    columns = {
        key: dict(cells if isinstance(cells, Mapping) else enumerate(cells)) for key, cells in value.items()
    }
    index = list(next(iter(columns.values())))
    names_jobs = any(len(str(key)) > 1 and labels.heads_jobs(str(key)) for key in value)
    has_due = any(labels.fact_in(str(key)) == labels.DUE and isinstance(value[key], Mapping) for key in value)
    is_table = len(value) > 1 and all(list(cells) == index for cells in columns.values())
    if not is_table or not (names_jobs or has_due) or key_among(value, [MACHINES], is_list) is not None:
        return value
    records = {label: {key: cells[label] for key, cells in columns.items()} for label in index}
    return (
        list(records.values())
        if names_jobs or list(map(str, index)) == list(map(str, range(len(index))))
        else records
    )


def read_records(fields: Fields) -> Draft:
    items, source = fields.times, fields.table.name
    named = isinstance(items, Mapping)
    owner = _owner(fields)
    given = filter(is_list, fields.given(JOBS if owner == "machine" else MACHINES))
    names: list[Any] = next((names for names in given if not is_nested(names)), [])
    unused: dict[str, None] = {}
    records = [
        ({owner: label} if named and "job" not in record else {}) | record
        for label, item in (items.items() if named else enumerate(items, 1))
        for record in _records(fields, item, label, owner, names, unused)
    ]
    if unused:
        fields.table.notes.append(f"Not used, in each {owner or 'record'}: {listed(map(brief, unused))}.")
    header = list(dict.fromkeys(label for record in records for label in record))
    if len(header) * len(records) > MAX_CELLS:
        raise InputError(f"{source} is past the limit of {MAX_CELLS:,} cells.")
    rows = ([record.get(label) for label in header] for record in records)
    shown = ["" if isinstance(label, int) else label for label in header]
    table = headed_table(source, shown, rows, fields.options.decimal, named=header[:1] == [owner])
    return read_sheet(replace(fields.table, rows=table.rows, has_header=True), fields.options, fields.size)


def _owner(fields: Fields) -> str:
    """What each item is, where the key, or the names or due dates beside it, say so."""
    if owner := {"jobs": "job", "machines": "machine"}.get(labels.plain(fields.key)):
        return owner
    if isinstance(fields.times, Mapping):
        keys = set(map(str, fields.times))
        jobs, machines = (
            any(is_list(names) and set(map(cell_text, names)) == keys for names in fields.given(pattern))
            for pattern in (JOBS, MACHINES)
        )
        due = fields.due_counts
        if jobs != machines:
            return "job" if jobs else "machine"
        if (
            due
            and due != {len(keys)}
            and due == {len(item) for item in fields.times.values() if is_group(item)}
        ):
            return "machine"
    return ""


def _records(
    fields: Fields, item: Any, label: object, owner: str, names: Sequence[Any], unused: dict[str, None]
) -> list[Record]:
    """One record for a job, with its list of times spread over columns; or one for each of its operations."""
    record = {str(key): value for key, value in item.items()} if isinstance(item, Mapping) else {"": item}
    if not any(map(is_group, record.values())):
        return [record]
    keys = list(record)
    for index in ignored(fields.table, [Place("key", 0, key) for key in keys], fields.options):
        del record[keys[index]]
    if (key := _holder(fields, record)) is None:
        return [record]
    times = record.pop(key)
    route = key_among(record, [ROUTES], lambda machines: is_list(machines) and len(machines) == len(times))
    if route is not None and is_list(times) and not is_nested(times):
        times = [
            {"machine": machine, "time": time} for machine, time in zip(record.pop(route), times, strict=True)
        ]
    about = _about(record, unused)
    if is_list(times) and is_nested(times):
        name = next((about.pop(key) for key in ("name", "job", "id") if key in about), label)
        unused |= dict.fromkeys(key for key in about if not labels.fact_in(key))
        facts = {key: value for key, value in about.items() if labels.fact_in(key)}
        return [{owner or "job": name, **facts, **step} for step in _steps(fields, times)]
    if isinstance(times, Mapping):
        return [about | {str(machine): time for machine, time in times.items()}]
    prefix = "J" if owner == "machine" else "M"
    unnamed = [f"{prefix}{number}" if owner or key else number for number in range(1, len(times) + 1)]
    return [about | dict(zip(map(str, names) if len(names) == len(times) else unnamed, times, strict=True))]


def _holder(fields: Fields, record: Record) -> str | None:
    """The key of the list or mapping that has the times. A list is never one time among others."""
    if (key := key_among(record, _HOLDERS, is_group)) is not None:
        return str(key)
    free = {key: value for key, value in record.items() if not labels.other_content(key)}
    groups = [key for key, value in free.items() if is_group(value) and not _holds_words(value)]
    numbers = [key for key, value in free.items() if not is_group(value) and is_number(cell_text(value))]
    if len(groups) > 1 or (groups and len(numbers) > 1):
        raise unreadable(
            f"{fields.table.name}: the times could be in {brief(groups[0])} or in "
            f"{listed(map(brief, groups[1:] + numbers))}. Call them 'times', or leave out the others "
            "with --ignore."
        )
    return groups[0] if groups else None


def _holds_words(value: Any) -> bool:
    cells = list(value.values()) if isinstance(value, Mapping) else value
    return all(isinstance(cell, str) and not is_number(cell) for cell in cells)


def _about(record: Record, unused: dict[str, None]) -> Record:
    """Of what stands beside a list of times, only names, due dates, weights and flags count."""
    about = {}
    for key, value in record.items():
        kind = labels.fact_in(key, symbols=True)
        is_word = isinstance(value, str) and not is_number(value) and not labels.other_content(key)
        if (kind or is_word or (labels.heads_names(key) and len(key) > 1)) and not is_group(value):
            about[kind if kind and not labels.fact_in(key) else key] = value
        else:
            unused[key] = None
    return about


def _steps(fields: Fields, steps: Any) -> list[Record]:
    if is_matrix(steps):
        if not all(2 <= len(step) <= 3 for step in steps) or not (
            len(fields.times) > 1 or are_routes([steps])
        ):
            raise unreadable(f"{fields.table.name}: a job's times are lists, and not machine and time pairs.")
        return [dict(zip(("machine", "time", "more"), step, strict=False)) for step in steps]
    records = []
    for number, step in enumerate(steps, 1):
        record = (
            {str(key): cell for key, cell in step.items()} if isinstance(step, Mapping) else {"time": step}
        )
        if is_list(choices := record.pop("alternatives", None)):
            if len(choices) != 1 or not isinstance(choices[0], Mapping):
                raise InputError(
                    f"{fields.table.name}: an operation has a choice of machines. In a flow shop it has one."
                )
            record |= {str(key): cell for key, cell in choices[0].items()}
        if not any(labels.heads_machines(key) or labels.heads_steps(key) or key == "job" for key in record):
            record["machine"] = record.pop("name", number)
        records.append(record)
    return records
