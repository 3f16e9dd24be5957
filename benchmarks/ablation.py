"""What each part of `auto` is worth, on instances that no other study uses, with correlated times too."""

import analysis
from benchmarks.parts import Scale, run_parts
from benchmarks.running import HERE, run_study
from nifsp import Instance
from nifsp.formats import write_instance
from nifsp.sets.generated import CORRELATIONS, correlated_times, seed_of

WEIGHTS = {"uniform": (0, 0, 1), **CORRELATIONS}
SIZES = {
    "uniform": [
        (50, 20),
        (50, 30),
        (50, 40),
        (50, 50),
        (100, 30),
        (100, 50),
        (150, 40),
        (200, 20),
        (300, 30),
    ],
    "job": [(50, 10), (50, 40), (100, 20), (100, 50), (200, 20)],
    "machine": [(50, 40), (100, 20)],
    "both": [(50, 40), (100, 20)],
}


def tuning_instance(kind: str, jobs: int, machines: int, number: int) -> Instance:
    name = f"{kind}_{jobs}_{machines}_{number}"
    return Instance(correlated_times(WEIGHTS[kind], jobs, machines, seed_of(f"ablation {name}")), name)


def removals(scale: Scale) -> None:
    folder = scale.results / "ablation-instances"
    folder.mkdir(parents=True, exist_ok=True)
    for kind, sizes in SIZES.items():
        for size in sizes:
            for number in (1, 2):
                instance = tuning_instance(kind, *size, number)
                write_instance(instance, folder / f"{instance.name}.txt", "pairs")
    study = run_study(scale, HERE / "ablation.yaml", scale.results / "ablation", f"instances={folder}")
    runs = analysis.score(study).runs
    kinds = runs["instance"].astype(str).str.split("_").str[0]
    print(
        runs.assign(times=kinds).pivot_table("rpd", "algorithm", "times", observed=True).round(3).to_string()
    )


PARTS = (removals,)

if __name__ == "__main__":
    run_parts(__doc__, PARTS)
