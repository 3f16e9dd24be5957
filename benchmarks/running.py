"""For the benchmarks that are studies. They resume like any other; delete a folder to measure afresh."""

from pathlib import Path

import analysis
import experiments
from experiments.cli import main as nifsp_command

HERE = Path(__file__).parent
RESULTS = HERE.parent / "results"


def run_study(study: str | Path, out: Path, *settings: str) -> analysis.Study:
    if status := nifsp_command(["run", str(study), f"out={out}", "report=false", *settings]):
        raise SystemExit(status)
    return experiments.load_study(out)
