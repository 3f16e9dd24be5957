"""A file with named columns, as people really write it."""

import re
from collections.abc import Callable, Collection, Iterable
from copy import copy
from decimal import Decimal
from functools import cached_property
from os import PathLike

import numpy as np
import pandas as pd

from analysis.inputs.header import cell_at, find_header
from analysis.inputs.headings import spelled
from analysis.inputs.measures import Measures
from analysis.inputs.options import LISTS, PARAMETERS, RESULTS, Options, option_for
from analysis.model.phrases import listed
from nifsp.errors import InputError
from nifsp.formats import is_number, read_table, unit_in_label

SECONDS = {"milliseconds": 0.001, "seconds": 1, "minutes": 60, "hours": 3600, "days": 86400}
EMPTY = {"", "-", "--", "–", "—", "na", "n/a", "#n/a", "nan"}
# These words mean "no number" in a column of numbers. Elsewhere they may be a parameter's level.
NO_NUMBER = {*EMPTY, "?", "none", "null", "inf", "infinity", "missing", "timeout", "failed", "error", "oom"}
TRUTH = {"true": True, "false": False}
# A figure in a printed table: bold, starred as optimal, a percentage, or with its spread beside it.
_DRESSED = re.compile(
    r"\**(?P<number>[-+−]?[\d.,]+?)\s*%?[*†‡]*\s*"
    r"(?:(?:±|\+/?-)\s*[\d.,]+\s*%?|\((?:±\s*)?[\d.,]+\s*[%s]?\))?\**"
)


