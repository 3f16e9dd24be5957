"""What a study records of each algorithm. All of it is plain data, as JSON holds it."""

from typing import Any, TypedDict

HAS_TUNED = " has tuned parameters"  # in a study's notes, between an algorithm and its values


class Tuning(TypedDict):
    """How an algorithm's values were chosen, and at what cost."""

    study: str  # the tuning's name
    tuner: str  # "grid" or "race"
    space: dict[str, Any]  # for each parameter, its levels or its range, as a race's settings give them
    chosen: dict[str, Any]  # empty if the defaults won
    settings: int  # how many were tried
    runs: int  # this and the next two figures leave out the test of a race's winner
    instances: int
    cpu_seconds: float | None
    only_if: dict[str, str]  # in words, for each parameter that does not always apply


class Definition(TypedDict, total=False):
    base: str  # the built-in algorithm, if it is one
    parameters: dict[str, Any]  # the values that it ran with, except the swept ones
    tuning: Tuning  # the earlier study that chose some of them
    variant_of: str
    changed: dict[str, Any]  # a variant's own values, where they differ from those of `variant_of`
