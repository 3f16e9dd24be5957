"""How much sooner two workers reach a value or a proof than one, in wall time. Run nothing else meanwhile.

python -m benchmarks.cores [values] [proofs]

To compare like with like, the values to reach come from runs with other seeds, half of them on each number of
workers. Each figure is a geometric mean.
"""

import sys
import time
from collections.abc import Callable
from functools import partial
from math import inf

import nifsp
from benchmarks.measure import geometric_mean, verdict, with_any_problem

SECONDS = 1.0
PROBLEMS = {
    ("no-idle", "makespan"): ("ruiz_like_100_50_2", "ruiz_like_150_50_4", "ruiz_like_200_50_2"),
    ("mixed", "makespan"): ("ruiz_like_100_40_1", "ruiz_like_150_30_1", "ruiz_like_200_40_1"),
    ("regular", "makespan"): ("ta081", "ta101", "ruiz_like_150_30_1"),
    ("blocking", "makespan"): ("ta081", "ta091", "ta101"),
    ("regular", "flowtime"): ("ta081", "ta091", "ta101"),
    ("no-wait", "flowtime"): ("ta081", "ta091", "ta101"),
}
PROOFS = {
    "no-idle": ("ruiz_like_50_30_1", "ruiz_like_50_40_1", "ruiz_like_100_40_2", "ruiz_like_100_50_5"),
    "no-idle, by job": ("by_job_20_10_1", "by_job_20_10_2", "by_job_16_20_1"),
    "regular": ("ta017", "ta042", "ta050"),
}


def seconds_to_reach(instance: nifsp.Instance, workers: int, seed: int, targets: list[int]) -> list[float]:
    """A run that misses a target counts with all its time. CPU time stands for wall time by their ratio."""
    start = time.perf_counter()
    result = nifsp.solve(
        instance, time=2 * SECONDS / workers, workers=workers, seed=seed, target=min(targets)
    )
    wall = (time.perf_counter() - start) / result.cpu_seconds
    reached = ([step.cpu_seconds for step in result.trace if step.value <= target] for target in targets)
    return [wall * min(min(seconds, default=inf), result.cpu_seconds) for seconds in reached]


def values() -> None:
    for problem, group in PROBLEMS.items():
        gains = []
        for name in group:
            instance = with_any_problem(nifsp.load(name), *problem)
            targets = [
                nifsp.solve(instance, time=SECONDS / 2 / workers, workers=workers, seed=9).value
                for workers in (1, 2)
            ]
            for seed in (0, 1):
                one, two = (seconds_to_reach(instance, workers, seed, targets) for workers in (1, 2))
                gains += [alone / shared for alone, shared in zip(one, two, strict=True)]
        verdict(" ".join(problem), geometric_mean(gains), 1.6, at_least=True)


def wall_seconds(task: Callable[[], nifsp.Bound]) -> float:
    start = time.perf_counter()
    if not task().proven_optimal:
        raise SystemExit("A proof did not end.")
    return time.perf_counter() - start


def proofs() -> None:
    for label, group in PROOFS.items():
        gains = []
        for name in group:
            instance = nifsp.load(name, shop=label.split(",")[0])
            nifsp.bound(instance, time=0.3)  # compiles
            one, two = (
                wall_seconds(partial(nifsp.bound, instance, time=60, workers=count)) for count in (1, 2)
            )
            print(f"  {name}: {one:.2f} s on one, {two:.2f} s on two")
            gains.append(one / two)
        verdict(f"Proofs, {label}", geometric_mean(gains), 1.6, at_least=True)


if __name__ == "__main__":
    for measure in (values, proofs):
        if measure.__name__ in sys.argv or len(sys.argv) == 1:
            measure()
