"""The unit of a plan's times, and the moment from which they count."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from nifsp.errors import InputError, unknown
from nifsp.formats import number_text, plain_text

SYMBOLS = {"milliseconds": "ms", "seconds": "s", "minutes": "min", "hours": "h", "days": "d"}


@dataclass(frozen=True)
class Clock:
    """`unit` is "minutes", "hours", ... With `begin`, times are also moments of a clock that never stops."""

    unit: str | None = None
    begin: datetime | None = None

    def __post_init__(self) -> None:
        if self.unit is not None and self.unit not in SYMBOLS:
            raise unknown("unit", self.unit, SYMBOLS)
        if self.begin and not self.unit:
            raise InputError("Clock times need the unit of the times, and the file has none. Give --unit.")

    def span(self, time: int | Decimal) -> str:
        """A time in the user's units, as in "601 min"."""
        return number_text(time) + (f" {SYMBOLS[self.unit]}" if self.unit else "")

    def text(self, time: int | Decimal) -> str:
        """A point in time as text: a date and time if `begin` is set, and else a number."""
        return plain_text(self.moment(time) if self.begin else time)

    def moment(self, time: int | Decimal | float) -> datetime:
        assert self.begin
        assert self.unit
        try:
            return self.begin + timedelta(**{self.unit: float(time)})
        except OverflowError:
            raise InputError(f"{time} {self.unit} from {self.begin} is off the calendar.") from None

    def time_at(self, moment: datetime) -> float:
        return (moment - self.moment(0)) / (self.moment(1) - self.moment(0))
