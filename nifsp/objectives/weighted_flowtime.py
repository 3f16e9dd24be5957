"""The sum of weight x completion."""

import numpy as np

from nifsp.arrays import Whole
from nifsp.objectives.objective import Earliest, Form, JobData, Objective


def value(order: Whole, completions: Whole, data: JobData) -> int:
    total = 0
    for at, job in enumerate(order):
        total += data.weight[job] * completions[at]
    return total


def time_per_weight(times: Whole, weights: Whole) -> Whole:
    """Smith's ratios (1956), as integers long enough to keep their order. Jobs without weight come last."""
    pairs = zip(times.tolist(), weights.tolist(), strict=True)
    return np.array([(time << 128) // weight if weight else 1 << 256 for time, weight in pairs], object)


def lower_bound(data: JobData, earliest: Earliest) -> int:
    """The best of three bounds: heavy jobs at early positions, each job alone, the busiest machine alone."""
    by_position = np.sort(data.weight)[::-1] @ np.maximum.accumulate(earliest.by_position)
    machine = int(data.times.sum(axis=0).argmax())
    before, own, after = (part.sum(axis=1) for part in np.hsplit(data.times, [machine, machine + 1]))
    order = time_per_weight(own, data.weight).argsort()
    on_one_machine = data.weight[order] @ (earliest.start + before.min() + own[order].cumsum() + after[order])
    return int(max(by_position, data.weight @ earliest.by_job, on_one_machine))


OBJECTIVE = Objective(
    "total weighted flowtime",
    value,
    lower_bound,
    temperature_unit=lambda data, _: int(data.weight.sum()) * data.mean_time,
    priority=lambda data: (
        time_per_weight(data.times.sum(axis=1), data.weight).argsort(kind="stable").argsort()
    ),
    reads=("weights",),
    form=Form.SUM,
)
