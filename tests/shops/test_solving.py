"""What every pair of shop and objective owes a search: exact kernels, the same algorithms, no false proof."""

import numpy as np
import pytest

import nifsp
from nifsp import Instance, operators
from nifsp.algorithms import ALGORITHMS
from nifsp.problem.subproblem import Subproblem
from nifsp.search.state import new_search
from tests.reference import simulated_value
from tests.shops.cases import SIX_JOBS, every_known_value, every_pair, random_instance, small_cases
from tests.solver.plain import Plain


@every_known_value
def test_known_optima_are_found_and_proven(problem, in_order, optimum):
    instance = SIX_JOBS.with_problem(**problem)
    for result in (nifsp.solve(SIX_JOBS, work=10**6, **problem), nifsp.bound(SIX_JOBS, time=60, **problem)):
        assert (result.value, result.lower_bound, result.proven_optimal) == (optimum, optimum, True)
        assert (result.shop, result.objective) == (instance.shop, instance.objective)
        assert result.value == nifsp.evaluate(instance, result.sequence)
        assert result.makespan == nifsp.makespan(instance, result.sequence)


@every_pair
def test_auto_proves_what_brute_force_finds(shop, objective):
    for instance, optimum in small_cases(shop, objective):
        result = nifsp.solve(instance, work=10**6)
        assert (result.value, result.lower_bound) == (optimum, optimum)
        assert simulated_value(instance, result.sequence) == optimum


@every_pair
def test_a_job_or_block_goes_to_the_last_of_its_best_positions(shop, objective):
    def check(instance, rng, budget):
        order = rng.permutation(instance.jobs).tolist()
        size = rng.integers(1, min(3, instance.jobs) + 1)
        block, rest = order[:size], order[size : size + rng.integers(instance.jobs // 2, instance.jobs + 1)]
        options = [rest[:at] + block + rest[at:] for at in range(len(rest), -1, -1)]
        expected = min(options, key=lambda option: simulated_value(instance, option))
        partial = operators.Solution(budget, rest)
        placed = partial.insert(block)
        assert (placed.sequence, budget.work) == (tuple(expected), 1)
        assert (partial.value, placed.value) == tuple(
            simulated_value(instance, one) for one in (rest, expected)
        )
        assert placed.makespan == simulated_value(instance.with_problem(objective="makespan"), expected)
        return order

    rng = np.random.default_rng(3)
    for seed, longest in enumerate((2, 99, 10**11) * 12):
        instance = random_instance(rng, shop, objective, rng.integers(1, 9), rng.integers(1, 7), longest)
        result = nifsp.solve(instance, check, seed=seed, stop_at_bound=False)
        assert result.value == simulated_value(instance, result.sequence)


@every_pair
def test_the_algorithms_run_as_their_papers_say(shop, objective):
    """Two of them that use every operator, against plain Python that prices by simulation."""
    rng = np.random.default_rng(4)
    for algorithm, longest in (("gvns", 99), ("viia", 3)):
        instance = random_instance(rng, shop, objective, 7, 4, longest)
        plain = Plain.on(instance, seed=1, work=150)
        getattr(plain, algorithm)()
        for kernel in ("vector", "scalar"):
            result = nifsp.solve(instance, algorithm, work=150, seed=1, kernel=kernel, stop_at_bound=False)
            assert (list(result.sequence), result.effort) == (plain.best, plain.effort)


@every_pair
def test_every_algorithm_reports_a_true_value_and_is_repeated_by_its_work(shop, objective):
    instance = random_instance(np.random.default_rng(5), shop, objective, 30, 8)
    for algorithm in ALGORITHMS:
        timed = nifsp.solve(instance, algorithm, time=0.003, seed=2)
        assert timed.lower_bound <= timed.value == timed.trace[-1].value
        assert timed.value == nifsp.evaluate(instance, timed.sequence)
        assert nifsp.solve(instance, algorithm, work=timed.work, seed=2).sequence == timed.sequence


def test_a_start_that_would_take_long_ends_with_its_budget():
    """The remaining jobs follow in the start's own order: for `auto`, the short ones first."""
    times = np.random.default_rng(6).integers(1, 100, (2000, 10))
    instance = Instance(times, shop="regular", objective="flowtime")
    result = nifsp.solve(instance, work=20)
    assert result.cut_in_construction
    assert result.sequence[20:] == tuple(np.argsort(times.sum(axis=1), kind="stable")[20:])
    assert result.value == nifsp.evaluate(instance, result.sequence)

    def late_insertion(instance, rng, budget):
        partial = operators.Solution(budget, [3, 4]).insert(5)
        assert (partial.sequence, partial.value) == ((3, 4, 5), simulated_value(instance, [3, 4, 5]))
        return range(instance.jobs)

    nifsp.solve(instance, late_insertion, work=0)


def test_a_proof_that_the_budget_cuts_short_proves_nothing():
    instance = nifsp.Instance(nifsp.load("ta001").times[:9], shop="blocking", objective="flowtime")
    whole = nifsp.solve(instance, work=10**6)
    cut = nifsp.solve(instance, work=whole.work - 1)
    assert (whole.proven_optimal, cut.proven_optimal) == (True, False)
    assert whole.work > 8 * 7 * 6 * 5 * 4 * 3 * 2


def test_bound_keeps_a_better_sequence_that_it_is_given():
    instance = nifsp.load("ta021").with_problem(shop="blocking")
    good = nifsp.solve(instance, work=20_000)
    bound = nifsp.bound(instance, time=1e-6, sequence=good.sequence)
    assert (bound.value, bound.lower_bound, bound.proven_optimal) == (good.value, good.lower_bound, False)


def test_no_tardiness_ends_the_search_and_a_bound_of_zero_has_no_gap():
    loose = nifsp.solve("ta001", shop="regular", objective="tardiness", due_factor=10, work=10**6)
    assert (loose.value, loose.gap, loose.work) == (0, 0, 20)
    tight = nifsp.solve("ta001", shop="regular", objective="tardiness", due_dates=[1250] * 20, work=1000)
    assert (tight.lower_bound, tight.gap) == (0, float("inf"))


def temperature_unit(instance):
    return new_search(Subproblem(instance), seed=0).temperature_unit


def test_the_temperature_follows_the_objective():
    """The mean time is 5 and the machine bound 16, so the jobs would be 10 and 0 late if they came last."""
    instance = Instance([[2, 4], [4, 10]], due_dates=[6, None], weights=[3, 1])
    units = [
        temperature_unit(instance.with_problem(objective=name))
        for name in ("makespan", "flowtime", "tardiness")
    ]
    assert units == [5, 10, 15]
    assert temperature_unit(instance.with_problem(objective="tardiness", due_factor=9)) == 10

    def count_acceptances(instance, rng, budget):
        assert operators.accepts(budget, rng, 0, temperature=0)
        assert not operators.accepts(budget, rng, 1, temperature=0)
        share = np.mean([operators.accepts(budget, rng, 3, temperature=3) for _ in range(2000)])
        assert share == pytest.approx(np.exp(-1), abs=0.04)
        return [0, 1]

    nifsp.solve(instance, count_acceptances, objective="flowtime")
