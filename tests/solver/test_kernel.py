import numpy as np
import pytest
from numba import njit

from nifsp import Instance
from nifsp.kernel.candidate import append, assign, evaluate, move_to_best_position, swap, take_out
from nifsp.kernel.no_idle.vector import choose_layout
from nifsp.problem.subproblem import Subproblem
from nifsp.search.state import empty_candidate
from tests.reference import simulated_makespan

MOVE, TAKE_OUT, APPEND, SWAP, EVALUATE = range(5)


@njit(_nrt=False)
def apply(candidate, operation, first, second):
    if operation == MOVE:
        move_to_best_position(candidate, first, second)
    elif operation == TAKE_OUT:
        take_out(candidate, first, second)
    elif operation == APPEND:
        append(candidate, first)
    elif operation == SWAP:
        swap(candidate, first, second)
    else:
        evaluate(candidate)


def order_of(candidate):
    return candidate.order[: candidate.length].tolist()


def random_times(rng, jobs, machines, kind):
    shape = (jobs, machines)
    if kind == "ties":
        return rng.integers(0, 3, shape)
    if kind == "correlated":
        return rng.integers(1, 60, (jobs, 1)) + rng.integers(1, 30, (1, machines)) + rng.integers(0, 5, shape)
    return rng.integers(1, {"uniform": 100, "large": 10**6, "huge": 10**11}[kind], shape)


@pytest.mark.parametrize("kernel", ["scalar", "vector"])
@pytest.mark.parametrize("kind", ["ties", "uniform", "huge"])
def test_the_last_best_position_by_simulation(kernel, kind):
    rng = np.random.default_rng(1)
    for _ in range(150):
        times = random_times(rng, rng.integers(1, 20), rng.integers(1, 7), kind)
        order = rng.permutation(len(times)).tolist()
        size = rng.integers(1, min(4, len(order)) + 1)
        start = rng.integers(len(order) - size + 1)
        block, rest = order[start : start + size], order[:start] + order[start + size :]
        options = [rest[:at] + block + rest[at:] for at in range(len(rest), -1, -1)]
        expected = min([order, *options], key=lambda option: simulated_makespan(times, option))

        candidate = empty_candidate(Subproblem(Instance(times)), kernel)
        assign(candidate, np.array(order), len(order))
        apply(candidate, MOVE, start, size)
        assert order_of(candidate) == expected
        assert candidate.value == simulated_makespan(times, expected)


def walk_side_by_side(times, rng, steps):
    """Random edits, so that the vector kernel has to keep its tables right through all of them."""
    both = [empty_candidate(Subproblem(Instance(times)), kernel) for kernel in ("vector", "scalar")]
    vector, scalar = both
    for step in range(steps):
        if step % 250 == 0:
            order, length = rng.permutation(len(times)), rng.integers(len(times) // 2, len(times) + 1)
            for candidate in both:
                assign(candidate, order, length)
        length, draw = vector.length, rng.random()
        size = min(length, rng.choice([1, 1, 1, 1, 2, 3, 17]))
        if length == 0 or (draw < 0.15 and length < len(times)):
            action = APPEND, rng.choice(np.setdiff1d(np.arange(len(times)), order_of(vector))), 0
        elif draw > 0.97:
            action = TAKE_OUT, rng.integers(length - size + 1), size
        elif draw > 0.95:
            action = SWAP, rng.integers(length), rng.integers(length)
        elif draw > 0.93:
            action = EVALUATE, 0, 0
        else:
            action = MOVE, rng.integers(length - size + 1), size
        for candidate in both:
            apply(candidate, *action)
        assert order_of(vector) == order_of(scalar)
        if action[0] in (MOVE, EVALUATE):
            assert vector.value == scalar.value
    apply(vector, EVALUATE, 0, 0)
    assert vector.value == simulated_makespan(times, order_of(vector))


@pytest.mark.parametrize("machines", [1, 2, 3, 17, 18, 33, 34, 49, 50, 65, 66])
def test_vector_equals_scalar_on_both_sides_of_each_width(machines):
    rng = np.random.default_rng(machines)
    for jobs in (1, 2, 7, 8, 9, 16, 63, 65, 129, 200):
        for kind in ("ties", "uniform", "correlated"):
            walk_side_by_side(random_times(rng, jobs, machines, kind), rng, steps=20 + 2 * jobs)


@pytest.mark.parametrize(
    ("kind", "machines", "bits"), [("large", 9, 32), ("large", 10, 32), ("huge", 9, 64), ("huge", 10, 64)]
)
def test_large_times_take_wider_lanes(kind, machines, bits):
    rng = np.random.default_rng(bits)
    for jobs in (5, 40, 170):
        times = random_times(rng, jobs, machines, kind)
        assert choose_layout(Instance(times)).bits == bits
        walk_side_by_side(times, rng, steps=500)


@pytest.mark.parametrize("machines", [2, 9])
def test_times_at_the_edge_of_int16(machines):
    """Sorted against Johnson's rule, jobs that are all or nothing drive the sums to the proven limits."""
    rng, layouts = np.random.default_rng(0), set()
    for longest in range(1200, 4000, 100):
        times = np.zeros((20, machines), dtype=int)
        times[:10, ::2] = times[10:, 1::2] = longest
        times[0] = longest
        layouts.add(choose_layout(Instance(times)).bits)
        walk_side_by_side(times, rng, steps=100)
        for order in (np.arange(20), np.arange(20)[::-1].copy()):
            for size in range(1, 11):
                vector, scalar = (
                    empty_candidate(Subproblem(Instance(times)), kernel) for kernel in ("vector", "scalar")
                )
                for candidate in (vector, scalar):
                    assign(candidate, order, 20)
                    apply(candidate, MOVE, 10 - size, size)
                assert (order_of(vector), vector.value) == (order_of(scalar), scalar.value)
    assert layouts == {16, 32}
