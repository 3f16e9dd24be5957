"""Works on the open instances of a set, and keeps what it finds in the package's tables of no-idle values.

python -m benchmarks.best_known SET SECONDS [WIDEST_GAP]

Each instance begins from its best known sequence. With WIDEST_GAP, in percent, those with more are left out.
"""

import csv
from pathlib import Path

from joblib import Parallel, delayed

import nifsp
from benchmarks.parts import Scale, run_parts
from nifsp.formats import csv_text, write_text
from nifsp.result import gap_percent
from nifsp.sets.known import BEST_KNOWN, BEST_KNOWN_VRF

COLUMNS = ("instance", "fingerprint", "jobs", "machines", "makespan", "lower_bound", "proven", "sequence")
TABLES = {
    "taillard": BEST_KNOWN,
    "ruiz_like": BEST_KNOWN,
    "vrf_small": BEST_KNOWN_VRF,
    "vrf_large": BEST_KNOWN_VRF,
}


def rows_of(table: Path) -> dict[str, dict[str, str]]:
    if not table.exists():
        return {}
    with table.open(newline="") as file:
        return {row["instance"]: row for row in csv.DictReader(file)}


def keep(table: Path, instance: nifsp.Instance, found: nifsp.Bound) -> None:
    """Merge into the table: the higher bound and the better sequence stay."""
    rows, lower, makespan = rows_of(table), found.lower_bound, found.makespan
    sequence = " ".join(str(job + 1) for job in found.sequence)
    old = rows.get(instance.name)
    if old and old["fingerprint"] == instance.fingerprint:
        lower = max(lower, int(old["lower_bound"]))
        if int(old["makespan"]) <= makespan:
            makespan, sequence = int(old["makespan"]), old["sequence"]
    if lower > makespan:
        raise SystemExit(f"{instance.name}: the bound {lower} is above the makespan {makespan}.")
    facts = instance.name, instance.fingerprint, instance.jobs, instance.machines
    values = map(str, (*facts, makespan, lower, lower == makespan, sequence))
    rows[instance.name] = dict(zip(COLUMNS, values, strict=True))
    write_text(table, csv_text([COLUMNS, *([row[column] for column in COLUMNS] for row in rows.values())]))


def close(scale: Scale, set_name: str, seconds: str, widest_gap: str = "100") -> None:
    rows, budget, widest = rows_of(TABLES[set_name]), scale.factor * float(seconds), float(widest_gap)

    def is_wanted(instance: nifsp.Instance) -> bool:
        row = rows.get(instance.name)
        return not row or 0 < gap_percent(int(row["makespan"]), int(row["lower_bound"])) <= widest

    def known_sequence(instance: nifsp.Instance) -> list[int] | None:
        row = rows.get(instance.name)
        return [int(job) - 1 for job in row["sequence"].split()] if row else None

    wanted = scale.instances(filter(is_wanted, nifsp.load_set(set_name).instances))
    tasks = (delayed(nifsp.bound)(one, time=budget, sequence=known_sequence(one)) for one in wanted)
    for instance, found in zip(wanted, Parallel(-1, batch_size=1, return_as="generator")(tasks), strict=True):
        keep(TABLES[set_name], instance, found)
        print(
            f"{instance.name}: {found.lower_bound} to {found.makespan} in {found.cpu_seconds:.1f} s",
            flush=True,
        )


PARTS = (close,)

if __name__ == "__main__":
    run_parts(__doc__, PARTS)
