"""The sum of the completions."""

from nifsp.arrays import Whole
from nifsp.bounds.one_machine import one_machine_flowtime
from nifsp.objectives.objective import Earliest, Form, JobData, Objective


def value(order: Whole, completions: Whole, data: JobData) -> int:
    return sum(completions)


def lower_bound(data: JobData, earliest: Earliest) -> int:
    on_one_machine = len(data.times) * earliest.start + one_machine_flowtime(data.times)
    return max(int(earliest.by_position.sum()), on_one_machine)


OBJECTIVE = Objective(
    "total flowtime",
    value,
    lower_bound,
    temperature_unit=lambda data, _: len(data.times) * data.mean_time,  # each later job pays for a delay
    priority=lambda data: data.times.sum(axis=1),
    form=Form.SUM,
)
