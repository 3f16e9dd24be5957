"""Calls a user's shop and objective in Python, and checks what they answer."""

from collections.abc import Callable, Iterable
from itertools import permutations
from math import perm
from numbers import Real
from time import process_time
from typing import Any, TypeVar

import numpy as np

from nifsp.arrays import Whole
from nifsp.errors import InputError
from nifsp.problem.instance import MAX_VALUE, Instance
from nifsp.rules import Rule
from nifsp.rules.data import as_record, read_only
from nifsp.rules.faults import explained
from nifsp.wording import listed

Answer = TypeVar("Answer")

SHRINKING_SECONDS = 2.0
MOST_ORDERS_OF_A_SIZE = 3_000


class FaultError(Exception):
    """What a rule does wrong on one order."""

    def __init__(self, rule: Rule, what: str) -> None:
        super().__init__(rule, what)
        self.rule, self.what = rule, what


class RuleCalls:
    """Calls the rules. Methods take the instance's job numbers; the rules get `OwnRules.numbers`."""

    def __init__(self, instance: Instance) -> None:
        own = instance._own
        self.instance, self.shop, self.objective = instance, own.shop, own.objective
        self.numbers = np.arange(instance.jobs) if own.numbers is None else own.numbers
        by_job = {
            "due": instance.whole_due_dates,
            "weight": instance.whole_weights,
            "release": instance.whole_releases,
            **own.whole_data(instance.decimals),
        }
        self.times = read_only(self._renumbered(instance.times))
        renumbered = {name: self._renumbered(table) for name, table in by_job.items()}
        self.data = as_record({**renumbered, "scale": 10**instance.decimals, **own.constants})

    def _renumbered(self, table: Whole) -> Whole:
        rows = np.zeros((self.numbers.max() + 1, *table.shape[1:]), np.int64)
        rows[self.numbers] = table
        return rows

    def starts_and_finishes(self, order: Whole) -> tuple[Whole, Whole]:
        """The starts and the finishes, each [position, machine], in the user's shop."""
        assert self.shop
        times = self.instance.times[order]
        if not order.size:
            return times, times
        answer = self._call(self.shop, order, self.times)
        is_pair = isinstance(answer, tuple) and len(answer) == 2
        finish = self._table(answer[1] if is_pair else answer, "finish", times.shape)
        start = self._table(answer[0], "start", times.shape) if is_pair else finish - times
        if fault := _impossible(start, finish, self.numbers[order]):
            hint = "" if is_pair else " If the listed times do not hold, return `start, finish`."
            raise FaultError(self.shop, f"{fault}.{hint}")
        return start, finish

    def value(self, order: Whole, completions: Whole) -> int:
        """The order's value under the user's objective."""
        assert self.objective
        value = self._call(self.objective, order, read_only(completions)) if order.size else 0
        is_number = isinstance(value, Real | np.bool_)
        if not (is_number and -MAX_VALUE < value < MAX_VALUE and value == int(value)):
            raise FaultError(
                self.objective, f"It returns {value!s:.60}, and must return one whole number within ±2**61."
            )
        return int(value)

    def _call(self, rule: Rule, order: Whole, second: Whole) -> Any:
        function = rule.function
        try:
            with np.errstate(all="raise", under="ignore"):  # NumPy would go on from a division by 0
                return function(read_only(self.numbers[order]), second, self.data)
        except (Exception, SystemExit) as error:
            hint = ""
            if isinstance(error, AttributeError) and isinstance(error.obj, tuple):
                hint = (
                    f"\n`data` has {', '.join(self.data._fields)}. "
                    "Give it more with --column and --constant, or with data= and constants=."
                )
            raise FaultError(rule, explained(error) + hint) from None

    def _table(self, table: Any, name: str, shape: tuple[int, ...]) -> Whole:
        assert self.shop
        if not isinstance(table, np.ndarray) or table.dtype.kind not in "iuf" or table.shape != shape:
            is_array = isinstance(table, np.ndarray)
            found = f"{table.dtype} of the shape {table.shape}" if is_array else f"{table!r:.60}"
            raise FaultError(
                self.shop,
                f"It returns {found}. `{name}` must be an array of numbers of the shape {shape}: "
                "a row for each job of the order, and a column for each machine.",
            )
        latest = self.instance.horizon
        if (wrong := ~((table >= 0) & (table <= latest) & (table == table.round()))).any():
            at, machine = np.argwhere(wrong)[0]
            raise FaultError(
                self.shop,
                f"{name}[{at}, {machine}] is {table[at, machine]}, "
                f"and must be a whole number from 0 to {latest:.1e}.",
            )
        return table.astype(np.int64)

    def checked(self, call: Callable[[Whole], Answer], order: Whole) -> Answer:
        """`call(order)`. If it finds a fault, an `InputError` names a smallest order that has one."""
        try:
            return call(order)
        except FaultError as first:
            order, fault = _smallest(call, order, first, self.instance.jobs)
        jobs = listed(self.numbers[order], 60)
        raise InputError(f"{fault.rule.name} fails on order = [{jobs}] (jobs count from 0). {fault.what}")


def _impossible(start: Whole, finish: Whole, jobs: Whole) -> str | None:
    """Why a timetable is impossible, or None. An operation that takes no time needs no machine."""
    if (backwards := np.argwhere(start > finish)).size:
        at, machine = backwards[0]
        span = f"from {start[at, machine]} to {finish[at, machine]}"
        return f"Job {jobs[at]} ends on machine {machine} before it starts: it is there {span}"
    if (early := np.argwhere(start < 0)).size:
        at, machine = early[0]
        return f"Job {jobs[at]} starts on machine {machine} at {start[at, machine]}, which is before time 0"
    is_real = start < finish
    free = np.maximum.accumulate(finish * is_real)
    if (clashes := np.argwhere(is_real[1:] & (start[1:] < free[:-1]))).size:
        before, machine = clashes[0]
        other = jobs[(finish * is_real)[: before + 1, machine].argmax()]
        return (
            f"Job {jobs[before + 1]} starts on machine {machine} at {start[before + 1, machine]}, but job "
            f"{other} is there until {free[before, machine]}: a machine takes one job at a time"
        )
    if (overtaken := np.flatnonzero(np.diff(finish[:, -1]) < 0)).size:
        return f"Job {jobs[overtaken[0] + 1]} is complete before job {jobs[overtaken[0]]}: none may overtake"
    return None


def _smallest(
    call: Callable[[Whole], object], order: Whole, fault: FaultError, jobs: int
) -> tuple[Whole, FaultError]:
    """Shrinks a failing order: drops ever shorter stretches, then tries all shorter orders if few."""
    deadline = process_time() + SHRINKING_SECONDS

    def shrinks_to_one_of(orders: Iterable[Any]) -> bool:
        nonlocal order, fault
        for shorter in map(np.array, orders):
            if process_time() > deadline:
                break
            try:
                call(shorter)
            except FaultError as found:
                order, fault = shorter, found
                return True
        return False

    stretch = order.size // 2
    while stretch:
        rests = (np.delete(order, slice(at, at + stretch)) for at in range(0, order.size, stretch))
        stretch = min(stretch, order.size // 2) if shrinks_to_one_of(rests) else stretch // 2
    for size in range(1, order.size):
        if perm(jobs, size) > MOST_ORDERS_OF_A_SIZE or shrinks_to_one_of(permutations(range(jobs), size)):
            break
    return order, fault
