"""Due dates, releases, weights and durations from their cells, and decimals as whole numbers, exactly."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime, time, timedelta
from decimal import ROUND_CEILING, Context, Decimal

from nifsp.errors import InputError
from nifsp.formats.cells.grid import Grid, Source
from nifsp.formats.cells.numerals import (
    CELLS,
    CLOCK_UNITS,
    SECONDS,
    UNSAVED_FORMULA,
    is_blank,
    is_date,
    split_unit,
    unit_in_label,
)
from nifsp.formats.headings import TABLE
from nifsp.formats.layouts.draft import Fact
from nifsp.formats.outcome import DUE, RELEASES, SETUPS, Clock, Reading
from nifsp.problem.instance import MAX_TIME
from nifsp.wording import brief

Values = list[Decimal | None]
# A spreadsheet's number of a day, 20310201, and Unix time.
_DATE_AS_NUMBER = re.compile(r"[45]\d{4}(?:[.,]\d+)?|20\d{6}|[12]\d{9}(?:\d{3})?")
_DAY = re.compile(r"([^\W_]+)([-./, ]+)([^\W_]+)[-./, ]+(\d{1,4})(?:[ T,]+(\d.*))?")
ROUNDED_DECIMALS = 6
EXACT = Context(prec=200)


def weights_of(fact: Fact, times: Grid) -> Values:
    weights = _numbers(cells_by_job(fact, times), times)
    for job, weight in enumerate(weights):
        if weight is not None and weight < 0:
            raise InputError(f"{_job(times, job)} has the negative weight {weight}.")
    return rounded(weights, ROUNDED_DECIMALS, "weights", times.table.notes)


def moments_of(fact: Fact, times: Grid, clock: Clock) -> Values:
    """Due dates or releases in the unit of the times, counted from the start of the schedule."""
    never = CELLS["never"] if fact.role == DUE else ()
    cells = ["" if cell.casefold() in never else cell for cell in cells_by_job(fact, times)]
    if not any(cells):
        raise InputError("it is empty.")
    if any(map(is_date, cells)):
        cells = ["" if cell == "0" and fact.role == RELEASES else cell for cell in cells]
        return _from_dates(cells, times, clock, fact.role)
    numbers, units = zip(*map(split_unit, cells), strict=True)
    values = _numbers(numbers, times)
    if all(map(_DATE_AS_NUMBER.fullmatch, filter(None, cells))) and min(filter(None, values)) > clock.total:
        raise InputError(f"{brief(max(cells))} is after all the work, and seems a date. {_instead(clock)}")
    for job, value in enumerate(values if fact.role == RELEASES else ()):
        if value and value < 0:
            raise InputError(f"{_job(times, job)} has the negative release {cells[job]}. Write 0 for none.")
    if clock.written not in CLOCK_UNITS.values() and not set(units).isdisjoint(CLOCK_UNITS.values()):
        raise InputError(f"they may be times of day. {_instead(clock)}")
    headed, subject = _unit_of(fact.place.label, clock), f"the {fact.role} in {times.describe(fact.place)}"
    try:
        return _converted(values, [unit or headed for unit in units], clock, subject, times.table.notes)
    except InputError as error:
        raise InputError(f"{error} {_instead(clock)}") from None


def durations_of(
    cells: Sequence[tuple[str, str | None]],
    described: Callable[[int], str],
    kind: str,
    table: Source,
    reading: Reading,
) -> Values:
    """Setups or a rule's data, in the unit of the times. Each cell comes with the unit of its heading."""
    split = [split_unit(cell) for cell, _ in cells]
    numbers = [number for number, _ in split]
    values = list(map(table.number_parser(numbers), numbers))
    for at, ((cell, _), value) in enumerate(zip(cells, values, strict=True)):
        if cell == UNSAVED_FORMULA:
            raise InputError(f"{described(at)} is a formula with no saved value. Recalculate and save it.")
        if value is None or abs(value) > MAX_TIME or (value < 0 and kind == SETUPS):
            cause = "not a number" if value is None else "too large" if abs(value) > MAX_TIME else "negative"
            raise InputError(f"{described(at)} is {brief(cell)}, which is {cause}.")
    units = [own or headed for (_, own), (_, headed) in zip(split, cells, strict=True)]
    try:
        values = _converted(values, units, Clock(reading.unit, reading._written), f"the {kind}", table.notes)
    except InputError as error:
        raise table.error(f"cannot use the {kind}: {error} Write both in one way.") from None
    instance = reading.instance
    longest = Decimal(instance.in_units(instance.times.max()))
    return within_scale(values, [longest], instance.decimals, kind, table.notes)[0]


def _converted(
    values: Values, units: Sequence[str | None], clock: Clock, subject: str, notes: list[str]
) -> Values:
    used = dict.fromkeys(unit for unit, value in zip(units, values, strict=True) if value)
    factors = {unit: _factor(unit, clock, subject, notes) for unit in used}
    return [
        value and EXACT.divide(value * factors[unit][0], factors[unit][1])
        for value, unit in zip(values, units, strict=True)
    ]


def _unit_of(label: str, clock: Clock) -> str | None:
    """The unit in a label such as "Due (h)" or "Days until due"."""
    words = re.findall(r"[^\W\d_]+", label.casefold())
    if any(re.fullmatch(TABLE["units"]["no_fixed_length"], word) for word in words):
        raise InputError(f"weeks and months have no fixed length. {_instead(clock)}")
    return next(filter(None, map(unit_in_label, [label, *(word for word in words if len(word) > 2)])), None)


