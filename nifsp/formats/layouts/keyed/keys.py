"""What the keys of an instance mean, and which of them have been used."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from nifsp.formats.cells import labels
from nifsp.formats.cells.grid import counts_up
from nifsp.formats.cells.numerals import is_count, is_number
from nifsp.formats.cells.rows import Table, cell_text
from nifsp.formats.cells.trees import is_list, is_matrix
from nifsp.formats.read_options import Options

# Patterns of keys without case and punctuation. Of the times, the likeliest comes first.
SURE_TIMES = (
    "times",
    "(?:processing|process|proc|op|operation|job|task|p)?(?:times?|durations?)(?:matrix|table)?",
    "pt|pij|pji|tproc|dur|processing",
    "p",
    "matrix",
    "data",
    "instance",
)
OWNERS = ("jobs", "machines")
TIMES = (*SURE_TIMES, "[dt]", *OWNERS)
_COUNTED = "(?:n|nb|nr|no|num|number|total)?(?:of)?(?:{})(?:count|num|number|names?|ids?)?"
JOBS = _COUNTED.format("jobs?") + "|n|index"
MACHINES = _COUNTED.format("machines?|machs?|mchs?|stages?") + "|m|columns"
ROUTES = "machines?|mc|rt|routes?|routings?|machine(?:order|sequence|ids?)s?"


def key_among(record: Mapping[Any, Any], patterns: Sequence[str], test: Callable[[Any], object]) -> Any:
    """The key that fits the earliest pattern and whose value passes the test, or None."""
    plain = {key: labels.plain(re.sub(r"\s*\(.*", "", str(key))) for key in record}
    fitting = (key for pattern in patterns for key in record if re.fullmatch(pattern, plain[key]))
    return next((key for key in fitting if test(record[key])), None)


def tells_count(value: Any) -> bool:
    """True of a count, and of a list of names."""
    is_scalar = isinstance(value, int | float | str)
    return (is_list(value) and not is_matrix(value)) or (is_scalar and is_count(cell_text(value)))


def are_routes(matrices: Sequence[Any]) -> bool:
    """Whether each matrix is one job's machine and time pairs, and not an instance."""
    if not all(is_matrix(rows) and all(2 <= len(row) <= 3 for row in rows) for rows in matrices):
        return False
    routes = [
        sorted((cell_text(row[0]) for row in rows), key=lambda text: (len(text), text)) for rows in matrices
    ]
    if len(set(routes[0])) < len(routes[0]):
        return False
    worded = not any(map(is_number, routes[0])) and not any(
        isinstance(row[1], str) and not is_number(row[1]) for row in matrices[0]
    )
    return worded or counts_up(routes[0]) or routes.count(routes[0]) == len(routes) > 1


@dataclass
class Fields:
    """One instance. A rule takes from `left` what it uses, and what stays there gets a note."""

    table: Table  # without rows: it has the name for messages, and the notes
    options: Options
    left: dict[str, Any]
    job_rows: bool | None
    key: str = ""  # of the times
    times: Any = None

    def take(self, pattern: str, test: Callable[[Any], object]) -> Any:
        key = key_among(self.left, [pattern], test)
        return None if key is None else self.left.pop(key)

    def given(self, pattern: str) -> list[Any]:
        """The counts and the lists of names, of JOBS or of MACHINES."""
        keys = [key for key in self.left if re.fullmatch(pattern, labels.plain(key))]
        # A list under N or M is a row of times.
        values = (self.left[key] for key in keys if len(key) > 1 or not is_list(self.left[key]))
        return list(filter(tells_count, values))

    def counts(self, pattern: str) -> set[int]:
        return {len(value) if is_list(value) else int(cell_text(value)) for value in self.given(pattern)}

    @property
    def due_counts(self) -> set[int]:
        """The lengths of the lists of due dates."""
        due = (item for key, item in self.left.items() if labels.fact_in(key) == labels.DUE)
        return {len(item) for item in due if is_list(item)}

    @property
    def size(self) -> tuple[int, int] | None:
        jobs, machines = self.counts(JOBS), self.counts(MACHINES)
        return (min(jobs), min(machines)) if jobs and machines else None
