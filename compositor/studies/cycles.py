"""Solar cycles: where each begins, and all of them laid over each other."""

from dataclasses import dataclass
from datetime import date
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd

from compositor.numerics.composite import headline
from compositor.studies.study import Chart, Hue, Study, Trace
from compositor.wording.charts import QUANTITY_LABELS, ChartWords

# The minima that begin cycles -12 to 25. From cycle 1 (1755) on they are those of SILSO's smoothed series.
# The earlier ones are Wolf's estimates, which can be off by years.
_MINIMA = """
    1610-10 1619-01 1634-01 1645-01 1655-01 1666-01 1679-07 1689-07 1698-01 1712-01 1723-07 1734-01 1745-01
    1755-02 1766-06 1775-06 1784-09 1798-04 1810-07 1823-05 1833-11 1843-07 1855-12 1867-03 1878-12 1890-03
    1902-01 1913-07 1923-08 1933-09 1944-02 1954-04 1964-10 1976-03 1986-09 1996-08 2008-12 2019-12
"""
_NUMBERS = dict(enumerate(np.array(_MINIMA.split(), "datetime64[M]").astype(int).tolist(), start=-12))
# These are all months. A month's number counts from January 1970.
_USUAL_LENGTH, _SHORT_LENGTH, _GREATEST_LENGTH = 132, 108, 168
_NEARBY = 48
_LEAST_SHOWN = 3
_SIDE, _LEAST_OF_A_SIDE = 6, 4
# These are smoothed groups. A maximum has 4 to 14, a minimum hardly over 1.
_RISE, _NEAR_THE_BOTTOM = 0.75, 1.5
_RECENT_HUES: tuple[Hue, ...] = "blue", "orange", "green", "pink"


@dataclass(frozen=True)
class Cycle:
    number: int | None
    """The cycle's number in the field's count. None for a series of another Sun than ours, such as a simulated one."""
    minimum: date
    """The month in which the cycle begins, which may lie before the data."""
    curve: pd.Series
    """The smoothed series, by months since the minimum. Gaps are NaN."""

    @property
    def name(self) -> str:
        if self.number is None:
            return ChartWords.UNNUMBERED_CYCLE(year=self.minimum.year)
        return ChartWords.CYCLE(number=self.number, year=self.minimum.year)