class Columns:
    """A table's `cells` as text, under each column's role or else its heading, by the file's line number.

    `texts` are the `roles` that never hold numbers. `named` has what the user said of a column.
    """

    def __init__(
        self, path: str | PathLike, roles: Collection[str], texts: Collection[str], options: Options
    ) -> None:
        sheet = options.pick if isinstance(options.pick, str | int) else None
        table = read_table(path, sheet=sheet, encoding=options.encoding, decimal=options.decimal)
        header = find_header(table, roles, [heading for _, heading in options.named])
        table.rows.clear()
        given = options.places(header.cells, table.name)
        taken = {*given.values(), "algorithm" if "algorithms" in given.values() else None}
        open_roles = [role for role in roles if role not in taken]
        found = spelled(["" if at in given else cell for at, cell in enumerate(header.cells)], open_roles)
        self.table, self.title, self.roles, self.texts = table, f"{header.title} {table.name}", roles, texts
        self.headings: dict[str, str] = {}
        self.units: dict[str, str | None] = {}  # of time
        self.named: dict[str, str] = {}
        cells = {}
        for at, heading in enumerate(header.cells):
            if (role := given.get(at) or found[at]) == "ignore":
                continue
            # A space keeps a heading apart from the role of that name, which it does not have.
            own = heading + " " * (heading in roles and (role != "swept" or heading not in PARAMETERS))
            if (name := role if role and role not in LISTS else own) in cells:
                raise InputError(f"{table.where(header.line)}: two columns are named {name!r}.")
            cells[name] = [cell_at(row.cells, at) for row in header.body]
            self.headings[name] = heading
            below = f"({cell_at(header.units, at).strip('()[]')})"
            self.units[name] = unit_in_label(below) or unit_in_label(re.sub("Ms$", " ms", heading))
            self.named |= {name: given[at]} if at in given else {}
        self.cells = pd.DataFrame(cells, [row.line for row in header.body], dtype=object)

    def __contains__(self, name: object) -> bool:
        return name in self.cells

    @property
    def notes(self) -> list[str]:
        return [f"{self.table.name}: {note}" for note in self.table.notes]

    @property
    def others(self) -> list[str]:
        return [name for name in self.cells if name not in self.roles and name not in self.named]

    @property
    def worded(self) -> list[str]:
        return [name for name in self.others if len(self.filled(name)) > 1 and not self.is_numeric(name)]

    @property
    def candidates(self) -> list[str]:
        """The columns that may hold results."""
        names = {*self.others, *RESULTS, "objective", *self.named_as("algorithms")}
        return [name for name in self.cells if name in names]

    def named_as(self, option: str) -> list[str]:
        return [name for name, given in self.named.items() if given == option]

    def note(self, text: str) -> None:
        self.table.notes.append(text)

    def quoted(self, names: Iterable[str]) -> str:
        return listed(repr(self.headings.get(name, name)) for name in names)

    def where(self, rows: pd.Series) -> str:
        lines = rows.index[rows].unique()
        return f"{self.table.row_word}{'s' * (len(lines) > 1)} {listed(lines, most=4)}"

    def refuse(self, wrong: pd.Series, cause: str) -> None:
        if wrong.any():
            raise InputError(f"{self.table.where(int(wrong.idxmax()))}: {cause}.")

    def question(self, doubt: str, *readings: tuple[str, Iterable[str]]) -> InputError:
        """An error that states the doubt and offers an option for each reading: a role, and its columns."""
        options = (option_for(role, [self.headings[name] for name in names]) for role, names in readings)
        return InputError(f"{self.table.name}: {doubt} Give {' or '.join(dict.fromkeys(options))}.")

    def rename(self, old: str, new: str) -> None:
        self.cells = self.cells.rename(columns={old: new})
        self.headings[new], self.units[new] = self.headings.pop(old), self.units.pop(old)

    def drop(self, *names: str) -> None:
        self.cells = self.cells.drop(columns=list(names), errors="ignore")

    def leave_out(self, *names: str) -> None:
        if present := [name for name in names if name in self]:
            self.note(f"Not used: {self.quoted(present)}.")
            self.drop(*present)

    def skip(self, rows: pd.Series, why: str) -> None:
        if rows.any():
            self.note(f"Skipped {self.where(rows)}: {why}.")
            self.cells = self.cells[~rows].copy()

    def of_rows(self, rows: pd.Series) -> "Columns":
        """A copy with only these rows, which keeps the decimal mark of the whole table."""
        parse, part = self._parse, copy(self)
        part.table, part.cells, part._parse = copy(self.table), self.cells[rows].copy(), parse
        part.table.notes = list(self.table.notes)
        part.headings, part.units, part.named = dict(self.headings), dict(self.units), dict(self.named)
        return part

    def filled(self, name: str) -> list[str]:
        return [text for text in self.cells[name].unique() if text.lower() not in NO_NUMBER]

    def is_numeric(self, name: str, share: float = 0.5) -> bool:
        """Whether that share of the column's distinct entries are numbers. An empty column is not."""
        filled = self.filled(name)
        return bool(filled) and sum(is_number(_undressed(text)) for text in filled) >= share * len(filled)

    def is_fixed(self, name: str) -> bool:
        """Whether the column has one value for each instance."""
        return (
            self.numbers(name, signed=True)
            .groupby(self.cells.get("instance", self.cells.index))
            .nunique()
            .max()
            == 1
        )

    def numbers(self, name: str, noun: str | None = None, *, signed: bool = False) -> pd.Series:
        """The column's numbers. `noun` names one of them in an error."""
        column, noun = self.cells[name], noun or name
        values = {text: self._parse(_undressed(text)) for text in self.filled(name)}
        if strange := [text for text, value in values.items() if value is None]:
            self.refuse(column == strange[0], f"the {noun} {strange[0]!r} is not a number")
        numbers = _typed(column, values)
        is_wrong = np.isinf(numbers) | ((numbers < 0) & (not signed))
        self.refuse(is_wrong, f"the {noun} is negative or too large")
        return numbers

    def results(self, measures: Measures) -> pd.DataFrame:
        values = {name: self.numbers(name, each.noun, signed=True) for name, each in measures.items()}
        return pd.DataFrame(values, self.cells.index)

    def seconds(self, name: str) -> pd.Series:
        return self.numbers(name, "time") * SECONDS[self.units[name] or "seconds"]

    def typed(self, name: str) -> pd.Series:
        """The column as numbers if all its entries are numbers, and otherwise as words."""
        if name in self.texts:
            return self.cells[name].astype(str)
        texts = (text for text in self.cells[name].unique() if text.lower() not in EMPTY)
        return _typed(self.cells[name], {text: self._parse(text) for text in texts})

    def frame(self, numbers: Collection[str], *, signed: bool = False) -> pd.DataFrame:
        typed = {
            name: self.numbers(name, signed=signed) if name in numbers else self.typed(name)
            for name in self.cells
        }
        return pd.DataFrame(typed, self.cells.index)

    @cached_property
    def _parse(self) -> Callable[[str], Decimal | None]:
        texts = (text for name in self.cells if name not in self.texts for text in self.cells[name].unique())
        return self.table.number_parser(map(_undressed, texts))


def _undressed(text: str) -> str:
    found = None if text.isdigit() else _DRESSED.fullmatch(text)
    return found["number"] if found else text


def _typed(column: pd.Series, values: dict[str, Decimal | None]) -> pd.Series:
    numbers = {text: value for text, value in values.items() if value is not None}
    if len(numbers) < len(values):
        words = {text: TRUTH.get(text.lower(), text) for text in column.unique() if text}
        return column.map(words)
    whole = all(value == value.to_integral_value() and abs(value) < 2**63 for value in numbers.values())
    if whole and numbers and len(numbers) == column.nunique():
        return column.map({text: int(value) for text, value in numbers.items()}).astype("int64")
    return column.map({text: float(value) for text, value in numbers.items()}).astype(float)
