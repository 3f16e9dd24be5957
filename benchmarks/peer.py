"""Our IG_ALL and auto beside the C++ solver EMILI, at equal CPU time and at equal quality."""

from collections import defaultdict
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import analysis
from benchmarks.measure import geometric_mean, verdict
from benchmarks.parts import Scale, run_parts
from benchmarks.running import HERE, run_study
from experiments.records import TRACE
from experiments.store.database import reading_study
from nifsp.sets import BEST_KNOWN

PLOT = HERE.parent / "docs" / "peer.png"
PEERS = {"emili_ig_all": "EMILI's IG_ALL", "emili_tuned": "EMILI, tuned by its authors"}
OURS = {"ig_all": ("our IG_ALL", "#0072B2", "o"), "auto": ("our auto", "#000000", "D")}


def mean_curves(out: Path, runs: pd.DataFrame, times: np.ndarray) -> dict[tuple[str, str], np.ndarray]:
    """The mean over replicates of the best makespan at each time; infinite until all have one."""
    curves, rows = defaultdict(list), runs.set_index("run")
    with reading_study(out) as (store, _):
        for run, outcome in store.finished():
            row = rows.loc[run.id]
            if row.algorithm in OURS:
                trace = np.frombuffer(outcome.trace, TRACE)
                values = np.concatenate(([np.inf], trace["value"]))
                curves[row.instance, row.algorithm].append(
                    values[trace["cpu_seconds"].searchsorted(times, "right")]
                )
    return {key: np.mean(replicates, axis=0) for key, replicates in curves.items()}


def plot(needed: pd.DataFrame, sizes: pd.Series, budget: float, path: Path) -> None:
    """A row for each instance, and one for the geometric mean of those that count."""
    figure, axes = plt.subplots(
        1, len(PEERS), figsize=(7.2, 3.3), sharex=True, sharey=True, layout="constrained"
    )
    for ax, (peer, title) in zip(axes, PEERS.items(), strict=True):
        rows = needed[needed["peer"] == peer].set_index("instance").loc[sizes.index]
        for name, (label, colour, marker) in OURS.items():
            mean = geometric_mean(rows[name][rows["counts"]])
            faces = np.where([*rows["counts"], True], colour, "white")
            heights = range(len(rows) + 1)
            ax.scatter([*rows[name], mean], heights, c=faces, edgecolors=colour, marker=marker, zorder=2)
            ax.plot([], [], marker, color=colour, label=label)
            text, place = f"1/{budget / mean:,.0f}", {"xytext": (0, -13), "textcoords": "offset points"}
            ax.annotate(
                text, (mean, len(rows)), ha="right" if name == "auto" else "left", color=colour, **place
            )
        ax.axvline(budget, color="#D55E00", label=f"EMILI: {budget:g} s")
        ax.set(
            xscale="log", yticks=heights, yticklabels=[*sizes, "geometric mean"], ylim=(len(rows) + 1.1, -0.6)
        )
        ax.set_title(title, fontsize=10)
        ax.grid(axis="y", color="0.9")
    axes[0].plot(
        [], [], "o", color="0.4", markerfacecolor="white", label="EMILI found the best known: not in the mean"
    )
    figure.legend(
        *axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False, fontsize=8
    )
    figure.supxlabel(f"CPU seconds to reach the makespan that EMILI has after {budget:g} s", fontsize=10)
    figure.savefig(path, dpi=130)


def emili(scale: Scale) -> None:
    study = run_study(scale, HERE / "peer.yaml", out := scale.results / "peer")
    scores = analysis.score(study, BEST_KNOWN)
    runs, bests, budget = scores.runs, scores.bests["best"], study.runs["budget_seconds"].max()
    times = np.geomspace(1e-5, budget, 2000)
    curves = mean_curves(out, study.runs, times)
    deviations = runs.pivot_table("rpd", ["jobs", "machines"], "algorithm", observed=True)
    print(deviations.round(3).to_string(), deviations.mean().round(3).to_string(), sep="\n")

    reached = runs.pivot_table("makespan", "instance", "algorithm", observed=True)
    needed = pd.DataFrame(
        # Where the peer ends at the best known value, it may have got there long before its budget ended.
        {"peer": peer, "instance": instance, "counts": goal > bests[instance]}
        # An instance on which we never get there counts as no gain.
        | {ours: times[curves[instance, ours] <= goal].min(initial=budget) for ours in OURS}
        for peer in PEERS
        for instance, goal in reached[peer].items()
    )
    print(needed.to_string())
    for peer, rows in needed.groupby("peer"):
        for ours in OURS:
            gains = budget / rows[ours]
            label = f"{ours} reaches what {peer} reaches, in less time by"
            verdict(label, geometric_mean(gains[rows["counts"]]), 20, at_least=True, unit="x")
            print(f"  with the instances that do not count: {geometric_mean(gains):.0f}x")
    sizes = (
        runs.groupby("instance", observed=True)[["jobs", "machines"]]
        .first()
        .astype(int)
        .sort_values(["jobs", "machines"])
    )
    path = PLOT if scale.is_full else scale.results / PLOT.name
    plot(needed, sizes.apply("{0.jobs} x {0.machines}".format, axis=1), budget, path)


PARTS = (emili,)

if __name__ == "__main__":
    run_parts(__doc__, PARTS)
