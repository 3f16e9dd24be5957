"""The no-idle makespan where times follow the jobs: what `auto` reaches, and what `bound` proves.

python -m benchmarks.correlated [quality] [proofs] [gaps]
"""

import sys
from statistics import mean

import pandas as pd
from joblib import Parallel, delayed

import nifsp
from benchmarks.measure import verdict
from nifsp.bounds.quick import quick_bound
from nifsp.result import gap_percent

SECONDS_PER_OPERATION = 1e-4  # t = 20, at 1/100 of the paper's budget
SEEDS = 3
LONGER = 5  # a run that is this much longer helps to set the best value


def names(prefix: str, *sizes: str) -> list[str]:
    return [f"{prefix}_{size}_{number}" for size in sizes for number in range(1, 6)]


def makespan(name: str, algorithm: str, seed: int, factor: int = 1) -> tuple[str, str, int]:
    instance = nifsp.load(name)
    seconds = factor * SECONDS_PER_OPERATION * instance.times.size
    label = algorithm if factor == 1 else "longer"
    return name, label, nifsp.solve(instance, algorithm, time=seconds, seed=seed).makespan


def quality() -> None:
    sizes = "50_10", "50_20", "100_10", "100_20"
    groups = {prefix: names(prefix, *sizes) for prefix in ("by_job", "by_machine", "by_both")}
    groups["orders"] = names("orders", "50_5", "50_10", "100_5", "100_10")
    for prefix, group in groups.items():
        runs = [(name, each, seed) for name in group for each in ("auto", "ig_all") for seed in range(SEEDS)]
        runs += [(name, "auto", SEEDS, LONGER) for name in group]
        found = pd.DataFrame(
            Parallel(-1)(delayed(makespan)(*run) for run in runs), columns=["name", "by", "value"]
        )
        rpd = 100 * (found["value"] / found.groupby("name")["value"].transform("min") - 1)
        arpd = rpd.groupby(found["by"]).mean()
        print(f"{prefix}: auto {arpd['auto']:.3f}%, IG_ALL {arpd['ig_all']:.3f}%")
        if prefix == "by_job":
            verdict("auto's ARPD over IG_ALL's", arpd["auto"] / arpd["ig_all"], 1 / 3, at_least=False)


def bounds(group: list[str], seconds: float) -> list[nifsp.Bound]:
    return list(Parallel(-1, batch_size=1)(delayed(nifsp.bound)(name, time=seconds) for name in group))


def proofs() -> None:
    for prefix, size in (("by_job", "16_10"), ("by_job", "20_10"), ("by_both", "20_10"), ("orders", "20_10")):
        found = bounds(names(prefix, size), 60)
        proven, longest = sum(each.proven_optimal for each in found), max(each.cpu_seconds for each in found)
        print(f"{prefix}_{size}: {proven} of {len(found)} proven, the longest in {longest:.2f} s")


def gaps() -> None:
    for prefix, size in (("by_job", "50_10"), ("by_job", "50_20"), ("orders", "50_10")):
        group = names(prefix, size)
        found = bounds(group, 4)
        quick = mean(
            gap_percent(each.makespan, quick_bound(nifsp.load(name)))
            for name, each in zip(group, found, strict=True)
        )
        print(f"{prefix}_{size}: quick bound {quick:.2f}%, after 4 s {mean(each.gap for each in found):.2f}%")


if __name__ == "__main__":
    for measure in (quality, proofs, gaps):
        if measure.__name__ in sys.argv or len(sys.argv) == 1:
            measure()
