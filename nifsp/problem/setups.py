"""Sequence-dependent setups. Setups by job are those of families that have one job each."""

from base64 import b64decode, b64encode
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nifsp.arrays import Whole
from nifsp.errors import InputError
from nifsp.problem.fields import MAX_TIME, unscaled

MAX_SETUPS = 20_000_000  # in one table, such as that of 1,000 jobs on 20 machines


@dataclass(frozen=True, eq=False)
class Setups:
    """`times[previous family, family, machine]`. The last previous family stands for "before the first job".

    family: each job's family. The families count from 0, in the order of their first jobs.
    times: in the narrowest unsigned type that holds them, so widen them before any arithmetic.
        A stored t means t / 10**decimals.
    """

    family: Whole
    times: NDArray[np.unsignedinteger[Any]]
    decimals: int
    by_job: bool

    @classmethod
    def of(cls, family: Whole, times: NDArray[Any], decimals: int, by_job: bool) -> "Setups":
        if (longest := int(times.max())) > MAX_TIME:
            raise InputError(
                f"A setup of {unscaled(longest, decimals)} is past the limit "
                f"of {unscaled(MAX_TIME, decimals):,}."
            )
        narrow = np.ascontiguousarray(times, np.min_scalar_type(longest))
        narrow.flags.writeable = False
        return cls(family, narrow, decimals, by_job)

    @property
    def families(self) -> int:
        return int(self.times.shape[1])

    @cached_property
    def whole(self) -> Whole:
        """`times` as 64-bit integers."""
        return self.times.astype(np.int64)

    @cached_property
    def longest_total(self) -> int:
        """An upper bound on any sequence's total setup time, on all machines together."""
        return int(self.times.max(axis=0).sum(axis=1, dtype=np.int64)[self.family].sum())

    def before(self, order: Whole) -> Whole:
        """[position, machine]: the setup before each operation of a sequence of some or all jobs."""
        family = self.family[order]
        return self.times[np.append(self.families, family)[:-1], family].astype(np.int64)

    def of_jobs(self, jobs: Whole) -> "Setups":
        present, family = numbered(self.family[jobs].tolist())
        times = self.times[np.ix_([*present, self.families], present)]
        return Setups.of(family, times, self.decimals, self.by_job)

    def with_decimals(self, decimals: int) -> "Setups":
        """The same setups on a finer scale."""
        if decimals == self.decimals:
            return self
        return Setups.of(self.family, self.times * 10.0 ** (decimals - self.decimals), decimals, self.by_job)

    def in_whole_units(self) -> "Setups":
        return replace(self, decimals=0)

    def as_table(self) -> list[Any]:
        """[machine][previous job][job], in the user's units. The diagonal is the setup before a first job."""
        table, jobs = self.times[np.ix_(self.family, self.family)], np.arange(self.family.size)
        table[jobs, jobs] = self.times[-1, self.family]
        return self._in_units(table.transpose(2, 0, 1))

    def as_records(self, names: Sequence[str]) -> list[dict[str, Any]]:
        """The setups as records in the user's units, with a machine (from 1) only if machines differ."""
        between = self.times[:-1]
        are_alike = (between == between[..., :1]).all()
        tables = self._in_units(between.transpose(2, 0, 1)[: 1 if are_alike else None])
        return [
            {"from": names[a], "to": names[b], "time": table[a][b]}
            | ({} if are_alike else {"machine": machine})
            for machine, table in enumerate(tables, 1)
            for a, b in product(range(self.families), repeat=2)
        ]

    def _in_units(self, times: NDArray[Any]) -> list[Any]:
        if self.decimals:
            times = np.frompyfunc(lambda time: unscaled(time, self.decimals), 1, 1)(times)
        return list(times.tolist())

    def packed(self) -> dict[str, Any]:
        """The setups as JSON, on the scale of the times. Fingerprints need this form to stay fixed."""
        times = self.times.astype(self.times.dtype.newbyteorder("<")).tobytes()
        return {"family": None if self.by_job else self.family.tolist(), "packed": b64encode(times).decode()}

    @classmethod
    def unpacked(cls, data: Mapping[str, Any], jobs: int, machines: int, decimals: int) -> "Setups":
        by_job, content = data["family"] is None, b64decode(data["packed"])
        present, family = numbered(range(jobs) if by_job else data["family"])
        shape = len(present) + 1, len(present), machines
        times = np.frombuffer(content, f"<u{len(content) // np.prod(shape)}").reshape(shape)
        return cls.of(family, times, decimals, by_job)


def numbered(families: Iterable[Any]) -> tuple[list[Any], Whole]:
    """The distinct families in the order of their first jobs, and each job's index among them."""
    places: dict[Any, int] = {}
    family = np.array([places.setdefault(one, len(places)) for one in families], np.int64)
    return list(places), family


def check_table_size(count: int, machines: int, noun: str = "jobs") -> None:
    """Refuses a table of setups that would be too large. Call it before the table is made."""
    if count**2 * machines > MAX_SETUPS:
        advice = " Group the jobs into families, which need only a small table." if noun == "jobs" else ""
        raise InputError(
            f"Setups between {count:,} {noun} on {machines:,} machines are {count**2 * machines:,} numbers, "
            f"past the limit of {MAX_SETUPS:,}.{advice}"
        )