def in_series(monthly: pd.DataFrame) -> list[Cycle]:
    """The cycles in a run's monthly means, whose column `month` has each month's first day.

    Under our Sun the cycles begin at the field's minima, and after the last of those at the series' own. Under another,
    all minima are the series' own, and the months before the first belong to no cycle.
    """
    by_month = monthly.set_index(monthly.month.to_numpy("datetime64[M]").astype(int))
    groups, values = smoothed(by_month.groups), smoothed(by_month[headline(monthly)])
    own = _own_minima(groups)
    numbers: dict[int, int | None] = {**_numbered(own)} if _is_our_sun(groups, own) else dict.fromkeys(own)
    cycles = []
    for start, end in zip_longest(numbers, list(numbers)[1:]):
        curve = values.loc[start:end].set_axis(values.loc[start:end].index - start)
        if end not in _NUMBERS.values():
            curve = _while_no_minimum_can_hide(curve)
        if curve.count() >= _LEAST_SHOWN:
            cycles.append(Cycle(numbers[start], date(1970 + start // 12, 1 + start % 12, 1), curve))
    return cycles


def smoothed(means: pd.Series) -> pd.Series:
    """The 13-month mean of a series by month number. Unlike the published one, it bridges a missing month or two."""
    months = means.reindex(range(means.index.min(), means.index.max() + 1))
    shifts = np.arange(-_SIDE, _SIDE + 1)
    around = np.array([months.shift(shift).to_numpy(float) for shift in shifts])
    weights = np.where(np.abs(shifts) == _SIDE, 0.5, 1)[:, None] * ~np.isnan(around)
    fewest = np.minimum(*((weights[side] > 0).sum(axis=0) for side in (shifts < 0, shifts > 0)))
    total = np.where(fewest >= _LEAST_OF_A_SIDE, weights.sum(axis=0), np.nan)
    return pd.Series(np.nansum(weights * around, axis=0) / total, months.index).iloc[_SIDE:-_SIDE]


def overlaid(monthly: pd.DataFrame) -> Study | None:
    """The chart of all cycles from their minima on, or None unless there are two to compare."""
    cycles = in_series(monthly)
    if len(cycles) < 2:
        return None
    *earlier, newest = cycles
    hues = dict(zip(reversed(range(len(earlier))), _RECENT_HUES, strict=False))
    traces = [
        _trace(cycle, hue=hues[place]) if place in hues else _trace(cycle, hue="grey", stroke="faint")
        for place, cycle in enumerate(earlier)
    ]
    traces.append(_trace(newest, hue="ink", stroke="bold"))
    quantity = headline(monthly)
    how = ChartWords.HOW_OWN_CYCLES() if newest.number is None else ChartWords.HOW_CYCLES()
    chart = Chart(ChartWords.CYCLES(), how, ChartWords.YEARS_SINCE_MINIMUM(), QUANTITY_LABELS[quantity](), traces)
    return Study({"cycles": pd.concat([_rows(cycle, quantity) for cycle in cycles], ignore_index=True)}, [chart])


def _own_minima(groups: pd.Series) -> list[int]:
    """The months that are the lowest for years around, with no gap beside them and a rise on either side."""
    lowest = groups.rolling(2 * _NEARBY + 1, center=True, min_periods=1).min()
    is_flanked = groups.shift(1).notna() & groups.shift(-1).notna()
    minima: list[int] = []
    for month in groups.index[(groups == lowest) & is_flanked]:
        sides = groups.loc[month - _NEARBY : month], groups.loc[month : month + _NEARBY]
        is_a_tie = minima and month - minima[-1] <= _NEARBY
        if not is_a_tie and all(side.max() >= groups[month] + _RISE for side in sides):
            minima.append(int(month))
    return minima


def _is_our_sun(groups: pd.Series, own: list[int]) -> bool:
    """Whether the series is of the real Sun: it is mostly low at the field's minima, and its own lie close to those."""
    known = np.array(list(_NUMBERS.values()))
    is_low = [
        groups[month] <= groups.loc[month - _NEARBY : month + _NEARBY].min() + _NEAR_THE_BOTTOM
        for month in groups.dropna().index.intersection(known.tolist())
    ]
    is_close = [np.abs(known - month).min() <= _NEARBY / 2 for month in own if month < known[-1] + 2 * _NEARBY]
    evidence = [*is_low, *is_close]
    return bool(sum(evidence) >= 2 / 3 * len(evidence))


def _numbered(own: list[int]) -> dict[int, int]:
    """The number of the cycle that each minimum begins: first the field's, then those that the series has found since."""
    numbers = {month: number for number, month in _NUMBERS.items()}
    for month in own:
        last = max(numbers)
        if passed := max(round((month - last) / _USUAL_LENGTH), 0):
            numbers[month] = numbers[last] + passed
    return numbers


def _while_no_minimum_can_hide(curve: pd.Series) -> pd.Series:
    """Cut a cycle's curve off at its first gap from the ninth year on, and after fourteen years at the latest.

    Where only the series can tell that a cycle has ended, the months after such a gap may belong to the next.
    """
    late = curve.reindex(range(_SHORT_LENGTH, _GREATEST_LENGTH))
    first_gap = late.index[late.isna()].min() if late.hasnans else _GREATEST_LENGTH
    return curve[curve.index < first_gap]


def _trace(cycle: Cycle, **look: Any) -> Trace:
    return Trace(cycle.name, cycle.curve.index.to_numpy() / 12, cycle.curve.to_numpy(), **look)


def _rows(cycle: Cycle, quantity: str) -> pd.DataFrame:
    curve, minimum = cycle.curve.dropna(), np.datetime64(cycle.minimum, "M")
    since = curve.index.to_numpy()
    return pd.DataFrame(
        {
            "cycle": pd.array([cycle.number] * len(curve), "Int64"),
            "minimum": np.full(len(curve), minimum, "datetime64[s]"),
            "month": (minimum + since).astype("datetime64[s]"),
            "months_since_minimum": since,
            f"{quantity}_smoothed": curve.to_numpy(),
        }
    )
