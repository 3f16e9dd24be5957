"""Several workers on one search."""

import numpy as np
import pytest

import nifsp
from nifsp.algorithms.auto.any_problem import run_beam
from nifsp.algorithms.auto.guides import ladder_for
from nifsp.beam.any_shop import new_shop_beams
from nifsp.beam.no_idle import beam_search, new_beams
from nifsp.bounds.delays import pairs_of
from nifsp.compiled.threads import Threads
from nifsp.exact import turns
from nifsp.problem.subproblem import Subproblem
from nifsp.search.bidirectional import Stations
from nifsp.search.state import new_search
from nifsp.search.workers import Workers
from tests.reference import enumerated_makespan, simulated_value
from tests.shops.cases import random_instance

PROBLEMS = [
    ("no-idle", "makespan"),
    ("regular", "makespan"),
    ("blocking", "makespan"),
    ("regular", "flowtime"),
]


def shared_beam(instance, worker_count, share):
    """The values that the workers end on, and their work."""
    searches = [new_search(Subproblem(instance), seed=worker) for worker in range(worker_count)]
    if instance.shop == "no-idle":
        beams, run = (
            new_beams(pairs_of(instance.times), share, searches[0].generator, worker_count),
            beam_search,
        )
    else:
        guide = ladder_for(instance)[1]
        beams, run = (
            new_shop_beams(Stations(Subproblem(instance)), share, guide, searches[0].generator, worker_count),
            run_beam,
        )
    with Threads(worker_count) as threads:
        threads.run(lambda worker: run(searches[worker], beams[worker]))
    for search in searches:
        assert sorted(search.candidate.order) == list(range(instance.jobs))
        assert search.candidate.value == simulated_value(instance, search.candidate.order.tolist())
    return min(search.candidate.value for search in searches), [search.meter.work for search in searches]


@pytest.mark.parametrize(("shop", "objective"), PROBLEMS)
def test_three_workers_make_one_wide_beam_with_a_third_of_the_work_each(shop, objective):
    instances = [nifsp.load(f"ta0{number}", shop=shop, objective=objective) for number in range(51, 59)]
    narrow, wide, shared = (
        [shared_beam(instance, *shape) for instance in instances] for shape in ((1, 10), (1, 300), (3, 100))
    )
    narrow_sum, wide_sum, shared_sum = (sum(value for value, _ in runs) for runs in (narrow, wide, shared))
    assert abs(shared_sum - wide_sum) < (narrow_sum - wide_sum) / 3
    for (_, (alone,)), (_, works) in zip(wide, shared, strict=True):
        assert works == pytest.approx([alone / 3] * 3, rel=0.15)


@pytest.mark.parametrize(("shop", "objective"), PROBLEMS)
def test_a_seed_and_a_count_of_work_repeat_a_run_on_several_workers(shop, objective):
    instance = nifsp.load("ruiz_like_50_40_3", shop=shop, objective=objective)
    for work in (700, 9_000, 40_000):
        first, again = (nifsp.solve(instance, work=work, workers=3, seed=work) for _ in range(2))
        assert (first.sequence, first.work, first.lower_bound) == (
            again.sequence,
            again.work,
            again.lower_bound,
        )
        assert work <= first.work <= 3 * work
        assert first.value == simulated_value(instance, first.sequence)


@pytest.mark.parametrize("shop", ["regular", "mixed", "blocking"])
def test_a_shared_tree_finds_the_optimum(shop, monkeypatch):
    monkeypatch.setattr(turns, "SHORTEST_SLICE", 0)
    rng, helped = np.random.default_rng(12), 0
    with Threads(3) as threads:
        for _ in range(8):
            instance = random_instance(rng, shop, "makespan", 7, 9, 99)
            workers = Workers([new_search(Subproblem(instance), seed=0) for _ in range(3)], threads)
            turns.ShopProof(workers, Stations(Subproblem(instance))).advance(10**6)
            optimum = enumerated_makespan(instance)
            assert [search.best.value for search in workers.searches] == [optimum] * 3
            helped += workers.searches[2].meter.work
    assert helped > 8


@pytest.mark.parametrize(
    ("name", "shop", "optimum"), [("ta051", "no-idle", 5364), ("ta014", "regular", 1377)]
)
def test_bound_on_two_workers(name, shop, optimum):
    found = nifsp.bound(name, shop=shop, time=60, workers=2)
    assert found.lower_bound == found.value == optimum


def test_more_workers_than_nodes():
    result = nifsp.solve([[3, 1], [1, 3], [2, 2]], shop="regular", workers=9, work=500, stop_at_bound=False)
    assert result.value == 7
