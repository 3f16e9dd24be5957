"""From the squares of setups in a file to the keywords of `Instance.with_problem`."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nifsp.formats.building.setups.machines import EVERY, LEFT_OUT, machine_keys, machines_of
from nifsp.formats.building.setups.opening import are_tables
from nifsp.formats.building.setups.target import Target
from nifsp.formats.building.values import durations_of
from nifsp.formats.cells.grid import Source
from nifsp.formats.cells.numerals import is_blank, unit_in_label
from nifsp.formats.cells.squares import Square, bare_squares, finder, name_key, named_squares
from nifsp.formats.outcome import SETUPS
from nifsp.problem.given_setups import setups_by_job
from nifsp.problem.instance import Instance
from nifsp.problem.setups import check_table_size
from nifsp.wording import brief, listed

ByMachine = dict[int, NDArray[Any]]  # [previous, following], under a machine's index or EVERY


def setup_keywords(content: Any, target: Target) -> dict[str, Any]:
    """The keywords for setups given as tables by title, or as numbers by machine, previous job and job."""
    if not are_tables(content):
        return {"setups": _kept_part(content, target)}
    instance, notes, size = (
        target.instance,
        target.reading.notes,
        (target.file_jobs, len(target.file_machines)),
    )
    squares = [
        square
        for title, table in content.items()
        for square in named_squares(table, title) or bare_squares(table, title, *size)
    ]
    owners, by_family = machines_of(squares, target), _goes_by_family(squares, target)
    names = list(dict.fromkeys(instance.families or ())) if by_family else target.job_labels
    check_table_size(len(names), instance.machines, "families" if by_family else "jobs")
    given = {
        machine: _among(names, square, values, target, by_family)
        for machine, square, values in zip(owners, squares, _values(squares, target), strict=True)
        if machine != LEFT_OUT
    }
    given = _completed(given, names, instance, squares[0].grid.table)
    notes += dict.fromkeys(note for table in content.values() for note in table.notes)
    notes += ["Not used: the setups on machines that are left out."] * (LEFT_OUT in owners)
    if not by_family:
        usual = given.get(EVERY, np.zeros((len(names), len(names)), np.uint8))
        return {"setups": np.array([given.get(machine, usual) for machine in range(instance.machines)])}
    keys = dict(enumerate(machine_keys(instance)))
    records = [
        (*pair, time, keys.get(machine))
        for machine, times in given.items()
        for pair, time in zip(product(names, repeat=2), times.ravel().tolist(), strict=True)
    ]
    return {"family_setups": records or None}


def _kept_part(numbers: Any, target: Target) -> Any:
    """The part of the setups that --machines and --ignore leave."""
    jobs, machines = target.file_jobs, len(target.file_machines)
    if len(target.job_at) == jobs and list(target.machine_at) == list(range(machines)):
        return numbers
    whole = setups_by_job(numbers, jobs, machines, target.instance.decimals).as_table()
    return np.array(whole)[np.ix_(target.machine_at, target.job_at, target.job_at)]


def _completed(given: ByMachine, names: Sequence[str], instance: Instance, table: Source) -> ByMachine:
    """Fills blanks from the setups for all machines. Other blanks are 0 on the diagonal, and else errors."""
    usual, whole = given.get(EVERY, np.nan), {}
    for machine, own in given.items():
        if machine == EVERY and len(given) > instance.machines:
            continue
        times = np.where(np.isnan(own), usual, own) if own.dtype == float else own
        for pair in np.argwhere(np.isnan(times) & ~np.eye(len(names), dtype=bool))[:1]:
            previous, following = (brief(names[at]) for at in pair)
            label = instance.machine_names[machine] if instance.machine_names else f"machine {machine + 1}"
            on = "" if machine == EVERY else f" on {label}"
            raise table.error(f"the setup from {previous} to {following}{on} is missing. Write 0 for none.")
        whole[machine] = np.nan_to_num(times)
    return whole


def _values(squares: list[Square], target: Target) -> list[NDArray[Any]]:
    """Each square's numbers in the times' unit, NaN for a blank. Whole numbers take the narrowest type."""
    cells: dict[tuple[str, str | None], tuple[Square, int]] = {}
    keys = []
    for square in squares:
        unit = next(filter(None, map(unit_in_label, square.captions)), None)
        codes = np.flatnonzero(np.bincount(square.grid.codes.ravel())).tolist()
        keys.append({code: (square.grid.words[code], unit) for code in codes})
        cells |= {key: (square, code) for code, key in keys[-1].items() if key not in cells}
    given = [key for key in cells if not is_blank(key[0])]

    def described(index: int) -> str:
        (grid, _, machine), code = cells[given[index]]
        row, column = np.argwhere(grid.codes == code)[0]
        if grid.rows[row].axis != "name":
            return f"{grid.where(row, column)}: the setup"
        on = f" on machine {machine}" if machine else ""
        return (
            f"{grid.table.name}: the setup from {brief(grid.names[row])} to {brief(grid.header[column])}{on}"
        )

    exact = durations_of(given, described, SETUPS, squares[0].grid.table, target.reading)
    values = {key: float(value or 0) for key, value in zip(given, exact, strict=True)}
    arrays = []
    for square, own in zip(squares, keys, strict=True):
        lookup = np.zeros(max(own) + 1)
        lookup[list(own)] = [values.get(key, np.nan) for key in own.values()]
        is_whole = (lookup == lookup.round()).all()
        arrays.append(
            lookup.astype(np.min_scalar_type(int(lookup.max())) if is_whole else float)[square.grid.codes]
        )
    return arrays


def _goes_by_family(squares: list[Square], target: Target) -> bool:
    table, names = squares[0].grid.table, [name for square in squares for name in square.grid.header if name]
    if not names:
        return False
    keys, families = set(map(name_key, names)), target.instance.families
    lacking = [job for job in _job_names(target, keys) if name_key(job) not in keys]
    if not families and (lacking or target.is_by_family):
        job = f", and it lacks the job {brief(lacking[0])}" if lacking else ""
        raise table.error(
            f"the setups are between {listed(map(brief, dict.fromkeys(names)), 4)}, but the jobs have no "
            f"families{job}. Name the column of families with --column family=HEADING."
        )
    may_be_by_job = not lacking and not target.is_by_family
    if not families or (may_be_by_job and not set(map(name_key, families)) <= keys):
        return False
    if may_be_by_job and len(set(families)) < len(keys) == len(families):
        raise table.error(
            "the names beside the setups may be those of the families or of the jobs. For the families, "
            "name their column with --column family=HEADING; for the jobs, leave it out with --ignore."
        )
    if "" in families:
        raise table.error(f"job {brief(target.job_labels[families.index('')])} has no family.")
    return True


def _job_names(target: Target, keys: set[str]) -> Sequence[str]:
    """The jobs' names in a table of setups. Unnamed jobs count from 1, or from 0 if the table does."""
    from_zero = not target.instance.job_names and "0" in keys
    return list(map(str, target.job_at)) if from_zero else target.job_labels


def _among(
    names: Sequence[str], square: Square, values: NDArray[Any], target: Target, by_family: bool
) -> NDArray[Any]:
    """The part of the square that is about those families or jobs, in their order."""
    grid = square.grid
    if not any(grid.header):
        return values[np.ix_(target.job_at, target.job_at)]
    count, place_of = len(grid.header), finder(grid.header)
    if not by_family and not target.instance.job_names:
        if count != target.file_jobs:
            raise grid.table.error(f"it has setups between {count:,} jobs, not {target.file_jobs:,}.")
        names = _job_names(target, set(map(name_key, grid.header)))
    if lacking := [brief(name) for name in names if place_of(name) is None]:
        noun = ("families" if lacking[1:] else "family") if by_family else "job" + "s" * bool(lacking[1:])
        raise grid.table.error(
            f"the setups lack the {noun} {listed(lacking)}. They have {listed(map(brief, grid.header))}."
        )
    order = [at for at in map(place_of, names) if at is not None]
    if by_family and (unused := [brief(grid.header[at]) for at in sorted({*range(count)} - {*order})]):
        grid.table.notes.append(f"Not used: the setups of {listed(unused)}, since no job has such a family.")
    return values[np.ix_(order, order)]
