"""An instance of a permutation flow shop: its times, and the problem that is asked of them."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from decimal import Decimal
from functools import cached_property
from hashlib import sha256
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from nifsp.arrays import Whole, integers
from nifsp.errors import InputError, unknown
from nifsp.objectives import DEFAULT_OBJECTIVE, OBJECTIVES
from nifsp.objectives.objective import JobData, Objective
from nifsp.problem import NameOrFunction, ProblemSettings
from nifsp.problem.fields import (
    FIELDS,
    MAX_TIME,
    NEVER_DUE,
    Number,
    Numbers,
    Scaled,
    due_dates_by_factor,
    unscaled,
)
from nifsp.problem.given_setups import family_names, setups_by_family, setups_by_job
from nifsp.problem.machines import NoIdle, named_machines, settled_shop
from nifsp.problem.own_rules import OWN_SHOP, OwnRules, as_objective
from nifsp.problem.setups import Setups
from nifsp.rules import Rule, short_name
from nifsp.shops import SHOPS
from nifsp.shops.shop import Shop

MAX_JOBS = 20_000
MAX_MACHINES = 1_000
MAX_VALUE = 2**61
CONSTRAINTS = ("setups", *(key for key, one in FIELDS.items() if one.delay))


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Instance:
    """Whole processing times, a row for each job and a column for each machine.

    A time of `t` stands for `t / 10**decimals` in the user's units; `in_units` converts.
    `nifsp.load` builds an instance from a file, or from decimal times. The other keywords are those of
    `with_problem`; without them, the problem is the no-idle makespan.

    Args:
        name, job_names, machine_names: for messages, tables and charts.
        left_out: what its file held that does not count, such as "setups". Every output names it.

    Raises:
        InputError: For a time that is missing, negative, not whole or past a limit, and for names that do
            not match the table.

    Example:
        >>> shop = nifsp.Instance([[3, 3, 2], [4, 1, 3], [2, 3, 3], [2, 2, 3]])
        >>> shop.jobs, shop.machines
        (4, 3)
    """

    times: Whole
    name: str
    job_names: tuple[str, ...] | None
    machine_names: tuple[str, ...] | None
    decimals: int
    left_out: tuple[str, ...]
    shop: str
    no_idle: tuple[int, ...]  # the machines that never pause, from 0
    objective: str
    families: tuple[str, ...] | None  # of each job
    setup_table: Setups | None  # on the scale of `times`. None if all are 0
    _given: Mapping[str, Scaled]  # by the keys of FIELDS
    _own: OwnRules
    # Only from `Subproblem.as_instance`, under `keep_first`: the same jobs, and then the kept ones.
    _whole: "Instance | None"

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
            objective=DEFAULT_OBJECTIVE,
            families=None,
            setup_table=None,
            _given={},
            _own=OwnRules(),
            _whole=None,
        )
        posed = dict(vars(self.with_problem(**problem)))
        vars(self).clear()  # it may have cached a fingerprint of the times before they were scaled
        vars(self).update(posed)

    def with_problem(
        self,
        *,
        shop: NameOrFunction | None = None,
        no_idle: NoIdle | None = None,
        objective: NameOrFunction | None = None,
        due_dates: Numbers | None = None,
        weights: Numbers | None = None,
        due_factor: Number | None = None,
        releases: Numbers | None = None,
        setups: Any = None,
        families: Iterable[object] | None = None,
        family_setups: Any = None,
        without: Iterable[str] | None = None,
        data: Mapping[str, Any] | None = None,
        constants: Mapping[str, Any] | None = None,
        sources: Mapping[str, str] | None = None,
        **more: Numbers | None,
    ) -> "Instance":
        """The same times under another problem. What is not given stays as it is.

        Args:
            shop: "no-idle", "mixed", "regular", "blocking" or "no-wait". Or a rule of your own: a function
                `f(order, times, data)` that returns when each operation finishes, or "FILE.py:NAME".
            no_idle: the machines that never pause, which makes the shop mixed. Integers count from 0. Text
                is as on the command line: "2,kiln" counts from 1, and "first_half" is a pattern.
            objective: "makespan", "flowtime", "tardiness", or another name in `nifsp.problem.OBJECTIVES`.
                Or your own: a function `f(order, completions, data)`, or "FILE.py:NAME".
            due_dates, weights: one for each job, in the user's units. None is no due date, or a weight of 1.
            due_factor: due dates of so many times each job's total time, rounded down.
            releases: for each job, when it may start on the first machine.
            setups: [machine][previous job][job]. The diagonal is the setup before a first job.
            families, family_setups: in place of `setups`, a name for each job, and records with the keys
                "from", "to", "time" and perhaps "machine" (a name, or a number from 1).
            without: "setups", "releases" or both. They are dropped, and named in `left_out`.
            data: by name, durations for your rule: a number or a row for each job, scaled as the times are.
            constants: by name, numbers, lists and tables that your rule gets as they are.
            sources: the text for each "FILE.py:NAME" that is not to be read from disk, as in `problem_data`.

        Returns:
            A new instance. If due dates, releases, setups or data are finer than the times, the times are
            scaled to match.

        Raises:
            InputError: For an unknown name or machine, for due dates that the objective lacks, and where a
                value could pass 2**61.

        Example:
            >>> nifsp.load("ta001").with_problem(no_idle=[1]).shop
            'mixed'
        """
        if strange := sorted(more.keys() - FIELDS.keys()):
            raise TypeError(f"with_problem() got an unexpected keyword argument {strange[0]!r}")
        lists: dict[str, Any] = {"due_dates": due_dates, "weights": weights, "releases": releases, **more}
        given = {
            key: FIELDS[key].checked(values, self.jobs, self.decimals)
            for key, values in lists.items()
            if values is not None
        }
        if due_factor is not None and due_dates is not None:
            raise InputError("Give due dates or a due factor, not both.")
        if self._whole:  # the kept jobs stay in front, with the numbers that they have
            if any(one is not None for one in (setups, families, family_setups, data)):
                raise InputError("Setups and data cannot change while some jobs are kept in front.")
            for key, scaled in given.items():
                free = FIELDS[key].in_units(scaled) or [None] * self.jobs
                kept = (self._whole.field_values[key] or [None] * self._whole.jobs)[self.jobs :]
                lists[key] = [*free, *kept]
            lists.update(shop=shop, no_idle=no_idle, objective=objective, due_factor=due_factor)
            whole = self._whole.with_problem(**lists, without=without, constants=constants, sources=sources)
            return self if whole is self._whole else whole.of_jobs(np.arange(self.jobs))._with(_whole=whole)
        if due_factor is not None:
            given["due_dates"] = Scaled(due_dates_by_factor(due_factor, self.times), self.decimals)
        changes: dict[str, Any] = {"_given": {**self._given, **given}} if given else {}
        own = self._own.with_rules(sources, shop=shop, objective=objective)
        if (own := own.with_data(data, constants, self.jobs, self.decimals)) is not self._own:
            changes["_own"] = own
        changes |= self._new_shop(own.shop or shop, no_idle) | self._new_objective(own.objective or objective)
        changes |= self._new_setups(setups, families, family_setups)
        posed = (self._with(**changes) if changes else self)._without(() if without is None else without)
        return self if posed is self else posed._checked()

    def _new_shop(self, shop: Any, no_idle: NoIdle | None) -> dict[str, Any]:
        if isinstance(shop, Rule):
            if no_idle is not None:
                raise InputError(f"{shop.name} is the shop's whole rule, so it takes no no-idle machines.")
            return {} if shop.name == self.shop else {"shop": shop.name, "no_idle": ()}
        chosen = None
        if no_idle is not None:
            chosen = named_machines(no_idle, self.machines, self.machine_names, self.times_fingerprint)
        elif shop in (None, self.shop):
            return {}
        return dict(zip(("shop", "no_idle"), settled_shop(shop, chosen, self.machines), strict=True))

    def _new_objective(self, objective: Any) -> dict[str, Any]:
        if isinstance(objective, Rule):
            objective = objective.name
        elif objective is not None and (not isinstance(objective, str) or objective not in OBJECTIVES):
            raise unknown("objective", objective, OBJECTIVES)
        return {} if objective in (None, self.objective) else {"objective": objective}

    def _new_setups(self, by_job: Any, families: Iterable[object] | None, by_family: Any) -> dict[str, Any]:
        names = self.families if families is None else family_names(families, self.jobs)
        if by_job is not None and by_family is not None:
            raise InputError("Give setups by job (setups) or by family (family_setups), not both.")
        if by_family is not None:
            table = setups_by_family(by_family, names, self.machines, self.machine_names or (), self.decimals)
        elif by_job is not None:
            table = setups_by_job(by_job, self.jobs, self.machines, self.decimals)
            if not table.by_job:  # a store keeps no names
                names = tuple(str(family + 1) for family in table.family)
        elif names == self.families:
            return {}
        elif self.setup_table and not self.setup_table.by_job:
            raise InputError("Other families need their family_setups too.")
        else:
            return {"families": names}
        counted = ("setups",) if table.by_job else ("setups", "families")
        left_out = tuple(key for key in self.left_out if key not in counted)
        return {"families": names, "setup_table": table if table.times.any() else None, "left_out": left_out}

    def _without(self, constraints: Iterable[str]) -> "Instance":
        keys = constraints.replace(",", " ").split() if isinstance(constraints, str) else list(constraints)
        for key in keys:
            if key not in CONSTRAINTS:
                raise unknown("constraint", key, CONSTRAINTS)
        if not (dropped := [key for key in CONSTRAINTS if key in keys and key in self.fields_in_force]):
            return self
        return self._with(
            setup_table=None if "setups" in dropped else self.setup_table,
            _given={key: one for key, one in self._given.items() if key not in dropped},
            left_out=tuple(dict.fromkeys([*self.left_out, *dropped])),
        )

    def _checked(self) -> "Instance":
        """Checks the problem, and scales the times to the finest field that counts. Values must fit."""
        own = self._own
        if "due_dates" in self.objective_rule.reads and not self.due_dates:
            raise InputError(
                f"{self.objective if own.objective else self.objective.capitalize()} needs due dates, and "
                f"{self.name} has none. Give them with the times, or as a factor "
                "(--due-factor, or due_factor=)."
            )
        if own.shop and self.setup_table:
            raise InputError(
                f"{self.shop} is the shop's whole rule, so the setups of {self.name} cannot go with it. "
                "Leave them out (--without setups), or hand them to the rule as a constant."
            )
        is_ignored = bool(own.shop and "release" not in own.shop.reads)
        if self.releases and is_ignored != ("releases" in self.left_out):
            others = tuple(key for key in self.left_out if key != "releases")
            return self._with(left_out=others + ("releases",) * is_ignored)._checked()
        places = [self._given[key].decimals for key in self._lists_in_force if FIELDS[key].is_time]
        places += [setups.decimals] if (setups := self.setup_table) else []
        places += [one.decimals for one in own.data.values() if self.rules]
        if (finer := max(places, default=0) - self.decimals) > 0:
            return self._with(times=_checked_times(self.times * 10**finer), decimals=max(places))._checked()
        if setups and setups.decimals < self.decimals:
            return self._with(setup_table=setups.with_decimals(self.decimals))._checked()
        if max(self.horizon, self.highest_value, sum(self.job_data.weight.tolist())) > MAX_VALUE:
            raise InputError(
                f"The {self.objective} of {self.name} could pass 2**61, the limit of exact values. "
                "Use a coarser unit, or fewer decimals."
            )
        return self

    def with_name(self, name: str) -> "Instance":
        """The same instance under another name."""
        return self._with(name=name, _whole=self._whole and self._whole.with_name(name))

    def in_whole_units(self) -> "Instance":
        """The same problem as the solver sees it: scaled numbers stand for themselves, and have no names."""
        given = {key: Scaled(self._whole_numbers(key), 0) for key in self._given}
        whole = self._whole and self._whole.in_whole_units()
        setups = self.setup_table and self.setup_table.in_whole_units()
        own = self._own.in_whole_units(self.decimals)
        scaled = self._with(setup_table=setups, _given=given, _own=own, _whole=whole)
        return scaled._with(decimals=0, job_names=None, machine_names=None)

    def of_jobs(self, jobs: Whole) -> "Instance":
        setups = self.setup_table and self.setup_table.of_jobs(jobs)
        return self._with(
            times=_frozen(self.times[jobs]),
            job_names=self.job_names and tuple(self.job_names[job] for job in jobs),
            families=self.families and tuple(self.families[job] for job in jobs),
            setup_table=setups if setups and setups.times.any() else None,
            _given={key: one._replace(whole=one.whole[jobs]) for key, one in self._given.items()},
            _own=self._own.of_jobs(jobs),
            _whole=None,
        )

    def _with_kept_jobs(self, order: Whole) -> tuple["Instance", Whole]:
        """The instance and the order with the kept jobs in front, if there are any."""
        if self._whole:
            return self._whole, np.concatenate((np.arange(self.jobs, self._whole.jobs), order))
        return self, order

    def _with(self, **changes: Any) -> "Instance":
        """A copy with these changes. It drops the cached properties, which may no longer hold."""
        other = object.__new__(Instance)
        vars(other).update({field.name: getattr(self, field.name) for field in fields(self)}, **changes)
        return other

    @property
    def jobs(self) -> int:
        return int(self.times.shape[0])

    @property
    def machines(self) -> int:
        return int(self.times.shape[1])

    @property
    def shop_rule(self) -> Shop:
        return OWN_SHOP if self._own.shop else SHOPS[self.shop]

    @property
    def objective_rule(self) -> Objective:
        return as_objective(self._own.objective) if self._own.objective else OBJECTIVES[self.objective]

    @property
    def rules(self) -> tuple[Rule, ...]:
        """The user's own shop and objective, each with its `name` and `text`. Evaluating runs them."""
        return tuple(rule for rule in (self._own.shop, self._own.objective) if rule)

    @property
    def data(self) -> dict[str, Any]:
        """The rules' data in the user's units, as `with_problem` takes them. A decimal is text."""
        return self._own.data_in_units()

    @property
    def constants(self) -> dict[str, Any]:
        """The rules' constants, as `with_problem` takes them."""
        return {name: one.tolist() for name, one in self._own.constants.items()}

    @cached_property
    def field_values(self) -> dict[str, Any]:
        return {
            key: one.in_units(self._given[key]) if key in self._given else None for key, one in FIELDS.items()
        }

    @property
    def fields_in_force(self) -> list[str]:
        # The fields on which a sequence's value depends: constraints, and what the objective reads.
        return self._lists_in_force + ["setups"] * bool(self.setup_table) + ["rules"] * bool(self.rules)

    @property
    def _lists_in_force(self) -> list[str]:
        reads = FIELDS if self.rules else self.objective_rule.reads
        return [key for key in self._given if (FIELDS[key].delay or key in reads) and self.field_values[key]]

    def _whole_numbers(self, key: str) -> Whole:
        """A field's whole number for each job. A time is on the scale of `times`, rounded down."""
        whole, decimals = self._given.get(key) or (np.full(self.jobs, FIELDS[key].absent(0)), 0)
        if key in self._given and FIELDS[key].is_time:
            finer = decimals - self.decimals
            whole = np.where(
                whole == NEVER_DUE, whole, whole // 10**finer if finer > 0 else whole * 10**-finer
            )
        return _frozen(whole)

    @property
    def due_dates(self) -> tuple[int | Decimal | None, ...] | None:
        """Each job's due date in the user's units, or None for that job. None if no job has one."""
        return self.field_values["due_dates"]

    @property
    def weights(self) -> tuple[int | Decimal, ...] | None:
        """Each job's weight in the user's units. None if all are 1."""
        return self.field_values["weights"]

    @property
    def releases(self) -> tuple[int | Decimal, ...] | None:
        """Each job's release in the user's units. None if all are 0."""
        return self.field_values["releases"]

    @property
    def setups(self) -> list[Any] | None:
        """[machine][previous job][job], in the user's units. None without setups, or if they go by family."""
        table = self.setup_table
        return table.as_table() if table and table.by_job else None

    @property
    def family_setups(self) -> list[dict[str, Any]] | None:
        """The setups by family, as `with_problem` takes them. None without setups, or if by job."""
        table, names = self.setup_table, list(dict.fromkeys(self.families or ()))
        return table.as_records(names) if table and not table.by_job else None

    @cached_property
    def whole_releases(self) -> Whole:
        return self._whole_numbers("releases")

    @cached_property
    def whole_due_dates(self) -> Whole:
        """The due dates on the scale of `times`, rounded down. NEVER_DUE for a job that has none."""
        return self._whole_numbers("due_dates")

    @cached_property
    def whole_weights(self) -> Whole:
        return self._whole_numbers("weights")

    @property
    def weight_decimals(self) -> int:
        return self._given["weights"].decimals if "weights" in self._given else 0

    @cached_property
    def job_data(self) -> JobData:
        reads = self.objective_rule.reads
        due = self.whole_due_dates if "due_dates" in reads else integers(self.jobs)
        return JobData(self.times, due, self.whole_weights if "weights" in reads else integers(self.jobs) + 1)

    @cached_property
    def horizon(self) -> int:
        """A time, in whole units, by which every job is complete under any sequence."""
        if self._own.shop:  # a later completion is refused, so that no value can overflow
            return MAX_VALUE // 2 // max(1, sum(self.job_data.weight.tolist()))
        delays = (delay(self._whole_numbers(key)) for key in self._given if (delay := FIELDS[key].delay))
        setups = self.setup_table.longest_total if self.setup_table else 0
        return int(self.times.sum()) + setups + sum(map(int, delays))

    @property
    def highest_value(self) -> int:
        if self._own.objective:
            return MAX_VALUE
        return self.objective_rule.of(np.arange(self.jobs), np.full(self.jobs, self.horizon), self.job_data)

    @property
    def is_no_idle_makespan(self) -> bool:
        """Whether this is the paper's problem: the no-idle makespan, with no other constraint."""
        return self.shop == "no-idle" and self.objective_rule.is_makespan and not self.fields_in_force

    @property
    def problem_label(self) -> str:
        rule = self.objective_rule
        label = f"{short_name(self.shop)} {(self.weights and rule.weighted_label) or rule.label}"
        in_force = {*self.fields_in_force} - ({*self.left_out} if self._own.shop else set())
        constraints = " and ".join(key for key in CONSTRAINTS if key in in_force)
        return f"{label} with {constraints}" if constraints else label

    def problem_data(self) -> dict[str, Any]:
        """The keywords that set this problem, as JSON data. Empty for the no-idle makespan."""
        if self.rules and self._own.numbers is not None:
            raise InputError(f"A part of {self.name} cannot be stored: its rule may read the other jobs.")
        return self._problem_data({rule.name: rule.text for rule in self.rules})

    def _problem_data(self, sources: dict[str, str]) -> dict[str, Any]:
        if self.is_no_idle_makespan:
            return {}
        data: dict[str, Any] = {"shop": self.shop, "objective": self.objective}
        if self.shop == "mixed":
            data["no_idle"] = list(self.no_idle)
        for key in sorted(self._lists_in_force):
            data[key] = [f"{one:f}" if isinstance(one, Decimal) else one for one in self.field_values[key]]
        if self.setup_table:
            data["setups"] = self.setup_table.packed()
        if sources:
            own = {"sources": sources, "data": self.data, "constants": self.constants}
            data |= {key: one for key, one in own.items() if one}
        return data

    @cached_property
    def times_fingerprint(self) -> str:
        """A hash of the times, without the names. Stored results rely on it, so it must never change."""
        shape = f"{self.jobs} {self.machines} {self.decimals} ".encode()
        return sha256(shape + self.times.astype("<i8").tobytes()).hexdigest()[:32]

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the times and the problem. Like `times_fingerprint`, it must never change."""
        if self.is_no_idle_makespan:
            return self.times_fingerprint
        data = self._problem_data({rule.name: rule.identity for rule in self.rules})
        if self.rules and self._own.numbers is not None:
            data["numbers"] = self._own.numbers.tolist()
        problem = json.dumps(data, sort_keys=True)
        return sha256(f"{self.times_fingerprint} {problem}".encode()).hexdigest()[:32]

    @property
    def value_decimals(self) -> int:
        rule = self.objective_rule
        return self.decimals * rule.is_time + self.weight_decimals * ("weights" in rule.reads)

    def in_units(self, time: int) -> int | Decimal:
        """A time or makespan in the user's units, exactly."""
        return unscaled(time, self.decimals)

    def value_in_units(self, value: int) -> int | Decimal:
        """A value of the objective, or a bound on it, in the user's units, exactly."""
        return unscaled(value, self.value_decimals)

    def __repr__(self) -> str:
        problem = "" if self.is_no_idle_makespan else f", {self.problem_label}"
        return f"Instance({self.name!r}, {self.jobs} jobs, {self.machines} machines{problem})"


def _frozen(numbers: Whole) -> Whole:
    numbers.flags.writeable = False
    return numbers


def check_size(jobs: int, machines: int) -> None:
    if jobs < 1 or machines < 1:
        raise InputError(f"An instance needs at least one job and one machine, not {jobs} and {machines}.")
    if jobs > MAX_JOBS or machines > MAX_MACHINES:
        raise InputError(
            f"{jobs:,} jobs on {machines:,} machines is past the limit "
            f"of {MAX_JOBS:,} jobs and {MAX_MACHINES:,} machines."
        )


def _checked_times(times: ArrayLike) -> Whole:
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
