"""What a layout makes of the cells: which are the times, and what else is said of the jobs and machines."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from nifsp.errors import InputError
from nifsp.formats.cells.grid import Grid
from nifsp.formats.cells.numerals import flag_in, whole_number
from nifsp.formats.cells.rows import Place
from nifsp.formats.outcome import MODELLED, NO_IDLE
from nifsp.wording import brief, counted

ROWS = ("a row for each job", "a row for each machine")
RUN = ("times job by job", "times machine by machine")


class Fact(NamedTuple):
    """A cell for each job, such as its due date, or the no-idle flags."""

    role: str
    place: Place  # where the file has them
    cells: Mapping[str, str]  # by the reference of each job's or machine's place, so that they follow it
    fault: str | None = None  # why they cannot be used


@dataclass
class Draft:
    """`times` has a row for each job. `layout` says in words how the file has them."""

    times: Grid
    layout: str
    facts: list[Fact] = field(default_factory=list)
    name: str | None = None
    unit: str | None = None  # of the times, where neither their cells nor their labels have it
    shop: str | None = None
    objective: str | None = None
    setups: list[tuple[Place, Any]] = field(
        default_factory=list
    )  # the rows under a heading, or a key's value
    for_rules: dict[str, Any] = field(default_factory=dict)  # "data" and "constants", and the rules' names

    def add(self, role: str, place: Place, cells: Sequence[str], owners: Sequence[Place] = ()) -> None:
        """Adds a cell for each of `owners`, or else each job or machine. Leaves out unmodelled roles."""
        if role not in MODELLED:
            return self.times.table.leave_out(place, role)
        if role == NO_IDLE:
            cells = self._flags(place, cells, owners or self.times.columns, may_list=not owners)
        owners = owners or (self.times.columns if role == NO_IDLE else self.times.rows)
        miscount = f"it has {counted(len(cells), 'value')} for {counted(len(owners), 'job')}"
        by_owner = {owner.reference: cell for owner, cell in zip(owners, cells, strict=False)}
        self.facts.append(Fact(role, place, by_owner, miscount if len(cells) != len(owners) else None))

    def positions_of(self, part: Grid) -> tuple[list[int], list[int]]:
        """Where the jobs and the machines of a part of the times stand among them all."""
        jobs, machines = (
            {one[:2]: at for at, one in enumerate(places)} for places in (self.times.rows, self.times.columns)
        )
        return [jobs[one[:2]] for one in part.rows], [machines[one[:2]] for one in part.columns]

    def _flags(
        self, place: Place, cells: Sequence[str], machines: Sequence[Place], may_list: bool
    ) -> list[str]:
        """A flag for each machine. With `may_list`, cells may be no-idle machines' names or numbers."""
        if len(cells) == len(machines) and None not in map(flag_in, cells):
            return list(cells)
        names = {machine.label.casefold(): number for number, machine in enumerate(machines, 1)}
        chosen = {names.get(cell.casefold()) or whole_number(cell) for cell in cells}
        if may_list and len(chosen) == len(cells) and chosen <= set(range(1, len(machines) + 1)):
            return [str(number in chosen) for number in range(1, len(machines) + 1)]
        other = ", or the names of the no-idle machines or their numbers from 1" if may_list else ""
        raise InputError(
            f"{self.times.table.name}, {self.times.describe(place)}: expected a no-idle flag, 0 or 1, for "
            f"each of the {counted(len(machines), 'machine')}{other}, but found {brief(' '.join(cells))}."
        )


def oriented(grid: Grid, machine_rows: bool, assumed: bool = False) -> Draft:
    """A draft with jobs as rows. `machine_rows` is stated or `assumed`, and --transpose reverses it."""
    if assumed and not grid.table.options.transpose:
        grid.table.notes.append(assumed_way_round(machine_rows))
    machine_rows = machine_rows != grid.table.options.transpose
    return Draft(grid.turned if machine_rows else grid, ROWS[machine_rows])


def assumed_way_round(machine_rows: bool = False) -> str:
    rows, other = ("machine", "job") if machine_rows else ("job", "machine")
    return f"Assumed that each row is a {rows}, as nothing says which. If it is a {other}, use --transpose."


def unreadable(cause: str) -> InputError:
    """The error for a file that fits no layout."""
    return InputError(
        f"{cause} This form is always read: a header such as 'Job,cut,press', then a line such as "
        "'A,94,62' for each job."
    )
