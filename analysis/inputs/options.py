"""The options for reading a table of runs, and how an error message spells them."""

import shlex
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from analysis.model.keys import KEY_COLUMNS
from nifsp.algorithms.catalog import ALGORITHMS, resolve_parameters
from nifsp.errors import InputError
from nifsp.formats.headings import Columns, find_heading, named_columns, plain

RESULTS = ("makespan", "value", "rpd")
COLUMN_ROLES = (
    *(*KEY_COLUMNS, *RESULTS, "seed", "jobs", "machines", "best_known"),
    *("cpu_seconds", "budget_seconds", "status", "sequence"),
)
# VIIA's come first, so that Tables 1-3 are the paper's whatever the order of the columns.
PARAMETERS = tuple(
    dict.fromkeys(key for name in ("viia", *ALGORITHMS) for key in resolve_parameters(name, {}))
)
LISTS = ("algorithms", "swept", "ignore")  # the options that name several columns


@dataclass(frozen=True)
class Options:
    """See `analysis.read_study`."""

    shop: str | None = None
    objective: str | None = None
    rpd: bool | None = None
    ignore: Sequence[str] = ()
    pick: str | int | Sequence[str | int] | None = None
    decimal: str | None = None
    encoding: str | None = None
    columns: Columns | None = None
    algorithms: Sequence[str] = ()
    swept: Sequence[str] = ()

    @property
    def named(self) -> list[tuple[str, str]]:
        """Each role or option, with the heading that is given for it."""
        named = list(named_columns(self.columns, COLUMN_ROLES).items())
        for option in LISTS:
            entries = getattr(self, option)
            named += [(option, str(entry)) for entry in ([entries] if isinstance(entries, str) else entries)]
        return named

    def places(self, headings: list[str], source: str) -> dict[int, str]:
        """The role or option of each column that is named. "GA,SA" names two, unless it is a heading."""
        places: dict[int, str] = {}
        for role, text in self.named:
            for name in (
                text.split(",") if role in LISTS and plain(text) not in map(plain, headings) else [text]
            ):
                if places.setdefault(at := find_heading(name.strip(), headings, source), role) != role:
                    raise InputError(
                        f"The column {headings[at]!r} is named for both {places[at]} and {role}."
                    )
        for rivals in ({"algorithms", *RESULTS}, {"algorithms", "algorithm"}):
            if len(given := sorted(rivals.intersection(places.values()))) > 1:
                raise InputError(
                    f"Columns are named for both {given[0]} and {given[1]}. Give one of the two."
                )
        return places


def option_for(role: str, headings: Collection[str]) -> str:
    if role not in LISTS:
        return " or ".join(f"--column {shlex.quote(f'{role}={heading}')}" for heading in headings)
    parts = headings if any("," in heading for heading in headings) else [",".join(headings)]
    return " ".join(f"--{role} {shlex.quote(part)}" for part in parts)
