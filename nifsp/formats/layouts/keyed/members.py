"""Finds the instances in a tree, and the times in each."""

from collections.abc import Mapping
from typing import Any

from nifsp.formats.cells import labels
from nifsp.formats.cells.trees import is_group, is_list, is_matrix, is_nested
from nifsp.formats.layouts.draft import unreadable
from nifsp.formats.layouts.keyed.keys import (
    JOBS,
    MACHINES,
    OWNERS,
    SURE_TIMES,
    TIMES,
    Fields,
    are_routes,
    key_among,
    tells_count,
)
from nifsp.wording import brief, listed

Member = tuple[str | None, Mapping[Any, Any]]  # the key that names it, and its own keys
_MAX_DEPTH = 4


def members_of(value: Any, depth: int = 0) -> list[Member]:
    """Empty if the tree is not plainly one instance with keys, or several instances."""
    if depth > _MAX_DEPTH or not is_group(value):
        return []
    if not isinstance(value, Mapping):
        if not is_nested(value) or not (members_of(value[0], depth + 1) or is_matrix(value[0])):
            return []
        if all(map(is_matrix, value)):
            return [] if are_routes(value) else [(None, {"times": rows}) for rows in value]
        by_item = [members_of(item, depth + 1) for item in value]
        return [member for members in by_item for member in members] if all(by_item) else []
    holders = [key for key in value if labels.plain(key) not in ("jobs", "machines") and _may_hold_times(key)]
    inner = {key: found for key in holders if (found := members_of(value[key], depth + 1))}
    outer = {key: item for key, item in value.items() if key not in inner}
    if key_among(outer, TIMES, is_nested) is not None:
        return [(None, value)]
    if inner:
        return _within(inner, outer)
    matrices = [key for key in holders if is_matrix(value[key]) and not are_routes([value[key]])]
    if 1 < len(matrices) == len(value):
        return [(str(key), {"times": value[key]}) for key in matrices]
    is_counted = all(key_among(value, [keys], _is_count) is not None for keys in (JOBS, MACHINES))
    return [(None, value)] if matrices or (is_counted and any(map(is_group, value.values()))) else []


def _is_count(value: Any) -> bool:
    return tells_count(value) and not is_list(value)


def _may_hold_times(key: object) -> bool:
    return not labels.other_content(str(key)) or labels.heads_names(str(key))


def _within(inner: Mapping[Any, list[Member]], outer: Mapping[Any, Any]) -> list[Member]:
    """What stands beside a list of instances holds for each of them."""
    members = []
    for key, found in inner.items():
        is_name = len(found) == 1 and (
            len(inner) > 1 or labels.plain(key) not in ("data", "instance", "instances")
        )
        members += [(name or (str(key) if is_name else None), record) for name, record in found]
    if len(members) > 1:
        outer = {f"{key} of the file" if key == "name" else key: item for key, item in outer.items()}
    return [(name, {**outer, **record}) for name, record in members]


def take_times(fields: Fields) -> None:
    """The times are under a known key or the only likely one, or else each key names a row of them."""
    left = fields.left
    key = key_among(left, (*SURE_TIMES, "[dt]", "operations", *OWNERS), is_nested)
    if key is None and fields.size:
        key = key_among(left, SURE_TIMES, is_list)
    if key is None:
        groups = {name: item for name, item in left.items() if is_group(item)}
        nested = [name for name, item in groups.items() if is_nested(item) and _may_hold_times(name)]
        if len(nested) == 1 and (len(groups) == 1 or not are_routes([left[nested[0]]])):
            key = nested[0]
            if len(left) > 1 and is_matrix(left[key]):
                fields.table.notes.append(f"Took the key {brief(key)} for the times.")
        elif len(nested) > 1 and (
            len(nested) < len(left) and not are_routes([left[name] for name in nested])
        ):
            raise unreadable(
                f"{fields.table.name}: any of {listed(map(brief, nested))} could hold the times. Call the "
                "right one 'times', or leave out the others with --ignore."
            )
        else:
            fields.times = {
                name: left.pop(name) for name, item in groups.items() if _is_row(name, item, nested)
            }
            if not fields.times:
                found = f"the keys are {listed(map(repr, left))}" if left else "it has no rows"
                raise unreadable(
                    f"{fields.table.name} has no times: expected a list of rows or the key 'times', "
                    f"but {found}."
                )
            return
    fields.key, fields.times = key, left.pop(key)


def _is_row(key: str, item: Any, nested: list[str]) -> bool:
    """Whether the key names a job or a machine. Single letters do."""
    if labels.fact_in(key) or (is_nested(item) and key not in nested):
        return False
    return len(key) == 1 or key_among({key: item}, [JOBS, MACHINES], is_list) is None
