"""Johnson's rule (1954), which solves two machines exactly."""

import numpy as np
from numpy.typing import NDArray

from nifsp.errors import InputError
from nifsp.instance import MAX_TIME, Instance


def johnson(instance: Instance) -> tuple[int, ...]:
    """An optimal sequence for one or two machines. Jobs count from 0."""
    if instance.machines > 2:
        raise InputError(f"Johnson's rule takes at most two machines, not {instance.machines}.")
    return tuple(_order(instance.times[:, 0], instance.times[:, -1]).tolist())


def least_delays(times: NDArray[np.int64]) -> NDArray[np.int64]:
    """For each pair of neighbouring machines alone, how soon after the first the second can start."""
    delays = np.empty(times.shape[1] - 1, dtype=np.int64)
    machines = np.ascontiguousarray(times.T)
    for pair in range(delays.size):
        first, second = machines[pair : pair + 2, _order(machines[pair], machines[pair + 1])]
        delays[pair] = ((first - second).cumsum() + second).max()
    return delays


def _order(first: NDArray[np.int64], second: NDArray[np.int64]) -> NDArray[np.intp]:
    """Jobs that are shorter on the first machine, by rising first time; the rest by falling second time."""
    return np.where(first < second, first, 2 * MAX_TIME + 1 - second).argsort(kind="stable")
