"""What a caller may say about a file, and the advice on that in the reader's messages."""

import csv
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from nifsp.errors import InputError, unknown
from nifsp.formats.headings import named_columns
from nifsp.formats.outcome import ROLES
from nifsp.problem.instance import CONSTRAINTS
from nifsp.rules import is_rule
from nifsp.rules.data import check_name

_ADVICE = re.compile(r"[;.] [^;.]*--\w+.*")


@dataclass(frozen=True)
class Options:
    """See `nifsp.load`."""

    pick: str | int | None = None
    transpose: bool = False
    keep: Sequence[str] = ()
    ignore: Sequence[str] = ()
    decimal: str | None = None
    encoding: str | None = None
    begin: datetime | None = None
    unit: str | None = None
    machines: Sequence[str] = ()
    column: Mapping[str, str] = field(default_factory=dict, hash=False)
    # The caller's problem, which takes the place of the file's own.
    _problem: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)

    def leaves_out(self, constraint: str) -> bool:
        return constraint in constraints_named(self._problem.get("without", ()))

    def gives(self, *keys: str) -> bool:
        return not self._problem.keys().isdisjoint(keys)

    @property
    def has_rule(self) -> bool:
        return any(is_rule(self._problem.get(key)) for key in ("shop", "objective"))

    @property
    def further_roles(self) -> list[str]:
        """The roles in --column that only a user's rule can read."""
        return [role for role in self.column if role not in ROLES]


READING_KEYWORDS = tuple(name for name in vars(Options()) if not name.startswith("_"))


def constraints_named(without: Iterable[str]) -> list[str]:
    keys = without.replace(",", " ").split() if isinstance(without, str) else list(without)
    for key in keys:
        if key not in CONSTRAINTS:
            raise unknown("constraint", key, CONSTRAINTS)
    return keys


def options_of(**keywords: Any) -> Options:
    """Checked options, from keywords in any form that `nifsp.load` takes."""
    given = {name: value for name, value in keywords.items() if value is not None}
    problem = {name: given.pop(name) for name in list(given) if name not in READING_KEYWORDS}
    problem |= {name: list(value) for name, value in problem.items() if isinstance(value, Iterator)}
    if isinstance(machines := given.get("machines", ()), str | int):
        given["machines"] = next(csv.reader([" ".join(str(machines).split())], skipinitialspace=True))
    for name in given.keys() & {"keep", "ignore", "machines"}:
        given[name] = (given[name],) if isinstance(given[name], str) else tuple(map(str, given[name]))
    try:
        begin = datetime.fromisoformat(str(given["begin"])) if "begin" in given else None
    except ValueError:
        raise InputError(
            f"The schedule begins at a time such as 2031-02-01 06:00, not {given['begin']!r}."
        ) from None
    column = named_columns(given.get("column"), ROLES, further=True)
    if not column.keys().isdisjoint({"machine", "time"}) and not column.keys() >= {"job", "machine", "time"}:
        raise InputError(
            "A table with a row for each operation needs --column for all of job, machine and time. "
            "If each row is a job, name its columns of times with --machines."
        )
    for role, heading in column.items():
        if role not in ROLES:
            check_name(role)
        if heading in given.get("machines", ()):
            raise InputError(f"{heading!r} is named both as a machine and for the role {role}.")
    given.update(begin=begin, column=column)
    return Options(**given, _problem=problem)


def index_picked(pick: str | int, names: Sequence[str], noun: str, source: str) -> int:
    """Which instance or sheet --pick means: by its name, or else by its number from 1."""
    if (name := str(pick).casefold()) in (folded := list(map(str.casefold, names))):
        return folded.index(name)
    if not re.fullmatch(r"\d{1,40}", name):
        raise unknown(noun, pick, names)
    if not 1 <= int(name) <= len(names):
        raise InputError(f"{source} has no {noun} {pick}: it holds {len(names)}, counted from 1.")
    return int(name) - 1


@contextmanager
def without_advice(notes: list[str]) -> Iterator[None]:
    """Takes advice on options out of the errors and notes of a file to which the options do not apply.

    Example:
        >>> with nifsp.formats.without_advice(notes := ["Read as Latin-1. Give --encoding to change that."]):
        ...     pass
        >>> notes
        ['Read as Latin-1.']
    """
    try:
        yield
    except InputError as error:
        raise InputError(_ADVICE.sub(".", str(error))) from error
    notes[:] = [_ADVICE.sub(".", note) for note in notes]


def advised_for_a_set(message: str) -> str:
    """Says how a file of a set can be given the options that the message names."""
    named = set(re.findall(r"(?<![\w-])--([a-z]+)", message))
    if named and named <= {"without", "setups"}:
        return message
    if named & {"machines", "column"}:
        return f"{message} A set takes only --machines and --column, which a study has as keys."
    if named:
        return (
            f"{message} A set takes only --machines and --column, so put a converted file in its place: "
            "`nifsp show FILE OPTIONS --json > NEW.json`."
        )
    return message
