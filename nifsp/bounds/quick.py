"""A lower bound for every shop and objective, which takes milliseconds and needs no compiled code."""

import numpy as np

from nifsp.arrays import Whole
from nifsp.bounds.look_ahead import no_idle_bound
from nifsp.bounds.one_machine import one_machine_completions, with_releases, with_setups
from nifsp.choice import Scope
from nifsp.objectives.objective import Earliest, Form
from nifsp.problem.instance import Instance
from nifsp.problem.schedule import evaluate
from nifsp.problem.subproblem import Subproblem
from nifsp.shops import regular

SCOPE = Scope(Form, fields=("due_dates", "weights", "releases", "setups"))


def quick_bound(instance: Instance) -> int | None:
    """A lower bound on the value, in the instance's own shop and objective. None under a user's rule."""
    return None if instance.rules else subproblem_bound(Subproblem(instance))


def subproblem_bound(subproblem: Subproblem) -> int:
    if not SCOPE.covers(subproblem):
        return 0
    if subproblem.kept.size:
        return _behind_kept_jobs(subproblem)
    return _least_value(subproblem.whole, _earliest_completions(subproblem.whole))


def _earliest_completions(instance: Instance) -> Whole:
    """Each position's earliest completion, counted from the first start and so without the releases."""
    times, setups = instance.times, instance.setup_table
    if not setups:
        return instance.shop_rule.earliest_completions(times, instance.no_idle)
    # A setup fills a pause of a no-idle machine, which can then start sooner. So such a shop's bound fails.
    shop = regular.SHOP if instance.no_idle else instance.shop_rule
    return np.maximum(shop.earliest_completions(times, ()), with_setups(times, setups.family, setups.times))


def _least_value(instance: Instance, by_position: Whole, start: int = 0) -> int:
    releases = instance.whole_releases.clip(min=start)
    if instance.releases:
        shifted = releases.min() + _earliest_completions(instance)
        by_position = np.maximum.reduce([by_position, shifted, with_releases(instance.times, releases)])
    by_job, start = np.maximum(releases + instance.times.sum(axis=1), by_position[0]), int(releases.min())
    return instance.objective_rule.lower_bound(instance.job_data, Earliest(by_position, by_job, start))


def _behind_kept_jobs(subproblem: Subproblem) -> int:
    """A bound behind kept jobs: they cost at least what they do alone, and the others wait for them."""
    whole, rest, kept, free = subproblem.whole, subproblem.rest, subproblem.kept, subproblem.machines_free
    if rest.jobs == 1:
        return evaluate(whole, subproblem.behind_kept([0]))
    of_the_rest = np.maximum(free[0] + _earliest_completions(rest), one_machine_completions(rest.times, free))
    back_to_back = () if whole.setup_table else rest.no_idle
    if len(back_to_back) == rest.machines:
        of_the_rest[-1] = max(of_the_rest[-1], no_idle_bound(rest.times, free))
    restricted = np.concatenate((subproblem.kept_departures[:, -1], of_the_rest))
    earliest = np.maximum(_earliest_completions(whole), restricted)
    if rest.machines - 1 in back_to_back:  # a late end puts off every job before it
        worked = np.concatenate((whole.times[kept, -1], np.sort(rest.times[:, -1]))).cumsum()
        earliest = np.maximum(earliest, earliest[-1] - worked[-1] + worked)

    rule = whole.objective_rule
    for_kept = rule.of(kept, earliest[: kept.size], whole.job_data)
    for_rest = _least_value(rest, earliest[kept.size :], int(free[0]))
    return max(rule.join([for_kept, for_rest]), _least_value(whole, earliest))
