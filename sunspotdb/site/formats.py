"""How pages write dates and numbers, in their language. Templates use these filters, and data never does."""

from datetime import UTC, date, datetime, time
from decimal import Decimal

from sunspotdb import languages


def cell(value: object, decimals: int = 1) -> str:
    """Write any value as a table's cell shows it. None is an empty cell."""
    if value is None:
        return ""
    if isinstance(value, float | Decimal):
        return languages.current().number(f"{value:z.{decimals}f}")
    if isinstance(value, datetime):
        return f"{in_digits(utc_date(value))} {value.astimezone(UTC):%H:%M}"
    if isinstance(value, date):
        return in_digits(value)
    return f"{value:%H:%M}" if isinstance(value, time) else str(languages.current().said(value))


def whole(number: int) -> str:
    return languages.current().number(f"{number:,}")


def signed(number: float, decimals: int = 1) -> str:
    """Write a number with its sign, like +1.2 or −0.4. Zero has no sign."""
    digits = cell(float(abs(number)), decimals)
    if round(number, decimals) == 0:
        return digits
    return ("+" if number > 0 else "−") + digits


def utc_date(moment: datetime) -> date:
    return moment.astimezone(UTC).date()


def in_digits(shown: date) -> str:
    return languages.current().date_in_digits(shown)


def day(shown: date) -> str:
    return languages.current().day(shown)


def day_in_month(shown: date) -> str:
    return languages.current().day_in_month(shown)


def month(shown: date) -> str:
    return languages.current().month(shown)


def month_alone(shown: date) -> str:
    return languages.current().month_alone(shown)


FILTERS = {
    each.__name__: each for each in (cell, whole, signed, utc_date, in_digits, day, day_in_month, month, month_alone)
}
