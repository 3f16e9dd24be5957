"""A parameter that follows the instance's size, given as plain data."""

from collections.abc import Mapping
from typing import Any

from nifsp.algorithms.parameters import is_finite
from nifsp.errors import InputError

LAW_KEYS = ("factor", "jobs_exponent", "machines_exponent")
# A law's factor is its value at this size. A middling size lets the three numbers be tuned independently.
USUAL_JOBS, USUAL_MACHINES = 100, 20
STEEPEST = 10


def is_law(value: object) -> bool:
    return isinstance(value, Mapping) and not value.keys().isdisjoint(LAW_KEYS[1:])


def at_size(
    parameters: Mapping[str, Any],
    jobs: int = USUAL_JOBS,
    machines: int = USUAL_MACHINES,
    kinds: Mapping[str, Any] | None = None,
) -> dict[str, Any]:
    """Replace each law by factor * (jobs / 100)^jobs_exponent * (machines / 20)^machines_exponent.

    The value is rounded, to at least 1, where `kinds` has `int`; without `kinds`, where the factor is an int.
    """
    values = dict(parameters)
    for name, law in parameters.items():
        if is_law(law):
            factor, of_jobs, of_machines = _numbers(name, law)
            value = factor * (jobs / USUAL_JOBS) ** of_jobs * (machines / USUAL_MACHINES) ** of_machines
            is_whole = isinstance(factor, int) if kinds is None else kinds.get(name) is int
            values[name] = max(1, round(value)) if is_whole else value
    return values


def with_levels(parameters: Mapping[str, Any], levels: Mapping[str, Any]) -> dict[str, Any]:
    """Override parameters with `levels`. A key like "temperature.factor" sets that part of a law."""
    values = dict(parameters)
    for key, level in levels.items():
        name, _, part = key.rpartition(".")
        if name and part in LAW_KEYS and f"{name}.factor" in levels:
            law = values[name] if is_law(values.get(name)) else dict.fromkeys(LAW_KEYS[1:], 0)
            values[name] = {**law, part: level}
        else:
            values[key] = level
    return values


def _numbers(name: str, law: Mapping[str, Any]) -> tuple[float, float, float]:
    if strange := [key for key in law if key not in LAW_KEYS]:
        raise InputError(f"{name} is a size law, which has {', '.join(LAW_KEYS)}, and no {strange[0]!r}.")
    if not (is_finite(law.get("factor")) and 0 < law["factor"] < 1e15):
        raise InputError(f"{name}.factor must be a number above 0, not {law.get('factor')!r}.")
    for key in LAW_KEYS[1:]:
        if not (is_finite(law.get(key, 0)) and abs(law.get(key, 0)) <= STEEPEST):
            raise InputError(
                f"{name}.{key} must be a number from -{STEEPEST} to {STEEPEST}, not {law[key]!r}."
            )
    return law["factor"], law.get("jobs_exponent", 0), law.get("machines_exponent", 0)
