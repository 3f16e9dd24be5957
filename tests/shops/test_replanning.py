"""`start` and `keep_first` in every pair, against brute force and against the simulation."""

import pickle
from itertools import permutations

import numpy as np
import pytest

import nifsp
from nifsp import InputError, Instance, operators
from nifsp.algorithms import ALGORITHMS
from nifsp.kernel.no_idle.vector import choose_layout
from tests.reference import simulated_makespan, simulated_value
from tests.shops.cases import SIX_JOBS, every_pair, random_instance


def best_insertion(instance, order, block, kept):
    options = [order[:at] + block + order[at:] for at in range(len(order), kept - 1, -1)]
    return min(options, key=lambda option: simulated_value(instance, option))


@every_pair
def test_bounds_and_proofs_are_those_of_the_restricted_problem(shop, objective):
    rng = np.random.default_rng(7)
    for longest in (2, 99, 10**11) * 6:
        instance = random_instance(rng, shop, objective, rng.integers(1, 7), rng.integers(1, 6), longest)
        order = tuple(rng.permutation(instance.jobs).tolist())
        kept = int(rng.integers(max(1, instance.jobs - 4), instance.jobs + 1))
        optimum = min(simulated_value(instance, order[:kept] + rest) for rest in permutations(order[kept:]))
        plan = {"start": order[: rng.integers(kept, instance.jobs + 1)], "keep_first": kept}

        assert nifsp.solve(instance, "neh", **plan).lower_bound <= optimum
        for found in (nifsp.solve(instance, work=10**6, **plan), nifsp.bound(instance, time=60, **plan)):
            assert (found.value, found.lower_bound, found.keep_first) == (optimum, optimum, kept)
            assert found.sequence[:kept] == order[:kept]
            assert simulated_value(instance, found.sequence) == optimum
            assert found.makespan == nifsp.makespan(instance, found.sequence)


@every_pair
def test_new_jobs_go_to_their_best_positions_behind_the_kept_ones(shop, objective):
    rng = np.random.default_rng(8)
    for longest, kept in ((2, 3), (99, 0), (99, 1), (10**11, 5)):
        instance = random_instance(rng, shop, objective, 8, 4, longest)
        expected = start = rng.permutation(8).tolist()[:5]
        for job in sorted({*range(8)} - {*start}, key=lambda job: (-instance.times[job].sum(), job)):
            expected = best_insertion(instance, expected, [job], kept)
        for kernel in ("vector", "scalar"):
            result = nifsp.solve(instance, "neh", start=start, keep_first=kept, kernel=kernel)
            assert (list(result.sequence), result.work) == (expected, 3)


@every_pair
def test_no_algorithm_returns_a_worse_plan_or_moves_a_kept_job(shop, objective):
    instance = random_instance(np.random.default_rng(9), shop, objective, 25, 6)
    good = nifsp.solve(instance, work=3000)
    for algorithm in ALGORITHMS:
        for kept, work in ((0, 0), (0, 200), (7, 200)):
            result = nifsp.solve(instance, algorithm, start=good.sequence, keep_first=kept, work=work)
            assert result.trace[0][1:] == (0, good.value)
            assert result.value == nifsp.evaluate(instance, result.sequence)
            assert result.value < good.value or result.sequence == good.sequence
            assert result.sequence[:kept] == good.sequence[:kept]


@pytest.mark.parametrize(
    ("jobs", "machines", "longest", "kept"), [(170, 12, 99, 9), (60, 5, 3, 40), (40, 9, 700, 16)], ids=str
)
def test_the_vector_kernel_runs_like_the_general_one_behind_kept_jobs(jobs, machines, longest, kept):
    """Long enough for the scan to skip chunks. In the last case, blocks are too long for the lanes."""
    instance = Instance(np.random.default_rng(10).integers(0, longest + 1, (jobs, machines)))
    assert (choose_layout(instance).longest_block < 9) == (longest == 700)
    settings = {"start": range(jobs), "keep_first": kept, "work": 6000, "parameters": {"b_max": 12}}
    vector, scalar = (
        nifsp.solve(instance, "vbih", kernel=kernel, stop_at_bound=False, **settings)
        for kernel in ("vector", "scalar")
    )
    assert vector.sequence == scalar.sequence
    assert [step[1:] for step in vector.trace] == [step[1:] for step in scalar.trace]
    assert vector.value == simulated_makespan(instance.times, vector.sequence) < vector.trace[0].value


