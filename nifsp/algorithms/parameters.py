"""The algorithms' parameters. The defaults are the paper's."""

import math
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import Any, Literal, get_args

from nifsp.errors import InputError

LARGEST_COUNT = 1_000_000
MOST_ARMS = 16  # of a bandit


@dataclass(frozen=True)
class Parameters:
    """Checks each field against its annotation."""

    def __post_init__(self) -> None:
        for field in fields(self):
            object.__setattr__(self, field.name, _checked(field.name, field.type, getattr(self, field.name)))

    def loop_arguments(self) -> tuple[Any, ...]:
        """What the algorithm's main loop takes after the search."""
        return ()


@dataclass(frozen=True)
class SearchParameters(Parameters):
    single_pass: bool = False


@dataclass(frozen=True)
class IgRsParameters(SearchParameters):
    d: int = 4
    temperature: float = 0.4

    def loop_arguments(self) -> tuple[Any, ...]:
        return self.d, self.temperature


@dataclass(frozen=True)
class IgAllParameters(IgRsParameters):
    d: int = 2
    temperature: float = 0.7


@dataclass(frozen=True)
class VbihParameters(SearchParameters):
    b_min: int = 2
    b_max: int = 2
    temperature: float = 0.5

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.b_min > self.b_max:
            raise InputError(f"b_min ({self.b_min}) cannot be above b_max ({self.b_max}).")

    def loop_arguments(self) -> tuple[Any, ...]:
        return self.b_min, self.b_max, self.temperature


@dataclass(frozen=True)
class GvnsParameters(VbihParameters):
    d: int = 5
    b_min: int = 1
    b_max: int = 5
    descent: Literal["steps", "sweeps"] = "steps"
    shake: bool = True

    def loop_arguments(self) -> tuple[Any, ...]:
        return self.d, *super().loop_arguments(), self.descent == "sweeps", self.shake


@dataclass(frozen=True)
class ViiaParameters(SearchParameters):
    d_max: int = 3
    b_max: int = 2
    temperature: float = 0.7
    raise_d: Literal["always", "on_accept"] = "always"
    search: Literal["ris", "shuffled"] = "ris"
    # Setting one of these to False takes that part out of VIIA, to show what it is worth:
    vary_d: bool = True
    vary_b: bool = True
    partial_search: bool = True

    def loop_arguments(self) -> tuple[Any, ...]:
        sizes = 1 if self.vary_d else self.d_max, self.d_max, 1 if self.vary_b else self.b_max, self.b_max
        return *sizes, self.temperature, self.raise_d == "always", self.search == "ris", self.partial_search


@dataclass(frozen=True)
class LearningParameters(SearchParameters):
    d_max: int = 3
    b_max: int = 4
    lowest_temperature: float = 0.35
    highest_temperature: float = 5.6
    exploration: float = 0.2  # the share of random choices; at 1 it learns nothing

    def __post_init__(self) -> None:
        super().__post_init__()
        if max(self.d_max, self.b_max) > MOST_ARMS:
            raise InputError(f"d_max and b_max can be at most {MOST_ARMS} here.")
        if not 0 < self.lowest_temperature <= self.highest_temperature:
            raise InputError("lowest_temperature must be above 0, and not above highest_temperature.")
        if self.exploration > 1:
            raise InputError(f"exploration must be a number from 0 to 1, not {self.exploration!r}.")

    def loop_arguments(self) -> tuple[Any, ...]:
        return self.d_max, self.b_max, self.lowest_temperature, self.highest_temperature, self.exploration


def is_whole(value: object, lowest: int, highest: int) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool) and lowest <= int(value) <= highest


def is_finite(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def _checked(name: str, kind: Any, value: Any) -> Any:
    if kind is bool:
        valid, wanted = isinstance(value, bool), "true or false"
    elif kind is int:
        valid, wanted = is_whole(value, 1, LARGEST_COUNT), f"a whole number from 1 to {LARGEST_COUNT:,}"
    elif kind is float:
        valid, wanted = is_finite(value) and value >= 0, "a number from 0 up"
    else:
        valid, wanted, kind = value in get_args(kind), " or ".join(map(repr, get_args(kind))), str
    if not valid:
        raise InputError(f"{name} must be {wanted}, not {value!r}.")
    return kind(value)
