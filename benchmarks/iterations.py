"""Whole iterations of each of the seven algorithms on both kernels, and the clock's share of a run."""

from statistics import median

from numba import njit

import nifsp
from benchmarks.loops import timed_loop
from benchmarks.measure import SEVEN, SIZES, cpu_seconds, geometric_mean, random_instance, verdict
from benchmarks.parts import Scale, run_parts
from nifsp import Instance
from nifsp.algorithms.catalog import ALGORITHMS, checked_parameters
from nifsp.compiled.instructions import cpu_nanoseconds
from nifsp.problem.subproblem import Subproblem
from nifsp.search.request import Request
from nifsp.search.state import new_search
from nifsp.search.workers import Workers
from nifsp.solving.built_in import compile_algorithm

ROUNDS = 3
VECTOR_WORK = 400_000
SCALAR_CELLS = 40_000_000
PLAIN_RUN = {"seed": 1, "kernel": "vector", "workers": 1, "stop_at_bound": False} | dict.fromkeys(
    ("work", "lower_bound", "on_progress")
)
SHORTEST = 0.005  # seconds. With less, every run might be cut in construction


def nanoseconds_per_search(instance: Instance, name: str, kernel: str, work: int) -> float:
    """The main loop alone, from the algorithm's own start."""
    started = new_search(Subproblem(instance), seed=1)
    compile_algorithm(name, Subproblem(instance))[0](started)
    return timed_loop(instance, name, kernel, started.best.order, work)[0] / work * 1e9


def iterations(scale: Scale) -> None:
    sizes = scale.sizes(SIZES)
    print("| ratio | " + " | ".join(f"{n} x {m}" for n, m in sizes) + " | geometric mean |")
    print("|---" * (len(sizes) + 2) + "|")
    means = []
    for name in SEVEN:
        ratios = [
            median(
                nanoseconds_per_search(
                    instance, name, "scalar", scale.amount(SCALAR_CELLS // instance.times.size)
                )
                / nanoseconds_per_search(instance, name, "vector", scale.amount(VECTOR_WORK))
                for _ in scale.some(range(ROUNDS))
            )
            for instance in (random_instance(*size) for size in sizes)
        ]
        means.append(geometric_mean(ratios))
        print(f"| {ALGORITHMS[name].label} | " + " | ".join(f"{r:.0f}" for r in (*ratios, means[-1])) + " |")
    verdict("Whole iterations, the slowest of the seven", min(means), 60, at_least=True, unit="x")


@njit
def read_clock_often(count: int) -> None:
    for _ in range(count):
        cpu_nanoseconds()


def clock_share(scale: Scale) -> None:
    """Readings for the deadline and for the trace, times the cost of one."""
    read_clock_often(1)
    reading = cpu_seconds(lambda: read_clock_often(100_000)) / 100_000
    for full, sizes in ((0.005, SIZES[:3]), (0.1, SIZES)):
        seconds, shares = scale.factor * full, []
        for name in SEVEN:
            for size in scale.sizes(sizes):
                instance = random_instance(*size)
                start, loop = compile_algorithm(name, Subproblem(instance))
                request = Request(Subproblem(instance), name, {}, seconds, **PLAIN_RUN)
                search = request.new_search()
                request.start_clock(search)
                start(search)
                loop(Workers([search]), *checked_parameters(name, {}).loop_arguments())
                shares.append(100 * (search.meter.readings + search.trace_length) * reading / seconds)
        label = f"The clock ({reading * 1e9:.0f} ns a reading) in runs of {1000 * seconds:g} ms, at most"
        verdict(label, max(shares), 1, at_least=False, unit="%")


def overshoot(scale: Scale) -> None:
    """Against 1% or 3 ms, whichever is more. Runs cut in construction are left aside."""
    worst, medians = 0.0, []
    for name in (*SEVEN, "auto"):
        for full, seeds in ((SHORTEST, 10), (0.05, 2), (0.4, 1)):
            seconds = max(SHORTEST, scale.factor * full)
            results = [
                nifsp.solve(instance, name, time=seconds, seed=seed, stop_at_bound=False)
                for instance in (random_instance(*size) for size in scale.sizes(SIZES))
                for seed in scale.some(range(seeds))
            ]
            over = [result.cpu_seconds - seconds for result in results if not result.cut_in_construction]
            worst = max(worst, max(over) / max(0.003, seconds / 100))
            if full == SHORTEST:
                medians.append(100 * median(over) / seconds)
                print(
                    f"  {name}: median overshoot at 5 ms {medians[-1]:.2f}%, worst {1000 * max(over):.2f} ms"
                )
    verdict("Median overshoot at 5 ms, the worst algorithm", max(medians), 1, at_least=False, unit="%")
    verdict("Worst overshoot, of what is allowed", 100 * worst, 100, at_least=False, unit="%")


PARTS = iterations, clock_share, overshoot

if __name__ == "__main__":
    run_parts(__doc__, PARTS)
