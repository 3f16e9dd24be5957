"""Races against the grid, size laws against constants, and learning against chance, all for VIIA.

Each race runs with five seeds. Then all choices meet on instances that none of them saw. Budgets are of
effort, so the figures are the same on any machine.
"""

from pathlib import Path

import pandas as pd
import yaml
from scipy.stats import wilcoxon

import analysis
from analysis.scoring.tuning import chosen_levels
from benchmarks.measure import verdict
from benchmarks.parts import Scale, run_parts
from benchmarks.running import PUBLISHED, run_study
from nifsp.algorithms.size_laws import with_levels

GRID = PUBLISHED / "tune-equivalent"
SEEDS = range(5)
BUDGET = {"instances": "ruiz_like", "scale": "equivalent", "speed": 0.1, "stop_at_optimum": True}
COUNT, HEAT = {"low": 1, "high": 8, "log": True}, {"low": 0.05, "high": 20, "log": True}


def law(factor: dict[str, object], steepest: float) -> dict[str, object]:
    exponent = {"low": -steepest, "high": steepest}
    return {"factor": factor, "jobs_exponent": exponent, "machines_exponent": exponent}


SPACES = {
    "paper": {
        "d_max": {"low": 2, "high": 6},
        "b_max": {"low": 2, "high": 5},
        "temperature": [0.4, 0.5, 0.6, 0.7, 0.8],
    },
    "wide": {"d_max": COUNT, "b_max": COUNT, "temperature": HEAT},
    "law": {"d_max": law(COUNT, 0.7), "b_max": law(COUNT, 0.7), "temperature": law(HEAT, 1.5)},
}


def study(scale: Scale, name: str, **settings: object) -> analysis.Study:
    (folder := scale.results / "tuning").mkdir(parents=True, exist_ok=True)
    (file := Path(folder, f"{name}.yaml")).write_text(yaml.safe_dump(BUDGET | {"t": 10} | settings))
    return run_study(scale, file, folder / name)


def race(scale: Scale, space: str, seed: int) -> dict[str, object]:
    settings = {
        "tuner": "race",
        "race": {"runs": 2500, "held_out": 0.5},
        "subset": {"first": 2},
        "replicates": 1,
    }
    raced = study(
        scale,
        f"{space}{seed}",
        algorithms=["viia"],
        algorithm={"viia": {"space": SPACES[space]}},
        seed=seed,
        **settings,
    )
    return with_levels({}, chosen_levels(raced)["viia"])


def choice_of_the_grid() -> dict[str, object]:
    """Its runs had ten times this effort. What they had reached after a tenth is a run of this budget."""
    grid = analysis.read_study(GRID)
    early = grid.checkpoints.assign(value=grid.checkpoints["at_10"])
    runs = early[["instance", "algorithm", *grid.swept, "t", "replicate", "value"]]
    return chosen_levels(analysis.Study(runs, swept=grid.swept, fingerprints=grid.fingerprints))["viia"]


def choices(scale: Scale) -> None:
    chosen_by = {
        f"{space}_{seed}": race(scale, space, seed) for seed in scale.some(SEEDS) for space in SPACES
    }
    chosen_by["grid"] = choice_of_the_grid()
    algorithm = {name: {"base": "viia", "parameters": chosen} for name, chosen in chosen_by.items()}
    algorithm["chance"] = {"base": "viia_learn", "parameters": {"exploration": 1}}
    unseen = [
        f"ruiz_like_{n}_{m}_{k}" for n in range(50, 501, 50) for m in range(10, 51, 10) for k in (3, 4, 5)
    ]
    settings = {
        "algorithms": ["viia", "viia_learn", *algorithm],
        "subset": {"names": unseen},
        "replicates": 2,
    }
    runs = analysis.score(study(scale, "test", algorithm=algorithm, **settings)).runs
    means = runs.pivot_table("rpd", "instance", "algorithm")
    for name, chosen in chosen_by.items():
        print(f"{name}: {means[name].mean():.3f} {chosen}")
    means = means.T.groupby(lambda name: name.rstrip("_0123456789")).mean().T
    print(means.mean().round(3).to_string())
    pairs = (
        ("paper", "grid"),
        ("wide", "viia"),
        ("law", "wide"),
        ("viia_learn", "chance"),
        ("viia_learn", "viia"),
    )
    for first, second in pairs:
        difference: pd.Series = means[first] - means[second]
        interval = f"{difference.mean():.3f} ± {1.98 * difference.sem():.3f}"
        print(f"{first} - {second}: {interval}, p = {wilcoxon(difference).pvalue:.2g}")
    verdict(
        "The race's ARPD over the grid's", means["paper"].mean() / means["grid"].mean(), 1, at_least=False
    )
    verdict(
        "The wide race's over the paper's", means["wide"].mean() / means["viia"].mean(), 0.75, at_least=False
    )

    wide = {name: one for name, one in algorithm.items() if name.startswith("wide")}
    settings = {"algorithms": ["viia", *wide], "subset": {"names": unseen}, "replicates": 1, "speed": 1}
    runs = analysis.score(study(scale, "longer", algorithm=wide, **settings)).runs
    arpd = runs.groupby("algorithm")["rpd"].mean()
    print(arpd.round(3).to_string())
    verdict(
        "The same with ten times the effort", arpd[list(wide)].mean() / arpd["viia"], 0.75, at_least=False
    )


PARTS = (choices,)

if __name__ == "__main__":
    run_parts(__doc__, PARTS)
