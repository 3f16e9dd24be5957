"""What an objective supplies."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from typing import Any, NamedTuple

from nifsp.arrays import Whole


class Form(Enum):
    """An objective's formula. The fast kernels, beams and trees serve any objective of their form."""

    MAKESPAN = "the last completion"
    SUM = "the sum of weight x max(0, completion - due date)"
    OTHER = "any function of the completions"


class JobData(NamedTuple):
    """The jobs' data. For an objective that does not read them, all due dates are 0 and all weights 1."""

    times: Whole
    due: Whole
    weight: Whole

    @property
    def mean_time(self) -> float:
        return int(self.times.sum()) / self.times.size


class Earliest(NamedTuple):
    """Lower bounds on the completions, under any sequence. No job starts before `start`."""

    by_position: Whole
    by_job: Whole
    start: int


@dataclass(frozen=True)
class Objective:
    """An objective. Its value is a whole number from 0 up, and never falls when a job completes later.

    label: the objective's name in words. `weighted_label` takes its place where the jobs have weights.
    value(order, completions, data): `completions[k]` is that of the job `order[k]`, and `order` may lack
        jobs. The plain kernel compiles it, so it is a loop over `data.due` and `data.weight`.
    lower_bound(data, earliest): no sequence has a lower value.
    temperature_unit(data, free): what a temperature of 10 stands for, if each machine is `free` from then on.
    priority(data): a key for each job, by which `auto` first inserts them. Without it, long jobs go first.
    reads: the keys in `nifsp.problem.fields.FIELDS` on which the value depends.
    join: makes the value of two sets of jobs from their own values.
    is_time: the value has the unit of the times.
    """

    label: str
    value: Callable[[Any, Any, Any], int]
    lower_bound: Callable[[JobData, Earliest], int]
    temperature_unit: Callable[[JobData, Whole], float]
    priority: Callable[[JobData], Whole] | None = None
    reads: tuple[str, ...] = ()
    form: Form = Form.OTHER
    join: Callable[[list[int]], int] = sum
    is_time: bool = True
    weighted_label: str | None = None

    @property
    def is_makespan(self) -> bool:
        return self.form is Form.MAKESPAN

    @property
    def can_be_zero(self) -> bool:
        """Whether an ordinary instance can have the value 0, so that no percentage of the best exists."""
        return "due_dates" in self.reads

    def of(self, order: Whole, completions: Whole, data: JobData) -> int:
        """Compute `value` with Python's integers, which cannot overflow."""
        exact = data._replace(due=data.due.tolist(), weight=data.weight.tolist())
        return self.value(order.tolist(), completions.tolist(), exact)
