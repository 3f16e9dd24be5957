"""When the last job is complete."""

from nifsp.arrays import Whole
from nifsp.objectives.objective import Form, JobData, Objective


def value(order: Whole, completions: Whole, data: JobData) -> int:
    return completions[-1] if len(order) else 0


OBJECTIVE = Objective(
    "makespan",
    value,
    lower_bound=lambda _, earliest: int(earliest.by_position[-1]),
    temperature_unit=lambda data, _: data.mean_time,
    form=Form.MAKESPAN,
    join=max,
)