def test_keeping_the_front_of_an_optimal_sequence_keeps_the_optimum_and_a_poor_front_is_proven_poor():
    best = nifsp.bound("ta021", time=60)
    kept = nifsp.bound("ta021", time=60, start=best.sequence[:4], keep_first=4)
    poor = nifsp.bound("ta021", time=60, sequence=range(20), keep_first=4)
    assert (kept.lower_bound, kept.value) == (best.value, best.value)
    assert poor.lower_bound == poor.value > best.value


def test_the_quick_bound_counts_what_the_kept_jobs_cost():
    """The long job is done at 100, so the others are at 101 and 102. With it last, the sum is 105."""
    instance = Instance([[1], [100], [1]], shop="regular", objective="flowtime")
    assert nifsp.solve(instance, "neh", start=[1], keep_first=1).lower_bound == 303


@every_pair
def test_a_function_orders_the_other_jobs_and_sees_whole_values(shop, objective):
    whole = random_instance(np.random.default_rng(11), shop, objective, 6, 3)

    def function(instance, rng, budget):
        assert instance.times.tolist() == whole.times[[0, 2, 3, 5]].tolist()
        assert budget.start.sequence == (3, 0)
        assert budget.start.value == simulated_value(whole, [4, 1, 5, 0])
        assert operators.Solution(budget).value == simulated_value(whole, [4, 1])
        placed = budget.start.insert([2, 1])
        assert placed.value == nifsp.evaluate(instance, placed.sequence)
        assert placed.makespan == nifsp.makespan(instance, placed.sequence)
        return placed

    result = nifsp.solve(whole, function, start=[4, 1, 5, 0], keep_first=2, stop_at_bound=False)
    assert list(result.sequence) == best_insertion(whole, [4, 1, 5, 0], [3, 2], kept=2)


def test_the_kept_jobs_count_in_every_copy_of_a_functions_instance():
    """It has the jobs 0, 2, 3 and 5."""
    late, order = SIX_JOBS.with_problem(objective="tardiness"), [4, 1, 5, 0, 3, 2]

    def function(instance, rng, budget):
        for copy in (
            instance.with_name("other"),
            instance.in_whole_units(),
            pickle.loads(pickle.dumps(instance)),
        ):
            assert nifsp.evaluate(copy, [3, 0, 2, 1]) == simulated_value(late, order)
        for problem in ({"objective": "flowtime"}, {"shop": "blocking"}, {"due_factor": 1}):
            value = simulated_value(late.with_problem(**problem), order)
            assert nifsp.evaluate(instance, [3, 0, 2, 1], **problem) == value
        weighted = late.with_problem(weights=[2, 1, 3, 4, 1, 5])
        assert nifsp.evaluate(instance, [3, 0, 2, 1], weights=[2, 3, 4, 5]) == simulated_value(
            weighted, order
        )
        inner = nifsp.solve(instance, "neh", start=[3, 0, 2, 1], keep_first=3)
        assert (inner.sequence, inner.value) == ((3, 0, 2, 1), simulated_value(late, order))
        return inner

    assert list(nifsp.solve(late, function, start=[4, 1], keep_first=2).sequence) == order


def test_a_function_cannot_return_a_worse_plan():
    best = nifsp.solve(SIX_JOBS)
    result = nifsp.solve(SIX_JOBS, lambda *_: range(6), start=best.sequence)
    assert (result.sequence, result.value, result.trace[-1].value) == (best.sequence, 154, 154)


def test_an_interrupted_search_has_all_jobs():
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(nifsp.Interrupted) as stop:
        nifsp.solve("ta051", shop="regular", time=60, start=[7, 3], keep_first=2, on_progress=interrupt)
    result = stop.value.result
    assert (result.sequence[:2], result.keep_first) == ((7, 3), 2)
    assert result.value == nifsp.evaluate(nifsp.load("ta051"), result.sequence, shop="regular")


@pytest.mark.parametrize(
    ("plan", "cause"),
    [
        ({"keep_first": 1}, "needs a start"),
        ({"start": [0, 1], "keep_first": 3}, "from 0 to 2"),
        ({"start": [0, 1], "keep_first": -1}, "from 0 to 2"),
        ({"start": [0, 1], "keep_first": 1.5}, "whole number"),
        ({"start": [0, 0]}, "repeated: 0"),
        ({"start": [0, 6]}, "not among the jobs 0 to 5: 6"),
        ({"start": "1,2"}, "list of whole job numbers"),
    ],
    ids=str,
)
def test_a_mistake_is_named(plan, cause):
    for function in (nifsp.solve, nifsp.bound):
        with pytest.raises(InputError, match=cause):
            function(SIX_JOBS, **plan)


def test_bound_takes_one_plan():
    with pytest.raises(InputError, match="not both"):
        nifsp.bound(SIX_JOBS, sequence=range(6), start=[1])
