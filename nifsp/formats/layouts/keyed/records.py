"""Times that stand under names or in records. They become a table with a header, and are read as one."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from nifsp.errors import InputError
from nifsp.formats.cells import labels
from nifsp.formats.cells.grid import Source
from nifsp.formats.cells.numerals import is_number
from nifsp.formats.cells.rows import MAX_CELLS, Place, cell_text
from nifsp.formats.cells.times import check_size_at
from nifsp.formats.cells.trees import headed_rows, is_group, is_list, is_matrix, is_nested
from nifsp.formats.headings import plain
from nifsp.formats.layouts.draft import Draft, unreadable
from nifsp.formats.layouts.keyed import keys
from nifsp.formats.layouts.keyed.keys import JOBS, MACHINES, Fields, are_routes, key_among
from nifsp.formats.layouts.sheet import read_sheet
from nifsp.formats.outcome import DUE, NO_IDLE, UNMODELLED, WEIGHTS
from nifsp.instance import MAX_JOBS
from nifsp.wording import brief, listed

Record = dict[Any, Any]


def pivoted(value: Any) -> Any:
    """Records, if `value` maps headers to columns, as pandas writes by default; else `value`."""
    if not isinstance(value, Mapping) or not is_nested(value) or any(map(is_nested, value.values())):
        return value
    names_jobs = any(len(str(key)) > 1 and labels.heads_jobs(str(key)) for key in value)
    has_due = any(
        isinstance(item, Mapping) and labels.role_of(str(key)) == DUE for key, item in value.items()
    )
    if len(value) < 2 or not (names_jobs or has_due) or key_among(value, [MACHINES], is_list) is not None:
        return value
    columns = {
        key: dict(item if isinstance(item, Mapping) else enumerate(item)) for key, item in value.items()
    }
    index = list(next(iter(columns.values())))
    if any(list(cells) != index for cells in columns.values()):
        return value
    records = {label: {key: cells[label] for key, cells in columns.items()} for label in index}
    is_counted = list(map(str, index)) == list(map(str, range(len(index))))
    return list(records.values()) if names_jobs or is_counted else records


def read_records(fields: Fields, items: Any) -> Draft:
    table, named, owner = fields.table, isinstance(items, Mapping), _owner(fields, items)
    given = filter(is_list, fields.given(JOBS if owner == "machine" else MACHINES))
    names: list[Any] = next((names for names in given if not is_nested(names)), [])
    unused: dict[str, None] = {}
    records: list[Record] = []
    for label, item in items.items() if named else enumerate(items, 1):
        found = _records(table, item, label, owner, names, unused, alone=len(items) == 1)
        if (
            not records
            and found
            and len(items) > MAX_JOBS + 100
            and (found[1:] or not _is_operation(found[0]))
        ):
            check_size_at(
                table.name,
                len(items),
                len(found) if found[1:] else sum(not labels.role_of(str(key)) for key in found[0]) or 1,
            )
        records += [({owner: label} if named and "job" not in one else {}) | one for one in found]
    note_unused(table, [*unused], f", in each {owner or 'record'}")
    header = list(dict.fromkeys(label for record in records for label in record))
    if len(header) * len(records) > MAX_CELLS:
        raise InputError(f"{table.name} is past the limit of {MAX_CELLS:,} cells.")
    shown = ["" if isinstance(label, int) else label for label in header]
    rows = headed_rows(table.name, shown, (map(one.get, header) for one in records), header[:1] == [owner])
    return read_sheet(replace(table, rows=rows, has_header=True), fields.size)


def note_unused(table: Source, names: list[str], where: str = "") -> None:
    places = [Place("key", 0, name) for name in names]
    if others := [brief(place.label) for place in places if table.role(place) not in UNMODELLED]:
        table.notes.append(f"Not used{where}: {listed(others, 30)}.")
    for place in places:
        if (role := table.role(place)) in UNMODELLED:
            table.leave_out(place, role)


def _is_operation(record: Record) -> bool:
    return len(record) == 3 or any(labels.heads(str(key), "machine", "step") for key in record)


def _owner(fields: Fields, items: Any) -> str:
    """What each item is, where the key, or the names or due dates beside it, say so."""
    if (key := plain(fields.key)) in keys.OWNERS or not isinstance(items, Mapping):
        return key.removesuffix("s") if key in keys.OWNERS else ""
    labelled, due = set(map(str, items)), fields.due_counts
    jobs, machines = (
        any(is_list(names) and set(map(cell_text, names)) == labelled for names in fields.given(pattern))
        for pattern in (JOBS, MACHINES)
    )
    if jobs != machines:
        return "job" if jobs else "machine"
    lengths = {len(item) for item in items.values() if is_group(item)}
    return "machine" if due and due == lengths != {len(items)} else ""


def _records(
    table: Source,
    item: Any,
    label: object,
    owner: str,
    names: Sequence[Any],
    unused: dict[str, None],
    alone: bool,
) -> list[Record]:
    """One record for a job, with its list of times spread over columns; or one for each of its operations."""
    record = {str(key): value for key, value in item.items()} if isinstance(item, Mapping) else {"": item}
    if (
        not any(map(is_group, record.values()))
        or (key := _holder(table, record := keys.without_ignored(record, table))) is None
    ):
        return [record]
    times = record.pop(key)
    route = key_among(
        record, [keys.ROUTES], lambda machines: is_list(machines) and len(machines) == len(times)
    )
    if route is not None and is_list(times) and not is_nested(times):
        times = [
            {"machine": machine, "time": time} for machine, time in zip(record.pop(route), times, strict=True)
        ]
    # Of what stands beside the times, only names, due dates, weights and flags count.
    facts, titles = {}, {}
    for name, value in record.items():
        role = None if is_group(value) else table.role(Place("key", 0, name), symbols=True)
        is_title = (isinstance(value, str) and not is_number(value) and not role) or (
            labels.heads_names(name) and len(name) > 1
        )
        if role in (DUE, WEIGHTS, NO_IDLE):
            facts[name if table.role(Place("key", 0, name)) else role] = value
        elif (is_title and not is_group(value)) or role == "jobs":
            titles[name] = value
        else:
            unused[name] = None
    if is_list(times) and is_nested(times):
        name = next(
            (name for name in (table.options.column.get("job"), "name", "job", "id") if name in titles), ""
        )
        first = {owner or "job": titles.pop(name, label), **facts}
        unused |= dict.fromkeys(titles)
        return [first | step for step in _steps(table, times, alone)]
    if isinstance(times, Mapping):
        return [titles | facts | {str(machine): time for machine, time in times.items()}]
    prefix = "J" if owner == "machine" else "M"
    unnamed = [f"{prefix}{number}" if owner or key else number for number in range(1, len(times) + 1)]
    return [
        titles
        | facts
        | dict(zip(map(str, names) if len(names) == len(times) else unnamed, times, strict=True))
    ]


def _holder(table: Source, record: Record) -> str | None:
    """The key of the list or mapping that has the times. A list is never one time among others."""
    if (key := key_among(record, (*keys.TIMES, "[dt]", keys.STEPS, *keys.OWNERS), is_group)) is not None:
        return str(key)
    free = {key: value for key, value in record.items() if not labels.role_of(key)}
    groups = [key for key, value in free.items() if is_group(value) and not _holds_words(value)]
    numbers = [key for key, value in free.items() if not is_group(value) and is_number(cell_text(value))]
    if len(groups) > 1 or (groups and len(numbers) > 1):
        raise unreadable(
            f"{table.name}: the times could be in {brief(groups[0])} or in "
            f"{listed(map(brief, groups[1:] + numbers))}. Call them 'times', or leave out the others "
            "with --ignore."
        )
    return groups[0] if groups else None


def _holds_words(value: Any) -> bool:
    cells = value.values() if isinstance(value, Mapping) else value
    return all(isinstance(cell, str) and not is_number(cell) for cell in cells)


def _steps(table: Source, steps: Any, alone: bool) -> list[Record]:
    if is_matrix(steps):
        if not all(2 <= len(step) <= 3 for step in steps) or (alone and not are_routes([steps])):
            raise unreadable(f"{table.name}: a job's times are lists, and not machine and time pairs.")
        return [dict(zip(("machine", "time", "more"), step, strict=False)) for step in steps]
    records = []
    for number, step in enumerate(steps, 1):
        record = (
            {str(key): cell for key, cell in step.items()} if isinstance(step, Mapping) else {"time": step}
        )
        if is_list(choices := record.pop("alternatives", None)):
            if len(choices) != 1 or not isinstance(choices[0], Mapping):
                raise table.error("an operation has a choice of machines. In a flow shop it has one.")
            record |= {str(key): cell for key, cell in choices[0].items()}
        if not any(labels.heads(key, "machine", "step") or key == "job" for key in record):
            record["machine"] = record.pop("name", number)
        records.append(record)
    return records
