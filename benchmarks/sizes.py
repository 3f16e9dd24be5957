"""Time and peak memory of loading and solving large instances, and of refusing oversized files.

python -m benchmarks.sizes [--layouts LAYOUT ...]

Each case is a fresh process. Memory is its peak above that of the same work on a tiny instance.
"""

import argparse
import math
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile

import nifsp
from benchmarks import processes
from benchmarks.measure import random_instance, verdict
from benchmarks.parts import Scale, run_parts
from nifsp.formats import LAYOUTS, write_instance

PROBE = f"""
import json, sys, time
import nifsp, nifsp.sets.sources, openpyxl
start, refused = time.process_time(), False
try:
    instance = nifsp.load(sys.argv[1])
except nifsp.InputError as error:
    refused = str(error)
seconds = time.process_time() - start
if budget := float(sys.argv[2]):
    nifsp.solve(instance, time=budget)
{processes.PEAK}
print(json.dumps([seconds, peak / 1e6, refused]))
"""


def probe(path: Path, solve_seconds: float = 0, *, refusal: bool = False) -> tuple[float, float]:
    """CPU seconds of loading, and the process's peak in MB."""
    seconds, peak, refused = processes.answer_of(PROBE, path, solve_seconds)
    if bool(refused) != refusal:
        raise SystemExit(f"{path.name}: {refused or 'was not refused'}")
    return seconds, peak


def written(folder: Path, jobs: int, machines: int, layout: str) -> Path:
    path = folder / f"{jobs}x{machines}-{layout}{LAYOUTS[layout]}"
    write_instance(random_instance(jobs, machines), path, layout)
    return path


def solving(scale: Scale, folder: Path) -> None:
    tiny, budget = written(folder, 50, 50, "csv"), scale.factor * 2
    probe(tiny, budget)  # compiling, if the cache is cold, would raise the base
    base = probe(tiny, budget)[1]
    print(f"Load a CSV file and solve for {budget:g} s (50 x 50 peaks at {base:.0f} MB)")
    extra, most = {}, min(20_000, scale.jobs)
    for jobs in (math.ceil(most / share) for share in (16, 8, 4, 2, 1)):
        seconds, peak = probe(written(folder, jobs, 50, "csv"), budget)
        extra[jobs] = peak - base
        print(
            f"  {jobs:>6,} x 50: loads in {seconds:.2f} s, +{extra[jobs]:.0f} MB, "
            f"{extra[jobs] * 1e6 / (jobs * 50):.0f} bytes for each time"
        )
    # Linear memory grows fourfold, and quadratic sixteenfold.
    quarter = math.ceil(most / 4)
    growth = extra[most] / max(1, extra[quarter])
    verdict(f"Memory at {most:,} jobs over that at {quarter:,}", growth, 6, at_least=False, unit="x")


def loading(scale: Scale, folder: Path, base: float, layouts: list[str]) -> None:
    jobs = min(10_000, scale.jobs)
    print(f"Load {jobs:,} x 500")
    for layout in layouts:
        path = written(folder, jobs, 500, layout)
        seconds, peak = probe(path)
        print(f"  {layout:<8} {path.stat().st_size / 1e6:>3.0f} MB: {seconds:.1f} s, +{peak - base:.0f} MB")
        path.unlink()
    instance = nifsp.load("SDST125_ta111" if scale.jobs >= 500 else "SDST125_ta001")
    write_instance(instance, path := folder / "setups.txt", "pairs", warn=False)
    seconds, peak = probe(path)
    print(f"Load {instance.jobs} x {instance.machines} with setups: {seconds:.1f} s, +{peak - base:.0f} MB")


def bloated(folder: Path, name: str, filler: Iterator[bytes]) -> Path:
    with ZipFile(written(folder, 7, 4, "xlsx")) as small, ZipFile(folder / name, "w", ZIP_DEFLATED) as large:
        for part in small.namelist():
            before, end, after = small.read(part).partition(b"</sheetData>")
            with large.open(part, "w") as stream:
                stream.writelines([before, *([] if not end else filler), end, after])
    return folder / name


def oversized(folder: Path) -> Iterator[Path]:
    (path := folder / "lying-header.txt").write_text("2000000000 500\n1 2 3\n")
    yield path
    (path := folder / "50000x600.csv").write_text(("12," * 599 + "12\n") * 50_000)
    yield path
    yield bloated(folder, "1-GB-of-blanks.xlsx", iter([b" " * 2**20] * 1000))
    styled = (b'<row r="%d">%s</row>' % (row, b'<c s="0"/>' * 10) for row in range(9, 2**20))
    yield bloated(folder, "a-million-styled-rows.xlsx", styled)


def refusing(scale: Scale, folder: Path, base: float) -> None:
    for path in scale.some(oversized(folder)):
        seconds, peak = probe(path, refusal=True)
        verdict(f"Refuse {path.name}, time", round(seconds, 3), 1, at_least=False, unit=" s")
        verdict(f"Refuse {path.name}, memory", round(max(0, peak - base)), 50, at_least=False, unit=" MB")


def costs(scale: Scale, *words: str) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--layouts",
        nargs="*",
        choices=LAYOUTS,
        default=["matrix", "pairs", "csv", "json"],
        help="to load at 10,000 x 500; xlsx takes minutes",
    )
    layouts = parser.parse_args(words).layouts
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        base = probe(written(folder, 7, 4, "csv"))[1]
        solving(scale, folder)
        loading(scale, folder, base, layouts)
        refusing(scale, folder, base)


PARTS = (costs,)

if __name__ == "__main__":
    run_parts(__doc__, PARTS)
