"""The highest max(0, completion - due date). Weights do not count."""

import numpy as np

from nifsp.arrays import Whole
from nifsp.objectives.objective import Earliest, JobData, Objective


def value(order: Whole, completions: Whole, data: JobData) -> int:
    worst = 0
    for at, job in enumerate(order):
        worst = max(worst, completions[at] - data.due[job])
    return worst


def lower_bound(data: JobData, earliest: Earliest) -> int:
    """Bound by each job alone, and by the k jobs due first, of which one is at position k or later."""
    by_position = (earliest.by_position - np.sort(data.due)).max()
    return int(max(0, by_position, (earliest.by_job - data.due).max()))


OBJECTIVE = Objective(
    "maximum tardiness",
    value,
    lower_bound,
    temperature_unit=lambda data, _: data.mean_time,
    priority=lambda data: data.due,
    reads=("due_dates",),
    join=max,
)
