"""What the solver's benchmarks share."""

import math
import time
from collections.abc import Callable, Iterable

import numpy as np

from nifsp import Instance
from nifsp.objectives import OBJECTIVES
from nifsp.sets.generated import seed_of, uniform_times

MEASURED_OBJECTIVES = ("makespan", "flowtime", "tardiness")
SEVEN = ("ig_rs", "ig_all", "vbih", "gvns", "vbih_ifrb5", "ig_iis", "viia")
SIZES = ((50, 10), (50, 50), (100, 20), (200, 30), (300, 40), (500, 10), (500, 50))


def random_instance(jobs: int, machines: int, longest: int = 99) -> Instance:
    name = f"bench_{jobs}_{machines}"
    if longest == 99:
        return Instance(uniform_times(jobs, machines, seed_of(name)), name)
    return Instance(np.random.default_rng(seed_of(name)).integers(1, longest + 1, (jobs, machines)), name)


def with_any_problem(instance: Instance, shop: str, objective: str) -> Instance:
    no_idle = "random_50" if shop == "mixed" else None
    due_factor = 2 if "due_dates" in OBJECTIVES[objective].reads else None
    return instance.with_problem(shop=shop, objective=objective, no_idle=no_idle, due_factor=due_factor)


def cpu_seconds(task: Callable[[], object]) -> float:
    start = time.process_time()
    task()
    return time.process_time() - start


def geometric_mean(values: Iterable[float]) -> float:
    logs = [math.log(value) for value in values]
    return math.exp(sum(logs) / len(logs))


def verdict(label: str, measured: float, target: float, *, at_least: bool, unit: str = "") -> None:
    met = measured >= target if at_least else measured <= target
    wanted = f"{'at least' if at_least else 'at most'} {target:.4g}{unit}"
    print(f"{label}: {measured:.4g}{unit} (target {wanted}: {'met' if met else 'MISSED'})")
