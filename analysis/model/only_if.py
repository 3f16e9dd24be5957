"""Parameters that apply only under other parameters' values."""

import math
from collections.abc import Mapping
from typing import Any

# For each such parameter its alternatives, of which one must hold. An alternative says what each of its
# parents must be: one of a list, or in a range with a `low`, a `high` or both.
OnlyIf = Mapping[str, list[dict[str, Any]]]


def is_active(name: str, only_if: OnlyIf, values: Mapping[str, Any]) -> bool:
    """Whether a parameter applies. A parent with no value passes: only the user's code knows its default."""
    return any(
        all(
            is_active(parent, only_if, values) and (parent not in values or meets(values[parent], wanted))
            for parent, wanted in alternative.items()
        )
        for alternative in only_if.get(name, [{}])
    )


def active(only_if: OnlyIf, values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if is_active(name, only_if, values)}


def meets(value: Any, wanted: Any) -> bool:
    if isinstance(wanted, list):
        return value in wanted
    is_number = isinstance(value, int | float)
    return is_number and bool(wanted.get("low", -math.inf) <= value <= wanted.get("high", math.inf))


def in_words(alternatives: list[dict[str, Any]]) -> str:
    return ", or ".join(
        " and ".join(f"{parent} is {_wanted_in_words(wanted)}" for parent, wanted in alternative.items())
        for alternative in alternatives
    )


def _wanted_in_words(wanted: Any) -> str:
    if isinstance(wanted, list):
        return " or ".join(map(str, wanted))
    if len(wanted) == 2:
        return f"{wanted['low']} to {wanted['high']}"
    return f"at least {wanted['low']}" if "low" in wanted else f"at most {wanted['high']}"
