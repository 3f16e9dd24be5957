"""Whole iterations of IG_ALL on the fast kernel against the scalar one, for the other shops and objectives.

python -m benchmarks.kernels [SHOP [OBJECTIVE]]
"""

from itertools import product
from statistics import median

from benchmarks.loops import timed_loop
from benchmarks.measure import MEASURED_OBJECTIVES, geometric_mean, random_instance, verdict, with_any_problem
from benchmarks.parts import Scale, run_parts
from nifsp import Instance, solve
from nifsp.shops import SHOPS

SIZES = ((50, 20), (100, 20), (200, 40), (500, 20), (500, 50))
ROUNDS = 3
START_SECONDS = 5e-5  # for each operation
CELLS = {"makespan": 60_000_000, "flowtime": 15_000_000, "tardiness": 15_000_000}


def ratio(instance: Instance, scale: Scale) -> float:
    """Both kernels make the same run, from a good sequence, for at least three passes over the jobs."""
    start, ends = solve(instance, time=scale.factor * START_SECONDS * instance.times.size).sequence, set()
    work = max(3 * instance.jobs, scale.amount(CELLS[instance.objective]) // instance.times.size)

    def seconds(kernel: str) -> float:
        spent, end = timed_loop(instance, "ig_all", kernel, start, work)
        ends.add(end)
        return spent

    measured = median(seconds("scalar") / seconds("vector") for _ in scale.some(range(ROUNDS)))
    if len(ends) > 1:
        raise SystemExit(f"The kernels differ on {instance.name}.")
    return measured


def target(shop: str, objective: str) -> float:
    return 12 if objective == "makespan" else 30 if shop == "no-idle" else 8


def speeds(scale: Scale, *chosen: str) -> None:
    sizes = scale.sizes(SIZES)
    print("Ratios at", ", ".join(f"{jobs} x {machines}" for jobs, machines in sizes))
    for problem in product(SHOPS, MEASURED_OBJECTIVES):
        if problem != ("no-idle", "makespan") and set(chosen) <= set(problem):
            ratios = [ratio(with_any_problem(random_instance(*size), *problem), scale) for size in sizes]
            label = " ".join((*problem, *(f"{one:.1f}" for one in ratios)))
            verdict(label, geometric_mean(ratios), target(*problem), at_least=True, unit="x")


PARTS = (speeds,)

if __name__ == "__main__":
    run_parts(__doc__, PARTS)
