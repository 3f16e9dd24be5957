"""For the benchmarks that are studies. They resume like any other; delete a folder to measure afresh."""

from pathlib import Path

import analysis
import experiments
import nifsp
from benchmarks.parts import Scale
from experiments.cli import main as nifsp_command
from experiments.planning.config import load_settings
from experiments.planning.racing import FEWEST_RUNS
from experiments.planning.selection import select

HERE = Path(__file__).parent
PUBLISHED = HERE.parent / "results" / "published"


def run_study(scale: Scale, study: str | Path, out: Path, *settings: str) -> analysis.Study:
    settings = scaled(scale, str(study), *settings)
    if status := nifsp_command(["run", str(study), f"out={out}", "report=false", *settings]):
        raise SystemExit(status)
    return experiments.load_study(out)


def scaled(scale: Scale, study: str, *settings: str) -> tuple[str, ...]:
    """The settings, and after them those that bring the study to this scale."""
    if scale.is_full:
        return settings
    full, _ = load_settings(study, list(settings))
    instances = scale.instances(select(nifsp.load_set(full.instances).instances, full.subset))
    return (
        *settings,
        f"subset.names={[one.name for one in instances]}",
        "subset.sizes=null",
        f"replicates={len(scale.some(range(full.replicates)))}",
        f"race.runs={max(FEWEST_RUNS, scale.amount(full.race.runs))}",
        f"seconds={[scale.factor * each for each in full.seconds]}"
        if full.seconds
        else f"budget_factor={scale.factor * full.budget_factor}",
    )
