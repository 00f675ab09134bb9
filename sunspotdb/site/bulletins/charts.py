"""The charts of days and of months. Each function gives one chart, or none if there is no line to draw."""

from dataclasses import replace

import pandas as pd

from compositor.bulletins.summary import values_by
from compositor.studies.study import TITLES, Chart, Hue, Trace, dates, over_time
from store import days as day_numbers
from store.sayings import Phrase
from sunspotdb.report import content
from sunspotdb.site.tables import Table

_LONGEST_MONTH = 31


class BulletinChartWords(Phrase):
    DATE = "Date"
    DAILY = "Daily"
    UNCERTAINTY = "Uncertainty"
    FILLED = "Filled"
    MONTHLY = "Monthly mean"
    SMOOTHED = "Smoothed"
    NORTH = "North"
    SOUTH = "South"
    HEMISPHERES = "North and south"
    ABOUT_GAPS = "The line breaks at days without a value."
    ABOUT_DAYS = "Each day's value joins all its observers' counts."
    ABOUT_MONTHS = "Each month's mean over its days."
    ABOUT_SMOOTHING = (
        "The smoothed curve is a mean over 13 months, so it stops six months short of the end, and of any gap."
    )
    ABOUT_HEMISPHERES = "Each hemisphere's part of the monthly mean."


def day_by_day(title: str, days: Table, quantity: str, *, with_sigma: bool) -> list[Chart]:
    value = _values("day", days, quantity)
    if len(value) < 2:
        return []
    traces = [replace(over_time(BulletinChartWords.DAILY(), value, 1), hue="blue")]
    if with_sigma and len(sigma := _values("day", days, f"{quantity}_sigma")):
        traces.insert(0, replace(over_time(BulletinChartWords.UNCERTAINTY(), value, 1, sigma), hue="blue"))
    filled = _values("day", days.with_rows([row for row in days.rows if row.observers == 0]), quantity)
    if len(filled):
        traces.append(
            Trace(BulletinChartWords.FILLED(), dates(filled.index), filled.to_numpy(), "points", hue="orange")
        )
    traces += _provisional("day", days, quantity)
    has_gaps = value.index[-1] - value.index[0] >= len(value)
    how = BulletinChartWords.ABOUT_GAPS() if has_gaps else BulletinChartWords.ABOUT_DAYS()
    return [Chart(title, how, BulletinChartWords.DATE(), TITLES[quantity], traces, opens="day")]


def month_by_month(title: str, months: Table, smoothed: Table, quantity: str) -> list[Chart]:
    value = _values("month", months, quantity)
    if len(value) < 2:
        return []
    traces, how = [_monthly_line(BulletinChartWords.MONTHLY(), value, "blue")], BulletinChartWords.ABOUT_MONTHS()
    if len(curve := _values("month", smoothed, quantity)):
        traces.append(replace(_monthly_line(BulletinChartWords.SMOOTHED(), curve, "ink"), stroke="bold"))
        how = BulletinChartWords.ABOUT_SMOOTHING()
    traces += _provisional("month", months, quantity)
    return [Chart(title, how, BulletinChartWords.DATE(), TITLES[quantity], traces, opens="month")]


def north_and_south(months: Table, quantity: str) -> list[Chart]:
    north, south = (_values("month", months, f"{quantity}_{half}") for half in ("north", "south"))
    if len(north) < 2:
        return []
    traces = [
        _monthly_line(BulletinChartWords.NORTH(), north, "blue"),
        _monthly_line(BulletinChartWords.SOUTH(), south, "red"),
    ]
    how = BulletinChartWords.ABOUT_HEMISPHERES()
    return [
        Chart(BulletinChartWords.HEMISPHERES(), how, BulletinChartWords.DATE(), TITLES[quantity], traces, opens="month")
    ]


def _monthly_line(name: str, values: pd.Series, hue: Hue) -> Trace:
    return replace(over_time(name, values, _LONGEST_MONTH), hue=hue)


def _provisional(key: str, table: Table, quantity: str) -> list[Trace]:
    provisional = table.with_rows([row for row in table.rows if row.provisional])
    return content.provisional_rings(_values(key, provisional, quantity))


def _values(key: str, table: Table, quantity: str) -> pd.Series:
    """A table's values of one quantity, indexed by the numbers of their days, as charts need them."""
    by_date = values_by(key, table.rows, quantity)
    return pd.Series(list(by_date.values()), pd.Index(map(day_numbers.to_number, by_date), dtype=int), dtype=float)
