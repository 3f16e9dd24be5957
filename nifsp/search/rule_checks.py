"""Checks a user's shop and objective before a search, and explains a fault that a search has met."""

from collections.abc import Iterator
from copy import copy
from functools import partial
from itertools import chain
from time import process_time
from typing import Any, NoReturn

import numpy as np

from nifsp.arrays import Whole
from nifsp.compiled.calls import compiled_for
from nifsp.errors import InputError
from nifsp.kernel.own_rules import FAULT
from nifsp.kernel.plain import Plain, new_candidate, value_of
from nifsp.problem.instance import Instance
from nifsp.problem.rule_calls import FaultError, RuleCalls
from nifsp.problem.schedule import completions
from nifsp.rules import Rule

SIZES = (1, 2, 3, 4, 6, 9)
ROUNDS, CHECKING_SECONDS = 10, 0.3  # a slow rule gets fewer rounds
ASKED_AGAIN = "when it is asked again. Draw random numbers only outside the function, and from a seed"

_passed: set[str] = set()  # fingerprints


def check_rules(instance: Instance) -> None:
    """Try a user's rules on small random orders and a full one; in Python first, whose errors are clearer."""
    if instance.fingerprint in _passed:
        return
    calls = RuleCalls(instance)
    for order in _small_orders(instance.jobs):
        calls.checked(partial(_in_python, calls), order)
    for rule in instance.rules:
        if "flat" in rule.reads and "flat" not in calls.data._fields:
            raise InputError(f"{rule.name} uses .flat, whose indexes Numba cannot check. Use .ravel().")
    compare = partial(_compare, calls, new_candidate(instance))
    compiled_for(value_of, Plain(), calls.numbers)
    for order in chain(_small_orders(instance.jobs), [np.arange(instance.jobs)]):
        calls.checked(compare, order)
    _passed.add(instance.fingerprint)


def explain_fault(instance: Instance, order: Whole) -> NoReturn:
    """Raise the error for an order on which a search failed, or found another value than Python does."""
    calls = RuleCalls(instance)
    calls.checked(partial(_compare, calls, new_candidate(instance)), order)
    raise InputError(
        f"{' or '.join(rule.name for rule in instance.rules)} gave two different answers for the same "
        "order. A rule must not draw random numbers, or read an array of np.empty before writing to it."
    )


def _small_orders(jobs: int) -> Iterator[Whole]:
    random, deadline = np.random.RandomState(0), process_time() + CHECKING_SECONDS
    for _ in range(ROUNDS):
        for size in sorted({min(size, jobs) for size in SIZES}):
            yield random.permutation(jobs)[:size]
        if process_time() > deadline:
            return


def _in_python(calls: RuleCalls, order: Whole) -> tuple[Whole, int | None]:
    """The completions, and the value if the objective is the user's."""
    anew = copy(calls)  # each worker of a study runs the file for itself, and all must get the same problem
    anew.shop, anew.objective = (rule and rule.run_anew() for rule in (calls.shop, calls.objective))
    if calls.shop:
        first, again = (np.array(one.starts_and_finishes(order)) for one in (calls, anew))
        _same(calls.shop, "the times", first, again, "at first", ASKED_AGAIN)
    done = first[1, :, -1] if calls.shop else completions(calls.instance, order)
    if not calls.objective:
        return done, None
    value = calls.value(order, done)
    _same(calls.objective, "the value", value, anew.value(order, done), "at first", ASKED_AGAIN)
    return done, value


def _compare(calls: RuleCalls, plain: Plain, order: Whole) -> None:
    done, value = _in_python(calls, order)
    plain.by_position[:], plain.changed_from, plain.faulty_length = -1, 0, 0
    compiled, compiled_done = value_of(plain, order), plain.by_position[: order.size]
    rule = calls.shop if compiled_done[-1] < 0 else calls.objective
    if compiled == FAULT and rule:
        raise FaultError(rule, "It runs in Python, but compiled it raises an error or gives no whole number.")
    if calls.shop:
        _same(calls.shop, "the completions", done, compiled_done, "in Python", "when it is compiled")
    if calls.objective:
        _same(calls.objective, "the value", value, compiled, "in Python", "when it is compiled")


def _same(rule: Rule, what: str, first: Any, second: Any, *when: str) -> None:
    if differing := np.argwhere(np.atleast_1d(first != second)).tolist():
        one, other = (np.atleast_1d(answer)[*differing[0]] for answer in (first, second))
        raise FaultError(rule, f"It gives {one} for {what} {when[0]}, and {other} {when[1]}.")
