"""What makes a sequence good. An objective is one module here and a line below."""

from importlib import import_module

from nifsp.objectives.objective import Objective

OBJECTIVES: dict[str, Objective] = {
    name: import_module(f"{__name__}.{name.replace('-', '_')}").OBJECTIVE
    for name in (
        "makespan",
        "flowtime",
        "tardiness",
        "max-tardiness",
        "late-jobs",
        "weighted-flowtime",
    )
}
DEFAULT_OBJECTIVE = "makespan"
