"""The sum of weight x max(0, completion - due date)."""

import numpy as np

from nifsp.arrays import Whole
from nifsp.bounds.one_machine import one_machine_completions
from nifsp.objectives.objective import Earliest, Form, JobData, Objective

MOST_WEIGHT_LEVELS = 32


def value(order: Whole, completions: Whole, data: JobData) -> int:
    total = 0
    for at, job in enumerate(order):
        total += data.weight[job] * max(0, completions[at] - data.due[job])
    return total


def lower_bound(data: JobData, earliest: Earliest) -> int:
    """Bound by each job alone, and by giving the k-th earliest due date to position k (Kim, 1995).

    The latter cuts the weights into levels. Each level counts the jobs that reach it, as if they came first.
    """
    levels = np.unique(data.weight[data.weight > 0])
    levels = levels[:: 1 + len(levels) // MOST_WEIGHT_LEVELS].tolist()
    by_position = 0
    for below, level in zip([0, *levels], levels, strict=False):
        rising = np.sort(data.due[data.weight >= level])
        by_position += (level - below) * int((earliest.by_position[: len(rising)] - rising).clip(min=0).sum())
    return max(by_position, int(data.weight @ (earliest.by_job - data.due).clip(min=0)))


def temperature_unit(data: JobData, free: Whole) -> float:
    """The jobs' mean tardiness if each came last (Karabulut, 2016), with a floor for loose due dates."""
    if_last = (one_machine_completions(data.times, free)[-1] - data.due).clip(min=0)
    return max(int(data.weight @ if_last), int(data.weight.sum()) * data.mean_time) / len(data.times)


OBJECTIVE = Objective(
    "total tardiness",
    value,
    lower_bound,
    temperature_unit,
    priority=lambda data: data.due,
    reads=("due_dates", "weights"),
    form=Form.SUM,
    weighted_label="total weighted tardiness",
)
