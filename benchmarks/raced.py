"""Races the settings of `auto`'s iterated greedy, for each kind of problem, on instances of its own.

python -m benchmarks.raced [KIND ...]

Each race begins at today's settings, and tests its winner against them on held-out instances.
"""

from itertools import product

import numpy as np
from scipy.stats import wilcoxon

from analysis.model.statuses import CANDIDATE
from benchmarks.parts import Scale, run_parts
from benchmarks.running import HERE, run_study
from nifsp import Instance
from nifsp.algorithms.auto.greedy import Greedy
from nifsp.formats import write_instance
from nifsp.sets.generated import CORRELATIONS, correlated_times, seed_of

SMALL = list(product((50, 100), (5, 10, 20)))
WIDE = list(product((50, 100), (20, 30, 40)))
# For each kind, the problem that stands for it, and sizes that are not solved at once.
PROBLEMS = {
    "no-idle makespan": ({}, list(product((50, 100, 150), (40, 50)))),
    "times follow the jobs": ({}, list(product((50, 100, 200), (10, 20)))),
    "mixed makespan": ({"no_idle": "random_50"}, WIDE),
    "blocking makespan": ({"shop": "blocking"}, SMALL),
    "makespan": ({"shop": "regular"}, list(product((50, 75, 100), (15, 20)))),
    "sum with no-idle machines": ({"objective": "flowtime"}, SMALL),
    "flowtime": ({"shop": "regular", "objective": "flowtime"}, SMALL),
    "tardiness": ({"shop": "regular", "objective": "tardiness"}, WIDE),
    "other": ({"shop": "regular", "objective": "max-tardiness"}, list(product((20, 30, 40), (10, 20)))),
}
INSTANCES_OF_A_SIZE = 8


def tuning_instance(kind: str, jobs: int, machines: int, number: int) -> Instance:
    name, problem = f"raced_{jobs}_{machines}_{number}", PROBLEMS[kind][0]
    weights = CORRELATIONS["job"] if kind == "times follow the jobs" else (0, 0, 1)
    times = correlated_times(weights, jobs, machines, seed_of(name))
    if "tardiness" in problem.get("objective", ""):  # around 70% of the makespan
        due = np.random.default_rng(seed_of(name)).uniform(0.4, 1, jobs) * times.mean() * (jobs + machines)
        problem = problem | {"due_dates": due.round()}
    return Instance(times, name, **problem)


def race(scale: Scale, kind: str) -> None:
    folder = scale.results / "raced" / kind.replace(" ", "-")
    (folder / "instances").mkdir(parents=True, exist_ok=True)
    for size, number in product(PROBLEMS[kind][1], range(INSTANCES_OF_A_SIZE)):
        instance = tuning_instance(kind, *size, number)
        write_instance(instance, folder / "instances" / f"{instance.name}.json", "json")
    study = run_study(scale, HERE / "raced.yaml", folder / "race", f"instances={folder / 'instances'}")
    test = study.runs[study.runs["instance"].isin(study.race["auto_with"]["held_out"])]
    values = test.pivot_table("value", "instance", CANDIDATE)
    if values.shape[1] == 1:
        print(f"{kind}: today's settings won.")
        return
    today, winner = (values[candidate] for candidate in values)
    gains = 100 * (1 - winner / today)
    chosen = test[test[CANDIDATE] > 0].iloc[0][list(Greedy._fields)].to_dict()
    print(f"{kind}: {chosen} gains {gains.mean():.3f}% (p = {wilcoxon(gains).pvalue:.2g}).", flush=True)


def races(scale: Scale, *kinds: str) -> None:
    for kind in kinds or PROBLEMS:
        race(scale, kind)


PARTS = (races,)

if __name__ == "__main__":
    run_parts(__doc__, PARTS)
