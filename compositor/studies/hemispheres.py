"""The north against the south, and the butterfly diagram."""

from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from compositor.studies.study import Chart, Study, Trace, dates, over_time
from compositor.wording.charts import QUANTITY_LABELS, ChartWords
from store.sayings import Phrase

_DEGREES = 2
_MOST_BINS = 400
_FEWEST_MONTHS, _FEWEST_SMOOTHED = 6, 36
_SMOOTHED_SHARE = 0.7


def north_against_south(monthly: pd.DataFrame, smoothed: pd.DataFrame) -> Study | None:
    """The chart of north and south by month, or None if too few months have a split.

    It shows the smoothed means, unless that would lose too many months.
    """
    quantity = _split_quantity(monthly)
    months, smoothed_months = _split_and_spotted(monthly, quantity), _split_and_spotted(smoothed, quantity)
    if smoothed_months >= max(_FEWEST_SMOOTHED, _SMOOTHED_SHARE * months):
        return _halves(smoothed, "month", quantity, ChartWords.HOW_HEMISPHERES_SMOOTHED, suffix="_smoothed")
    if months >= _FEWEST_MONTHS:
        return _halves(monthly, "month", quantity, ChartWords.HOW_HEMISPHERES_BY_MONTH)
    return None


def north_against_south_by_day(daily: pd.DataFrame) -> Study | None:
    """The same chart from single days, for a run with too few months for `north_against_south`."""
    quantity = _split_quantity(daily)
    if not _split_and_spotted(daily, quantity):
        return None
    return _halves(daily, "day", quantity, ChartWords.HOW_HEMISPHERES_BY_DAY)


def butterfly(groups: pd.DataFrame) -> Study | None:
    """The butterfly diagram, from each group's `day`, `latitude` and `drawing_id`.

    A day's drawings share one vote, so that a time with more observers does not look more active.
    """
    if groups.empty:
        return None
    day = groups.day.to_numpy(np.int64)
    width = int(np.ptp(day)) // _MOST_BINS + 1
    starts = np.arange(day.min(), day.max() + width + 1, width)
    edges = np.arange(-90, 91, _DEGREES)
    weight = 1 / groups.groupby("day").drawing_id.transform("nunique")
    seen = np.histogram2d(groups.latitude, day, (edges, starts), weights=weight)[0]
    band, span = np.nonzero(seen)
    table = pd.DataFrame(
        {
            "first_day": dates(starts[span]),
            "last_day": dates(starts[span + 1] - 1),
            "latitude_from": edges[band],
            "latitude_to": edges[band + 1],
            "group_days": seen[band, span].round(3),
        }
    )
    middles = edges[:-1] + _DEGREES / 2
    in_view = np.abs(middles) < np.quantile(groups.latitude.abs(), 0.9999) + 2 * _DEGREES
    fullest = np.quantile(table.group_days, 0.99)
    shade = np.sqrt(np.minimum(np.where(seen > 0, seen, np.nan) / fullest, 1))
    trace = Trace(ChartWords.GROUPS(), dates(starts[:-1] + width // 2), middles[in_view], "density", shade[in_view])
    chart = Chart(ChartWords.BUTTERFLY(), ChartWords.HOW_BUTTERFLY(), ChartWords.DATE(), ChartWords.LATITUDE(), [trace])
    return Study({"butterfly": table.sort_values(["first_day", "latitude_from"], ignore_index=True)}, [chart])


def _split_quantity(means: pd.DataFrame) -> str:
    return "sunspot_number" if _split_and_spotted(means, "sunspot_number") else "groups"


def _split_and_spotted(means: pd.DataFrame, quantity: str) -> int:
    """How many periods have both hemispheres.

    Spotless ones do not count, since nobody needs to note a side for them.
    """
    return int((means[f"{quantity}_north"].notna() & (means[quantity] > 0)).sum())


def _halves(
    means: pd.DataFrame, period: Literal["day", "month"], quantity: str, how: Phrase, suffix: str = ""
) -> Study:
    north, south = f"{quantity}_north", f"{quantity}_south"
    table = means[[period, north, south]].dropna()
    by_day = table.set_index(table[period].to_numpy("datetime64[D]").astype(int))
    gap = 1 if period == "day" else 31
    traces = [
        replace(over_time(ChartWords.NORTH(), by_day[north], gap), hue="blue"),
        replace(over_time(ChartWords.SOUTH(), by_day[south], gap), hue="red"),
    ]
    label = QUANTITY_LABELS[quantity]()
    chart = Chart(ChartWords.HEMISPHERES(), how(), ChartWords.DATE(), label, traces, opens=period)
    return Study({"hemispheres": table.rename(columns={north: north + suffix, south: south + suffix})}, [chart])
