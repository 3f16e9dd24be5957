"""Small seeded instances, and their optima by trying every sequence."""

from functools import cache
from itertools import permutations

import numpy as np

from nifsp import Instance
from nifsp.problem.instance import MAX_TIME

KINDS = {
    "uniform": lambda rng, n, m: rng.integers(1, 100, (n, m)),
    "ties": lambda rng, n, m: rng.integers(0, 3, (n, m)),
    "zeros": lambda rng, n, m: rng.integers(1, 50, (n, m)) * (rng.random((n, m)) < rng.random()),
    "twins": lambda rng, n, m: rng.integers(0, 20, (3, m))[rng.integers(0, 3, n)],
    "by job": lambda rng, n, m: rng.integers(0, 80, (n, 1)) + rng.integers(0, 20, (n, m)),
    "by machine": lambda rng, n, m: rng.integers(0, 80, (1, m)) + rng.integers(0, 20, (n, m)),
    "edge of 16 bits": lambda rng, n, m: rng.integers(0, 2, (n, m)) * (2**15 // m + rng.integers(-2, 2)),
    "edge of 32 bits": lambda rng, n, m: rng.integers(0, 2, (n, m)) * (2**31 // m + rng.integers(-2, 2)),
    "huge": lambda rng, n, m: rng.integers(0, MAX_TIME + 1, (n, m)),
    # Sequences differ by 1 in 10**11 here, which any rounding would hide.
    "huge and close": lambda rng, n, m: MAX_TIME - rng.integers(0, 4, (n, m)),
}


@cache
def solved_cases(kind, count=200):
    """(instance, optimum) with 1 to 7 jobs and 1 to 12 machines."""
    rng = np.random.default_rng(list(KINDS).index(kind))
    tables = (KINDS[kind](rng, rng.integers(1, 8), rng.integers(1, 13)) for _ in range(count))
    return [(Instance(times), enumerated_optimum(times)) for times in tables]


def enumerated_optimum(times):
    """The simulation of tests/reference.py, run on all sequences at once."""
    orders = _all_orders(len(times))
    released = np.zeros(orders.shape, dtype=np.int64)
    for machine in np.asarray(times).T:
        durations = machine[orders]
        clock = np.zeros(orders.shape[1], dtype=np.int64)
        for release, duration in zip(released, durations, strict=True):
            clock = np.maximum(clock, release) + duration
        released = clock - durations.sum(axis=0) + durations.cumsum(axis=0)
    return int(clock.min())


@cache
def _all_orders(jobs):
    return np.array(list(permutations(range(jobs)))).T.copy()
