"""The sum of the weights of the jobs that complete after their due date."""

from heapq import heappop, heappush

import numpy as np

from nifsp.arrays import Whole
from nifsp.objectives.objective import Earliest, JobData, Objective

WEIGHTS_IN_A_UNIT = 5  # at a temperature of 0.7, one more late job is then accepted once in 17 times


def value(order: Whole, completions: Whole, data: JobData) -> int:
    late = 0
    for at, job in enumerate(order):
        late += data.weight[job] * (completions[at] > data.due[job])
    return late


def lower_bound(data: JobData, earliest: Earliest) -> int:
    """All weight, less that of the heaviest set of jobs that each find a position in time."""
    positions = np.maximum.accumulate(earliest.by_position).searchsorted(data.due, "right")
    positions[earliest.by_job > data.due] = 0
    on_time: list[int] = []
    for count, weight in sorted(zip(positions.tolist(), data.weight.tolist(), strict=True)):
        heappush(on_time, weight)
        if len(on_time) > count:
            heappop(on_time)
    return int(data.weight.sum()) - sum(on_time)


OBJECTIVE = Objective(
    "number of late jobs",
    value,
    lower_bound,
    temperature_unit=lambda data, _: WEIGHTS_IN_A_UNIT * float(data.weight.mean()),
    priority=lambda data: data.due,
    reads=("due_dates", "weights"),
    is_time=False,
    weighted_label="weighted number of late jobs",
)
