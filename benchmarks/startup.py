"""Wall time of the command with a cold and a warm cache, and from Ctrl-C to its answer."""

import signal
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks import processes
from benchmarks.measure import random_instance, verdict
from benchmarks.parts import Scale, run_parts
from benchmarks.processes import NIFSP
from nifsp.formats import write_instance

SOLVE = [NIFSP, "solve", "ta001", "--time", "0.1"]
FEW_JOBS = Path(__file__).parents[1] / "examples" / "orders_rush.csv"
PLAN = "--objective", "tardiness", "--unit", "minutes", "--begin", "2027-01-04 06:00"


def wall_seconds(command: list[object], **variables: str) -> float:
    return processes.cost_of(*command, **variables).wall_seconds


def seconds_to_stop(file: Path, algorithm: str, after: float) -> float:
    command = [NIFSP, "solve", str(file), "--algorithm", algorithm]
    wall_seconds([*command, "--work", "1"])
    process = subprocess.Popen(
        [*command, "--time", "600"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    time.sleep(after)
    start = time.perf_counter()
    process.send_signal(signal.SIGINT)
    process.wait()
    return time.perf_counter() - start


def first_waits(cache: str) -> None:
    """The targets are half the waits of a solve that compiles all its parts in one process."""
    with TemporaryDirectory() as other:
        few = wall_seconds([NIFSP, "solve", str(FEW_JOBS), *PLAN], NUMBA_CACHE_DIR=other)
    verdict("First solve, of seven jobs", few, 6, at_least=False, unit=" s")
    verdict("First solve", wall_seconds(SOLVE, NUMBA_CACHE_DIR=cache), 6, at_least=False, unit=" s")
    for problem in ("--shop regular", "--shop blocking", "--shop regular --objective flowtime"):
        seconds = wall_seconds([*SOLVE, *problem.split()], NUMBA_CACHE_DIR=cache)
        verdict(f"Then, with {problem}", seconds, 3.5, at_least=False, unit=" s")


def waits(scale: Scale) -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job's children would ignore it
    with TemporaryDirectory() as scratch:
        first_waits(scratch)
        pairs = [
            (
                wall_seconds([sys.executable, "-c", "import numba"]),
                wall_seconds(SOLVE, NUMBA_CACHE_DIR=scratch),
            )
            for _ in scale.some(range(9))
        ]
        bare, warm = map(median, zip(*pairs, strict=True))
        label = f"Later solves (import numba: {bare:.2f} s)"
        verdict(label, warm, 1.5 * bare + 0.7, at_least=False, unit=" s")

        file = Path(scratch, "hard.txt")
        jobs = min(1000, scale.jobs)
        machines = jobs // 5
        write_instance(random_instance(jobs, machines), file, "pairs")
        slowest = max(seconds_to_stop(file, algorithm, scale.factor * 4) for algorithm in ("auto", "ig_all"))
        verdict(f"From Ctrl-C to the exit, at {jobs:,} x {machines}", slowest, 1, at_least=False, unit=" s")


PARTS = (waits,)

if __name__ == "__main__":
    run_parts(__doc__, PARTS)
