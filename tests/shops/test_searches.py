"""The beams and the trees of `auto`, against brute force and published optima."""

from itertools import permutations

import numpy as np
import pytest

import nifsp
from nifsp.algorithms.auto.guides import ladder_for
from nifsp.beam.any_shop import new_shop_beams
from nifsp.exact.any_shop import new_shop_tree
from nifsp.problem.subproblem import Subproblem
from nifsp.search.bidirectional import Stations, run_searcher
from nifsp.search.meter import UNLIMITED
from nifsp.search.state import new_search
from nifsp.sets.known import known_values
from tests.reference import simulated_value
from tests.shops.cases import random_instance

PUBLISHED = {(row.instance, row.shop, row.objective): row.value for row in known_values() if not row.sequence}


@pytest.mark.parametrize("shop", ["regular", "mixed", "blocking"])
def test_the_tree_alone_finds_the_optimum_in_turns_of_any_length(shop):
    rng = np.random.default_rng(10)
    for longest in (2, 9, 99) * 4:
        instance = random_instance(rng, shop, "makespan", 6, rng.integers(1, 7), longest)
        search, tree = new_search(Subproblem(instance), seed=0), new_shop_tree(Stations(Subproblem(instance)))
        while not run_searcher(search, tree):
            tree.until = search.meter.work + rng.integers(1, 5)
        assert search.best.value == min(simulated_value(instance, order) for order in permutations(range(6)))


@pytest.mark.parametrize("shop", ["regular", "mixed", "blocking", "no-wait"])
def test_a_proof_behind_kept_jobs_is_that_of_brute_force(shop):
    rng = np.random.default_rng(11)
    for longest in (2, 99) * 4:
        instance = random_instance(rng, shop, "makespan", 8, rng.integers(2, 7), longest)
        result = nifsp.solve(instance, work=10**6, start=range(8), keep_first=2)
        optimum = min(simulated_value(instance, (0, 1, *order)) for order in permutations(range(2, 8)))
        assert (result.value, result.lower_bound) == (optimum, optimum)


@pytest.mark.parametrize(
    ("shop", "names"),
    [
        ("regular", ["ta001", "ta005", "ta011", "ta014", "ta031", "ta044", "ta061", "ta075"]),
        ("no-wait", [f"ta{number:03}" for number in range(1, 110, 4)]),
    ],
)
def test_published_optima_are_proven(shop, names):
    for name in names:
        result = nifsp.solve(name, shop=shop, work=10**7)
        assert result.value == result.lower_bound == PUBLISHED[name, shop, "makespan"]


def test_a_tour_search_that_is_cut_short_claims_no_more_than_the_optimum():
    optimum = PUBLISHED["ta052", "no-wait", "makespan"]
    results = [nifsp.solve("ta052", shop="no-wait", work=work) for work in range(60, 400, 20)]
    assert all(result.lower_bound <= optimum <= result.value for result in results)
    assert results[0].lower_bound < results[-1].lower_bound


@pytest.mark.parametrize(
    ("shop", "objective"), [("regular", "makespan"), ("blocking", "makespan"), ("regular", "flowtime")]
)
def test_a_narrow_beam_alone_comes_close_to_the_published_value(shop, objective):
    instance = nifsp.load("ta081", shop=shop, objective=objective)
    search = new_search(Subproblem(instance), seed=0)
    assert search.best.value == UNLIMITED
    assert run_searcher(
        search,
        new_shop_beams(Stations(Subproblem(instance)), 256, ladder_for(instance)[1], search.generator)[0],
    )
    order = search.candidate.order.tolist()
    assert sorted(order) == list(range(100))
    assert simulated_value(instance, order) < 1.025 * PUBLISHED["ta081", shop, objective]
