"""What a supervisor and its worker send each other."""

from typing import NamedTuple

from experiments.records import Contestant, PackedInstance, Run
from experiments.settings import Limits


class Task(NamedTuple):
    """All that a worker needs for a run, so that it needs no shared files. The reply is an Outcome."""

    contestant: Contestant
    limits: Limits
    instance: PackedInstance
    run: Run | None = None  # None only asks whether the contestant can run here
    target: int | None = None  # a proven optimum, on reaching which the run may stop

    @property
    def size(self) -> int:
        """The task's rough size in bytes."""
        return len(self.instance.times) + len(self.instance.problem)

    @property
    def cpu_limit(self) -> float:
        if self.run is None or self.run.budget_seconds is None:
            return self.limits.untimed
        return self.run.budget_seconds + self.limits.grace


class Watch(NamedTuple):
    """From now on the worker must keep computing, and for no longer than `cpu_limit`."""

    cpu_so_far: float
    cpu_limit: float
    may_wait: bool = False  # as for another worker that compiles the same code


class Unwatch(NamedTuple):
    """The worker is compiling, which is no part of a run."""


class Notice(NamedTuple):
    text: str
