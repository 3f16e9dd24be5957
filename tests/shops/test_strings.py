"""`auto`'s string step, against the same step on lists, with every position priced by simulation."""

from itertools import pairwise

import numpy as np

from nifsp.algorithms.auto.strings import REACH, string_step
from nifsp.problem.subproblem import Subproblem
from nifsp.search.state import new_search
from nifsp.search.steps import price
from tests.shops.cases import every_pair, random_instance
from tests.solver.plain import Plain


def near_changes(before, order):
    joints = set(pairwise([None, *before]))
    changed = [at for at, joint in enumerate(pairwise([None, *order])) if joint not in joints]
    return [job for at, job in enumerate(order) if any(-REACH <= at - one < REACH for one in changed)]


def plain_step(plain, current, size, temperature):
    last = len(current) - size
    start = plain.below(last + 1) if plain.below(4) else last * plain.below(2)
    before, order = current, current[:start] + current[start + size :]
    for job in plain.shuffled(current[start : start + size]):
        order = plain.insert(order, [job])
    while queue := near_changes(before, order):
        before = order
        for job in plain.shuffled(queue):
            plain.spend(len(order))
            order = plain.retry(order, job)
    return order if plain.accepts(order, current, temperature) else current


@every_pair
def test_it_makes_the_moves_of_the_plain_step(shop, objective):
    instance = random_instance(np.random.default_rng(3), shop, objective, 14, 3)
    search, plain, current = new_search(Subproblem(instance), 1), Plain.on(instance, seed=1), [*range(14)]
    search.current.order[:], search.current.value = current, price(search, np.arange(14), 14)
    for size in (2, 6, 13, 3):
        string_step(search, size, 2.0)
        current = plain_step(plain, current, size, 2.0)
        assert (search.current.order.tolist(), search.current.value) == (current, plain.cost(current))
