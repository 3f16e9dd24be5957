"""What a study costs beyond its runs: `python -m benchmarks.studies [share] [planning] [crowding]`."""

import csv
import os
import subprocess
import sys
import time
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from joblib import cpu_count

from analysis.model.statuses import OK
from experiments.planning.design import design_study
from experiments.records import TRACE, Outcome, pack_sequence
from experiments.store.database import PAGE, writing

NIFSP = Path(sys.executable).with_name("nifsp")
STUDY = ["compare", "instances=ruiz_like", "report=false"]


def command(*settings: object) -> tuple[float, float]:
    """The wall seconds and the peak megabytes of `nifsp run`."""
    began = time.perf_counter()
    process = subprocess.Popen([NIFSP, "run", *STUDY, *map(str, settings)], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"nifsp run ended with wait status {status}")
    return time.perf_counter() - began, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def cpu_seconds(out: Path) -> list[float]:
    with (out / "runs.csv").open() as file:
        return [float(row["cpu_seconds"]) for row in csv.DictReader(file)]


def share(scratch: Path) -> None:
    """The runs' CPU time over workers x wall time. Workers start after the plan; their start-up counts."""
    workers = cpu_count()
    command("seconds=0.001", "subset.spread=5", "subset.first=1", "replicates=1", f"out={scratch / 'warm'}")
    for seconds, replicates, target in ((0.1, 3, "at least 95%"), (0.005, 10, "none")):
        out = scratch / f"share-{seconds}"
        settings = f"seconds={seconds}", "subset.first=1", f"replicates={replicates * workers}", f"out={out}"
        planning_wall, _ = command(*settings, "dry_run=true")
        wall, _ = command(*settings)
        used = cpu_seconds(out)
        searching = sum(used) / workers
        print(
            f"search, of the time of {workers} workers, in {len(used):,} runs of {1000 * seconds:g} ms: "
            f"{searching / (wall - planning_wall):.1%} (target: {target}); "
            f"of the whole command: {searching / wall:.1%}"
        )


def planning(scratch: Path) -> None:
    """Whole commands. For the resume the store is filled with dummy results of a real size."""
    for replicates, target in ((5, "under 3 s"), (50, "about ten times that at most, under 1,000 MB")):
        settings = [f"replicates={replicates}", f"out={scratch / f'plan-{replicates}'}"]
        planned = command(*settings, "dry_run=true")
        subprocess.run([sys.executable, "-m", __spec__.name, "--fill", *settings], check=True)
        resumed = command(*settings)
        for name, (seconds, megabytes) in (("planning", planned), ("resuming", resumed)):
            print(
                f"{name} {5250 * replicates:,} runs: {seconds:.2f} s, {megabytes:.0f} MB (target: {target})"
            )


def fill(settings: list[str]) -> None:
    """In a process of its own, since a child's peak memory starts from its parent's."""
    design = design_study(STUDY[0], [*STUDY[1:], *settings])
    trace = np.zeros(30, TRACE).tobytes()
    outcomes = {
        key: Outcome(OK, None, 1, 1.0, 1.0, 1, pack_sequence(range(instance.jobs)), trace)
        for key, instance in design.header.instances.items()
    }
    finished = ((run, outcomes[run.instance]) for run in design.plan.runs)
    with writing(design.out) as store:
        store.begin(design.header, [])
        while page := list(islice(finished, 10 * PAGE)):
            store.add(page)


def crowding(scratch: Path) -> None:
    budget, out = 0.25, scratch / "crowded"
    command(
        f"seconds={budget}", "subset.spread=10", "subset.first=1", "replicates=2", "workers=12", f"out={out}"
    )
    used = cpu_seconds(out)
    print(
        f"CPU time over budget in {len(used)} runs, 12 workers on {cpu_count()} cores: "
        f"{min(used) / budget:.1%} to {max(used) / budget:.1%} (target: at least 100%)"
    )


def main(arguments: list[str]) -> None:
    if arguments[:1] == ["--fill"]:
        return fill(arguments[1:])
    parts = {"share": share, "planning": planning, "crowding": crowding}
    with TemporaryDirectory() as scratch:
        for name in arguments or parts:
            parts[name](Path(scratch))


if __name__ == "__main__":
    main(sys.argv[1:])
