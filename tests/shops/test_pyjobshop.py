"""Each shop's optima, against a constraint solver that knows only the shops' rules."""

import numpy as np
import pytest

import nifsp
from nifsp.shops import SHOPS
from tests.shops.cases import random_instance

pyjobshop = pytest.importorskip("pyjobshop")


def optimum_by_pyjobshop(instance):
    from benchmarks.constraint_solver import solved

    result = solved(instance, seconds=120)
    assert result.status == pyjobshop.SolveStatus.OPTIMAL
    return result.objective


@pytest.mark.parametrize("objective", ["makespan", "flowtime", "tardiness"])
@pytest.mark.parametrize("shop", SHOPS)
def test_the_proven_optimum_is_pyjobshops(shop, objective):
    rng = np.random.default_rng(12)
    for jobs, machines in ((3, 5), (4, 3), (4, 4)):
        drawn = random_instance(rng, shop, objective, jobs, machines, longest=20)
        due_dates, weights = rng.integers(20, 70, jobs), rng.integers(2, 6, jobs)
        instance = drawn.with_problem(due_dates=due_dates, weights=weights)
        found = nifsp.bound(instance, time=60)
        assert found.lower_bound == found.value == optimum_by_pyjobshop(instance)
