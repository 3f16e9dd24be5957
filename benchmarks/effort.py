"""Does a budget of effort buy as many searches as the scalar kernel makes in the time it stands for?"""

import pandas as pd

from analysis.model.statuses import CPM_SECONDS
from benchmarks.measure import SEVEN, geometric_mean, verdict
from benchmarks.parts import Scale, run_parts
from benchmarks.running import HERE, run_study

STUDY = HERE / "effort.yaml"


def searches(runs: pd.DataFrame) -> pd.DataFrame:
    """The most of any replicate, since a busy host only ever slows a run."""
    return runs.pivot_table("work", ["jobs", "machines"], "algorithm", "max", observed=True)


def budgets(scale: Scale) -> None:
    on_scalar = [f"algorithm.{name}.kernel=scalar" for name in SEVEN]
    timed = run_study(scale, STUDY, scale.results / "effort-timed", *on_scalar).runs
    counted = run_study(scale, STUDY, scale.results / "effort-counted", "speed=1").runs
    ratios = searches(timed) / searches(counted)
    print("Searches in the CPU budget, over searches in the budget of effort:", ratios.round(2), sep="\n")

    each = ratios.stack()
    speed = geometric_mean(each)
    print(f"This machine's speed: {speed:.2f}, or {CPM_SECONDS / speed * 1e9:.2f} ns a position and machine")
    for label, assumed in (("speed=1", 1), ("this machine's speed", speed)):
        worst = 100 * (each / assumed - 1).abs().max()
        verdict(f"The largest difference at {label}", worst, 25, at_least=False, unit="%")


PARTS = (budgets,)

if __name__ == "__main__":
    run_parts(__doc__, PARTS)
