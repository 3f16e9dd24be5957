"""`auto` beside the paper's seven: all 50 sizes of ruiz_like, t = 20 at 1/100 of the paper's budget."""

import sys
from statistics import mean

import pandas as pd
from scipy.stats import wilcoxon

import analysis
import nifsp
from benchmarks.measure import verdict
from benchmarks.running import RESULTS, run_study
from nifsp.sets import BEST_KNOWN

DESIGN = "instances=ruiz_like", "subset.first=1", "replicates=1", "budget_factor=0.01"


def quality() -> None:
    equal = run_study("beyond", RESULTS / "auto-equal", *DESIGN, "t=[20]")
    tenth = run_study("beyond", RESULTS / "auto-tenth", *DESIGN, "t=[2]", "algorithms=[auto]")
    runs = pd.concat([equal.runs, tenth.runs.assign(algorithm="auto_tenth", t=20)], ignore_index=True)
    scored = analysis.score(analysis.Study(runs, fingerprints=equal.fingerprints), BEST_KNOWN).runs
    by_instance = scored.pivot_table("rpd", ["machines", "instance"], "algorithm", observed=True)
    by_machines, arpd = by_instance.groupby("machines").mean(), by_instance.mean()
    print(by_machines.T.assign(all=arpd).sort_values("all").round(3).to_string())

    seven = arpd.drop(["auto", "auto_tenth"])
    rival = seven.idxmin()
    verdict(f"auto's ARPD over {rival}'s", arpd["auto"] / arpd[rival], 1 / 3, at_least=False)
    p = wilcoxon(by_instance["auto"], by_instance[rival]).pvalue
    verdict("Wilcoxon p, over instances", p, 0.05, at_least=False)
    worse = (by_machines["auto"] > by_machines[seven.index].min(axis=1)).sum()
    verdict("Values of m at which one of the seven is better", worse, 0, at_least=False)
    verdict("ARPD with a tenth of the time", arpd["auto_tenth"], arpd["viia"], at_least=False, unit="%")


def workers() -> None:
    """At equal wall time, on the sizes where one worker does not already find the best known value."""
    known = pd.read_csv(BEST_KNOWN, index_col="instance")["makespan"]
    names = [f"ruiz_like_{size}_{k}" for size in ("50_40", "50_50", "100_50") for k in range(1, 6)]
    for count in (1, 2):
        results = [
            (name, nifsp.solve(name, time=0.25, seed=seed, workers=count))
            for name in names
            for seed in range(8)
        ]
        arpd = mean(100 * (result.makespan / known[name] - 1) for name, result in results)
        print(f"{count} worker(s): ARPD {arpd:.3f}%, mean work {mean(r.work for _, r in results):,.0f}")


if __name__ == "__main__":
    for measure in (quality, workers):
        if measure.__name__ in sys.argv or len(sys.argv) == 1:
            measure()
