"""What a race may choose from: for each parameter a list of choices, or a range."""

from collections.abc import Iterator
from typing import Any

from experiments.settings import check_distinct
from nifsp.algorithms.catalog import resolve_parameters
from nifsp.algorithms.parameters import is_finite
from nifsp.algorithms.size_laws import LAW_KEYS, at_size, is_law, with_levels
from nifsp.errors import InputError, unknown

# By column of runs.csv: a list, or {"low", "high", "log"}, whose ends are both ints or both floats.
Space = dict[str, Any]
RANGE_KEYS = ("low", "high", "log")
RACED_DIGITS = 4  # to which a race rounds a real value, so that a reader can copy it


def checked_space(given: dict[str, Any], kinds: dict[str, type]) -> Space:
    """Checks a space. A range of two ints is whole, unless `kinds` (a built-in's types) says float."""
    space = {}
    for name, entry in given.items():
        if not isinstance(name, str):
            raise InputError(f"space.{name}: a parameter's name must be text.")
        if kinds and name not in kinds:
            raise InputError(f"space.{name}: {unknown('parameter', name, kinds)}")
        if not is_law(entry):
            space[name] = _dimension(f"space.{name}", entry, kinds.get(name) is float)
            continue
        for part in {**entry, "factor": None}:
            if part not in LAW_KEYS:
                raise unknown("key", f"space.{name}.{part}", [f"space.{name}.{key}" for key in LAW_KEYS])
            choices = [entry[part]] if is_finite(entry.get(part)) else entry.get(part)
            space[f"{name}.{part}"] = _dimension(
                f"space.{name}.{part}", choices, bool(kinds) or part != "factor"
            )
    return space


def parameter_of(column: str) -> str:
    """The parameter that a column belongs to: temperature for temperature.factor."""
    name, _, part = column.rpartition(".")
    return name if name and part in LAW_KEYS else column


def _dimension(key: str, entry: Any, is_real: bool) -> Any:
    if isinstance(entry, list) and None in entry:
        raise InputError(
            f"{key} has null among its choices. In runs.csv an empty cell means the default, so give that "
            "choice a word such as none."
        )
    if isinstance(entry, list) and entry:
        check_distinct(key, entry)
        if any(isinstance(choice, float) and not is_finite(choice) for choice in entry):
            raise InputError(f"{key} must list finite numbers, not {entry}.")
        return entry
    if not isinstance(entry, dict):
        raise InputError(f"{key} must be a list such as [2, 3], or a range such as {{low: 1, high: 9}}.")
    for part in entry:
        if part not in RANGE_KEYS:
            raise unknown("key", f"{key}.{part}", [f"{key}.{known}" for known in RANGE_KEYS])
    low, high, log = entry.get("low"), entry.get("high"), entry.get("log", False)
    for part, end in (("low", low), ("high", high)):
        if not (is_finite(end) and abs(end) <= 1e15):  # type: ignore[arg-type]
            raise InputError(f"{key}.{part} must be a number, not {end!r}.")
    if not isinstance(log, bool):
        raise InputError(f"{key}.log must be true or false, not {log!r}.")
    if entry["low"] >= entry["high"]:
        raise InputError(f"{key}.low ({low}) must be below {key}.high ({high}).")
    if log and entry["low"] <= 0:
        raise InputError(f"{key}.low must be above 0 for log: true.")
    kind = int if isinstance(low, int) and isinstance(high, int) and not is_real else float
    return {"low": kind(entry["low"]), "high": kind(entry["high"]), "log": log}


def check_values(space: Space, base: str | None, parameters: dict[str, Any]) -> None:
    """Each choice and each end of a range must be valid, beside some values of the other parameters."""
    corners = [{key: list(_extremes(entry))[end] for key, entry in space.items()} for end in (0, -1)]
    for key, entry in space.items():
        for value in _extremes(entry):
            beside = [*corners, *([] if "." in key else [{}])]
            faults = [fault_of(base, with_levels(parameters, others | {key: value})) for others in beside]
            if all(faults):
                raise InputError(f"space.{key}: {faults[1]}")


def fault_of(base: str | None, parameters: dict[str, Any]) -> str | None:
    """Why the algorithm cannot run with these parameters, or None if no fault is known beforehand."""
    try:
        resolve_parameters(base, parameters) if base else at_size(parameters)
    except InputError as error:
        return str(error)
    return None


def _extremes(entry: Any) -> Iterator[Any]:
    yield from entry if isinstance(entry, list) else (entry["low"], entry["high"])
