"""`auto` on one thread, in n m 3 ms, against the published values of the other shops.

python -m benchmarks.records [PART ...]

A run stops early at a proof. Each part writes its runs and sequences to results/records/, and the part
`keep`, which runs only when named, copies those below the published value into the package's table.
"""

from collections.abc import Iterable, Sequence

import pandas as pd
from joblib import Parallel, delayed

import nifsp
from benchmarks.measure import SEVEN, verdict
from benchmarks.parts import Scale, on_request, run_parts
from nifsp import Instance
from nifsp.sets.known import OWN_SOURCE, REFERENCE_VALUES, known_values

SECONDS_PER_OPERATION = 0.003
PROOF_SECONDS = 60
LONGER_JOBS, LONGER_SECONDS = 200, 36
LONGEST_FACTOR = 3
OPEN_PROBLEMS = ("taillard", "blocking"), ("taillard", "regular", "flowtime"), ("vrf_large", "regular")
GROUPS = ("first_half", "second_half", "alternating", "random_25", "random_50", "random_75")
MIXED_SIZES = ("50_30", "100_20", "200_10")


def one_run(instance: Instance, algorithm: str, seconds: float) -> dict[str, object]:
    result = nifsp.solve(instance, algorithm, time=seconds)
    facts = {
        name: getattr(instance, name)
        for name in ("name", "jobs", "machines", "shop", "objective", "fingerprint")
    }
    found = {name: getattr(result, name) for name in ("algorithm", "value", "proven_optimal", "cpu_seconds")}
    return facts | found | {"sequence": " ".join(str(job + 1) for job in result.sequence)}


def run_all(
    scale: Scale,
    part: str,
    instances: Iterable[Instance],
    algorithms: Sequence[str] = ("auto",),
    seconds: float | None = None,
    factor: float = 1,
) -> pd.DataFrame:
    longest_first = sorted(scale.instances(instances), key=lambda instance: -instance.times.size)
    per_operation = factor * SECONDS_PER_OPERATION
    tasks = (
        delayed(one_run)(one, name, scale.factor * (seconds or per_operation * one.times.size))
        for one in longest_first
        for name in algorithms
    )
    runs = pd.DataFrame(Parallel(-1, batch_size=1)(tasks))
    published = {row.fingerprint: row.value for row in known_values() if row.source != OWN_SOURCE}
    runs["published"] = runs["fingerprint"].map(published)
    runs["deviation"] = 100 * (runs["value"] / runs["published"] - 1)
    (scale.results / "records").mkdir(parents=True, exist_ok=True)
    runs.to_csv(scale.results / "records" / f"{part}.csv", index=False)
    return runs


def posed(set_name: str, shop: str, objective: str = "makespan") -> list[Instance]:
    """All of Taillard's, or the first of each size of another set."""
    instances = nifsp.load_set(set_name).instances
    chosen = instances if set_name == "taillard" else [one for one in instances if one.name.endswith("_1")]
    return [one.with_problem(shop=shop, objective=objective) for one in chosen]


def against_published(scale: Scale, part: str, target: float, *problem: str) -> None:
    runs = run_all(scale, part, posed(*problem))
    print(runs.pivot_table("deviation", "machines", "jobs").round(3).to_string())
    proven = runs[runs["proven_optimal"]]
    print(
        f"Below the published value: {(runs['deviation'] < 0).sum()}. Proven: {len(proven)} of {len(runs)}."
    )
    if len(proven):
        print(f"The longest proof took {proven['cpu_seconds'].max():.2f} s.")
    verdict(f"Mean deviation, {part}", runs["deviation"].mean(), target, at_least=False, unit="%")


def proofs(scale: Scale) -> None:
    runs = run_all(
        scale,
        "proofs",
        (one for one in posed("taillard", "regular") if one.machines <= 10),
        seconds=PROOF_SECONDS,
    )
    print(runs.nlargest(5, "cpu_seconds")[["name", "proven_optimal", "cpu_seconds"]].to_string())
    verdict("Proven within a minute", runs["proven_optimal"].sum(), len(runs), at_least=True)


def mixed(scale: Scale) -> None:
    """Nothing is published for these, so the RPD is against the best of all eight algorithms."""
    instances = [nifsp.load(f"ruiz_like_{size}_1", no_idle=group) for size in MIXED_SIZES for group in GROUPS]
    runs = run_all(scale, "mixed", instances, ("auto", *SEVEN))
    best = runs.groupby("fingerprint")["value"].transform("min")
    arpd = (100 * (runs["value"] / best - 1)).groupby(runs["algorithm"]).mean()
    print(arpd.round(3).to_string())
    verdict(
        "auto's ARPD over the best of the seven",
        arpd["auto"] / arpd.drop("auto").min(),
        1 / 3,
        at_least=False,
    )


def longer(scale: Scale) -> None:
    """It has no target, and only looks for sequences to keep."""
    instances = [one for problem in OPEN_PROBLEMS for one in posed(*problem) if one.jobs == LONGER_JOBS]
    print_deviations(run_all(scale, "longer", instances, seconds=LONGER_SECONDS))


def longest(scale: Scale) -> None:
    """The same with more jobs, on 20 machines."""
    instances = [one for problem in OPEN_PROBLEMS for one in posed(*problem) if one.jobs > LONGER_JOBS]
    print_deviations(
        run_all(scale, "longest", (one for one in instances if one.machines == 20), factor=LONGEST_FACTOR)
    )


def print_deviations(runs: pd.DataFrame) -> None:
    deviations = runs.groupby(["shop", "objective"])["deviation"]
    print(deviations.agg(mean="mean", below=lambda some: (some < 0).sum(), of="size").round(2).to_string())


@on_request
def keep(scale: Scale) -> None:
    table = pd.read_csv(REFERENCE_VALUES, dtype={"lower_bound": "Int64"})
    published = table[table["source"] != OWN_SOURCE]
    runs = pd.concat(map(pd.read_csv, (scale.results / "records").glob("*.csv")))
    below = runs.loc[runs["value"] < runs["published"], ["fingerprint", "value", "sequence"]]
    found = published.drop(columns=["value", "sequence"]).merge(below).assign(source=OWN_SOURCE)
    ours = pd.concat([table[table["source"] == OWN_SOURCE], found]).sort_values("value", kind="stable")
    ours = ours.drop_duplicates("fingerprint").sort_values(["shop", "objective", "instance"])
    pd.concat([published, ours]).to_csv(REFERENCE_VALUES, index=False)
    print(ours.groupby(["shop", "objective"]).size().to_string())


def no_wait(scale: Scale) -> None:
    against_published(scale, "no-wait", 0, "taillard", "no-wait")


def regular(scale: Scale) -> None:
    against_published(scale, "regular", 0.18, "taillard", "regular")


def blocking(scale: Scale) -> None:
    against_published(scale, "blocking", 0.3, "taillard", "blocking")


def flowtime(scale: Scale) -> None:
    against_published(scale, "flowtime", 0.25, "taillard", "regular", "flowtime")


def vrf(scale: Scale) -> None:
    against_published(scale, "vrf", 0.5, "vrf_large", "regular")


PARTS = no_wait, regular, blocking, flowtime, vrf, proofs, mixed, longer, longest, keep

if __name__ == "__main__":
    run_parts(__doc__, PARTS)
