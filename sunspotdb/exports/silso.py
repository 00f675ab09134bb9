"""The sunspot number in SILSO's layout: a line for every day, month or year, and −1 where there is no value."""

import calendar
from collections.abc import Iterator
from datetime import date
from typing import Any

import pandas as pd

from store import days

_MISSING = -1.0, -1.0, 0
_SMOOTHING_REACH = 6  # Months on either side.


def files(series: dict[str, pd.DataFrame], version: str, provisional_from: date | None = None) -> dict[str, bytes]:
    """The daily, monthly, smoothed and yearly files. Without `provisional_from`, every line is marked definitive."""
    months = series["monthly"].month
    layouts = {
        "d": list(_daily(series["daily"])),
        "m": list(_monthly(series["monthly"], months.min(), months.max())),
        "ms": list(_monthly(series["smoothed"], months.min(), months.max())),
        "y": list(_yearly(series["yearly"])),
    }
    written: dict[str, bytes] = {}
    for period, lines in layouts.items():
        spaced = [_month_unpadded(line) for line in lines] if period == "d" else lines
        flags = _are_provisional(lines, period, provisional_from)
        written |= _csv_and_text(f"silso/SN_{period}_tot_V{version}", lines, spaced, flags)
    return written


def hemispheric_files(
    series: dict[str, pd.DataFrame], version: str, provisional_from: date | None = None
) -> dict[str, bytes]:
    """The total, north and south, for each kind of period that has any split."""
    months = series["monthly"].month
    written: dict[str, bytes] = {}
    for period, name, key in (("d", "daily", "day"), ("m", "monthly", "month"), ("ms", "smoothed", "month")):
        rows = series[name]
        north = rows.set_index(key).sunspot_number_north.dropna().to_dict()
        if not north:
            continue
        if period == "d":
            lines = [_day_by_hemisphere(line, north) for line in _daily(rows)]
        else:
            lines = [_month_by_hemisphere(line, north) for line in _monthly(rows, months.min(), months.max())]
        flags = _are_provisional(lines, period, provisional_from)
        written |= _csv_and_text(f"silso/SN_{period}_hem_V{version}", lines, list(map(_month_unpadded, lines)), flags)
    return written


def _day_by_hemisphere(line: list[str], norths: dict[Any, float]) -> list[str]:
    year, month, day, middle, total, sigma, count = line
    north, south = _halves(total, norths.get(date(int(year), int(month), int(day))), decimals=0)
    numbers = [total, f"{north:3.0f}", f"{south:3.0f}"]
    return [year, month, day, middle, *numbers, sigma.rjust(6), " -1.0", " -1.0", count, " -1", " -1"]


def _month_by_hemisphere(line: list[str], norths: dict[Any, float]) -> list[str]:
    year, month, middle, total, sigma, count = _month_unpadded(line)
    north, south = _halves(total, norths.get(date(int(year), int(month), 1)), decimals=1)
    numbers = [total, f"{north:5.1f}", f"{south:5.1f}"]
    return [year, month, middle, *numbers, sigma.rjust(6), " -1.0", " -1.0", count, "  -1", "  -1"]


def _halves(written_total: str, north: float | None, decimals: int) -> tuple[float, float]:
    """North and south as they are written.

    The south is the rounded total less the rounded north, so that they add up.
    """
    if north is None:
        return -1, -1
    rounded = round(north, decimals)
    return rounded, float(written_total) - rounded


def _month_unpadded(line: list[str]) -> list[str]:
    return [line[0], line[1].lstrip("0").rjust(2), *line[2:]]


def _are_provisional(lines: list[list[str]], period: str, provisional_from: date | None) -> list[bool]:
    """Whether each line is provisional.

    It goes by the line's date, since a line without a value has a flag too, but no row in a view to take it from.
    """
    if provisional_from is None:
        return [False] * len(lines)
    first = 12 * provisional_from.year + provisional_from.month
    return [_last_month(line, period) >= first for line in lines]


def _last_month(line: list[str], period: str) -> int:
    """The last month that enters a line's value, as 12 × year + month."""
    year, month = int(line[0].removesuffix(".5")), 12 if period == "y" else int(line[1])
    return 12 * year + month + (_SMOOTHING_REACH if period == "ms" else 0)


def _csv_and_text(
    name: str, separated: list[list[str]], spaced: list[list[str]], are_provisional: list[bool]
) -> dict[str, bytes]:
    return {
        f"{name}.csv": _flagged(separated, ";", ["0" if flag else "1" for flag in are_provisional]),
        f"{name}.txt": _flagged(spaced, " ", ["*" if flag else " " for flag in are_provisional]),
    }


def _flagged(lines: list[list[str]], separator: str, flags: list[str]) -> bytes:
    return "".join(separator.join([*line, flag]) + "\n" for line, flag in zip(lines, flags, strict=True)).encode()


def _values(rows: pd.DataFrame, key: str, count: str) -> dict[Any, tuple[float, float, int]]:
    rows = rows[rows.sunspot_number.notna()]
    values = zip(rows.sunspot_number, rows.sunspot_number_sigma.fillna(-1), rows[count], strict=True)
    return dict(zip(rows[key], values, strict=True))


def _middle(first: date, length: int) -> str:
    """The middle of a period of `length` days, as a decimal year."""
    return f"{first.year + (first.timetuple().tm_yday - 1 + length / 2) / (365 + calendar.isleap(first.year)):8.3f}"


def _daily(rows: pd.DataFrame) -> Iterator[list[str]]:
    values = _values(rows, "day", "observers")
    for day in map(days.to_date, range(days.to_number(rows.day.min()), days.to_number(rows.day.max()) + 1)):
        number, sigma, count = values.get(day, _MISSING)
        yield [*day.isoformat().split("-"), _middle(day, 1), f"{number:4.0f}", f"{sigma:5.1f}", f"{count:4}"]


def _monthly(rows: pd.DataFrame, first: date, last: date) -> Iterator[list[str]]:
    values = _values(rows, "month", "observations")
    for index in range(12 * first.year + first.month - 1, 12 * last.year + last.month):
        month = date(index // 12, index % 12 + 1, 1)
        number, sigma, count = values.get(month, _MISSING)
        middle = _middle(month, calendar.monthrange(month.year, month.month)[1])
        yield [*month.isoformat().split("-")[:2], middle, f"{number:6.1f}", f"{sigma:5.1f}", f"{count:5}"]


def _yearly(rows: pd.DataFrame) -> Iterator[list[str]]:
    values = _values(rows, "year", "observations")
    for year in range(rows.year.min(), rows.year.max() + 1):
        number, sigma, count = values.get(year, _MISSING)
        yield [f"{year}.5", f"{number:6.1f}", f"{sigma:5.1f}", f"{count:6}"]
