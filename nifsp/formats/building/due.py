"""The values of the cells that hold due dates and weights. An InputError says why they cannot be used."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from nifsp.errors import InputError
from nifsp.formats.building.scaling import EXACT, ROUNDED_DECIMALS, places
from nifsp.formats.cells.durations import CLOCK_UNITS, SECONDS, is_blank, is_date, split_unit, unit_in_label
from nifsp.formats.cells.grid import Grid
from nifsp.formats.layouts.draft import Fact
from nifsp.instance import MAX_TIME
from nifsp.wording import brief

Values = list[Decimal | None]
# A spreadsheet's number of a day, 20310201, and Unix time.
_DATE_AS_NUMBER = re.compile(r"[45]\d{4}(?:[.,]\d+)?|20\d{6}|[12]\d{9}(?:\d{3})?")
_LONG_UNITS = {"week", "weeks", "wk", "kw", "woche", "month", "months", "monat"}


class Clock(NamedTuple):
    """How the times count."""

    unit: str | None
    written: str | None  # the unit or the form of their cells
    total: Decimal
    begin: datetime | None


def weights_of(fact: Fact, times: Grid) -> Values:
    weights = _numbers(_cells(fact, times), times)
    for job, weight in enumerate(weights):
        if weight is not None and weight < 0:
            raise InputError(f"{_job(times, job)} has the negative weight {weight}.")
    if places([weight for weight in weights if weight]) <= ROUNDED_DECIMALS:
        return weights
    times.table.notes.append(f"The weights are rounded to {ROUNDED_DECIMALS} decimal places.")
    return rounded(weights, ROUNDED_DECIMALS)


def due_dates_of(fact: Fact, times: Grid, clock: Clock) -> Values:
    """In the unit of the times, counted from the start of the schedule."""
    cells = _cells(fact, times)
    if not any(cells):
        raise InputError("it is empty.")
    if any(map(is_date, cells)):
        return _from_dates(cells, times, clock)
    numbers, units = zip(*map(split_unit, cells), strict=True)
    values = _numbers(numbers, times)
    if all(map(_DATE_AS_NUMBER.fullmatch, filter(None, cells))) and min(filter(None, values)) > clock.total:
        raise InputError(f"{brief(max(cells))} is after all the work, and seems a date. {_instead(clock)}")
    headed = _unit_of(fact.place.label, clock)
    used = dict.fromkeys(unit for unit, due in zip(units, values, strict=True) if due)
    factors = {unit: _factor(unit or headed, clock, fact, times) for unit in used}
    return [
        due and EXACT.divide(due * factors[unit][0], factors[unit][1])
        for due, unit in zip(values, units, strict=True)
    ]


def _unit_of(label: str, clock: Clock) -> str | None:
    """As in "Due (h)" or "Days until due"."""
    words = re.findall(r"[^\W\d_]+", label.casefold())
    if _LONG_UNITS.intersection(words):
        raise InputError(f"weeks and months have no fixed length. {_instead(clock)}")
    return next(filter(None, map(unit_in_label, [label, *(word for word in words if len(word) > 2)])), None)


def rounded(values: Values, decimals: int) -> Values:
    return [value and value.quantize(Decimal(1).scaleb(-decimals), context=EXACT) for value in values]


def _cells(fact: Fact, times: Grid) -> list[str]:
    if fact.fault:
        raise InputError(f"{fact.fault}.")
    return ["" if is_blank(cell := fact.cells[job.reference]) else cell for job in times.rows]


def _job(times: Grid, index: int) -> str:
    return f"job {brief(label) if (label := times.rows[index].label) else index + 1}"


def _numbers(cells: Sequence[str], times: Grid) -> Values:
    # The times tell which mark is the decimal one, as they do for each other.
    values = list(map(times.table.number_parser(cells, times.words), cells))
    for job, (cell, value) in enumerate(zip(cells, values, strict=True)):
        if cell and (value is None or abs(value) > 1000 * MAX_TIME):
            cause = "not a number" if value is None else "too large"
            raise InputError(
                f"{_job(times, job)} has {brief(cell)}, which is {cause}. Leave it empty for none."
            )
    return values


def _instead(clock: Clock) -> str:
    return f"Give each as the {clock.unit or 'time'} from the start of the schedule."


def _factor(unit: str | None, clock: Clock, fact: Fact, times: Grid) -> tuple[Decimal, Decimal]:
    """What turns `unit` into that of the times, as a fraction."""
    where = times.describe(fact.place)
    if unit in CLOCK_UNITS.values() and clock.written not in CLOCK_UNITS.values():
        raise InputError(f"they may be times of day. {_instead(clock)}")
    if unit in (None, clock.unit) or unit == clock.written == CLOCK_UNITS[1]:
        return Decimal(1), Decimal(1)
    if clock.unit is None and unit not in (*CLOCK_UNITS.values(), "days") and not clock.written:
        times.table.notes.append(f"Assumed that the times are in {unit}, like {where}.")
        return Decimal(1), Decimal(1)
    own = "seconds" if unit == CLOCK_UNITS[2] else unit
    if own not in SECONDS or clock.unit not in SECONDS:  # a working day may have 8 hours or 24
        raise InputError(f"they are in {unit}, and the times are not. {_instead(clock)}")
    if own == unit:
        times.table.notes.append(f"The due dates in {where} are turned from {unit} into {clock.unit}.")
    return SECONDS[own], SECONDS[clock.unit]


def _from_dates(cells: list[str], times: Grid, clock: Clock) -> Values:
    example = brief(next(filter(is_date, cells)))
    if clock.begin is None:
        raise InputError(f"{example} is a date. Say with --begin when the schedule begins.")
    if clock.unit is None:
        raise InputError(f"{example} is a date, but the times have no unit. Name it with --unit.")
    seconds = SECONDS.get(clock.unit, Decimal(24 * 3600))
    moments = [_moment(cell, times, job) if cell else None for job, cell in enumerate(cells)]
    if any(cell and not _has_time_of_day(cell) for cell in cells):
        times.table.notes.append("A job with a due date but no time of day is due at the end of that day.")
    begin = clock.begin.replace(tzinfo=None)
    return [Decimal(round((one - begin).total_seconds())) / seconds if one else None for one in moments]


def _has_time_of_day(cell: str) -> bool:
    return bool(re.search(r":|\d[ T]\d", cell))


def _moment(cell: str, times: Grid, job: int) -> datetime:
    """Only forms in which the day and the month cannot change places."""
    text = re.sub(r"^(\d\d?)\.(\d\d?)\.(\d{4})", lambda at: f"{at[3]}-{at[2]:0>2}-{at[1]:0>2}", cell)
    with suppress(ValueError, OverflowError):
        if re.match(r"\d{4}-", text) and (moment := datetime.fromisoformat(text)).tzinfo is None:
            return moment if _has_time_of_day(text) else moment + timedelta(days=1)
    raise InputError(
        f"{_job(times, job)} has {brief(cell)}. Write each date as 2031-02-01 or 2031-02-01 14:00."
    )
