"""Times that stand under names or in records. They become a table with a header, and are read as one."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from nifsp.errors import InputError
from nifsp.formats.cells import labels
from nifsp.formats.cells.grid import Source
from nifsp.formats.cells.numerals import is_number
from nifsp.formats.cells.rows import MAX_CELLS, SPARE, Place, cell_text
from nifsp.formats.cells.trees import headed_rows, is_group, is_list, is_matrix, is_nested
from nifsp.formats.headings import plain
from nifsp.formats.layouts.draft import Draft, unreadable
from nifsp.formats.layouts.keyed import keys
from nifsp.formats.layouts.keyed.keys import JOBS, MACHINES, Fields, are_routes, key_among
from nifsp.formats.layouts.sheet import read_sheet
from nifsp.formats.outcome import DUE, LEFT_OUT, MODELLED, NAMES
from nifsp.problem.instance import MAX_JOBS
from nifsp.wording import brief, listed

Record = dict[Any, Any]


def pivoted(value: Any) -> Any:
    """Records, if `value` maps headers to columns, as pandas writes by default; else `value`."""
    if not isinstance(value, Mapping) or not is_nested(value) or any(map(is_nested, value.values())):
        return value
    names_jobs = any(len(str(key)) > 1 and labels.heads_jobs(str(key)) for key in value)
    has_due = DUE in (labels.role_of(str(key)) for key in value if isinstance(value[key], Mapping))
    if len(value) < 2 or not (names_jobs or has_due) or key_among(value, [MACHINES], is_list) is not None:
        return value
    columns = {key: dict(_items(cells)) for key, cells in value.items()}
    index = list(next(iter(columns.values())))
    if any(list(cells) != index for cells in columns.values()):
        return value
    records = {label: {key: cells[label] for key, cells in columns.items()} for label in index}
    is_counted = list(map(str, index)) == list(map(str, range(len(index))))
    return list(records.values()) if names_jobs or is_counted else records


def _items(group: Any, first: int = 0) -> Iterable[tuple[Any, Any]]:
    return group.items() if isinstance(group, Mapping) else enumerate(group, first)


def read_records(fields: Fields, items: Any) -> Draft:
    table, spreader = fields.table, _Spreader(fields, items)
    refuse_too_many(items, table.name)
    records: list[Record] = []
    for label, item in _items(items, 1):
        for record in spreader.records(item, label):
            is_named = isinstance(items, Mapping) and "job" not in record
            records.append(({spreader.owner: label} if is_named else {}) | record)
    note_unused(table, [*spreader.unused], f", in each {spreader.owner or 'record'}")
    header = list(dict.fromkeys(label for record in records for label in record))
    if len(header) * len(records) > MAX_CELLS:
        raise InputError(f"{table.name} is past the limit of {MAX_CELLS:,} cells.")
    shown = ["" if isinstance(label, int) else label for label in header]
    cells = (map(record.get, header) for record in records)
    rows = headed_rows(table.name, shown, cells, named=header[:1] == [spreader.owner])
    return read_sheet(replace(table, rows=rows, has_header=True), fields.size)


def note_unused(table: Source, names: list[str], where: str = "") -> None:
    roles = {name: table.role(Place("key", 0, name)) for name in names}
    if others := [brief(name) for name, role in roles.items() if role not in LEFT_OUT]:
        table.notes.append(f"Not used{where}: {listed(others, 30)}.")
    for name, role in roles.items():
        if role in LEFT_OUT:
            table.leave_out(Place("key", 0, name), role)


def refuse_too_many(items: Any, source: str) -> None:
    """Refuses too many jobs before they are read. Only records of single operations may be more."""
    if len(items) > MAX_JOBS + SPARE:
        first = _record(next(iter(_items(items)))[1], "")
        names_machine = len(first) == 3 or any(labels.heads(key, "machine", "step") for key in first)
        if not names_machine or any(map(is_group, first.values())):
            raise InputError(f"{source}: {len(items):,} jobs are past the limit of {MAX_JOBS:,}.")


def _owner(fields: Fields, items: Any) -> str:
    """Whether each item is a "job" or a "machine", by the key or the names or due dates beside it."""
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


class _Spreader:
    """Makes one record of a job, with its list of times spread over columns; or one of each operation."""

    def __init__(self, fields: Fields, items: Any) -> None:
        self.table, self.owner, self.alone = fields.table, _owner(fields, items), len(items) == 1
        given = filter(is_list, fields.given(JOBS if self.owner == "machine" else MACHINES))
        self.names = next((list(map(str, names)) for names in given if not is_nested(names)), [])
        self.unused: dict[str, None] = {}

    def records(self, item: Any, label: object) -> list[Record]:
        record = _record(item, "")
        if any(map(is_group, record.values())):
            record = keys.without_ignored(record, self.table)
        if not any(map(is_group, record.values())) or (key := _holder(self.table, record)) is None:
            return [record]
        times = record.pop(key)
        route = key_among(record, [keys.ROUTES], lambda names: is_list(names) and len(names) == len(times))
        if route is not None and is_list(times) and not is_nested(times):
            times = [{"machine": name, "time": times[at]} for at, name in enumerate(record.pop(route))]
        titles, facts = self._about(record)
        if is_list(times) and is_nested(times):
            names = (self.table.options.column.get("job"), "name", "job", "id")
            job = next((titles.pop(name) for name in names if name in titles), label)
            self.unused |= dict.fromkeys(titles)
            return [
                {self.owner or "job": job, **facts, **step} for step in _steps(self.table, times, self.alone)
            ]
        header: Iterable[Any] = range(1, len(times) + 1)
        if isinstance(times, Mapping):
            header, times = map(str, times), times.values()
        elif len(self.names) == len(times):
            header = self.names
        elif self.owner or key:
            header = (f"{'J' if self.owner == 'machine' else 'M'}{number}" for number in header)
        return [titles | facts | dict(zip(header, times, strict=True))]

    def _about(self, record: Record) -> tuple[Record, Record]:
        """The names and the facts (such as due dates) beside a record's times. Other keys go unused."""
        titles, facts = {}, {}
        for key, value in record.items():
            role = self.table.role(place := Place("key", 0, key), symbols=True)
            is_word = isinstance(value, str) and not is_number(value) and not role
            if role in MODELLED and not is_group(value):
                facts[key if self.table.role(place) else role] = value  # a symbol is spelled out
            elif (is_word or role == NAMES or (labels.heads_names(key) and key[1:])) and not is_group(value):
                titles[key] = value
            else:
                self.unused[key] = None
        return titles, facts


def _record(item: Any, key: str) -> Record:
    return {str(name): value for name, value in item.items()} if isinstance(item, Mapping) else {key: item}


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
        record = _record(step, "time")
        if is_list(choices := record.pop("alternatives", None)):
            if len(choices) != 1 or not isinstance(choices[0], Mapping):
                raise table.error("an operation has a choice of machines. In a flow shop it has one.")
            record |= _record(choices[0], "time")
        if not any(labels.heads(key, "machine", "step") or key == "job" for key in record):
            record["machine"] = record.pop("name", number)
        records.append(record)
    return records
