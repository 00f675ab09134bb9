"""Days as whole numbers, counted from 1970-01-01 in the Gregorian calendar, also before it began."""

from datetime import UTC, date, datetime

_EPOCH = date(1970, 1, 1).toordinal()
YEAR = 365.25


def to_number(day: date) -> int:
    return day.toordinal() - _EPOCH


def to_date(number: float) -> date:
    return date.fromordinal(int(number) + _EPOCH)


def today() -> int:
    return to_number(datetime.now(UTC).date())
