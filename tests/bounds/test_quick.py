import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

from nifsp import Instance
from nifsp.bounds.blend import blended_bound
from nifsp.bounds.delays import pairs_of
from nifsp.bounds.johnson import johnson_order, least_delays
from nifsp.bounds.quick import quick_bound
from nifsp.problem.instance import MAX_JOBS, MAX_TIME
from nifsp.sets.generated import taillard, uniform_times
from tests.bounds.cases import KINDS, solved_cases
from tests.reference import brute_force_optimum, simulated_makespan


def johnson(instance):
    return tuple(johnson_order(instance.times[:, 0], instance.times[:, -1]).tolist())


@pytest.mark.parametrize("kind", KINDS)
def test_the_cases_optima_are_those_of_the_plain_brute_force(kind):
    for instance, optimum in solved_cases(kind)[:25]:
        if instance.jobs <= 5:
            assert optimum == brute_force_optimum(instance.times)


@pytest.mark.parametrize("kind", KINDS)
def test_never_above_the_optimum_and_exact_where_it_can_try_everything(kind):
    """Three jobs make a tree of 15 nodes, fewer than the look-ahead takes."""
    for instance, optimum in solved_cases(kind):
        bound = quick_bound(instance)
        assert type(bound) is int
        assert bound <= optimum
        if instance.machines <= 2 or instance.jobs <= 3:
            assert bound == optimum


@pytest.mark.parametrize("kind", KINDS)
def test_johnsons_rule_is_optimal_up_to_two_machines(kind):
    for instance, optimum in solved_cases(kind):
        if instance.machines <= 2:
            assert simulated_makespan(instance.times, johnson(instance)) == optimum


def test_johnsons_rule_by_hand():
    """Jobs 2 and 0 are shorter on the first machine (1, 3); the others fall on the second (6, 5, 2)."""
    instance = Instance([[3, 6], [5, 2], [1, 2], [6, 6], [7, 5]])
    assert johnson(instance) == (2, 0, 3, 4, 1)
    assert quick_bound(instance) == 24


def test_the_blend_sees_that_pairs_want_opposite_orders():
    """Each pair alone has a delay of 19: the right short job goes first and the other one last.

    But a short job before the long one saves 1 on one pair and adds 1 on the other, so they sum to 40.
    """
    pairs = pairs_of(np.array([[20, 20, 20], [1, 2, 1], [2, 1, 2]]))
    assert pairs.least_delays() == (0, 38)
    assert blended_bound(pairs, 1) == 40


@pytest.mark.parametrize(("name", "optimum"), [("ta001", 1380), ("ta031", 3014), ("ta061", 5833)])
def test_reaches_the_best_known_makespan_on_five_machines(name, optimum):
    (recipe,) = (recipe for recipe in taillard() if recipe.name == name)
    assert quick_bound(recipe.build()) == optimum


def test_the_largest_times_do_not_overflow():
    """With equal times every sequence takes jobs + machines - 1 of them."""
    instance = Instance(np.full((MAX_JOBS, 100), MAX_TIME))
    assert quick_bound(instance) == (MAX_JOBS + 99) * MAX_TIME


def test_memory_is_linear():
    instance = Instance(uniform_times(10_000, 100, seed=1))
    tracemalloc.start()
    quick_bound(instance)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 4 * instance.times.nbytes


def test_does_not_load_numba():
    code = "import sys, nifsp.bounds.quick; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_least_delays_are_the_same_across_blocks():
    times = uniform_times(5000, 30, seed=4)
    pairs = [Instance(times[:, first : first + 2]) for first in range(29)]
    expected = [simulated_makespan(p.times.tolist(), johnson(p)) - p.times[:, 1].sum() for p in pairs]
    assert least_delays(times.T).tolist() == expected
