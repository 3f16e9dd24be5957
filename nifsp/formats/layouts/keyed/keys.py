"""Finds the instances in a tree, the times in each, and what its other keys mean."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from nifsp.formats.cells import labels
from nifsp.formats.cells.grid import Source, counts_up
from nifsp.formats.cells.numerals import is_count, is_number
from nifsp.formats.cells.rows import Place, cell_text
from nifsp.formats.cells.trees import is_group, is_list, is_matrix, is_nested
from nifsp.formats.headings import TABLE, plain
from nifsp.formats.layouts.draft import unreadable
from nifsp.wording import brief, listed

TIMES = TABLE["keys"]["times"].split()  # the likeliest first
JOBS, MACHINES, ROUTES, STEPS, UNIT = (
    "|".join(TABLE["keys"][key].split()) for key in ("jobs", "machines", "routes", "steps", "unit")
)
OWNERS = ("jobs", "machines")
Member = tuple[str | None, Mapping[Any, Any]]  # the key that names it, and its own keys
_MAX_DEPTH = 4


def key_among(record: Mapping[Any, Any], patterns: Sequence[str], test: Callable[[Any], object]) -> Any:
    """The key that fits the earliest pattern and whose value passes the test, or None."""
    spelled = {key: plain(str(key).partition("(")[0]) for key in record}
    fitting = (key for pattern in patterns for key in record if re.fullmatch(pattern, spelled[key]))
    return next((key for key in fitting if test(record[key])), None)


def tells_count(value: Any) -> bool:
    """True of a count, and of a list of names."""
    return (is_list(value) and not is_matrix(value)) or _is_count(value)


def _is_count(value: Any) -> bool:
    return isinstance(value, int | float | str) and is_count(cell_text(value))


def are_routes(matrices: Sequence[Any]) -> bool:
    """Whether each matrix is one job's machine and time pairs, and not an instance."""
    if not all(is_matrix(rows) and all(2 <= len(row) <= 3 for row in rows) for rows in matrices):
        return False
    routes = [
        sorted((cell_text(row[0]) for row in rows), key=lambda text: text.zfill(9)) for rows in matrices
    ]
    has_words = any(isinstance(row[1], str) and not is_number(row[1]) for row in matrices[0])
    is_named = not any(map(is_number, routes[0])) and not has_words
    is_route = is_named or counts_up(routes[0]) or routes.count(routes[0]) == len(routes) > 1
    return is_route and len(set(routes[0])) == len(routes[0])


def without_ignored(record: Mapping[Any, Any], table: Source) -> dict[str, Any]:
    places = [Place("key", 0, str(key)) for key in record]
    gone = table.ignores(places)
    return {str(key): value for at, (key, value) in enumerate(record.items()) if at not in gone}


def members_of(value: Any, depth: int = 0) -> list[Member]:
    """The instances in a tree. Empty unless it is plainly one instance with keys, or several instances."""
    if depth > _MAX_DEPTH or not is_group(value):
        return []
    if not isinstance(value, Mapping):
        if not is_nested(value) or not (members_of(value[0], depth + 1) or is_matrix(value[0])):
            return []
        if all(map(is_matrix, value)):
            return [] if are_routes(value) else [(None, {"times": rows}) for rows in value]
        by_item = [members_of(item, depth + 1) for item in value]
        return [member for members in by_item for member in members] if all(by_item) else []
    holders = [key for key in value if plain(key) not in OWNERS and _may_hold_times(key)]
    inner = {key: found for key in holders if (found := members_of(value[key], depth + 1))}
    outer = {key: item for key, item in value.items() if key not in inner}
    if key_among(outer, (*TIMES, "[dt]", *OWNERS), is_nested) is not None:
        return [(None, value)]
    if inner:  # what stands beside the instances holds for each of them
        if sum(map(len, inner.values())) > 1:
            outer = {f"{key} of the file" if key == "name" else key: item for key, item in outer.items()}
        is_wrapper = len(inner) == 1 and plain(*inner) in ("data", "instance", "instances")
        titles = {key: None if is_wrapper or found[1:] else str(key) for key, found in inner.items()}
        return [(name or titles[key], {**outer, **record}) for key in inner for name, record in inner[key]]
    matrices = [key for key in holders if is_matrix(value[key]) and not are_routes([value[key]])]
    if 1 < len(matrices) == len(value):
        return [(str(key), {"times": value[key]}) for key in matrices]
    is_counted = all(key_among(value, [keys], _is_count) is not None for keys in (JOBS, MACHINES))
    return [(None, value)] if matrices or (is_counted and any(map(is_group, value.values()))) else []


