"""An instance of a permutation flow shop: its times, and the problem that is asked of them."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, fields
from decimal import Decimal
from functools import cached_property
from hashlib import sha256
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nifsp.errors import InputError, unknown
from nifsp.problem import NEVER_DUE, OBJECTIVES, ProblemSettings
from nifsp.problem.due_dates import Number, Numbers, due_dates_by_factor, scaled_due_dates, scaled_weights
from nifsp.problem.machines import NoIdle, named_machines, settled_shop

MAX_JOBS = 20_000
MAX_MACHINES = 1_000
MAX_TIME = 10**11  # keeps any makespan below 2**63, with room for the kernel's sums
MAX_VALUE = 2**61


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Instance:
    """Whole processing times, a row for each job and a column for each machine.

    A time of `t` stands for `t / 10**decimals` in the user's units; `in_units` converts.
    `nifsp.load` builds an instance from a file, or from decimal times. The other keywords are those of
    `with_problem`; without them, the problem is the no-idle makespan.

    Args:
        name, job_names, machine_names: for messages, tables and charts.
        left_out: what its file held that is not modelled, such as "setups". Every output names it.

    Raises:
        InputError: For a time that is missing, negative, not whole or past a limit, and for names that do
            not match the table.

    Example:
        >>> shop = nifsp.Instance([[3, 3, 2], [4, 1, 3], [2, 3, 3], [2, 2, 3]])
        >>> shop.jobs, shop.machines
        (4, 3)
    """

    times: NDArray[np.int64]
    name: str
    job_names: tuple[str, ...] | None
    machine_names: tuple[str, ...] | None
    decimals: int
    left_out: tuple[str, ...]
    shop: str
    no_idle: tuple[int, ...]  # the machines that never pause, from 0
    objective: str
    whole_weights: NDArray[np.int64]
    weight_decimals: int
    _scaled_due_dates: NDArray[np.int64]
    _due_decimals: int  # more than `decimals` only where the objective is not tardiness

    def __init__(
        self,
        times: ArrayLike,
        name: str = "instance",
        *,
        job_names: Sequence[str] | None = None,
        machine_names: Sequence[str] | None = None,
        decimals: int = 0,
        left_out: Sequence[str] = (),
        **problem: Unpack[ProblemSettings],
    ) -> None:
        checked = _checked_times(times)
        if not isinstance(decimals, int) or decimals < 0:
            raise InputError(f"decimals must be a whole number from 0 up, not {decimals!r}.")
        vars(self).update(
            times=checked,
            name=name,
            job_names=_checked_names(job_names, checked.shape[0], "job"),
            machine_names=_checked_names(machine_names, checked.shape[1], "machine"),
            decimals=decimals,
            left_out=tuple(left_out),
            shop="no-idle",
            no_idle=tuple(range(checked.shape[1])),
            objective="makespan",
            whole_weights=_frozen(np.ones(len(checked), np.int64)),
            weight_decimals=0,
            _scaled_due_dates=np.full(len(checked), NEVER_DUE),
            _due_decimals=decimals,
        )
        posed = dict(vars(self.with_problem(**problem)))
        vars(self).clear()  # it may have cached a fingerprint of the times before they were scaled
        vars(self).update(posed)

    def with_problem(
        self,
        *,
        shop: str | None = None,
        no_idle: NoIdle | None = None,
        objective: str | None = None,
        due_dates: Numbers | None = None,
        weights: Numbers | None = None,
        due_factor: Number | None = None,
    ) -> "Instance":
        """The same times under another problem. What is not given stays as it is.

        Args:
            shop: "no-idle", "mixed", "regular", "blocking" or "no-wait".
            no_idle: the machines that never pause, which makes the shop mixed. Integers count from 0. Text
                is as on the command line: "2,kiln" counts from 1, and "first_half" is a pattern.
            objective: "makespan", "flowtime" or "tardiness".
            due_dates, weights: one for each job, in the user's units. None is no due date, or a weight of 1.
            due_factor: due dates of so many times each job's total time, rounded down.

        Returns:
            A new instance. If due dates are finer than the times, the times are scaled to match.

        Raises:
            InputError: For an unknown name or machine, for tardiness without due dates, and where a value
                could pass 2**61.

        Example:
            >>> nifsp.load("ta001").with_problem(no_idle=[1]).shop
            'mixed'
        """
        changes: dict[str, Any] = {}
        if no_idle is not None:
            chosen = named_machines(no_idle, self.machines, self.machine_names, self.times_fingerprint)
            changes["shop"], changes["no_idle"] = settled_shop(shop, chosen, self.machines)
        elif shop not in (None, self.shop):
            changes["shop"], changes["no_idle"] = settled_shop(shop, None, self.machines)
        if objective not in (None, self.objective):
            if not isinstance(objective, str) or objective not in OBJECTIVES:
                raise unknown("objective", objective, OBJECTIVES)
            changes["objective"] = objective
        if due_dates is not None and due_factor is not None:
            raise InputError("Give due dates or a due factor, not both.")
        if due_dates is not None:
            scaled, places = scaled_due_dates(due_dates, self.jobs, self.decimals)
            changes.update(_scaled_due_dates=scaled, _due_decimals=places)
        if due_factor is not None:
            scaled = due_dates_by_factor(due_factor, self.times)
            changes.update(_scaled_due_dates=scaled, _due_decimals=self.decimals)
        if weights is not None:
            whole, changes["weight_decimals"] = scaled_weights(weights, self.jobs)
            changes["whole_weights"] = _frozen(whole)
        if not changes:
            return self
        changed = self._with(**changes)
        if changed.objective == "tardiness" and (finer := changed._due_decimals - self.decimals):
            changed = changed._with(
                times=_checked_times(self.times * 10**finer), decimals=changed._due_decimals
            )
        _check_objective(changed)
        return changed

    def with_name(self, name: str) -> "Instance":
        """The same instance under another name."""
        return self._with(name=name)

    def in_whole_units(self) -> "Instance":
        """The same problem as the solver sees it: scaled numbers stand for themselves, and have no names."""
        return self._with(
            decimals=0,
            weight_decimals=0,
            _scaled_due_dates=self.whole_due_dates,
            _due_decimals=0,
            job_names=None,
            machine_names=None,
        )

    def _with(self, **changes: Any) -> "Instance":
        """Without what was cached, which may no longer hold."""
        other = object.__new__(Instance)
        vars(other).update({field.name: getattr(self, field.name) for field in fields(self)}, **changes)
        return other

    @property
    def jobs(self) -> int:
        return int(self.times.shape[0])

    @property
    def machines(self) -> int:
        return int(self.times.shape[1])

    @cached_property
    def due_dates(self) -> tuple[int | Decimal | None, ...] | None:
        """In the user's units, with None for a job that has none. None if no job has one."""
        scaled = self._scaled_due_dates.tolist()
        if min(scaled) == NEVER_DUE:
            return None
        return tuple(None if due == NEVER_DUE else _unscaled(due, self._due_decimals) for due in scaled)

    @cached_property
    def whole_due_dates(self) -> NDArray[np.int64]:
        """On the scale of `times`, rounded down. NEVER_DUE for a job that has none."""
        scaled, finer = self._scaled_due_dates, self._due_decimals - self.decimals
        return _frozen(np.where(scaled == NEVER_DUE, scaled, scaled // 10**finer))

    @cached_property
    def weights(self) -> tuple[int | Decimal, ...] | None:
        """In the user's units. None if all are 1."""
        if (self.whole_weights == 10**self.weight_decimals).all():
            return None
        return tuple(_unscaled(weight, self.weight_decimals) for weight in self.whole_weights.tolist())

    @property
    def is_no_idle_makespan(self) -> bool:
        return self.shop == "no-idle" and self.objective == "makespan"

    @property
    def problem_label(self) -> str:
        weighted = self.objective == "tardiness" and self.weights
        return f"{self.shop} {'total weighted tardiness' if weighted else OBJECTIVES[self.objective]}"

    def problem_data(self) -> dict[str, Any]:
        """The keywords that set this problem, as JSON data. Empty for the no-idle makespan."""
        if self.is_no_idle_makespan:
            return {}
        data: dict[str, Any] = {"shop": self.shop, "objective": self.objective}
        if self.shop == "mixed":
            data["no_idle"] = list(self.no_idle)
        if self.objective == "tardiness":
            for key, numbers in (("due_dates", self.due_dates), ("weights", self.weights)):
                if numbers:
                    data[key] = [f"{one:f}" if isinstance(one, Decimal) else one for one in numbers]
        return data

    @cached_property
    def times_fingerprint(self) -> str:
        """Identifies the times, whatever the names. Stored results rely on it, so it never changes."""
        shape = f"{self.jobs} {self.machines} {self.decimals} ".encode()
        return sha256(shape + self.times.astype("<i8").tobytes()).hexdigest()[:32]

    @cached_property
    def fingerprint(self) -> str:
        """Identifies the times with their problem, and never changes either."""
        if self.is_no_idle_makespan:
            return self.times_fingerprint
        problem = json.dumps(self.problem_data(), sort_keys=True)
        return sha256(f"{self.times_fingerprint} {problem}".encode()).hexdigest()[:32]

    @property
    def value_decimals(self) -> int:
        return self.decimals + (self.weight_decimals if self.objective == "tardiness" else 0)

    def in_units(self, time: int) -> int | Decimal:
        """A time or makespan in the user's units, exactly."""
        return _unscaled(time, self.decimals)

    def value_in_units(self, value: int) -> int | Decimal:
        """A value of the objective, or a bound on it, in the user's units, exactly."""
        return _unscaled(value, self.value_decimals)

    def __repr__(self) -> str:
        problem = "" if self.is_no_idle_makespan else f", {self.problem_label}"
        return f"Instance({self.name!r}, {self.jobs} jobs, {self.machines} machines{problem})"


def _unscaled(whole: int, decimals: int) -> int | Decimal:
    return Decimal(int(whole)).scaleb(-decimals) if decimals else int(whole)


def _frozen(numbers: NDArray[np.int64]) -> NDArray[np.int64]:
    numbers.flags.writeable = False
    return numbers


def _check_objective(instance: Instance) -> None:
    if instance.objective == "makespan":
        return
    latest = int(instance.times.sum())  # no job completes later, in any shop
    highest = instance.jobs * latest
    if instance.objective == "tardiness":
        if instance.due_dates is None:
            raise InputError(
                f"Tardiness needs due dates, and {instance.name} has none. "
                "Give them with the times, or as a factor (--due-factor, or due_factor=)."
            )
        terms = zip(instance.whole_weights.tolist(), instance.whole_due_dates.tolist(), strict=True)
        highest = sum(weight * max(1, latest - due) for weight, due in terms)
    if highest > MAX_VALUE:
        raise InputError(
            f"The {instance.objective} of {instance.name} could pass 2**61, the limit of exact values. "
            "Use a coarser unit, or fewer decimals."
        )


def check_size(jobs: int, machines: int) -> None:
    if jobs < 1 or machines < 1:
        raise InputError(f"An instance needs at least one job and one machine, not {jobs} and {machines}.")
    if jobs > MAX_JOBS or machines > MAX_MACHINES:
        raise InputError(
            f"{jobs:,} jobs on {machines:,} machines is past the limit "
            f"of {MAX_JOBS:,} jobs and {MAX_MACHINES:,} machines."
        )


def _checked_times(times: ArrayLike) -> NDArray[np.int64]:
    try:
        table = np.asarray(times)
        if table.dtype.kind == "O":
            table = table.astype(float)
    except (TypeError, ValueError) as error:
        raise InputError("Times must be numbers, with equally many in every row.") from error
    if table.ndim != 2 or table.dtype.kind not in "iuf":
        raise InputError("Times must be a table of numbers: a row for each job, a column for each machine.")
    check_size(*table.shape)
    for wrong, cause in (
        (table != table, "is missing"),
        (table < 0, "is negative"),
        (table > MAX_TIME, f"is past the limit of {MAX_TIME:,}"),
        (table != np.round(table), "is not whole (nifsp.load scales decimal times)"),
    ):
        if wrong.any():
            job, machine = np.argwhere(wrong)[0]
            raise InputError(
                f"The time of job {job + 1} on machine {machine + 1}, {table[job, machine]}, {cause}."
            )
    return _frozen(np.array(table, dtype=np.int64, order="C"))


def _checked_names(names: Sequence[str] | None, count: int, kind: str) -> tuple[str, ...] | None:
    if names is None:
        return None
    if len(names) != count:
        raise InputError(f"There are {len(names)} {kind} names for {count} {kind}s.")
    return tuple(str(name) for name in names)
