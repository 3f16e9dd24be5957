"""What an instance may hold beside its times, from the user's numbers to whole ones and back.

A row of `FIELDS` is a keyword of `Instance`, and so reaches the fingerprint, sheets, JSON, stores and
workers. It is refused by every kernel, search and bound whose `Scope` does not list it.
"""

from collections.abc import Callable, Iterable, Mapping, Set
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nifsp.arrays import Whole
from nifsp.errors import InputError
from nifsp.wording import counted

Number = int | float | Decimal | str
Numbers = Iterable[Number | None]

NEVER_DUE = 2**62  # later than any completion
LARGEST = 10**18
MAX_TIME = 10**11  # keeps any makespan below 2**63, with room for the kernel's sums
MOST_DECIMALS = 6


class Scaled(NamedTuple):
    """Decimal numbers stored as whole ones: n stands for n / 10**decimals."""

    whole: Whole
    decimals: int


@dataclass(frozen=True)
class Field:
    """A number for each job.

    role: its heading in a table.
    default: the number of a job that is given none; None means NEVER_DUE. Only None allows negative numbers.
    is_time: whether the field has the unit of the times.
    delay: gives the most that the field can delay a job. It makes the field a constraint under any objective.
    """

    noun: str
    role: str
    default: int | None
    is_time: bool
    delay: Callable[[Whole], int] | None = None

    def checked(self, values: Numbers, jobs: int, time_decimals: int) -> Scaled:
        """The checked values, made whole with the fewest decimals. A time gets at least `time_decimals`."""
        given, decimals = _given(values, jobs, self.noun), time_decimals if self.is_time else 0
        most = max(decimals, MOST_DECIMALS)
        for job, number in given.items():
            if number < 0 and self.default is not None:
                raise InputError(f"The {self.noun} of job {job + 1}, {number}, is negative.")
            if (decimals := max(decimals, _decimals(number))) > most:
                raise InputError(
                    f"The {self.noun} of job {job + 1}, {number}, has more than {most} decimals."
                )
        whole = np.full(jobs, self.absent(decimals))
        for job, number in given.items():
            if abs(scaled := int(number.scaleb(decimals))) > LARGEST:
                raise InputError(f"The {self.noun} of job {job + 1}, {number}, is too large.")
            whole[job] = scaled
        return Scaled(whole, decimals)

    def absent(self, decimals: int) -> int:
        return NEVER_DUE if self.default is None else self.default * int(10**decimals)

    def in_units(self, scaled: Scaled) -> tuple[int | Decimal | None, ...] | None:
        """The numbers in the user's units. None if every job has the default."""
        if (scaled.whole == self.absent(scaled.decimals)).all():
            return None
        return tuple(
            None if one == NEVER_DUE else unscaled(one, scaled.decimals) for one in scaled.whole.tolist()
        )


FIELDS = {
    "due_dates": Field("due date", "due", default=None, is_time=True),
    "weights": Field("weight", "weight", default=1, is_time=False),
    "releases": Field("release", "release", default=0, is_time=True, delay=np.max),
}


def unscaled(whole: int, decimals: int) -> int | Decimal:
    return Decimal(int(whole)).scaleb(-decimals) if decimals else int(whole)


def due_dates_by_factor(factor: Number, times: Whole) -> Whole:
    """Due dates of `factor` times each job's total time, rounded down."""
    number = _number(factor, "The due factor")
    if number is None or not Decimal("1e-6") <= number <= 10**4:
        raise InputError(f"The due factor must be a number above 0 and up to 10,000, not {factor}.")
    above, below = number.as_integer_ratio()
    return np.array([total * above // below for total in times.sum(axis=1).tolist()], np.int64)


def one_for_each(values: Iterable[object], jobs: int, noun: str, plural: str) -> list[object]:
    if isinstance(values, str | bytes | Mapping | Set) or not np.iterable(values):
        raise InputError(f"The {plural} are a list with one for each job, not {values!r:.60}.")
    if len(cells := list(values)) != jobs:
        found = f"{len(cells):,} {noun if len(cells) == 1 else plural}"
        raise InputError(f"Found {found} for {counted(jobs, 'job')}: give one for each.")
    return cells


def whole_table(
    table: NDArray[Any], time_decimals: int, described: Callable[..., str], signed: bool = False
) -> tuple[NDArray[Any], int]:
    """Checks a table and makes it whole with the fewest decimals. `described` names a cell in errors."""

    def refuse(wrong: NDArray[np.bool_], cause: str) -> None:
        if wrong.any():
            place = np.unravel_index(wrong.argmax(), wrong.shape)
            number = "" if np.isnan(table[place]) else f", {table[place]:.15g},"
            raise InputError(f"{described(*place)}{number} {cause}.")

    refuse(table != table, "is missing")
    refuse((table < 0) & (not signed), "is negative")
    refuse(abs(table) > MAX_TIME, f"is past the limit of {MAX_TIME:,}")
    if table.dtype.kind in "iu":
        return table, 0
    for decimals in range(max(time_decimals, MOST_DECIMALS) + 1):
        scaled = table * 10.0**decimals
        # The tolerance leaves out the noise of binary arithmetic.
        is_broken = abs(scaled - scaled.round()) > 4 * np.finfo(table.dtype).eps * abs(scaled)
        if not is_broken.any():
            break
    refuse(is_broken, f"has more than {decimals} decimals")
    return scaled.round(), decimals


def _given(values: Numbers, jobs: int, kind: str) -> dict[int, Decimal]:
    """The given numbers by job, without the missing ones."""
    cells = one_for_each(values, jobs, kind, f"{kind}s")
    numbers = [_number(value, f"The {kind} of job {job + 1}") for job, value in enumerate(cells)]
    return {job: number for job, number in enumerate(numbers) if number is not None}


def _number(value: object, what: str) -> Decimal | None:
    # Fifteen digits leave out the noise of binary arithmetic.
    text = f"{value:.15g}" if isinstance(value, float) else str(value)
    if value is None or text == "<NA>":
        return None
    try:
        number = Decimal(text)
    except InvalidOperation:
        raise InputError(f"{what}, {value!r:.40}, is not a number.") from None
    if number.is_nan():
        return None
    if number.copy_abs() > LARGEST:
        raise InputError(f"{what}, {text:.40}, is too large.")
    return number


def _decimals(number: Decimal) -> int:
    _, digits, exponent = number.as_tuple()
    significant = "".join(map(str, digits)).rstrip("0")
    return max(0, len(significant) - len(digits) - int(exponent)) if significant else 0
