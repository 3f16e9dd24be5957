"""The fast kernels make the scalar kernels' run, whatever the size of the times."""

from itertools import product

import numpy as np
import pytest

import nifsp
from benchmarks.loops import timed_loop
from nifsp.kernel.batch import NARROW, WIDE, WIDEST, lanes_for
from nifsp.kernel.critical_paths import lanes_for_sums
from nifsp.objectives import OBJECTIVES
from nifsp.objectives.objective import Form
from nifsp.shops import SHOPS
from tests.reference import simulated_value
from tests.shops.cases import random_instance

WITH_FAST_KERNELS = [name for name, objective in OBJECTIVES.items() if objective.form is not Form.OTHER]
OTHER_PAIRS = [pair for pair in product(SHOPS, WITH_FAST_KERNELS) if pair != ("no-idle", "makespan")]


def assert_same_run(instance, algorithm, work=2500, **settings):
    fast, scalar = (
        nifsp.solve(instance, algorithm, work=work, kernel=kernel, stop_at_bound=False, **settings)
        for kernel in ("vector", "scalar")
    )
    assert fast.sequence == scalar.sequence
    assert [step[1:] for step in fast.trace] == [step[1:] for step in scalar.trace]
    assert fast.value == simulated_value(instance, fast.sequence)


@pytest.mark.parametrize(("shop", "objective"), OTHER_PAIRS)
def test_with_more_jobs_than_lanes_and_with_blocks(shop, objective):
    rng = np.random.default_rng(7)
    for jobs, machines, longest in ((17, 1, 99), (23, 3, 2), (37, 9, 99), (20, 12, 5)):
        instance = random_instance(rng, shop, objective, jobs, machines, longest)
        for algorithm in ("ig_rs", "gvns", "viia"):
            assert_same_run(instance, algorithm)
        assert_same_run(instance, "viia", start=rng.permutation(jobs), keep_first=5)


def test_a_sequence_too_long_for_the_narrow_lanes_is_priced_exactly():
    """The jobs' own order just fits, and most others do not."""
    instance = random_instance(np.random.default_rng(8), "mixed", "makespan", 24, 7)
    good = nifsp.solve(instance, "frb5")
    times = instance.times[list(good.sequence)] * (65_534 // good.value)
    instance = nifsp.Instance(times, no_idle=instance.no_idle)
    poor = max(
        (np.random.default_rng(seed).permutation(24) for seed in range(9)),
        key=lambda order: nifsp.makespan(instance, order),
    )
    assert lanes_for(instance) is NARROW
    assert nifsp.makespan(instance, poor) > 70_000
    assert_same_run(instance, "ig_rs", start=poor)


def test_longer_times_take_wider_lanes():
    instance = random_instance(np.random.default_rng(9), "mixed", "makespan", 24, 7, 10**6)
    assert lanes_for(instance) is WIDE
    assert_same_run(instance, "ig_rs")


@pytest.mark.parametrize(("beyond", "lanes"), [(0, WIDE), (1, WIDEST)])
def test_sums_are_exact_on_both_sides_of_the_limit_of_their_lanes(beyond, lanes):
    """On one machine the last job does end after all times together, and it has nearly all the weight."""
    times = np.random.default_rng(10).integers(1, 2**16, (11, 1))
    weights = [1] * 10 + [(2**31 - 1) // (int(times.sum()) + 1) - 10 + 100 * beyond]
    instance = nifsp.Instance(
        times, shop="regular", objective="tardiness", due_dates=[0] * 11, weights=weights
    )
    assert lanes_for_sums(instance) is lanes
    assert (simulated_value(instance, range(11)) >= 2**31) == beyond
    assert_same_run(instance, "viia", start=range(11))


@pytest.mark.parametrize("shop", [name for name, shop in SHOPS.items() if shop.derivative])
def test_the_derivative_of_step_agrees_with_a_delay_of_one(shop):
    rng, step = np.random.default_rng(11), SHOPS[shop].step
    for machines in (1, 2, 7) * 20:
        free, times = rng.integers(0, 10**9, (2, machines))
        free, later, weight = free.cumsum(), rng.integers(0, 9, machines), rng.integers(9)
        after, pulled, delayed = np.zeros((3, machines), int)
        step(free, times, after, machines)
        SHOPS[shop].derivative(free, times, after, weight, later, pulled, machines)
        for machine, unit in enumerate(np.eye(machines, dtype=int)):
            step(free + unit, times, delayed, machines)
            assert pulled[machine] == later @ (delayed - after) + weight * (delayed - after)[-1]


@pytest.mark.parametrize(
    ("times", "problem"),
    [
        ([[10**10], [1]], {"shop": "no-wait", "due_dates": [None, 10**10], "weights": [1, 10**9]}),
        (
            [[10**10, 0, 0], [0, 10**10, 0], [0, 0, 0]],
            {"no_idle": [1], "due_dates": [None, None, 2 * 10**10 - 1], "weights": [1, 1, 10**9]},
        ),
    ],
)
def test_a_shift_times_a_weight_may_pass_64_bits(times, problem):
    instance = nifsp.Instance(times, objective="tardiness", **problem)
    assert nifsp.solve(instance, "neh").value == 0
    assert_same_run(instance, "ig_all", work=20, start=range(len(times)))


def test_the_benchmarks_time_the_same_loop_on_both_kernels():
    instance, start = nifsp.load("ta011", shop="regular"), range(20)
    fast, scalar = (timed_loop(instance, "ig_all", kernel, start, 200)[1] for kernel in ("vector", "scalar"))
    assert fast == scalar != tuple(start)
