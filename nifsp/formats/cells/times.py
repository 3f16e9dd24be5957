"""The values of the cells that hold times, or the first cell that has none, and why."""

from collections import Counter
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from nifsp.errors import InputError
from nifsp.formats.cells import labels
from nifsp.formats.cells.grid import Grid
from nifsp.formats.cells.numerals import UNSAVED_FORMULA, is_blank, is_date, split_unit
from nifsp.problem.instance import MAX_TIME, check_size
from nifsp.wording import brief, listed


class Times(NamedTuple):
    codes: list[int]  # those that occur in the grid
    values: list[Decimal]
    unit: str | None  # that the cells are written with


def parse_times(grid: Grid) -> Times:
    used = np.flatnonzero(np.bincount(grid.codes.ravel())).tolist()
    numbers, units = zip(*(split_unit(grid.words[code]) for code in used), strict=True)
    values = list(map(grid.table.number_parser(numbers), numbers))
    faults = {
        code: fault
        for code, value in zip(used, values, strict=True)
        if (fault := _fault(grid.words[code], value))
    }
    if faults:
        _refuse_parallel_machines(grid)
    _refuse(grid, faults or _unit_faults(grid, dict(zip(used, units, strict=True))))
    return Times(used, [value or Decimal(0) for value in values], next(filter(None, units), None))


def refuse_unusable(grid: Grid) -> None:
    """Names a bad cell by its place in the file, before the cells are rearranged."""
    parse_times(replace(grid, table=replace(grid.table, notes=[])))


def _refuse_parallel_machines(grid: Grid) -> None:
    """Refuses machines of which each job visits just one. A 0 for the blanks would put them in a line."""
    visits = ~np.array(list(map(is_blank, grid.words)))[grid.codes]
    partial = np.flatnonzero(visits.any(axis=0) & ~visits.all(axis=0))[:30].tolist()
    for start, first in enumerate(partial):
        twins = [first]
        for other in partial[start + 1 :]:
            if visits[:, [*twins, other]].sum(axis=1).max() == 1:
                twins.append(other)
        if visits[:, twins].any(axis=1).all():
            names = listed(grid.describe(grid.columns[at]) for at in twins)
            raise grid.table.error(
                f"each job has a time on just one of {names}. "
                "Parallel machines within a line are not modelled."
            )


def check_size_at(where: str, jobs: int, machines: int) -> None:
    try:
        check_size(jobs, machines)
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def _fault(cell: str, value: Decimal | None) -> str | None:
    if not cell:
        return "the cell is empty. Every job needs a time on every machine; write 0 for none"
    if cell == UNSAVED_FORMULA:
        return (
            "the cell is a formula with no saved value. Recalculate the workbook in a spreadsheet and save it"
        )
    if value is None and is_date(cell):
        return f"{brief(cell)} is a date, not a time. Format the cell as a number, and check its value"
    if value is None:
        return f"{brief(cell)} is not a number" + (". Write 0 for no time" if is_blank(cell) else "")
    if value < 0:
        return f"the time {cell} is negative"
    return f"the time {brief(cell)} is past the limit of {MAX_TIME:,}" if value > MAX_TIME else None


def _unit_faults(grid: Grid, units: dict[int, str | None]) -> dict[int, str]:
    units = {code: unit for code, unit in units.items() if grid.words[code] != "0"}
    if len(set(units.values())) < 2:
        return {}
    usual = Counter(units.values()).most_common(1)[0][0]
    example = next(grid.words[code] for code, unit in units.items() if unit == usual)
    return {
        code: f"{brief(grid.words[code])} is not written like {brief(example)}. Give all times in one unit"
        for code, unit in units.items()
        if unit != usual
    }


def _refuse(grid: Grid, faults: dict[int, str]) -> None:
    if not faults:
        return
    if grid.rows[0].axis == "column":
        grid = grid.turned  # the first fault in the file's own order
    wrong = np.isin(grid.codes, list(faults))
    row, column = divmod(int(wrong.argmax()), wrong.shape[1])
    message = f"{grid.where(row, column)}: {faults[int(grid.codes[row, column])]}."
    for lines, index in ((grid.turned, column), (grid, row)):
        place = lines.rows[index]
        # One that has a time, or a telling name, is real: leaving it out would solve another problem.
        is_real = lines.is_time[index].any() or labels.is_machine(place.label) or labels.is_job(place.label)
        if not is_real and min(wrong.shape) > 1:
            raise InputError(
                f"{message} If that {place.axis} is no job or machine, use --ignore {place.reference}."
            )
    raise InputError(message + (f" {wrong.sum():,} cells in all cannot be used." if wrong.sum() > 1 else ""))
