"""`auto` beside the paper's seven: all 50 sizes of ruiz_like, t = 20 at 1/100 of the paper's budget."""

import pandas as pd
from scipy.stats import wilcoxon

import analysis
from benchmarks.measure import verdict
from benchmarks.parts import Scale, run_parts
from benchmarks.running import run_study
from nifsp.sets import BEST_KNOWN

DESIGN = "instances=ruiz_like", "subset.first=1", "replicates=1", "budget_factor=0.01"


def quality(scale: Scale) -> None:
    equal = run_study(scale, "beyond", scale.results / "auto-equal", *DESIGN, "t=[20]")
    tenth = run_study(scale, "beyond", scale.results / "auto-tenth", *DESIGN, "t=[2]", "algorithms=[auto]")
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


PARTS = (quality,)

if __name__ == "__main__":
    run_parts(__doc__, PARTS)
