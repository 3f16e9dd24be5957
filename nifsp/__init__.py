"""The no-idle permutation flow shop: instances, schedules and solvers."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from nifsp.errors import InputError
    from nifsp.instance import Instance
    from nifsp.schedule import Timetable, makespan, timetable

__all__ = [
    "InputError",
    "Instance",
    "Timetable",
    "makespan",
    "timetable",
]

# Loaded on first use, so that a command that solves nothing does not wait for Numba.
_HOMES = {
    "InputError": "errors",
    "Instance": "instance",
    "Timetable": "schedule",
    "makespan": "schedule",
    "timetable": "schedule",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'nifsp' has no attribute {name!r}")
    return getattr(import_module(f"nifsp.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
