"""A lower bound for every shop and objective, which takes milliseconds and needs no compiled code."""

import numpy as np

from nifsp.arrays import Whole
from nifsp.bounds.look_ahead import no_idle_bound
from nifsp.bounds.one_machine import one_machine_completions, one_machine_flowtime
from nifsp.instance import Instance
from nifsp.remainder import Remainder, machines_free
from nifsp.schedule import evaluate
from nifsp.shops import SHOPS

MOST_WEIGHT_LEVELS = 32


def quick_bound(instance: Instance) -> int:
    """No sequence has a lower value, in the instance's own shop and objective."""
    if isinstance(instance, Remainder):
        return _behind_kept_jobs(instance)
    return _least_value(instance, _earliest_completions(instance))


def _earliest_completions(instance: Instance) -> Whole:
    return SHOPS[instance.shop].earliest_completions(instance.times, instance.no_idle)


def _least_value(instance: Instance, earliest: Whole, begin: int = 0) -> int:
    """If no position is complete before `earliest`, and no job starts before `begin`."""
    if instance.objective == "makespan":
        return int(earliest[-1])
    if instance.objective == "flowtime":
        return max(int(earliest.sum()), instance.jobs * begin + one_machine_flowtime(instance.times))
    due, weights = instance.whole_due_dates, instance.whole_weights
    each_alone = np.maximum(begin + instance.times.sum(axis=1), earliest[0])
    return max(int(weights @ (each_alone - due).clip(min=0)), _tardiness_by_position(earliest, due, weights))


def _behind_kept_jobs(remainder: Remainder) -> int:
    """The kept jobs cost at least what they do alone, and the others find the machines taken until then."""
    if remainder.jobs == 1:
        return evaluate(remainder, [0])
    whole, kept, times, free = remainder.whole, remainder.kept, remainder.times, machines_free(remainder)
    of_the_rest = np.maximum(free[0] + _earliest_completions(remainder), one_machine_completions(times, free))
    if len(remainder.no_idle) == remainder.machines:
        of_the_rest[-1] = max(of_the_rest[-1], no_idle_bound(times, free))
    unrestricted = _earliest_completions(whole)
    earliest = np.maximum(unrestricted, np.concatenate((remainder.kept_departures[:, -1], of_the_rest)))
    if remainder.machines - 1 in remainder.no_idle:  # a late end puts off every job before it
        worked = np.concatenate((whole.times[kept, -1], np.sort(times[:, -1]))).cumsum()
        earliest = np.maximum(earliest, earliest[-1] - worked[-1] + worked)

    value, done = _least_value(remainder, earliest[kept.size :], int(free[0])), earliest[: kept.size]
    if whole.objective == "flowtime":
        value += int(done.sum())
    elif whole.objective == "tardiness":
        value += int(whole.whole_weights[kept] @ (done - whole.whole_due_dates[kept]).clip(min=0))
    return max(value, _least_value(whole, earliest))


def _tardiness_by_position(earliest: Whole, due: Whole, weights: Whole) -> int:
    """Without weights, it is least when the earliest due date meets the earliest position (Kim, 1995).

    A weight is a stack of levels. Each level counts the jobs that reach it, as if they came first.
    """
    levels = np.unique(weights[weights > 0])
    levels = levels[:: 1 + len(levels) // MOST_WEIGHT_LEVELS].tolist()
    bound = 0
    for below, level in zip([0, *levels], levels, strict=False):
        rising = np.sort(due[weights >= level])
        bound += (level - below) * int((earliest[: len(rising)] - rising).clip(min=0).sum())
    return bound
