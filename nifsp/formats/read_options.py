"""What a caller may say about a file."""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from nifsp.errors import InputError
from nifsp.formats.headings import named_columns
from nifsp.formats.outcome import ROLES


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


def options_of(**keywords: Any) -> Options:
    """From any form that `nifsp.load` takes."""
    given = {name: value for name, value in keywords.items() if value is not None}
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
    column = named_columns(given.get("column"), ROLES)
    for role, heading in column.items():
        if heading.casefold() in map(str.casefold, given.get("machines", ())):
            raise InputError(f"{heading!r} is named both as a machine and for the role {role}.")
    given.update(begin=begin, column=column)
    return Options(**given)
