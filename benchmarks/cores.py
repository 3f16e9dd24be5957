"""How much sooner two workers reach a value or a proof than one, in wall time. Run nothing else meanwhile.

python -m benchmarks.cores [beams] [values] [proofs]

To compare like with like, the values to reach come from runs with other seeds, half of them on each number of
workers. Each figure is a geometric mean, with its 95% interval over instances and seeds.
"""

import time
from collections.abc import Callable, Sequence
from functools import partial
from math import inf

import numpy as np
from scipy.stats import ttest_1samp

import nifsp
from benchmarks.measure import geometric_mean, verdict, with_any_problem
from benchmarks.parts import Scale, run_parts
from nifsp.algorithms.auto import any_problem, no_idle_makespan
from nifsp.algorithms.auto.guides import ladder_for
from nifsp.beam.any_shop import new_shop_beams
from nifsp.bounds.delays import pairs_of
from nifsp.compiled.threads import Threads
from nifsp.problem.subproblem import Subproblem
from nifsp.search.bidirectional import Stations
from nifsp.search.state import new_search
from nifsp.search.workers import Workers

SECONDS, SEEDS = 0.4, 16
TAILLARD = "ta081", "ta082", "ta091", "ta092", "ta101", "ta102"
WIDE = tuple(
    f"ruiz_like_{size}" for size in ("100_50_2", "100_50_3", "150_50_4", "200_50_2", "300_50_5", "450_50_1")
)
PROBLEMS = {
    ("no-idle", "makespan"): WIDE,
    ("mixed", "makespan"): tuple(
        f"ruiz_like_{jobs}_{machines}_1" for jobs in (100, 150, 200) for machines in (30, 40)
    ),
    ("regular", "makespan"): ("ta081", "ta082", "ta083", "ta101", "ta102", "ta103"),
    ("blocking", "makespan"): TAILLARD,
    ("regular", "flowtime"): TAILLARD,
    ("no-wait", "flowtime"): TAILLARD,
}
PROOFS = {
    "no-idle": ("ruiz_like_50_30_1", "ruiz_like_50_40_1", "ruiz_like_100_40_2", "ruiz_like_100_50_5"),
    "no-idle, by job": ("by_job_20_10_1", "by_job_20_10_2", "by_job_16_20_1"),
    "regular": ("ta017", "ta042", "ta050"),
}


def loaded(scale: Scale, names: Sequence[str], **problem: str) -> list[nifsp.Instance]:
    """Those with too many jobs lose their last ones."""
    instances = (nifsp.load(name, **problem) for name in scale.some(names))
    return [one if one.jobs <= scale.jobs else one.of_jobs(range(scale.jobs)) for one in instances]


def values_on_the_way(instance: nifsp.Instance, workers: int, seconds: float) -> list[int]:
    trace = nifsp.solve(instance, time=seconds / workers, workers=workers, seed=9).trace
    return [
        min((step.value for step in trace if step.cpu_seconds <= share * seconds), default=trace[0].value)
        for share in (0.25, 0.5, 1)
    ]


def seconds_to_reach(
    instance: nifsp.Instance, workers: int, targets: list[int], seed: int, budget: float
) -> list[float]:
    """A run that misses a target counts with all its time. CPU time stands for wall time by their ratio."""
    nifsp.warm_up(instance)
    start = time.perf_counter()
    result = nifsp.solve(instance, time=3 * budget / workers, workers=workers, target=min(targets), seed=seed)
    wall = (time.perf_counter() - start) / result.cpu_seconds
    reached = ([step.cpu_seconds for step in result.trace if step.value <= target] for target in targets)
    return [wall * min(min(seconds, default=inf), result.cpu_seconds) for seconds in reached]


def values(scale: Scale) -> None:
    seconds = scale.factor * SECONDS
    for problem, group in PROBLEMS.items():
        gains = []
        for plain in loaded(scale, group):
            instance = with_any_problem(plain, *problem)
            targets = [value for workers in (1, 2) for value in values_on_the_way(instance, workers, seconds)]
            for seed in scale.some(range(SEEDS)):
                one, two = (seconds_to_reach(instance, workers, targets, seed, seconds) for workers in (1, 2))
                gains.append(geometric_mean(one) / geometric_mean(two))
        low, high = np.exp(ttest_1samp(np.log(gains), 0).confidence_interval())
        verdict(f"{' '.join(problem)} ({low:.2f} to {high:.2f})", geometric_mean(gains), 1.6, at_least=True)


def beams(scale: Scale) -> None:
    """One beam of 1,024 nodes, without the other searches."""
    for problem, group in PROBLEMS.items():
        instance, seconds = with_any_problem(loaded(scale, group)[0], *problem), {1: inf, 2: inf}
        nifsp.warm_up(instance)
        for worker_count in (1, 2) * 3:
            with Threads(worker_count) as threads:
                workers = Workers(
                    [new_search(Subproblem(instance), seed) for seed in range(worker_count)], threads
                )
                start = time.perf_counter()
                run_beam(workers, instance, scale.amount(1024 // worker_count))
                seconds[worker_count] = min(seconds[worker_count], time.perf_counter() - start)
        verdict(f"A beam, {' '.join(problem)}", seconds[1] / seconds[2], 1.6, at_least=True)


def run_beam(workers: Workers, instance: nifsp.Instance, share: int) -> None:
    if instance.is_no_idle_makespan:
        no_idle_makespan.beam_turn(workers, pairs_of(instance.times), share)
    else:
        beams = new_shop_beams(
            Stations(Subproblem(instance)),
            share,
            ladder_for(instance)[1],
            workers.first.generator,
            workers.size,
        )
        workers.each(lambda search, worker: any_problem.run_beam(search, beams[worker]))


def wall_seconds(task: Callable[[], nifsp.Bound]) -> float:
    start = time.perf_counter()
    if not task().proven_optimal:
        raise SystemExit("A proof did not end.")
    return time.perf_counter() - start


def proofs(scale: Scale) -> None:
    for label, group in PROOFS.items():
        gains = []
        for instance in loaded(scale, group, shop=label.split(",")[0]):
            nifsp.bound(instance, time=0.3)  # compiles
            one, two = (
                wall_seconds(partial(nifsp.bound, instance, time=60, workers=count)) for count in (1, 2)
            )
            print(f"  {instance.name}: {one:.2f} s on one, {two:.2f} s on two")
            gains.append(one / two)
        verdict(f"Proofs, {label}", geometric_mean(gains), 1.6, at_least=True)


PARTS = beams, values, proofs

if __name__ == "__main__":
    run_parts(__doc__, PARTS)
