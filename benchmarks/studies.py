"""What a study costs beyond its runs: `python -m benchmarks.studies [share] [planning] [crowding]`."""

import csv
from collections.abc import Callable, Sequence
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from joblib import cpu_count

from analysis.model.statuses import OK
from benchmarks import processes
from benchmarks.parts import Scale, run_parts
from benchmarks.running import scaled
from experiments.planning.design import design_study
from experiments.records import TRACE, Outcome, pack_sequence
from experiments.store.database import PAGE, writing

STUDY = ["compare", "instances=ruiz_like", "report=false"]


def command(scale: Scale, *settings: str) -> processes.Cost:
    return processes.cost_of(processes.NIFSP, "run", STUDY[0], *scaled(scale, *STUDY, *settings))


def in_scratch(part: Callable[[Scale, Path], None]) -> Callable[[Scale], None]:
    def run(scale: Scale) -> None:
        with TemporaryDirectory() as scratch:
            part(scale, Path(scratch))

    run.__name__ = part.__name__
    return run


def cpu_seconds(out: Path) -> list[float]:
    with (out / "runs.csv").open() as file:
        return [float(row["cpu_seconds"]) for row in csv.DictReader(file)]


@in_scratch
def share(scale: Scale, scratch: Path) -> None:
    """The runs' CPU time over workers x wall time. Workers start after the plan; their start-up counts."""
    workers = cpu_count()
    command(
        scale, "seconds=0.001", "subset.spread=5", "subset.first=1", "replicates=1", f"out={scratch / 'warm'}"
    )
    for seconds, replicates, target in ((0.1, 3, "at least 95%"), (0.005, 10, "none")):
        out = scratch / f"share-{seconds}"
        settings = f"seconds={seconds}", "subset.first=1", f"replicates={replicates * workers}", f"out={out}"
        planning_wall = command(scale, *settings, "dry_run=true").wall_seconds
        wall = command(scale, *settings).wall_seconds
        used = cpu_seconds(out)
        searching = sum(used) / workers
        print(
            f"search, of the time of {workers} workers, in {len(used):,} runs "
            f"of {1000 * scale.factor * seconds:g} ms: "
            f"{searching / (wall - planning_wall):.1%} (target: {target}); "
            f"of the whole command: {searching / wall:.1%}"
        )


@in_scratch
def planning(scale: Scale, scratch: Path) -> None:
    """Whole commands. For the resume the store is filled with dummy results of a real size."""
    for replicates, target in ((5, "under 3 s"), (50, "about ten times that at most, under 1,000 MB")):
        settings = [f"replicates={replicates}", f"out={scratch / f'plan-{replicates}'}"]
        planned = command(scale, *settings, "dry_run=true")
        runs = processes.elsewhere(fill, scaled(scale, *STUDY, *settings))
        resumed = command(scale, *settings)
        for name, (seconds, _, peak) in (("planning", planned), ("resuming", resumed)):
            print(f"{name} {runs:,} runs: {seconds:.2f} s, {peak / 2**20:.0f} MB (target: {target})")


def fill(settings: Sequence[str]) -> int:
    """Returns the number of runs."""
    design = design_study(STUDY[0], list(settings))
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
    return len(design.plan.runs)


@in_scratch
def crowding(scale: Scale, scratch: Path) -> None:
    seconds, workers, out = 0.25, len(scale.some(range(12))), scratch / "crowded"
    settings = f"seconds={seconds}", "subset.spread=10", "subset.first=1", "replicates=2"
    command(scale, *settings, f"workers={workers}", f"out={out}")
    budget = scale.factor * seconds
    used = cpu_seconds(out)
    print(
        f"CPU time over budget in {len(used)} runs, {workers} workers on {cpu_count()} cores: "
        f"{min(used) / budget:.1%} to {max(used) / budget:.1%} (target: at least 100%)"
    )


PARTS = share, planning, crowding

if __name__ == "__main__":
    run_parts(__doc__, PARTS)
