"""How soon `auto` reaches what EMILI reaches in 10 s, in the other shops. See `benchmarks.peer`."""

import numpy as np

from benchmarks.measure import geometric_mean, verdict
from benchmarks.parts import Scale, run_parts
from benchmarks.peer import mean_curves
from benchmarks.running import HERE, run_study

# The first three are its authors' tuned settings. They publish none for the others with its source, so those
# are an iterated greedy on its fastest neighbourhood that is exact for the problem.
PROBLEMS = {
    "regular-makespan": "PFSP_MS ils first csfrb5 msorlocmin 77 cstainsert true "
    "rsls 1 best random locmin cstainsert pmetro 4.6512 0.9837 0.0234 321",
    "regular-flowtime": "PFSP_TCT ils ils ils vnd first mneh msnoimprov binsert exchange tinsert msnoimprov "
    "igls 5 first random locmin exchange always diversify maxstep 32 igper 9 "
    "saacc 2.0027 0.7216 0.0313 308 0.4397 true igper 2 always intensify",
    "regular-tardiness": "PFSP_T ils first nrz locmin csinsert true igper 6 pmetro 4.2073 0.0042 0.0441 206",
    "no-wait-makespan": "NWPFSP_MS ils first neh locmin nwinsert true igper 4 rsacc 0.4",
    "no-idle-flowtime": "NIPFSP_TCT ils first neh locmin insert true igper 4 rsacc 0.4",
}


def compare(scale: Scale, problem: str, settings: str) -> None:
    (shop, objective), out = problem.rsplit("-", 1), scale.results / f"peer-{problem}"
    command = (
        f"algorithm.emili.command='emili {{instance}} {settings} -it {{whole_seconds}} rnds {{seed}} ps'"
    )
    due_dates = ["due_factor=2"] if objective == "tardiness" else []
    runs = run_study(
        scale, HERE / "peer_family.yaml", out, f"shop={shop}", f"objective={objective}", command, *due_dates
    ).runs
    budget = runs["budget_seconds"].max()
    times = np.geomspace(1e-5, budget, 2000)
    curves, reached = mean_curves(out, runs, times), runs.pivot_table("value", "instance", "algorithm")
    reached["ahead, %"] = 100 * (1 - reached["auto"] / reached["emili"])
    reached["sooner"] = [
        budget / times[curves[instance, "auto"] <= goal].min(initial=budget)
        for instance, goal in reached["emili"].items()
    ]
    print(reached.round(2).to_string())
    verdict(f"{problem}: less time by", geometric_mean(reached["sooner"]), 10, at_least=True, unit="x")


def emili(scale: Scale, *problems: str) -> None:
    for problem in problems or PROBLEMS:
        compare(scale, problem, PROBLEMS[problem])


PARTS = (emili,)

if __name__ == "__main__":
    run_parts(__doc__, PARTS)
