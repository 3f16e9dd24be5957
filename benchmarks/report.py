"""Time and peak memory of a whole report, at the paper's size and at ten times that.

python -m benchmarks.report [--times N ...] [--problems N]

With --problems N, it holds a study of N problems, each of the comparison's size, against the comparison.

Each case is a fresh `nifsp report` process on a published folder of seeded, synthetic runs.
"""

import argparse
from collections.abc import Callable
from itertools import cycle, islice, product
from tempfile import TemporaryDirectory

from analysis import Study, checkpoints, save_study
from analysis.model.anytime import mean_of_replicates
from benchmarks import processes
from benchmarks.measure import SEVEN
from benchmarks.parts import Scale, run_parts
from benchmarks.synthetic import TUNING, ladder, make_runs, make_traces
from nifsp.shops import SHOPS

TARGET_SECONDS, TARGET_GB = 30, 1


def counts(scale: Scale, instances: int) -> dict[str, int]:
    return {"instances": len(scale.some(range(instances))), "replicates": len(scale.some(range(5)))}


def comparison(scale: Scale, times: int, seed: int = 0, **problem: str) -> Study:
    runs = make_runs(ladder(SEVEN, 0.02), **counts(scale, 250 * times), seed=seed)
    bounds = runs.groupby("instance")["makespan"].min().to_dict()
    traces = checkpoints(runs, make_traces(runs))
    facts = {"lower_bounds": bounds, "checkpoints": traces, "anytime": mean_of_replicates(traces, ())}
    return Study(runs.assign(value=runs["makespan"]), "compare", **facts, **problem)


def problems(scale: Scale, count: int) -> Study:
    """The first is the comparison's own problem."""
    posed = enumerate(islice(cycle(product(SHOPS, ("makespan", "tardiness"))), count))
    return Study.of_problems(
        {
            f"{shop}-{objective}-{seed}": comparison(scale, 1, seed, shop=shop, objective=objective)
            for seed, (shop, objective) in posed
        }
    )


def tuning(scale: Scale, times: int) -> Study:
    runs = make_runs({"viia": 0}, **counts(scale, 50 * times), t=[10], swept=TUNING)
    return Study(runs, "tune", swept=list(TUNING))


def prepare(make: Callable[[Scale, int], Study], scale: Scale, times: int, folder: str) -> int:
    save_study(study := make(scale, times), folder)
    return len(study.runs)


def case(make: Callable[[Scale, int], Study], scale: Scale, times: int) -> tuple[float, float]:
    """Prints its figures, and returns its seconds and gigabytes."""
    with TemporaryDirectory() as folder:
        runs = processes.elsewhere(prepare, make, scale, times, folder)
        seconds, cpu_seconds, peak = processes.cost_of(processes.NIFSP, "report", folder)
    gigabytes = peak / 1e9
    print(
        f"{make.__name__:11}{runs:>8,} runs  {seconds:5.1f} s (CPU {cpu_seconds:.1f} s)  {gigabytes:.2f} GB"
    )
    return seconds, gigabytes


def is_met(what: str, figure: float, target: float) -> bool:
    print(f"    {what}: {figure:.2f} (target {target}) {'met' if figure <= target else 'MISSED'}", flush=True)
    return figure <= target


def costs(scale: Scale, *words: str) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--times", type=int, nargs="+", default=[1, 10], help="multiples of the instances")
    parser.add_argument("--problems", type=int, metavar="N")
    arguments, met = parser.parse_args(words), []
    if count := arguments.problems:
        one, several = case(comparison, scale, 1), case(problems, scale, count)
        for what, small, large in zip(("times the seconds", "times the memory"), one, several, strict=True):
            met.append(is_met(what, large / small, count))
    else:
        for times, make in product(scale.some(arguments.times), (comparison, tuning)):
            seconds, gigabytes = case(make, scale, times)
            met += [
                is_met("seconds", seconds, TARGET_SECONDS * times),
                is_met("GB", gigabytes, TARGET_GB * times),
            ]
    return not all(met)


PARTS = (costs,)

if __name__ == "__main__":
    run_parts(__doc__, PARTS)
