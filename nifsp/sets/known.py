"""The best known values that come with nifsp: its own, with sequences and bounds, and published ones."""

import csv
from functools import cache
from pathlib import Path
from typing import NamedTuple

from nifsp.problem.instance import Instance

# Our best sequence and highest lower bound for the no-idle makespan of `taillard` and `ruiz_like`.
BEST_KNOWN = Path(__file__).with_name("best-known.csv")
# The same for the VRF instances.
BEST_KNOWN_VRF = Path(__file__).with_name("best-known-vrf.csv")
# Values for other problems, each with its source. Where we are below it, a second row has our sequence.
REFERENCE_VALUES = Path(__file__).with_name("reference-values.csv")
OWN_SOURCE = "nifsp"


class KnownValue(NamedTuple):
    """`fingerprint` is `Instance.fingerprint`, which covers the times and the problem. Jobs count from 1."""

    instance: str
    shop: str
    objective: str
    fingerprint: str
    value: int
    lower_bound: int | None
    source: str
    sequence: str


@cache
def known_values() -> tuple[KnownValue, ...]:
    """Every row of the three tables."""
    own = {"shop": "no-idle", "objective": "makespan", "source": OWN_SOURCE}
    no_idle = _rows(BEST_KNOWN) + _rows(BEST_KNOWN_VRF)
    rows = [own | row | {"value": row["makespan"]} for row in no_idle] + _rows(REFERENCE_VALUES)
    return tuple(
        KnownValue(
            *(row["instance"], row["shop"], row["objective"], row["fingerprint"]),
            value=int(row["value"]),
            lower_bound=int(row["lower_bound"]) if row["lower_bound"] else None,
            source=row["source"],
            sequence=row["sequence"],
        )
        for row in rows
    )


def proven_optimum(instance: Instance) -> int | None:
    """The optimum for these times and this problem, if nifsp has proved it.

    Returns:
        The value in whole units, or None.

    Example:
        >>> nifsp.sets.proven_optimum(nifsp.load("ta051"))
        5364
    """
    return proven_optima().get(instance.fingerprint)


@cache
def proven_optima() -> dict[str, int]:
    return {each.fingerprint: each.value for each in known_values() if each.value == each.lower_bound}


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))
