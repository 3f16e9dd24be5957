"""How fast a user's rule is searched: against Python, against a hand-written loop, and with the front reused.

Every search rate is that of IG_ALL from the same complete sequence, and the best of some repeats.
"""

import math
from functools import partial
from unittest.mock import patch

import numpy as np
from numba import njit
from numba.extending import register_jitable

import nifsp
from benchmarks.measure import cpu_seconds, random_instance, verdict
from benchmarks.parts import Scale, run_parts
from benchmarks.running import HERE
from nifsp.compiled import jit
from nifsp.compiled.calls import address_of
from nifsp.compiled.struct import StructType
from nifsp.kernel import plain
from nifsp.kernel.candidate import Candidate, finder_address, try_each_position
from nifsp.problem.rule_calls import RuleCalls

RULES = HERE.parent / "examples" / "my_rules.py"
SIZES = ((50, 10), (100, 20), (200, 20))
SECONDS, REPEATS = 0.15, 5


@register_jitable
def place(shop, order, at, times, data):
    """Move the job at a position to its best one. Returns the makespan, and whether that fell."""
    job, best, lowest, before = order[at], 0, 2**62, 0
    for k in range(at, len(order) - 1):
        order[k] = order[k + 1]
    for position in range(len(order) - 1, -1, -1):
        if position < len(order) - 1:
            order[position + 1] = order[position]
        order[position] = job
        makespan = shop(order, times, data)[-1, -1]
        before = makespan if position == at else before
        if makespan < lowest:
            best, lowest = position, makespan
    for k in range(best):
        order[k] = order[k + 1]
    order[best] = job
    return lowest, lowest < before


@register_jitable
def descend(shop, order, times, data, searches):
    """Returns the makespan, and how many of the searches are left."""
    makespan, improved = 0, True
    while improved:
        improved = False
        for job in np.random.permutation(order):
            if searches <= 0:
                return makespan, 0
            makespan, fell = place(shop, order, np.argmax(order == job), times, data)
            improved, searches = improved or fell, searches - 1
    return makespan, searches


def ig_all(shop, current, times, data, searches):
    """As a researcher would write it. It runs in Python, and compiled without any check."""
    jobs, value = len(current), shop(current, times, data)[-1, -1]
    while searches > 0:
        order = current.copy()
        for length in (jobs, jobs - 1):
            at = np.random.randint(length)
            for k in range(at, length - 1):
                order[k], order[k + 1] = order[k + 1], order[k]
        _, searches = descend(shop, order[:-2], times, data, searches)
        for length in range(jobs - 1, jobs + 1 if searches else 0):
            place(shop, order[:length], length - 1, times, data)
        makespan, searches = descend(shop, order, times, data, searches - 2)
        if np.random.random() < math.exp(min(0, value - makespan) / (0.07 * times.mean())):
            current, value = order, makespan


def our_rate(instance: nifsp.Instance, **budget: float) -> tuple[float, int]:
    start = np.arange(instance.jobs)
    result = nifsp.solve(instance, "ig_all", start=start, **budget)
    return result.work / result.cpu_seconds, result.work


def shop_rule(scale: Scale) -> None:
    by_hand, over_python, over_numba = njit(ig_all), [], []
    print("size      searches/s  over Python  over Numba")
    for jobs, machines in scale.sizes(SIZES):
        lags = {"lag": np.random.default_rng(0).integers(0, 50, jobs)}
        instance = random_instance(jobs, machines).with_problem(shop=f"{RULES}:cooling", data=lags)
        calls, function = RuleCalls(instance), instance.rules[0].function
        arguments = np.arange(jobs), calls.times, calls.data
        compiled = partial(by_hand, njit(function), *arguments)
        compiled(1)
        work = max(1, our_rate(instance, time=scale.factor * SECONDS)[1])
        rates = [
            (our_rate(instance, work=work)[0], work / cpu_seconds(partial(compiled, work)))
            for _ in scale.some(range(REPEATS))
        ]
        ours, numba = map(max, zip(*rates, strict=True))
        few = max(2, work // 300)
        python = max(few / cpu_seconds(partial(ig_all, function, *arguments, few)) for _ in range(2))
        over_python.append(ours / python)
        over_numba.append(ours / numba)
        print(f"{jobs:3} x {machines}  {ours:10,.0f}  {over_python[-1]:11.0f}  {over_numba[-1]:10.2f}")
    verdict("Over Python, at the least", min(over_python), 300, at_least=True)
    verdict("Over Numba without checks, at the least", min(over_numba), 0.85, at_least=True)


@jit
def value_in_full(candidate: plain.Plain) -> int:
    candidate.changed_from = 0
    return plain.value(candidate)


def own_objective(scale: Scale) -> None:
    """Both sides use the general finder, so that only the reuse of the front differs."""
    new_candidate = plain.new_candidate

    def rate(instance: nifsp.Instance, evaluator: object) -> float:
        def changed(instance: nifsp.Instance) -> plain.Plain:
            candidate = new_candidate(instance)
            candidate.evaluator = address_of(evaluator, StructType(plain.Plain))
            candidate.finder = finder_address(try_each_position, StructType(Candidate))
            return candidate

        with patch.object(plain, "new_candidate", changed):
            return max(our_rate(instance, time=scale.factor * SECONDS / 3)[0] for _ in range(3))

    print("Earliness and tardiness: searches a second with the front reused, over those without")
    for shop in ("regular", "blocking", "no-wait", "no-idle"):
        problem = {"shop": shop, "objective": f"{RULES}:early_and_late", "due_factor": 2}
        instances = [random_instance(*size).with_problem(**problem) for size in scale.sizes(SIZES)]
        print(f"{shop:9}", *(f"{rate(one, plain.value) / rate(one, value_in_full):.2f}" for one in instances))


PARTS = shop_rule, own_objective

if __name__ == "__main__":
    run_parts(__doc__, PARTS)
