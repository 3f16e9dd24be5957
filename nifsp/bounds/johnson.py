"""Johnson's rule (1954), which solves two machines exactly."""

import numpy as np
from numpy.typing import NDArray

from nifsp.arrays import Whole

MOST_AT_ONCE = 2**16  # times to sort, so that a large instance needs no large copies


def johnson_order(first: Whole, second: Whole) -> NDArray[np.intp]:
    return _ranks(first, second).argsort(kind="stable")


def leads(first: Whole, second: Whole) -> Whole:
    """For each position, how long after the first machine the second must start so as not to wait there."""
    lead = (first - second).cumsum(axis=-1, dtype=np.int64)
    lead += second
    return lead


def least_delays(machines: Whole) -> Whole:
    """For each two neighbouring rows of times, the least time between their starts under any sequence."""
    count, jobs = machines.shape
    delays, rows = np.empty(count - 1, np.int64), 1 + MOST_AT_ONCE // jobs
    for start in range(0, count - 1, rows):
        part = machines[start : start + rows + 1]
        first, second = part[:-1], part[1:]
        # Ties do not change the delay, so the fastest sort will do.
        order = _ranks(first, second).argsort() + jobs * np.arange(len(first))[:, None]
        delays[start : start + rows] = leads(first.take(order), second.take(order)).max(axis=1)
    return delays


def _ranks(first: Whole, second: Whole) -> Whole:
    """Sort keys for Johnson's rule.

    Jobs that are shorter on the first machine lead, by rising first time. The rest go by falling second time.
    """
    return np.where(first < second, first, np.iinfo(first.dtype).max - second)
