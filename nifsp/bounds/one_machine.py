"""Bounds that keep one machine, and let the others work on any number of jobs at once."""

import numpy as np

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
    """The machine takes the short jobs first, and each job then needs its own remaining time."""
    worked = times.cumsum(axis=1)
    leaving = np.sort(times, axis=0).cumsum(axis=0) + (worked - times).min(axis=0)
    return int((leaving + worked[:, -1:] - worked).sum(axis=0).max())
