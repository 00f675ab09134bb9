"""Whether a series has a value a day, a month or a year, however its dates are written."""

import itertools
import re
import statistics
from collections.abc import Sequence
from datetime import date, timedelta

from etl.notation.majority import most
from etl.notation.moments.months import MONTH_NUMBERS
from etl.notation.parsing import each
from etl.notation.values import normalised
from store import days, names

# A year, perhaps with decimals: `2020`, `2020.042`.
_YEAR = re.compile(r"([12]\d{3})(?:[.,](\d*))?")
# A month without a day: `2020-03`, `202003`, `2020m3`, `3/2020`, `mar 2020`.
_MONTH = re.compile(
    r"(?P<year>[12]\d{3})[-/ m]?(?P<month>\d\d|(?<=\D)\d|[a-z]+)|(?P<first>\d\d?|[a-z]+)[-/. ](?P<last>[12]\d{3})"
)
_FEWEST = 3  # Dates, to show that they keep to a month's or a year's pace.


def infer(cells: Sequence[str]) -> tuple[str, list[str]]:
    """The period (day, month or year) of a column of dates, and each cell as the first day of its period.

    Whole dates stay as they are, and count as days.
    """
    distinct = [cell for cell in dict.fromkeys(cells) if cell]
    years = [found for cell in distinct if (found := _YEAR.fullmatch(cell))]
    if 2 * len(years) > len(distinct):
        moments = sorted({float(f"{found[1]}.{found[2] or 0}") for found in years})
        step = min((later - earlier for earlier, later in itertools.pairwise(moments)), default=1)
        period = "year" if step > 0.9 else "month" if step > 0.07 else "day"
        if period == "day" and all(1 <= int(found[2] or 0) <= 12 and len(found[2]) == 2 for found in years):
            return "month", each(lambda cell: _from_month(cell.replace(".", "-").replace(",", "-")), cells)
        return period, each(lambda cell: _from_decimal_year(cell, period), cells)
    if most(_from_month(cell) != cell for cell in distinct[:1000]):
        return "month", each(_from_month, cells)
    return "day", list(cells)


def _from_decimal_year(cell: str, period: str) -> str:
    if not (found := _YEAR.fullmatch(cell)):
        return cell
    year, fraction = int(found[1]), float(f"0.{found[2] or 0}")
    if period == "day":
        length = (date(year + 1, 1, 1) - date(year, 1, 1)).days
        return (date(year, 1, 1) + timedelta(int(fraction * length + 0.25))).isoformat()
    # A month is dated at its start or its middle, and either may be rounded.
    return f"{year}-{min(int(fraction * 12 + 0.25) + 1, 12) if period == 'month' else 1:02}-01"


def _from_month(cell: str) -> str:
    if not (found := _MONTH.fullmatch(names.unaccented(normalised(cell)))):
        return cell
    month = found["month"] or found["first"]
    return f"{found['year'] or found['last']}-{str(MONTH_NUMBERS.get(month, month)).zfill(2)}-01"


def of_whole_dates(numbers: Sequence[float]) -> str:
    """The period of a series with these day numbers.

    Dates that come once a month or a year, always at its start, middle or end, stand for that period.
    """
    dates = [days.to_date(number) for number in sorted(set(numbers))[:1000]]
    if len(dates) < _FEWEST:
        return "day"
    places = {"end" if (one + timedelta(1)).day == 1 else "middle" if 14 <= one.day <= 16 else one.day for one in dates}
    once_a_month = len({(one.year, one.month) for one in dates}) == len(dates)
    are_at_mid_year = {(one.month, one.day) for one in dates} <= {(7, 1), (7, 2)}
    keep_their_place = places in ({"end"}, {"middle"}, {1}) or are_at_mid_year
    if not (once_a_month and keep_their_place):
        return "day"
    gap = statistics.median((later - earlier).days for earlier, later in itertools.pairwise(dates))
    return "year" if gap > 360 and len({one.month for one in dates}) == 1 else "month"


def first_day(number: float, period: str) -> int:
    day = days.to_date(number)
    return days.to_number(day.replace(day=1, month=1 if period == "year" else day.month))
