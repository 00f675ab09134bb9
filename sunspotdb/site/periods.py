"""Days, months and years as they are written in addresses: 2001-03-28, 2001-03 and 2001."""

import re
from datetime import date, timedelta

from flask import abort

from sunspotdb.site.wording import CalendarWords

_YEARS = range(1600, 3000)
# Each period's pattern, and what completes it to the date of its first day.
_PERIODS = {"day": (r"\d{4}-\d\d-\d\d", ""), "month": (r"\d{4}-\d\d", "-01"), "year": (r"\d{4}", "-01-01")}
_NO_SUCH = {"day": CalendarWords.NO_SUCH_DAY, "month": CalendarWords.NO_SUCH_MONTH, "year": CalendarWords.NO_SUCH_YEAR}


def period_of(written: str) -> str:
    """Whether a well-formed text names a "day", a "month" or a "year"."""
    [period] = (name for name, (pattern, _) in _PERIODS.items() if re.fullmatch(pattern, written))
    return period


def start_of(period: str, written: str) -> date:
    """The first day of a written "day", "month" or "year". A text that is no such period gives 404."""
    pattern, rest = _PERIODS[period]
    problem = _NO_SUCH[period](first_year=_YEARS[0])
    if not re.fullmatch(pattern, written, re.ASCII) or int(written[:4]) not in _YEARS:
        abort(404, problem)
    try:
        return date.fromisoformat(written + rest)
    except ValueError:
        abort(404, problem)


def last_of_month(first: date) -> date:
    return (first + timedelta(31)).replace(day=1) - timedelta(1)


def written_month(day: date) -> str:
    """A day's month as addresses write it, like 2001-03."""
    return day.isoformat()[:7]


def month_before(first: date) -> date:
    return (first - timedelta(1)).replace(day=1)
