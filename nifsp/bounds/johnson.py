"""Johnson's rule (1954), which solves two machines exactly."""

import numpy as np
from numpy.typing import NDArray

from nifsp.errors import InputError
from nifsp.instance import Instance

Whole = NDArray[np.int64]


def johnson(instance: Instance) -> tuple[int, ...]:
    """An optimal sequence for one or two machines. Jobs count from 0."""
    if instance.machines > 2:
        raise InputError(f"Johnson's rule takes at most two machines, not {instance.machines}.")
    return tuple(johnson_order(instance.times[:, 0], instance.times[:, -1]).tolist())


def johnson_order(first: Whole, second: Whole) -> NDArray[np.intp]:
    """Jobs that are shorter on the first machine, by rising first time; the rest by falling second time."""
    return np.where(first < second, first, np.iinfo(np.int64).max - second).argsort(kind="stable")


def leads(first: Whole, second: Whole) -> Whole:
    """For each position, how long after the first machine the second must start so as not to wait there."""
    return (first - second).cumsum(axis=-1, dtype=np.int64) + second


def least_delay(first: Whole, second: Whole) -> int:
    """The shortest time between the starts of two machines that any sequence allows."""
    order = johnson_order(first, second)
    return int(leads(first[order], second[order]).max())
