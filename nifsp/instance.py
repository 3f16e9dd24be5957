"""An instance of the no-idle permutation flow shop."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from hashlib import sha256

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nifsp.errors import InputError

MAX_JOBS = 20_000
MAX_MACHINES = 1_000
MAX_TIME = 10**11  # keeps any makespan below 2**63, with room for the kernel's sums


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Instance:
    """Whole processing times, a row for each job and a column for each machine.

    A time of `t` stands for `t / 10**decimals` in the user's units; `in_units` converts.
    `nifsp.load` builds an instance from a file, or from decimal times.
    """

    times: NDArray[np.int64]
    name: str
    job_names: tuple[str, ...] | None
    machine_names: tuple[str, ...] | None
    decimals: int

    def __init__(
        self,
        times: ArrayLike,
        name: str = "instance",
        *,
        job_names: Sequence[str] | None = None,
        machine_names: Sequence[str] | None = None,
        decimals: int = 0,
    ) -> None:
        checked = _checked_times(times)
        if not isinstance(decimals, int) or decimals < 0:
            raise InputError(f"decimals must be a whole number from 0 up, not {decimals!r}.")
        vars(self).update(
            times=checked,
            name=name,
            job_names=_checked_names(job_names, checked.shape[0], "job"),
            machine_names=_checked_names(machine_names, checked.shape[1], "machine"),
            decimals=decimals,
        )

    @property
    def jobs(self) -> int:
        return int(self.times.shape[0])

    @property
    def machines(self) -> int:
        return int(self.times.shape[1])

    @cached_property
    def fingerprint(self) -> str:
        """Identifies the times, whatever the names. Stored results rely on it, so it never changes."""
        shape = f"{self.jobs} {self.machines} {self.decimals} ".encode()
        return sha256(shape + self.times.astype("<i8").tobytes()).hexdigest()[:32]

    def in_units(self, time: int) -> int | Decimal:
        """A time or makespan in the user's units, exactly."""
        return Decimal(int(time)).scaleb(-self.decimals) if self.decimals else int(time)

    def __repr__(self) -> str:
        return f"Instance({self.name!r}, {self.jobs} jobs, {self.machines} machines)"


def check_size(jobs: int, machines: int) -> None:
    if jobs < 1 or machines < 1:
        raise InputError(f"An instance needs at least one job and one machine, not {jobs} and {machines}.")
    if jobs > MAX_JOBS or machines > MAX_MACHINES:
        raise InputError(
            f"{jobs:,} jobs on {machines:,} machines is past the limit "
            f"of {MAX_JOBS:,} jobs and {MAX_MACHINES:,} machines."
        )


def _checked_times(times: ArrayLike) -> NDArray[np.int64]:
    try:
        table = np.asarray(times)
        if table.dtype.kind == "O":
            table = table.astype(float)
    except (TypeError, ValueError) as error:
        raise InputError("Times must be numbers, with equally many in every row.") from error
    if table.ndim != 2 or table.dtype.kind not in "iuf":
        raise InputError("Times must be a table of numbers: a row for each job, a column for each machine.")
    check_size(*table.shape)
    for wrong, cause in (
        (table != table, "is missing"),
        (table < 0, "is negative"),
        (table > MAX_TIME, f"is past the limit of {MAX_TIME:,}"),
        (table != np.round(table), "is not whole (nifsp.load scales decimal times)"),
    ):
        if wrong.any():
            job, machine = np.argwhere(wrong)[0]
            raise InputError(
                f"The time of job {job + 1} on machine {machine + 1}, {table[job, machine]}, {cause}."
            )
    checked = np.array(table, dtype=np.int64, order="C")
    checked.flags.writeable = False
    return checked


def _checked_names(names: Sequence[str] | None, count: int, kind: str) -> tuple[str, ...] | None:
    if names is None:
        return None
    if len(names) != count:
        raise InputError(f"There are {len(names)} {kind} names for {count} {kind}s.")
    return tuple(str(name) for name in names)
