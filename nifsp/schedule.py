"""The makespan and the timetable of a given sequence."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nifsp.errors import InputError
from nifsp.instance import Instance


@dataclass(frozen=True, eq=False)
class Timetable:
    """`start[job, machine]` and `finish[job, machine]`, indexed like `Instance.times`."""

    sequence: tuple[int, ...]
    start: NDArray[np.int64]
    finish: NDArray[np.int64]

    @property
    def machine_starts(self) -> NDArray[np.int64]:
        return self.start[self.sequence[0]]

    @property
    def makespan(self) -> int:
        return int(self.finish[self.sequence[-1], -1])


def timetable(instance: Instance, sequence: ArrayLike) -> Timetable:
    """The earliest schedule in which no machine pauses. Jobs count from 0."""
    order = checked_sequence(sequence, instance.jobs)
    times = instance.times[order]
    done = times.cumsum(axis=0)
    # A machine waits just long enough never to reach a job before the previous machine has finished it.
    delays = (done[:, :-1] - (done - times)[:, 1:]).max(axis=0)
    finish = np.empty_like(done)
    finish[order] = done + np.concatenate(([0], delays.cumsum()))
    return Timetable(tuple(order.tolist()), finish - instance.times, finish)


def makespan(instance: Instance, sequence: ArrayLike) -> int:
    """When the last job leaves the last machine. Jobs count from 0."""
    return timetable(instance, sequence).makespan


def checked_sequence(sequence: ArrayLike, jobs: int, first: int = 0) -> NDArray[np.int64]:
    """`sequence`, whose jobs count from `first`, as a permutation that counts from 0."""
    try:
        order = np.asarray(sequence)
    except ValueError:
        order = np.asarray(None)
    if order.ndim != 1 or (order.size and order.dtype.kind not in "iu"):
        raise InputError(f"A sequence is a list of whole job numbers, not {sequence!r:.80}.")
    inside = (order >= first) & (order < first + jobs)
    counts = np.bincount(order[inside].astype(np.int64) - first, minlength=jobs)
    faults = [
        f"{label}: {_some(culprits)}"
        for label, culprits in (
            (f"not among the jobs {first} to {first + jobs - 1}", order[~inside]),
            ("repeated", np.flatnonzero(counts > 1) + first),
            ("missing", np.flatnonzero(counts == 0) + first),
        )
        if culprits.size
    ]
    if faults:
        raise InputError(f"A sequence holds each job once; {'; '.join(faults)}.")
    return order.astype(np.int64) - first


def _some(jobs: NDArray[np.int64], shown: int = 8) -> str:
    rest = f" and {jobs.size - shown} more" if jobs.size > shown else ""
    return ", ".join(map(str, jobs[:shown])) + rest
