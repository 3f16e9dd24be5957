"""An instance as pairs of neighbouring machines, the form in which the no-idle bounds see it.

The second machine of a pair starts some *delay* after the first, and the makespan is the sum of the delays
plus the last machine's work. Jobs are fixed from both *ends* of the sequence inwards. At the front (end 0),
a pair's *slack* is the longest time on its first machine that the next job can have without a *rise* of the
delay. At the back (end 1) the two machines swap roles. docs/bounds.md derives this.
"""

from typing import NamedTuple

import numpy as np

from nifsp.arrays import Whole
from nifsp.bounds.johnson import leads, least_delays

CORRELATED = 0.25  # the mean correlation between the times of two machines


class Pairs(NamedTuple):
    """Pairs in two groups: the first `split` are tight at the front, and the rest at the back."""

    times: Whole  # [pair, end, job], in `narrow_type`
    slack: Whole  # [end, pair] while no job is fixed; at the front, that is the least delay
    split: int
    longest: int  # no time is longer
    mean: float  # a typical time, at least 1

    def groups(self) -> tuple["Pairs", "Pairs"]:
        """Each group as a problem of its own."""
        front, back = slice(self.split), slice(self.split, None)
        return (
            self._replace(times=self.times[front], slack=self.slack[:, front].copy()),
            self._replace(times=self.times[back], slack=self.slack[:, back].copy(), split=0),
        )

    def least_delays(self) -> tuple[int, int]:
        """For each group, the sum of its delays if each pair had a sequence of its own."""
        return int(self.slack[0, : self.split].sum()), int(self.slack[0, self.split :].sum())

    def identical_jobs(self) -> list[list[int]]:
        """The jobs in groups, each of which holds jobs with the same times."""
        kinds: dict[bytes, list[int]] = {}
        for job, times in enumerate(np.ascontiguousarray(self.times.transpose(2, 0, 1))):
            kinds.setdefault(times.tobytes(), []).append(job)
        return list(kinds.values())

    def delays(self, order: Whole) -> int:
        """The sum of the delays under one sequence."""
        ordered = self.times.take(order, axis=2)
        return int(np.maximum(leads(ordered[:, 0], ordered[:, 1]).max(axis=1), self.slack[0]).sum())


def pairs_of(times: Whole, free: Whole | None = None) -> Pairs:
    """The instance as pairs of neighbouring machines.

    `free` has the time at which each machine ends the kept jobs. No delay is less than it is after those.
    """
    machines = times.T.astype(narrow_type(times), order="C")
    # A second machine with more work than the first falls behind, so only the first jobs make it wait.
    surplus = -np.diff(times.sum(axis=0))
    order = surplus.argsort(kind="stable")
    delays = least_delays(machines)
    if free is not None:
        delays = np.maximum(delays, np.diff(free))
    return Pairs(
        times=machines[order[:, None] + (0, 1)],
        slack=np.stack((delays[order], (delays - surplus)[order])),
        split=int((surplus < 0).sum()),
        longest=int(machines.max()),
        mean=max(1.0, int(times.sum()) / machines.size),
    )


def follows_jobs(times: Whole) -> bool:
    """Whether a job that is long on one machine tends to be long on the others."""
    if min(times.shape) < 3:
        return False
    centred = times - times.mean(axis=0)
    share = centred.mean(axis=1).var() / max(centred.var(), 1e-9)
    by_chance = 1 / times.shape[1]
    return bool(share > by_chance + CORRELATED * (1 - by_chance))


def narrow_type(times: Whole) -> type[np.signedinteger]:
    """The narrowest type that holds one job's rises summed over the pairs: more of them fit a vector."""
    largest = int(times.max()) * times.shape[1]
    return next(kind for kind in (np.int16, np.int32, np.int64) if largest < np.iinfo(kind).max)
