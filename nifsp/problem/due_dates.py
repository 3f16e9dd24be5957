"""Due dates and weights, from the user's numbers to whole ones."""

from collections.abc import Iterable, Mapping, Set
from decimal import Decimal, InvalidOperation

import numpy as np

from nifsp.arrays import Whole
from nifsp.errors import InputError
from nifsp.wording import counted

Number = int | float | Decimal | str
Numbers = Iterable[Number | None]

NEVER_DUE = 2**62  # later than any completion
LARGEST = 10**18
MOST_DECIMALS = 6


def scaled_due_dates(due_dates: Numbers, jobs: int, decimals: int) -> tuple[Whole, int]:
    """Scaled by the times' decimals, or by more if they need more, and that count."""
    return _scaled(_given(due_dates, jobs, "due date"), np.full(jobs, NEVER_DUE), decimals, "due date")


def due_dates_by_factor(factor: Number, times: Whole) -> Whole:
    """So many times each job's total time, rounded down."""
    number = _number(factor, "The due factor")
    if number is None or not Decimal("1e-6") <= number <= 10**4:
        raise InputError(f"The due factor must be a number above 0 and up to 10,000, not {factor}.")
    above, below = number.as_integer_ratio()
    return np.array([total * above // below for total in times.sum(axis=1).tolist()], np.int64)


def scaled_weights(weights: Numbers, jobs: int) -> tuple[Whole, int]:
    """Scaled by as few decimals as make them whole, and that count."""
    given = dict.fromkeys(range(jobs), Decimal(1)) | _given(weights, jobs, "weight")
    for job, weight in given.items():
        if weight < 0:
            raise InputError(f"The weight of job {job + 1}, {weight}, is negative.")
    return _scaled(given, np.empty(jobs, np.int64), 0, "weight")


def _given(values: Numbers, jobs: int, kind: str) -> dict[int, Decimal]:
    """By job, without those that are missing."""
    if isinstance(values, str | bytes | Mapping | Set) or not np.iterable(values):
        raise InputError(f"The {kind}s are a list with one for each job, not {values!r:.60}.")
    numbers = [_number(value, f"The {kind} of job {job + 1}") for job, value in enumerate(values)]
    if len(numbers) != jobs:
        raise InputError(
            f"Found {counted(len(numbers), kind)} for {counted(jobs, 'job')}: give one for each."
        )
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


def _scaled(given: dict[int, Decimal], into: Whole, least_decimals: int, kind: str) -> tuple[Whole, int]:
    decimals, most = least_decimals, max(least_decimals, MOST_DECIMALS)
    for job, number in given.items():
        decimals = max(decimals, _decimals(number))
        if decimals > most:
            raise InputError(f"The {kind} of job {job + 1}, {number}, has more than {most} decimals.")
    for job, number in given.items():
        if abs(whole := int(number.scaleb(decimals))) > LARGEST:
            raise InputError(f"The {kind} of job {job + 1}, {number}, is too large.")
        into[job] = whole
    return into, decimals
