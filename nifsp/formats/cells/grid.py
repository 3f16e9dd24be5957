"""A table as a rectangle of cells, for questions about whole rows and columns."""

import shlex
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nifsp.errors import InputError
from nifsp.formats.cells import labels
from nifsp.formats.cells.numerals import looks_like_time, whole_number
from nifsp.formats.cells.rows import MAX_CELLS, Place, Row, Table, cell_text
from nifsp.formats.headings import bare, find_heading, plain
from nifsp.formats.outcome import DATA, LEFT_OUT, ROLES
from nifsp.formats.read_options import Options
from nifsp.wording import counted, listed

Selection = Sequence[int] | NDArray[np.intp]


def key_of(heading: str) -> str:
    """What must agree between a heading and the user's name for it."""
    return plain(bare(heading)) or heading


@dataclass
class Source(Table):
    """A table with what the user has said of it, which comes before any guess."""

    options: Options = field(default_factory=Options)
    merged: Sequence[tuple[int, int, int, int]] = ()  # left, top, right and bottom
    roles_met: set[str] = field(default_factory=set)  # those of --column whose heading has been found
    left_out: list[tuple[str, str]] = field(default_factory=list)  # each heading, with its role
    title: str = ""  # of a sheet
    setup_sheets: Mapping[str, "Source"] = field(default_factory=dict)  # of its workbook, by their titles

    def part(self, rows: list[Row]) -> "Source":
        """A copy of the table with these rows, and with notes of its own."""
        return replace(
            self, rows=rows, notes=[*self.notes], ignored={*self.ignored}, left_out=[*self.left_out]
        )

    @cached_property
    def machine_keys(self) -> set[str]:
        return set(map(key_of, self.options.machines))

    def names_machine(self, place: Place) -> bool:
        keys = self.machine_keys
        return bool(keys) and not keys.isdisjoint(map(key_of, (place.label, place.reference)))

    def keeps(self, place: Place) -> bool:
        is_marked = place.label.endswith(labels.JOB_MARK)
        return is_marked or place.is_among(self.options.keep) or self.names_machine(place)

    def is_named(self, place: Place, role: str) -> bool:
        """Whether --column gives it that role."""
        heading = self.options.column[role]
        is_named = key_of(heading) == key_of(place.label) or heading == place.reference
        return is_named and place.label not in self.options.machines

    def named_role(self, place: Place) -> str | None:
        """The role that --column gives the place. A rule's data may share a column with another role."""
        roles = [role for role in self.options.column if self.is_named(place, role)]
        own = [role for role in roles if role in ROLES][:1]
        self.roles_met.update(own, set(roles) - ROLES.keys())
        return ROLES[own[0]] if own else DATA if roles else None

    def role(self, place: Place, symbols: bool = False) -> str | None:
        return self.named_role(place) or (None if self.keeps(place) else labels.role_of(place.label, symbols))

    def ignores(self, places: Sequence[Place]) -> list[int]:
        """The indices of the places that --ignore names. Says that they are left out."""
        found = [at for at, place in enumerate(places) if place.is_among(self.options.ignore)]
        if new := [places[at] for at in found if places[at] not in self.ignored]:
            self.ignored.update(new)
            self.notes.append(f"Ignored as asked: {listed(map(self.describe, new))}.")
        return found

    def leave_out(self, place: Place, role: str, why: str = "") -> None:
        """Notes that a place is left out, and how to undo it where that can give a right instance."""
        self.left_out.append((place.label, role))
        if role in LEFT_OUT:
            reason = f"{why or LEFT_OUT[role]}."
        elif role == labels.MOMENT:
            reason = f"{role}. If it holds the due dates, use {column_option('due', place)}."
        elif (
            role == labels.WORDED or (self.options.machines and place.axis != "row") or role == labels.UNNAMED
        ):
            reason = f"{role}."
        else:
            reason = f"{role}. If it holds times, use --keep {place.reference}."
        self.notes.append(f"Not used: {self.describe(place)}, {reason}")

    def guess(self, place: Place, taken: str, other: str, option: str) -> None:
        advice = f"If it {other}, use --{option} {place.reference}."
        self.notes.append(f"Took {self.describe(place)} for {taken}. {advice}")

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.name}: {cause}")

    def check_met(self, names: Iterable[str], places: Iterable[Place]) -> None:
        met = list(places)
        for name in names:
            if not any(place.is_among([name]) for place in met):
                raise InputError(
                    f"{self.name} has no row or column {name!r}. --keep and --ignore take a header, a row's "
                    "name, row:N or column:N; --ignore also takes a key, job:N or machine:N."
                )


def column_option(role: str, place: Place) -> str:
    return f"--column {shlex.quote(f'{role}={place.label}')}"


