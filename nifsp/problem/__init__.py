"""The `Instance` that describes a problem, the fields it may hold, and the timetable of a sequence."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypedDict

from nifsp import objectives
from nifsp.problem.fields import NEVER_DUE, Number, Numbers
from nifsp.problem.machines import NO_IDLE_PATTERNS, NoIdle

__all__ = ["NEVER_DUE", "NO_IDLE_PATTERNS", "OBJECTIVES", "ProblemSettings"]

NameOrFunction = str | Callable[..., Any]

OBJECTIVES = {name: objective.label for name, objective in objectives.OBJECTIVES.items()}


class ProblemSettings(TypedDict, total=False):
    """The keywords of `Instance.with_problem`, which explains them."""

    shop: NameOrFunction | None
    no_idle: NoIdle | None
    objective: NameOrFunction | None
    due_dates: Numbers | None
    weights: Numbers | None
    due_factor: Number | None
    releases: Numbers | None
    setups: Any
    families: Iterable[object] | None
    family_setups: Any
    without: Iterable[str] | None
    data: Mapping[str, Any] | None
    constants: Mapping[str, Any] | None
    sources: Mapping[str, str] | None
