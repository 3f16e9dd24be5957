"""Checks an algorithm's `only_if`."""

from collections.abc import Iterable, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Any

from analysis.model.only_if import OnlyIf, in_words, meets
from experiments.planning.space import fault_of
from nifsp.algorithms.parameters import is_finite
from nifsp.algorithms.size_laws import is_law
from nifsp.errors import InputError, unknown


def checked_only_if(
    given: Mapping[str, Any], fixed: Mapping[str, Any], space: Mapping[str, Any], base: str | None
) -> OnlyIf:
    """Checks `only_if` and returns it in full form. `fixed` and `space` together name all parameters."""
    only_if, known = {}, {**fixed, **space}
    for name, entry in given.items():
        alternatives = entry if isinstance(entry, list) else [entry]
        if not (alternatives and all(isinstance(one, dict) and one for one in alternatives)):
            raise InputError(f"only_if.{name} names a parameter and its values, as in {{search: [ris]}}.")
        for one in (name, *parents_in(alternatives)):
            if one not in known:
                raise InputError(f"only_if.{name}: {unknown('parameter', one, map(str, known))}")
        try:
            only_if[name] = [
                {parent: _wanted(parent, wanted, fixed, space, base) for parent, wanted in one.items()}
                for one in alternatives
            ]
        except InputError as error:
            raise InputError(f"only_if.{name}: {error}") from None
    return only_if


def parents_in(alternatives: Iterable[Mapping[str, Any]]) -> list[str]:
    return [parent for alternative in alternatives for parent in alternative]


def parents_first(only_if: OnlyIf) -> list[str]:
    try:
        return list(
            TopologicalSorter({name: parents_in(one) for name, one in only_if.items()}).static_order()
        )
    except CycleError as error:
        raise InputError(f"only_if goes round in a circle: {' needs '.join(error.args[1][::-1])}.") from None


def _wanted(
    parent: str, given: Any, fixed: Mapping[str, Any], space: Mapping[str, Any], base: str | None
) -> Any:
    entry = space.get(parent)
    if is_law(entry) or is_law(fixed.get(parent)):
        raise InputError(f"{parent} is a size law, so it has no one value.")
    wanted: Any
    parts: list[Any]
    if isinstance(given, dict):
        if not (given and given.keys() <= {"low", "high"} and all(map(is_finite, given.values()))):
            raise InputError(f"A range of {parent} is a number for `low`, for `high` or for both.")
        wanted, parts = given, [given]
    else:
        wanted = given if isinstance(given, list) else [given]
        if not wanted or any(value is None or isinstance(value, list | dict) for value in wanted):
            raise InputError(f"{parent} needs a value, a list of values or a range, not {given}.")
        parts = [[value] for value in wanted]
    for part in parts:
        if not _can_be_met(part, entry, fixed.get(parent)):
            raise InputError(f"“{in_words([{parent: part}])}” is never true: the space is {entry}.")
        if (
            isinstance(part, list)
            and isinstance(part[0], str)
            and (fault := fault_of(base, {parent: part[0]}))
        ):
            raise InputError(fault)
    return wanted


def _can_be_met(wanted: Any, entry: Any, default: Any) -> bool:
    if isinstance(entry, list):
        return any(meets(value, wanted) for value in (*entry, default))
    if not (isinstance(entry, dict) and is_finite(entry.get("low")) and is_finite(entry.get("high"))):
        return True  # the parameter is fixed, or its range is refused elsewhere
    ends = [*(wanted if isinstance(wanted, list) else wanted.values()), entry["low"]]
    return meets(default, wanted) or any(meets(end, wanted) and meets(end, entry) for end in ends)
