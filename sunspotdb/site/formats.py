"""How pages write dates and numbers. Templates use these filters, and data never does."""

from datetime import UTC, date, datetime, time
from decimal import Decimal


def cell(value: object, decimals: int = 1) -> str:
    """Any value of a table."""
    if value is None:
        return ""
    if isinstance(value, float | Decimal):
        return f"{value:z.{decimals}f}"
    if isinstance(value, datetime):
        return f"{value.astimezone(UTC):%Y-%m-%d %H:%M}"
    return f"{value:%H:%M}" if isinstance(value, time) else str(value)


def whole(number: int) -> str:
    return f"{number:,}"


def signed(number: float, decimals: int = 1) -> str:
    """+1.2 or −0.4, but 0.0."""
    digits = f"{abs(number):.{decimals}f}"
    if float(digits) == 0:
        return digits
    return ("+" if number > 0 else "−") + digits


def utc_date(moment: datetime) -> date:
    return moment.astimezone(UTC).date()


def day(shown: date) -> str:
    return f"{shown.day} {month(shown)}"


def day_in_month(shown: date) -> str:
    return f"{shown.day} {shown:%b}"


def month(shown: date) -> str:
    return f"{shown:%B %Y}"


def month_alone(shown: date) -> str:
    return f"{shown:%B}"


FILTERS = {each.__name__: each for each in (cell, whole, signed, utc_date, day, day_in_month, month, month_alone)}
