"""The pairs of shop and objective, and instances for them."""

from functools import cache
from itertools import permutations, product

import numpy as np
import pytest

from nifsp import Instance
from nifsp.problem import OBJECTIVES
from nifsp.shops import SHOPS
from tests.reference import simulated_value

every_pair = pytest.mark.parametrize(("shop", "objective"), list(product(SHOPS, OBJECTIVES)))

SIX_JOBS = Instance(
    [[12, 30, 7, 22], [25, 4, 28, 9], [8, 19, 26, 31], [33, 11, 5, 14], [6, 27, 18, 3], [21, 16, 24, 20]],
    due_dates=[90, 80, 120, 70, 100, 150],
)
# The value of the order 1..6 and the optimum, for the makespan, the flowtime and the tardiness.
_KNOWN = [
    ({"shop": "no-idle"}, (184, 154), (879, 751), (269, 171)),
    ({"no_idle": "2"}, (184, 154), (839, 718), (235, 133)),
    ({"no_idle": "3"}, (179, 152), (809, 729), (210, 142)),
    ({"shop": "regular"}, (178, 152), (768, 703), (177, 126)),
    ({"shop": "blocking"}, (196, 164), (790, 720), (199, 142)),
    ({"shop": "no-wait"}, (218, 170), (834, 729), (243, 145)),
]
every_known_value = pytest.mark.parametrize(
    ("problem", "in_order", "optimum"),
    [
        ({**shop, "objective": objective}, *values)
        for shop, *row in _KNOWN
        for objective, values in zip(("makespan", "flowtime", "tardiness"), row, strict=True)
    ],
    ids=str,
)


def random_instance(rng, shop, objective, jobs, machines, longest=99):
    """With zeros among the times and weights, and due dates that are missing or already past."""
    no_idle = None
    if shop == "mixed":
        machines = max(machines, 2)
        no_idle = rng.choice(machines, rng.integers(1, machines), replace=False)
    times = rng.integers(0, longest + 1, (jobs, machines)) * (rng.random((jobs, machines)) < 0.85)
    due_dates = rng.integers(-longest // 2, longest * (jobs + machines) // 2 + 1, jobs).tolist()
    return Instance(
        times,
        shop=shop,
        no_idle=no_idle,
        objective=objective,
        due_dates=[None if job and rng.random() < 0.2 else due for job, due in enumerate(due_dates)],
        weights=rng.integers(0, 6, jobs) if rng.random() < 0.7 else None,
    )


@cache
def small_cases(shop, objective):
    """Instances, many with ties, and their optima by brute force."""
    rng = np.random.default_rng(0)
    sizes = [(1, 1), (1, 3), (2, 2), (3, 1), (3, 3), (4, 2), (4, 3), (4, 6), (5, 4)]
    instances = [
        random_instance(rng, shop, objective, *size, longest) for size in sizes for longest in (2, 99, 10**11)
    ]
    return [
        (instance, min(simulated_value(instance, order) for order in permutations(range(instance.jobs))))
        for instance in instances
    ]
