"""The `data` that a rule is handed."""

from collections import namedtuple
from collections.abc import Mapping
from functools import cache
from keyword import iskeyword
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nifsp.errors import InputError

ALWAYS_THERE = ("due", "weight", "release", "scale")


def check_name(name: object) -> None:
    if not isinstance(name, str) or not name.isidentifier() or iskeyword(name) or name.startswith("_"):
        raise InputError(f"A rule reads its data as data.NAME, so {name!r:.40} cannot be a name for it.")
    if name in ALWAYS_THERE:
        raise InputError(f"data.{name} is the instance's own. Give your data another name.")


def checked_constant(name: str, given: Any) -> NDArray[Any]:
    """A constant as an array: of integers if all its numbers are written so, and else of floats."""
    try:
        numbers = np.array(given, order="C")
        if numbers.dtype.kind == "O" and all(hasattr(one, "as_tuple") for one in numbers.flat):  # Decimals
            numbers = numbers.astype(float)
    except ValueError:
        raise InputError(f"The constant {name} needs equally many numbers in every row.") from None
    if numbers.dtype.kind not in "biuf" or not (abs(numbers.astype(float)) < 2**63).all():
        raise InputError(f"The constant {name} is a number, or a list or table of them, not {given!r:.60}.")
    return numbers.astype(np.float64 if numbers.dtype.kind == "f" else np.int64)


def as_record(values: Mapping[str, Any]) -> Any:
    """A named tuple of the values, whose arrays cannot be written to."""
    return _record_class(tuple(values))(*map(read_only, values.values()))


def read_only(value: Any) -> Any:
    if not np.ndim(value):
        return np.asarray(value)[()]
    view = np.ascontiguousarray(value).view()
    view.flags.writeable = False
    return view


@cache
def _record_class(names: tuple[str, ...]) -> Any:
    return namedtuple("data", names)