def _may_hold_times(key: object) -> bool:
    return not labels.role_of(str(key)) or labels.heads_names(str(key))


class Fields:
    """The keys of one instance. Those that are used are taken from `left`, and the rest get a note."""

    def __init__(self, table: Source, record: Mapping[Any, Any], job_rows: bool | None) -> None:
        self.table, self.job_rows = table, job_rows
        self.left = without_ignored({key: item for key, item in record.items() if item is not None}, table)
        self.key = ""  # of the times
        null_keys = [key for key, item in record.items() if item is None]  # as in our own JSON without names
        self.has_job_names_key = "jobnames" in map(plain, [*self.left, *null_keys])

    def take(self, pattern: str, test: Callable[[Any], object]) -> Any:
        return self.left.pop(key_among(self.left, [pattern], test), None)

    def given(self, pattern: str) -> list[Any]:
        """The counts and lists of names, of JOBS or MACHINES. A list under N or M is a row of times."""
        items = ((key, item) for key, item in self.left.items() if re.fullmatch(pattern, plain(key)))
        return [item for key, item in items if tells_count(item) and (len(key) > 1 or not is_list(item))]

    def counts(self, pattern: str) -> set[int]:
        return {len(value) if is_list(value) else int(cell_text(value)) for value in self.given(pattern)}

    @property
    def due_counts(self) -> set[int]:
        return {
            len(item)
            for key, item in self.left.items()
            if labels.role_of(key) == labels.DUE and is_list(item)
        }

    @property
    def size(self) -> tuple[int, int] | None:
        jobs, machines = self.counts(JOBS), self.counts(MACHINES)
        return (min(jobs), min(machines)) if jobs and machines else None

    def take_times(self) -> Any:
        """Takes the times: from a known key or the only likely one, or else a row from each key."""
        left, table = self.left, self.table
        key = key_among(left, (*TIMES, "[dt]", "operations", *OWNERS), is_nested)
        key = key_among(left, TIMES, is_list) if key is None and self.size else key
        if key is not None:
            self.key = key
            return left.pop(key)
        groups = [name for name, item in left.items() if is_group(item)]
        nested = [name for name in groups if is_nested(left[name]) and _may_hold_times(name)]
        if len(nested) == 1 and (len(groups) == 1 or not are_routes([left[nested[0]]])):
            self.key = nested[0]
            if len(left) > 1 and is_matrix(left[self.key]):
                table.notes.append(f"Took the key {brief(self.key)} for the times.")
            return left.pop(self.key)
        if 1 < len(nested) < len(left) and not are_routes([left[name] for name in nested]):
            raise unreadable(
                f"{table.name}: any of {listed(map(brief, nested))} could hold the times. Call the "
                "right one 'times', or leave out the others with --ignore."
            )
        rows = [
            name for name in groups if self._is_row(name) and (name in nested or not is_nested(left[name]))
        ]
        if not rows:
            found = f"the keys are {listed(map(repr, left))}" if left else "it has no rows"
            raise unreadable(
                f"{table.name} has no times: expected a list of rows or the key 'times', but {found}."
            )
        return {name: left.pop(name) for name in rows}

    def _is_row(self, key: str) -> bool:
        """Whether the key names a job or a machine. Single letters do."""
        lists_names = len(key) > 1 and key_among({key: self.left[key]}, [JOBS, MACHINES], is_list) is not None
        return not lists_names and self.table.role(Place("key", 0, key)) not in labels.FACTS