def rounded(values: Values, decimals: int, kind: str, notes: list[str]) -> Values:
    if places(values) <= decimals:
        return values
    way = ROUND_CEILING if kind in (RELEASES, SETUPS) else None  # so that the plan can be kept
    notes.append(f"The {kind} are rounded{' up' * bool(way)} to {decimals} decimal places.")
    return [value and value.quantize(Decimal(1).scaleb(-decimals), way, EXACT) for value in values]


def within_scale(
    values: Values, times: Sequence[Decimal], decimals: int, kind: str, notes: list[str]
) -> tuple[Values, int]:
    """The values, rounded if the times cannot be as fine, and the decimals that both need."""
    if (finest := places(values)) > min(ROUNDED_DECIMALS, room(times)):
        finest = min(2, room(times))
    return rounded(values, max(decimals, finest), kind, notes), max(decimals, finest)


def cells_by_job(fact: Fact, times: Grid) -> list[str]:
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


def _factor(unit: str | None, clock: Clock, subject: str, notes: list[str]) -> tuple[Decimal, Decimal]:
    """What turns `unit` into that of the times, as a fraction."""
    if unit in (None, clock.unit) or unit == clock.written == CLOCK_UNITS[1]:
        return Decimal(1), Decimal(1)
    if clock.unit is None and unit not in (*CLOCK_UNITS.values(), "days") and not clock.written:
        notes.append(f"Assumed that the times are in {unit}, like {subject}.")
        return Decimal(1), Decimal(1)
    own = "seconds" if unit == CLOCK_UNITS[2] else unit
    if own not in SECONDS or clock.unit not in SECONDS:  # a working day may have 8 hours or 24
        raise InputError(f"they are in {unit}, and the times are not.")
    if own == unit:
        notes.append(f"T{subject[1:]} are turned from {unit} into {clock.unit}.")
    return SECONDS[own], SECONDS[clock.unit]


def _from_dates(cells: list[str], times: Grid, clock: Clock, kind: str) -> Values:
    example = brief(next(filter(is_date, cells)))
    if (begin := times.table.options.begin) is None:
        raise InputError(f"{example} is a date. Say with --begin when the schedule begins.")
    if clock.unit is None:
        raise InputError(f"{example} is a date, but the times have no unit. Name it with --unit.")
    seconds = SECONDS.get(clock.unit, Decimal(24 * 3600))
    readings = [[_moment(cell, day_first, kind == DUE) for cell in cells] for day_first in (True, False)]
    whole = [moments for moments in readings if moments.count(None) == cells.count("")]
    if not whole or whole[0] != whole[-1]:
        is_clear = [one and one == other for one, other in zip(*readings, strict=True)]
        job = next(at for at, cell in enumerate(cells) if cell and not is_clear[at])
        raise InputError(
            f"{_job(times, job)} has {brief(cells[job])}. Write each date as 2031-02-01 or 2031-02-01 14:00."
        )
    if any(found and not found[5] for found in map(_DAY.fullmatch, cells)):
        times.table.notes.append(
            "A job with a due date but no time of day is due at the end of that day."
            if kind == DUE
            else "A job with a release but no time of day is released when that day begins."
        )
    begin = begin.replace(tzinfo=None)
    moments = [one and max(one, begin) for one in whole[0]] if kind == RELEASES else whole[0]
    return [Decimal(round((one - begin).total_seconds())) / seconds if one else None for one in moments]


def _moment(cell: str, day_first: bool, at_its_end: bool) -> datetime | None:
    """Parses a date. `day_first` decides only where day and month can change places, as in 01/02/2031."""
    if not (found := _DAY.fullmatch(cell)):
        return None
    first, mark, second, last, clock = found.groups()
    if len(first) == 4 and first.isdecimal():
        year, month, day = first, second, last
    else:
        is_day = first.isdecimal() and (day_first or mark == "." or not second.isdecimal())
        year, month, day = (last, second, first) if is_day else (last, first, second)
    for number, start in enumerate(CELLS["months"], 1):
        if re.match(start, month.casefold()):
            month, year = str(number), f"20{year}"[-4:] if len(year) == 2 else year
    with suppress(ValueError, OverflowError):
        date = datetime.fromisoformat(f"{year}-{month:0>2}-{day:0>2}")
        if not clock:
            return date + timedelta(days=at_its_end)
        if clock.upper().endswith("M"):
            return datetime.combine(
                date, datetime.strptime(clock, f"%I:%M{':%S' * (clock.count(':') - 1)} %p").time()
            )
        if (moment := time.fromisoformat(re.sub(r"^(?=\d:)", "0", clock))).tzinfo is None:
            return datetime.combine(date, moment)
    return None


def places(values: Sequence[Decimal | None]) -> int:
    """The fewest decimal places that hold them all."""
    return max([0, *(-int(value.normalize(EXACT).as_tuple().exponent) for value in values if value)])


def room(values: Sequence[Decimal]) -> int:
    """The most decimal places that times so large can have."""
    return (MAX_TIME / max(*values, Decimal("1e-9"))).adjusted()


def decimals_for(values: Sequence[Decimal], notes: list[str]) -> int:
    decimals = places(values)
    if decimals > room(values):  # a third of an hour has no last digit
        decimals = min(room(values), ROUNDED_DECIMALS - min(0, max(*values, Decimal("1e-9")).adjusted()))
        notes.append(f"The times have more digits than fit, and are rounded to {decimals} decimal places.")
    return decimals
