"""`auto`'s string step, against the same step on lists, with every position priced by simulation."""

from itertools import pairwise

import numpy as np
import pytest

from nifsp.algorithms.auto.strings import REACH, string_step
from nifsp.problem.subproblem import Subproblem
from nifsp.search.state import new_search
from nifsp.search.steps import price
from tests.shops.cases import every_pair, random_instance
from tests.solver.plain import Plain


def predecessors_in(order):
    return {job: before for before, job in pairwise([None, *order])}


def near_changes(predecessors, order):
    changed = [
        at for at, (job, before) in enumerate(predecessors_in(order).items()) if predecessors[job] != before
    ]
    return [job for at, job in enumerate(order) if any(-REACH <= at - one < REACH for one in changed)]


def search_near_changes(plain, predecessors, order):
    while queue := near_changes(predecessors, order):
        predecessors.update(predecessors_in(order))
        for job in plain.shuffled(queue):
            plain.spend(len(order))
            order = plain.retry(order, job)
    return order


def plain_step(plain, current, size, temperature, as_block):
    last, predecessors = len(current) - size, predecessors_in(current)
    start = plain.below(last + 1) if plain.below(4) else last * plain.below(2)
    string, order = current[start : start + size], current[:start] + current[start + size :]
    if as_block:
        order = plain.insert(search_near_changes(plain, predecessors, order), string)
    else:
        for job in plain.shuffled(string):
            order = plain.insert(order, [job])
    order = search_near_changes(plain, predecessors, order)
    return order if plain.accepts(order, current, temperature) else current


@every_pair
@pytest.mark.parametrize("as_block", [False, True])
def test_it_makes_the_moves_of_the_plain_step(shop, objective, as_block):
    instance = random_instance(np.random.default_rng(3), shop, objective, 14, 3)
    search, plain, current = new_search(Subproblem(instance), 1), Plain.on(instance, seed=1), [*range(14)]
    search.current.order[:], search.current.value = current, price(search, np.arange(14), 14)
    for size in (2, 6, 13, 3):
        string_step(search, size, 2.0, as_block)
        current = plain_step(plain, current, size, 2.0, as_block)
        assert (search.current.order.tolist(), search.current.value) == (current, plain.cost(current))
