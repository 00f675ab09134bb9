"""The sunspot number in SILSO's layout: a line for every day, month or year, and −1 where there is no value."""

import calendar
from collections.abc import Iterator
from datetime import date
from typing import Any

import pandas as pd

from store import days

_DEFINITIVE = "1"  # A release never changes.
_MISSING = -1.0, -1.0, 0


def files(series: dict[str, pd.DataFrame], version: str) -> dict[str, bytes]:
    months = series["monthly"].month
    layouts = {
        "d": list(_daily(series["daily"])),
        "m": list(_monthly(series["monthly"], months.min(), months.max())),
        "ms": list(_monthly(series["smoothed"], months.min(), months.max())),
        "y": list(_yearly(series["yearly"])),
    }
    written = {}
    for period, lines in layouts.items():
        name = f"silso/SN_{period}_tot_V{version}"
        written[f"{name}.csv"] = "".join(";".join([*line, _DEFINITIVE]) + "\n" for line in lines).encode()
        spaced = ([line[0], line[1].lstrip("0").rjust(2), *line[2:]] if period == "d" else line for line in lines)
        written[f"{name}.txt"] = "".join(" ".join([*line, " "]) + "\n" for line in spaced).encode()
    return written


def _values(rows: pd.DataFrame, key: str, count: str) -> dict[Any, tuple[float, float, int]]:
    rows = rows[rows.sunspot_number.notna()]
    values = zip(rows.sunspot_number, rows.sunspot_number_sigma.fillna(-1), rows[count], strict=True)
    return dict(zip(rows[key], values, strict=True))


def _middle(first: date, length: int) -> str:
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
