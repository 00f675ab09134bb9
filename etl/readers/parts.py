"""Put a date or a time together from the cells of its parts."""

import re

from etl.notation.moments import dates

# A day of the month with decimals: `5.396`.
_FRACTIONAL_DAY = re.compile(r"(\d\d?)[.,](\d+)", re.ASCII)


def whole_number(text: str) -> str:
    """`3` for a spreadsheet's `3.0`. Other text stays."""
    return text if text.isdigit() else re.sub(r"[.,]0*$", "", text)


def date_from_parts(year: str, month: str, day: str) -> str:
    """`2020-03-05` for 2020, 3 and 5. Nothing is checked here, so that a wrong date is reported as any other is."""
    year, month, day = map(whole_number, (year, month, day))
    if not (year or month or day):
        return ""
    # 1.3 in March repeats the month. Any other fraction is the time of day.
    if fractional := _FRACTIONAL_DAY.fullmatch(day):
        whole = date_from_parts(year, month, fractional[1])
        repeats_the_month = len(fractional[2]) < 3 and fractional[2].lstrip("0") == month.lstrip("0")
        return whole if repeats_the_month else dates.with_fraction(whole, float(f"0.{fractional[2]}"))
    if len(year) == 2:  # With dots, it cannot be taken for the day.
        return f"{day}.{month}.{year}"
    return f"{year}-{month.zfill(2) if month.isdigit() else month}-{day and day.zfill(2)}"


def time_from_parts(hour: str, minute: str) -> str:
    return f"{whole_number(hour)}:{whole_number(minute).zfill(2)}" if minute else hour
