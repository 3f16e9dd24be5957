"""Bounds that keep one machine, and let the others work on any number of jobs at once."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nifsp.arrays import Whole


def least_before_and_after(times: Whole) -> tuple[Whole, Whole]:
    """For each machine, the least time that a job needs to reach it, and to complete after leaving it."""
    worked = times.cumsum(axis=1)
    return (worked - times).min(axis=0), (worked[:, -1:] - worked).min(axis=0)


def one_machine_completions(times: Whole, free: Whole | None = None) -> Whole:
    """For each position, its earliest completion. The last is Taillard's machine bound (1993).

    `free` has the time from which each machine can be used, if that is not 0.
    """
    before, after = least_before_and_after(times)
    if free is not None:
        before = np.maximum(free, free[0] + before)
    earliest: Whole = (np.sort(times, axis=0).cumsum(axis=0) + before + after).max(axis=1)
    return earliest


def one_machine_flowtime(times: Whole) -> int:
    """A bound on the flowtime: one machine takes short jobs first, and each then needs its remaining time."""
    worked = times.cumsum(axis=1)
    leaving = np.sort(times, axis=0).cumsum(axis=0) + (worked - times).min(axis=0)
    return int((leaving + worked[:, -1:] - worked).sum(axis=0).max())


def with_releases(times: Whole, releases: Whole) -> Whole:
    """Each position's earliest completion with releases, from each job alone.

    The last position's also counts the work of all jobs that reach a machine from some time on.
    """
    earliest = np.sort(releases + times.sum(axis=1))
    arrivals = releases[:, None] + times.cumsum(axis=1) - times
    last_first = np.argsort(-arrivals, axis=0)
    arrivals, own = (np.take_along_axis(table, last_first, axis=0) for table in (arrivals, times))
    earliest[-1] = max(earliest[-1], (arrivals + own.cumsum(axis=0) + least_before_and_after(times)[1]).max())
    return earliest


def with_setups(times: Whole, family: Whole, setups: NDArray[Any]) -> Whole:
    """Each position's earliest completion, if each job but the first has its shortest setup.

    For the last position, the machine must also change to each family once. `setups` is as in `Setups`.
    """
    (before, after), sizes = least_before_and_after(times), np.bincount(family)
    every = np.arange(sizes.size)
    within = setups[every, every].astype(np.int64)
    is_change = (every[:, None] != every)[..., None]
    change = setups[:-1].min(axis=0, where=is_change, initial=setups.max()).astype(np.int64)
    least = np.where(sizes[:, None] > 1, np.minimum(change, within), change)
    worked = np.sort(times + least[family], axis=0).cumsum(axis=0) - least.max(axis=0)
    worked[-1] += (change - least).sum(axis=0) + least.max(axis=0) - change.max(axis=0)
    earliest: Whole = (before + worked + after).max(axis=1)
    return earliest
