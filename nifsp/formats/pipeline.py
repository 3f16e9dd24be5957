"""The one reader: content -> cells -> a layout's draft -> an instance."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from statistics import median
from sys import modules
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nifsp.errors import InputError
from nifsp.formats.building.assembly import build
from nifsp.formats.building.constraints import as_optional, uses_own_setups
from nifsp.formats.cells.grid import Grid, Source
from nifsp.formats.cells.numerals import is_number
from nifsp.formats.cells.opening import cells_of, open_content
from nifsp.formats.cells.rows import SPARE, Table
from nifsp.formats.cells.splitting import split_table
from nifsp.formats.cells.times import check_size_at
from nifsp.formats.cells.trees import NPY_MAGIC, Tree, cells_of_frame, parse_npy
from nifsp.formats.content.decoding import MAX_BYTES, read_bytes
from nifsp.formats.layouts.captioned import read_captioned
from nifsp.formats.layouts.draft import ROWS, Draft, assumed_way_round, oriented
from nifsp.formats.layouts.keyed import read_list_cells, read_tree
from nifsp.formats.layouts.sheet import read_sheet
from nifsp.formats.layouts.sized import read_sized
from nifsp.formats.layouts.sized.sizeline import first_size
from nifsp.formats.outcome import SETUPS, Reading
from nifsp.formats.read_options import Options
from nifsp.problem.instance import MAX_JOBS, MAX_MACHINES, Instance
from nifsp.problem.setups import check_table_size

GLANCE, WORTH_A_GLANCE = 2**18, 2**22  # bytes


def read_file(path: Path, options: Options) -> tuple[list[Reading], bool]:
    """The instances, and whether `options.pick` has already chosen among them, as it does with sheets."""
    name = re.sub(r"(?i)(?:\.[a-z]\w{0,4})?(?:\.gz|\.bz2|\.xz)?$", "", path.name, count=1) or path.name
    with suppress(OSError):  # the next step names the cause
        _refuse_oversize(path, options)
    data = read_bytes(path)
    if data.startswith(NPY_MAGIC):
        readings = _from_array(parse_npy(data, path.name), name, options)
        readings[0].notes.extend([] if options.transpose else [assumed_way_round()])
        return readings, False
    notes: list[str] = []
    content = open_content(data, path.name, options.pick, options.encoding, notes)
    del data  # each form of a large file is let go once the next exists
    is_workbook = isinstance(content, Table)
    cells = cells_of(content, path.name, options.decimal, notes)
    del content
    return _from_cells(cells, name, options), is_workbook


def read_value(value: Any, options: Options) -> list[Reading]:
    """The instances in a DataFrame, an array, a list or a mapping."""
    name = "instance"
    if "pandas" in modules and isinstance(value, modules["pandas"].DataFrame):
        value = cells_of_frame(value, options.decimal)
    if hasattr(value, "__array__"):
        return _from_array(np.asanyarray(value), name, options)
    if not isinstance(value, Table | Sequence | Mapping):
        raise InputError(
            f"An instance comes from a path, a name, an array or a DataFrame, not {value!r:.60}."
        )
    return _from_cells(value if isinstance(value, Table) else Tree(name, value, job_rows=True), name, options)


def _from_cells(cells: Table | Tree, name: str, options: Options) -> list[Reading]:
    if isinstance(cells, Tree):
        drafts = read_tree(cells, options)
    else:  # each layout claims the table or passes
        table = replace(Source(**vars(cells)), options=options)
        claimed = read_list_cells(table) or (
            not table.has_header and (read_sized(table) or read_captioned(table))
        )
        drafts = claimed or [read_sheet(table)]
    return _built(drafts, name)


def _built(drafts: list[Draft], name: str) -> list[Reading]:
    readings = [
        build(draft, draft.name or (f"{name}_{number}" if drafts[1:] else name))
        for number, draft in enumerate(drafts, 1)
    ]
    tables = [draft.times.table for draft in drafts]
    tables[0].check_met(tables[0].options.ignore, (place for table in tables for place in table.ignored))
    return readings


def _from_array(array: NDArray[Any], name: str, options: Options) -> list[Reading]:
    if array.ndim != 2:
        raise InputError(
            f"Times need a row for each job and a column for each machine, not the shape {array.shape}."
        )
    check_size_at(name, *(array.T if options.transpose else array).shape)
    if np.ma.is_masked(array) or array.dtype.kind not in "iuf":
        return _from_cells(Tree(name, array.tolist(), job_rows=True), name, options)
    if array.dtype.kind != "f" and options == Options():  # whole numbers need no cells
        return [Reading(Instance(array, name), ROWS[False])]
    return _built([oriented(Grid.of_array(Source(name, [], options=options), array), False)], name)


def _refuse_oversize(path: Path, options: Options) -> None:
    """Refuses a large text file that is past the limits, from a glance and before it is held in memory."""
    if not WORTH_A_GLANCE < path.stat().st_size <= MAX_BYTES:
        return
    with path.open("rb") as file:
        if b"\0" in (head := file.read(GLANCE)) or head.lstrip().startswith((b"{", b"[")):
            return
        table = split_table(path.name, head.decode("utf-8-sig", "replace").splitlines()[:-1] or [""])
        if size := first_size(Source(**vars(table), options=options)):
            check_size_at(table.where(size.line), size.jobs, size.machines)
            return _refuse_oversize_setups(path, size.jobs, size.machines, options)
        width = int(median([sum(map(is_number, row.cells)) for row in table.rows[:20]] or [0]))
        file.seek(0)
        # A narrow table may have a row for each operation.
        height = sum(len(line.strip(b",;\t \r\n")) > width for line in file) if width > 20 else 0
    if max(height, width) > MAX_JOBS + SPARE or min(height, width) > 2 * MAX_MACHINES + SPARE:
        raise InputError(
            f"{path.name} has {height:,} rows of {width:,} numbers, which is past the limit "
            f"of {MAX_JOBS:,} jobs and {MAX_MACHINES:,} machines."
        )


def _refuse_oversize_setups(path: Path, jobs: int, machines: int, options: Options) -> None:
    """Refuses too many setups by the file's size: only they make a file so much longer than its times."""
    if path.stat().st_size >= 2 * jobs**2 * machines > 100 * jobs * machines and uses_own_setups(options):
        with as_optional(SETUPS, path.name):
            check_table_size(jobs, machines)
