"""The targets for setups, and for Vallada's due dates.

python -m benchmarks.setups [kernel | sdst | emili | vallada | families ...]

The part `emili` needs that program on the PATH, as `benchmarks.peer` does.
"""

import re
import subprocess
import time
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from joblib import Parallel, delayed

import nifsp
from benchmarks import processes
from benchmarks.kernels import ratio
from benchmarks.measure import geometric_mean, random_instance, verdict
from benchmarks.parts import Scale, run_parts
from benchmarks.records import run_all
from nifsp import Instance
from nifsp.formats import write_instance
from nifsp.sets.sdst import LEVELS, with_drawn_setups

KERNEL_SIZES = ((20, 10), (50, 20), (100, 10), (100, 20), (200, 20), (500, 20))
PEER_NUMBERS = {10: (31, 71, 101), 50: (41, 81, 111), 100: (51, 61, 91), 125: (31, 71, 101)}
PEER_SETTINGS, PEER_SECONDS = "SDSTPFS_MS ils first neh locmin sdsttainsert true sdstigo 4 rsacc 0.5", 10
MANY_JOBS, FAMILIES, MACHINES, PLAN_SECONDS = 5_000, 20, 20, 7
PLAN = f"""
import json, sys
import nifsp
result = nifsp.solve(nifsp.load(sys.argv[1]), time=float(sys.argv[2]))
{processes.PEAK}
print(json.dumps([peak / 1e6, result.value / result.lower_bound, result.cut_in_construction]))
"""


def kernel(scale: Scale) -> None:
    """Whole iterations of IG_ALL, on the vector kernel and on scalar heads and tails."""
    sizes = scale.sizes(KERNEL_SIZES)
    print("Ratios at", ", ".join(f"{jobs} x {machines}" for jobs, machines in sizes))
    instances = [with_drawn_setups(random_instance(*size), 50) for size in sizes]
    ratios = [ratio(one.with_problem(shop="regular"), scale) for one in instances]
    label = " ".join(("regular makespan with setups", *(f"{one:.1f}" for one in ratios)))
    verdict(label, geometric_mean(ratios), 8, at_least=True, unit="x")


def sdst(scale: Scale) -> None:
    """The first three instances of each size."""
    sets = (nifsp.load_set(f"sdst{level}").instances for level in LEVELS)
    chosen = [one for found in sets for one in found if one.name[-1] in "123"]
    runs = run_all(scale, "sdst", chosen)
    runs["set"] = runs["name"].str.extract(r"(\d+)")[0].astype(int)
    print(runs.pivot_table("deviation", ["jobs", "machines"], "set", margins=True).round(2).to_string())
    print(f"Below the published value: {(runs['deviation'] < 0).sum()} of {len(runs)}.")
    verdict("Mean deviation, SDST", runs["deviation"].mean(), 0.2, at_least=False, unit="%")


def vallada(scale: Scale) -> None:
    """The first instance of each size, T and R. No deviation exists from a value of 0."""
    instances = nifsp.load_set("vallada").instances
    chosen = [one for one in instances if one.name.endswith("_1")]
    runs = run_all(scale, "vallada", chosen)
    on_time, late = runs[runs["published"] == 0], runs[runs["published"] > 0]
    print(late.pivot_table("deviation", "machines", "jobs", "median").round(2).to_string())
    print(f"Below the published value: {(late['deviation'] < 0).sum()} of {len(late)}.")
    verdict("Median deviation, Vallada", late["deviation"].median(), 0, at_least=False, unit="%")
    verdict("Values of 0 reached", (on_time["value"] == 0).sum(), len(on_time), at_least=True)


def emili(scale: Scale) -> None:
    names = [f"SDST{level}_ta{number:03}" for level, numbers in PEER_NUMBERS.items() for number in numbers]
    instances, seconds = scale.instances(map(nifsp.load, names)), scale.amount(PEER_SECONDS)
    gains = Parallel(-1)(delayed(gain_on_emili)(one, PEER_SETTINGS, seconds) for one in instances)
    label = f"auto reaches EMILI's value in less time (at the least by {min(gains):.0f}x)"
    verdict(label, geometric_mean(gains), 20, at_least=True, unit="x")


def gain_on_emili(instance: Instance, settings: str, seconds: int) -> float:
    """An instance on which `auto` never gets there counts as no gain."""
    name = instance.name
    with TemporaryDirectory() as folder:
        write_instance(instance, path := Path(folder, "instance.txt"), "pairs", warn=False)
        command = ["emili", str(path), *settings.split(), "-it", str(seconds), "rnds", "1", "ps"]
        printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    [sequence] = re.findall(r"^solution : \{ ([\d, ]+) \}", printed, re.MULTILINE)
    order = [int(job) - 1 for job in sequence.split(",")]
    if min(order) < 0:
        print(f"{name}: EMILI has no sequence yet", flush=True)
        return seconds / nifsp.solve(instance, time=seconds / 20).trace[0].cpu_seconds
    goal = nifsp.evaluate(instance, order)
    [claimed] = re.findall(r"^objective function value : (\d+)", printed, re.MULTILINE)
    if int(claimed) != goal:
        raise SystemExit(f"On {name}, EMILI prints {claimed} for a sequence that has {goal}.")
    result = nifsp.solve(instance, time=seconds, target=goal)
    needed = result.trace[-1].cpu_seconds if result.value <= goal else seconds
    print(f"{name}: EMILI {goal}, auto {result.value} in {needed:.3f} s", flush=True)
    return seconds / needed


def families(scale: Scale) -> None:
    """A fresh process loads the file and solves. Its compiled code is in the cache."""
    rng, jobs = np.random.default_rng(0), min(MANY_JOBS, scale.jobs)
    changes = product(range(FAMILIES), range(FAMILIES), range(1, MACHINES + 1))
    instance = Instance(
        random_instance(jobs, MACHINES).times,
        shop="regular",
        families=rng.integers(FAMILIES, size=jobs),
        family_setups=[(a, b, rng.integers(1, 100), machine) for a, b, machine in changes if a != b],
    )
    nifsp.warm_up(instance)
    with TemporaryDirectory() as folder:
        write_instance(instance, path := Path(folder, "families.json"), "json")
        began = time.perf_counter()
        peak, over_bound, is_cut = processes.answer_of(PLAN, path, scale.factor * PLAN_SECONDS)
        seconds = time.perf_counter() - began
    print(f"{100 * (over_bound - 1):.1f}% above the lower bound{', and cut in construction' * is_cut}")
    verdict(f"A plan for {jobs:,} jobs of {FAMILIES} families", seconds, 10, at_least=False, unit=" s")
    verdict("Its peak memory", peak, 500, at_least=False, unit=" MB")


PARTS = kernel, sdst, emili, vallada, families

if __name__ == "__main__":
    run_parts(__doc__, PARTS)
