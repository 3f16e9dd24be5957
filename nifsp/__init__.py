"""Permutation flow shops, no-idle and others: instances, schedules and solvers."""

import sys
from typing import TYPE_CHECKING

from nifsp.lazy import FormerModules, on_first_use

if TYPE_CHECKING:
    from nifsp import native, operators
    from nifsp.errors import InputError
    from nifsp.problem.instance import Instance
    from nifsp.problem.schedule import Timetable, evaluate, makespan, timetable
    from nifsp.result import Improvement, Interrupted, Result
    from nifsp.sets import InstanceSet, load_set
    from nifsp.sets.sources import load, read
    from nifsp.solving.bound import Bound, bound
    from nifsp.solving.solve import solve, warm_up

__all__ = [
    "Bound",
    "Improvement",
    "InputError",
    "Instance",
    "InstanceSet",
    "Interrupted",
    "Result",
    "Timetable",
    "bound",
    "evaluate",
    "load",
    "load_set",
    "makespan",
    "native",
    "operators",
    "read",
    "solve",
    "timetable",
    "warm_up",
]

# Loaded on first use, so that a command that solves nothing does not wait for Numba.
_HOMES = {
    "errors": ("InputError",),
    "problem.instance": ("Instance",),
    "native": (),
    "operators": (),
    "result": ("Improvement", "Interrupted", "Result"),
    "problem.schedule": ("Timetable", "evaluate", "makespan", "timetable"),
    "sets": ("InstanceSet", "load_set"),
    "solving.bound": ("Bound", "bound"),
    "solving.solve": ("solve", "warm_up"),
    "sets.sources": ("load", "read"),
}
__getattr__ = on_first_use(__name__, _HOMES)
_MOVES = {
    "bounding": "solving.bound",
    "instance": "problem.instance",
    "loading": "sets.sources",
    "schedule": "problem.schedule",
    "solver": "solving.solve",
}
sys.meta_path.append(FormerModules(__name__, _MOVES))


def __dir__() -> list[str]:
    return __all__
