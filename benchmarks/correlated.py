"""The no-idle makespan where times follow the jobs: what `auto` reaches, and what `bound` proves.

python -m benchmarks.correlated [quality] [proofs] [gaps]
"""

from itertools import product
from statistics import mean

import pandas as pd
from joblib import Parallel, delayed

import nifsp
from benchmarks.measure import verdict
from benchmarks.parts import Scale, run_parts
from nifsp import Instance
from nifsp.bounds.quick import quick_bound
from nifsp.result import gap_percent

SECONDS_PER_OPERATION = 1e-4  # t = 20, at 1/100 of the paper's budget
SEEDS = 3
LONGER = 5  # a run that is this much longer helps to set the best value


def instances(scale: Scale, prefix: str, *sizes: str) -> list[Instance]:
    return scale.instances(
        nifsp.load(f"{prefix}_{size}_{number}") for size in sizes for number in range(1, 6)
    )


def makespan(
    scale: Scale, instance: Instance, algorithm: str, seed: int, times: int = 1
) -> tuple[str, str, int]:
    seconds = times * scale.factor * SECONDS_PER_OPERATION * instance.times.size
    label = algorithm if times == 1 else "longer"
    return instance.name, label, nifsp.solve(instance, algorithm, time=seconds, seed=seed).makespan


def quality(scale: Scale) -> None:
    sizes = "50_10", "50_20", "100_10", "100_20"
    groups = {prefix: instances(scale, prefix, *sizes) for prefix in ("by_job", "by_machine", "by_both")}
    groups["orders"] = instances(scale, "orders", "50_5", "50_10", "100_5", "100_10")
    for prefix, group in groups.items():
        runs = list(product(group, ("auto", "ig_all"), scale.some(range(SEEDS))))
        runs += [(one, "auto", SEEDS, LONGER) for one in group]
        found = pd.DataFrame(
            Parallel(-1)(delayed(makespan)(scale, *run) for run in runs), columns=["name", "by", "value"]
        )
        rpd = 100 * (found["value"] / found.groupby("name")["value"].transform("min") - 1)
        arpd = rpd.groupby(found["by"]).mean()
        print(f"{prefix}: auto {arpd['auto']:.3f}%, IG_ALL {arpd['ig_all']:.3f}%")
        if prefix == "by_job":
            verdict("auto's ARPD over IG_ALL's", arpd["auto"] / arpd["ig_all"], 1 / 3, at_least=False)


def bounds(group: list[Instance], seconds: float) -> list[nifsp.Bound]:
    return list(Parallel(-1, batch_size=1)(delayed(nifsp.bound)(one, time=seconds) for one in group))


def proofs(scale: Scale) -> None:
    for prefix, size in (("by_job", "16_10"), ("by_job", "20_10"), ("by_both", "20_10"), ("orders", "20_10")):
        found = bounds(instances(scale, prefix, size), scale.factor * 60)
        proven, longest = sum(each.proven_optimal for each in found), max(each.cpu_seconds for each in found)
        print(f"{prefix}_{size}: {proven} of {len(found)} proven, the longest in {longest:.2f} s")


def gaps(scale: Scale) -> None:
    for prefix, size in (("by_job", "50_10"), ("by_job", "50_20"), ("orders", "50_10")):
        group = instances(scale, prefix, size)
        found = bounds(group, seconds := scale.factor * 4)
        quick = mean(
            gap_percent(each.makespan, quick_bound(one)) for one, each in zip(group, found, strict=True)
        )
        gap = mean(each.gap for each in found)
        print(f"{prefix}_{size}: quick bound {quick:.2f}%, after {seconds:g} s {gap:.2f}%")


PARTS = quality, proofs, gaps

if __name__ == "__main__":
    run_parts(__doc__, PARTS)
