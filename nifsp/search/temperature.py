"""The unit of temperature: the change of value that a temperature of 10 stands for."""

from itertools import pairwise

import numpy as np

from nifsp.arrays import Whole
from nifsp.kernel.own_rules import FAULT
from nifsp.kernel.plain import new_candidate, value_of
from nifsp.objectives.late_jobs import WEIGHTS_IN_A_UNIT
from nifsp.problem.subproblem import Subproblem
from nifsp.rules import is_rule
from nifsp.search.endless import watching_rules
from nifsp.search.rule_checks import explain_fault

SAMPLED_MOVES = 48
MEAN_CHANGES_IN_A_UNIT = 2  # gives 0.4 to 3.6 times the built-in objectives' own units, at 20x5 to 500x20


def temperature_unit(subproblem: Subproblem) -> float:
    rest = subproblem.rest
    if is_rule(rest.objective):
        return _sampled_unit(subproblem)
    return rest.objective_rule.temperature_unit(rest.job_data, subproblem.machines_free)


def _sampled_unit(subproblem: Subproblem) -> float:
    """Estimate the unit from how a user's objective changes when a job of a random order moves at random.

    An objective that counts jobs seldom changes. So its smallest change counts as one late job does.
    """
    plain, random = new_candidate(subproblem.whole), np.random.RandomState(0)

    def value(jobs: Whole) -> int:
        if (found := value_of(plain, order := subproblem.behind_kept(jobs))) == FAULT:
            explain_fault(subproblem.whole, order)
        return found

    values = []
    with watching_rules([plain]):
        for _ in range(SAMPLED_MOVES):
            jobs = random.permutation(subproblem.rest.jobs)
            at, target = random.randint(jobs.size, size=2)
            values += [value(jobs), value(np.insert(np.delete(jobs, at), target, jobs[at]))]
    changes = [abs(after - before) for before, after in pairwise(values)]  # every other one is a move's
    mean, least = sum(changes[::2]) / SAMPLED_MOVES, min(filter(None, changes), default=1)
    return max(MEAN_CHANGES_IN_A_UNIT * mean, WEIGHTS_IN_A_UNIT * least)
