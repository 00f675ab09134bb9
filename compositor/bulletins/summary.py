"""The figures that sum up a month or a year."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any


@dataclass(frozen=True)
class Summary:
    """The key figures of a month or a year that has a mean."""

    mean: Any
    """Its row of `release_monthly` or `release_yearly`."""
    mean_before: Any
    """The same row for the month or year before, or None."""
    length_before: int
    """The days in the calendar of the month or year before."""
    days: Sequence[Any]
    """A row for every day of the calendar, also for a day without a value."""

    @property
    def quantity(self) -> str:
        return quantity_of(self.mean)

    @property
    def value(self) -> float:
        return float(getattr(self.mean, self.quantity))

    @property
    def value_before(self) -> float | None:
        """The mean of the month or year before, in the same quantity as `value`."""
        return getattr(self.mean_before, self.quantity, None)

    @property
    def north(self) -> float | None:
        return getattr(self.mean, f"{self.quantity}_north", None)

    @property
    def south(self) -> float | None:
        return getattr(self.mean, f"{self.quantity}_south", None)

    @property
    def asymmetry(self) -> float | None:
        """North minus south, over their sum: 1 if all activity was in the north, and -1 if all was in the south."""
        if self.north is None or self.south is None or self.value == 0:
            return None
        return (self.north - self.south) / (self.north + self.south)

    @property
    def daily(self) -> dict[date, float]:
        """The daily values from which the mean was taken."""
        return values_by("day", self.days, self.quantity)

    @property
    def highest_day(self) -> date | None:
        """Of the observed days, the first whose value shows as the highest, to one decimal."""
        daily = self.daily
        observed = [row.day for row in self.days if row.observers and row.day in daily]
        return max(observed, key=lambda day: round(daily[day], 1), default=None)

    @property
    def days_of_groups_alone(self) -> int:
        """The observed days that a mean of sunspot numbers lacks, since nobody counted spots."""
        return sum(bool(row.observers) and getattr(row, self.quantity) is None for row in self.days)

    @property
    def spotless_days(self) -> int:
        return sum(map(_is_spotless, self.days))


def _is_spotless(day: Any) -> bool:
    """Whether a day's own drawings show no spots. A filled day has no drawings, and never counts as spotless."""
    groups = day.groups if day.groups_unsmoothed is None else day.groups_unsmoothed
    sunspot_number = day.sunspot_number if day.sunspot_number_unsmoothed is None else day.sunspot_number_unsmoothed
    return bool(day.observers) and groups == 0 and not sunspot_number


def quantity_of(row: Any) -> str:
    """The column that a bulletin shows of a row: the sunspot number or, if nobody counted spots, the groups."""
    return "groups" if row.sunspot_number is None else "sunspot_number"


def values_by(key: str, rows: Sequence[Any], quantity: str) -> dict[date, float]:
    """The values of one quantity by the column `key`, such as "day". Rows without a value are left out."""
    return {getattr(row, key): value for row in rows if (value := getattr(row, quantity)) is not None}
