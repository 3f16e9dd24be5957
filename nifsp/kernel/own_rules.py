"""How the plain kernel calls a user's shop or objective: through an adapter that catches every fault."""

from typing import Any

from nifsp.arrays import Whole, integers
from nifsp.compiled import jit
from nifsp.compiled.adapters import adapter_address, last_of, words_of
from nifsp.compiled.calls import call
from nifsp.compiled.struct import Ints, Struct, StructType
from nifsp.problem.instance import MAX_VALUE
from nifsp.problem.rule_calls import RuleCalls
from nifsp.rules import Rule
from nifsp.rules.data import read_only

FAULT = MAX_VALUE  # in place of a value
ORDER_LENGTH, COMPLETIONS_LENGTH = 1, 3  # their places among the words


class OwnRule(Struct):
    adapter: int  # the address of a function that returns whether all went well
    words: Ints  # the function's arguments
    order: Ints  # in the rule's job numbers
    numbers: Ints
    completions: Ints  # which a shop writes and an objective reads
    horizon: int
    value: int
    turns: int  # counts each call and each return, so it is odd while the rule runs


def new_own_shop(calls: RuleCalls, completions: Whole) -> OwnRule:
    assert calls.shop
    return _own_rule(calls, calls.shop, shop_adapter, calls.times, completions)


def new_own_objective(calls: RuleCalls, completions: Whole) -> OwnRule:
    assert calls.objective
    return _own_rule(calls, calls.objective, objective_adapter, read_only(completions), completions)


def _own_rule(calls: RuleCalls, rule: Rule, adapter_for: Any, second: Whole, completions: Whole) -> OwnRule:
    order = integers(calls.instance.jobs)
    arguments = read_only(order), second, calls.data
    own = OwnRule(
        adapter=adapter_address(rule, arguments, adapter_for, StructType(OwnRule)),
        words=words_of(arguments),
        order=order,
        numbers=calls.numbers,
        completions=completions,
        horizon=calls.instance.horizon,
    )
    vars(own).update(name=rule.name, arguments=arguments)  # the words point into the arguments
    return own


@jit(inline=True)
def ask(rule: OwnRule, order: Ints, length: int) -> int:
    """Call a user's rule on `order`. Returns an objective's value, 0 for a shop, or FAULT."""
    if length == 0:
        return 0
    numbers, renumbered = rule.numbers, rule.order
    for at in range(length):
        renumbered[at] = numbers[order[at]]
    rule.words[ORDER_LENGTH] = length
    rule.turns += 1
    went_well = call(rule.adapter, (rule,))
    rule.turns += 1
    return rule.value if went_well else FAULT


def shop_adapter(shop: Any, unpack: Any) -> Any:
    def adapter(rule: OwnRule) -> int:
        order, times, data = unpack(rule.words)
        try:
            finish = last_of(shop(order, times, data))
            jobs, machines = finish.shape
        except Exception:
            return 0
        if jobs != order.shape[0] or machines != times.shape[1]:
            return 0
        earliest = 0
        for at in range(jobs):
            completion = finish[at, machines - 1]
            if not earliest <= completion <= rule.horizon or completion != int(completion):
                return 0
            rule.completions[at] = earliest = int(completion)
        return 1

    return adapter


def objective_adapter(objective: Any, unpack: Any) -> Any:
    def adapter(rule: OwnRule) -> int:
        rule.words[COMPLETIONS_LENGTH] = rule.words[ORDER_LENGTH]
        order, completions, data = unpack(rule.words)
        try:
            value = objective(order, completions, data) + 0  # fails on None
        except Exception:
            return 0
        rule.value = int(value)
        return 1 if -FAULT < value < FAULT and value == rule.value else 0

    return adapter