@dataclass(frozen=True, eq=False)
class Grid:
    """`codes[row, column]` is an index into `words`, the distinct cells. Code 0 is the empty cell."""

    table: Source
    words: list[str]
    timelike: NDArray[np.bool_]
    codes: NDArray[np.int32]
    rows: list[Place]
    columns: list[Place]

    @classmethod
    def of(cls, table: Source, rows: Sequence[Row]) -> "Grid":
        width = max(len(row.cells) for row in rows)
        if width * len(rows) > MAX_CELLS:
            raise table.error(f"{len(rows):,} rows of up to {width:,} cells are past the limit.")
        index: dict[str, int] = defaultdict(count(1).__next__, {"": 0})
        codes = np.zeros((len(rows), width), dtype=np.int32)
        for target, row in zip(codes, rows, strict=True):
            target[: len(row.cells)] = list(map(index.__getitem__, row.cells))
        return cls._coded(table, list(index), codes, [row.line for row in rows])

    @classmethod
    def of_array(cls, table: Source, array: NDArray[Any]) -> "Grid":
        distinct, codes = np.unique(np.asarray(array), return_inverse=True)
        # Through `str`, since a float32 0.1 prints as 0.1 but widens to 0.10000000149.
        words = ["", *(cell_text(float(str(value))) for value in distinct)]
        return cls._coded(table, words, codes.reshape(array.shape) + 1, range(1, len(array) + 1))

    @classmethod
    def _coded(cls, table: Source, words: list[str], codes: NDArray[Any], lines: Iterable[int]) -> "Grid":
        rows, columns = [Place("row", line) for line in lines], numbered("column", [""] * codes.shape[1])
        return cls(table, words, np.array(list(map(looks_like_time, words))), codes, rows, columns)

    @property
    def is_time(self) -> NDArray[np.bool_]:
        return self.timelike[self.codes]

    @property
    def is_text(self) -> NDArray[np.bool_]:
        return ~self.is_time & (self.codes != 0)

    @property
    def turned(self) -> "Grid":
        return replace(self, codes=self.codes.T, rows=self.columns, columns=self.rows)

    @property
    def header(self) -> list[str]:
        return [column.label for column in self.columns]

    @property
    def names(self) -> list[str]:
        return [row.label for row in self.rows]

    def row(self, index: int) -> list[str]:
        return [self.words[code] for code in self.codes[index].tolist()]

    def column(self, index: int) -> list[str]:
        return self.turned.row(index)

    def with_rows(self, kept: Selection) -> "Grid":
        return replace(self, codes=self.codes[list(kept)], rows=[self.rows[index] for index in kept])

    def with_columns(self, kept: Selection) -> "Grid":
        return self.turned.with_rows(kept).turned

    def without_rows(self, dropped: Selection) -> "Grid":
        return self.with_rows(sorted(set(range(len(self.rows))) - set(dropped))) if len(dropped) else self

    def without_columns(self, dropped: Selection) -> "Grid":
        return self.turned.without_rows(dropped).turned

    def with_row_labels(self, labels: Sequence[str]) -> "Grid":
        return replace(
            self, rows=[row._replace(label=text) for row, text in zip(self.rows, labels, strict=True)]
        )

    def with_column_labels(self, labels: Sequence[str]) -> "Grid":
        return self.turned.with_row_labels(labels).turned

    @property
    def has_named_machines(self) -> bool:
        return any(map(self.table.names_machine, self.columns))

    def describe(self, place: Place) -> str:
        return self.table.describe(place)

    def where(self, row: int, column: int) -> str:
        across, down = sorted((self.rows[row], self.columns[column]), reverse=True)
        return f"{self.table.name}, {self.describe(across)}, {self.describe(down)}"

    def without_ignored_rows(self, places: Sequence[Place] | None = None) -> "Grid":
        """Drops the rows that --ignore names. `places` are other names for the rows."""
        dropped = self.table.ignores(places or self.rows) if self.table.options.ignore else []
        if len(dropped) == len(self.rows):
            raise self.table.error("--ignore leaves no times.")
        return self.without_rows(dropped)

    def without_ignored_columns(self) -> "Grid":
        return self.turned.without_ignored_rows().turned

    def leaving_out_rows(self, roles: Mapping[int, str]) -> "Grid":
        if len(roles) == len(self.rows):
            raise self.table.error(
                f"no {self.rows[0].axis} looks like a job. Name the jobs' column with --column."
            )
        for index in sorted(roles):
            self.table.leave_out(self.rows[index], roles[index])
        return self.without_rows(list(roles))

    def distinct(self, column: int) -> int:
        return np.unique(self.codes[:, column]).size

    def named_machines(self) -> list[int]:
        """The columns that --machines names, in its order."""
        references = {column.reference: at for at, column in enumerate(self.columns)}
        if not any(header := self.header) or counts_up(header):
            references |= {f"M{at + 1}": at for at in range(len(header))}
        found = [
            references[name] if name in references else find_heading(name, header, self.table.name)
            for name in self.table.options.machines
        ]
        if len(set(found)) < len(found):
            raise self.table.error("--machines names a machine twice. A job visits each machine once.")
        return found


def numbered(axis: str, labels: Sequence[str]) -> list[Place]:
    return [Place(axis, number, label) for number, label in enumerate(labels, 1)]


def counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells are 1, 2, 3, ... or 0, 1, 2, ..."""
    return any(
        all(whole_number(cell) == number for number, cell in enumerate(cells, first)) for first in (0, 1)
    )


def wrong_width(where: str, found: int, expected: int, noun: str = "time") -> str:
    verb = "is" if expected == 1 else "are"
    return f"{where} has {counted(found, noun)} where {expected:,} {verb} expected."
