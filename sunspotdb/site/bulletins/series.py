"""A release's days and means, and the figures that sum up a month or a year."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from compositor.releases.catalogue import Release
from sunspotdb.site.pages import versions
from sunspotdb.site.tables import Table

_VALUES = """
    sunspot_number, sunspot_number_sigma, sunspot_number_north, sunspot_number_south,
    groups, groups_sigma, spots, spots_sigma
"""
_DAYS = f"""
    SELECT c.day, {_VALUES}, sunspot_number_unsmoothed, groups_unsmoothed, observers, coalesce(d.drawings, 0) AS drawings,
           provisional, groups_north, groups_south
    FROM (SELECT :first + step AS day FROM generate_series(0, :last - :first) step) c
    LEFT JOIN (SELECT * FROM release_daily WHERE run_id = :run AND day BETWEEN :first AND :last) s USING (day)
    LEFT JOIN (SELECT day, count(*) AS drawings FROM core.revisions_at(:state)
               WHERE day BETWEEN :first AND :last GROUP BY day) d USING (day)
    ORDER BY day
"""
_MEANS = f"{_VALUES}, days, filled_days, observations, provisional, groups_north, groups_south"
_MONTHLY = f"SELECT month, {_MEANS} FROM release_monthly WHERE run_id = :run ORDER BY month"
_YEARLY = f"SELECT year, {_MEANS} FROM release_yearly WHERE run_id = :run"
_SMOOTHED = "SELECT month, groups, sunspot_number, provisional FROM release_smoothed WHERE run_id = :run ORDER BY month"
_EXTENT = "SELECT min(day) AS first_day, max(day) AS last_day FROM run_series WHERE run_id = :run"


@dataclass(frozen=True)
class Summary:
    """Of a month or a year that has a mean."""

    mean: Any
    """Its row of `release_monthly` or `release_yearly`."""
    mean_before: Any
    """That of the month or year before, or None."""
    length_before: int
    """The days in the calendar of the month or year before."""
    days: Table
    """All of the calendar, also those without a value."""

    @property
    def quantity(self) -> str:
        return quantity_of(self.mean)

    @property
    def value(self) -> float:
        return float(getattr(self.mean, self.quantity))

    @property
    def value_before(self) -> float | None:
        """In the same quantity."""
        return getattr(self.mean_before, self.quantity, None)

    @property
    def north(self) -> float | None:
        return getattr(self.mean, f"{self.quantity}_north", None)

    @property
    def south(self) -> float | None:
        return getattr(self.mean, f"{self.quantity}_south", None)

    @property
    def asymmetry(self) -> float | None:
        """From 1, if all was in the north, to -1."""
        if self.north is None or self.south is None or self.value == 0:
            return None
        return (self.north - self.south) / (self.north + self.south)

    @property
    def daily(self) -> dict[date, float]:
        """The values that the mean is of."""
        return values_by("day", self.days, self.quantity)

    @property
    def highest_day(self) -> date | None:
        """Of the observed days, the first whose value shows as the highest, to one decimal."""
        daily = self.daily
        observed = [row.day for row in self.days.rows if row.observers and row.day in daily]
        return max(observed, key=lambda day: round(daily[day], 1), default=None)

    @property
    def days_of_groups_alone(self) -> int:
        """The observed days that a mean of sunspot numbers lacks, since nobody counted spots."""
        return sum(bool(row.observers) and getattr(row, self.quantity) is None for row in self.days.rows)

    @property
    def spotless_days(self) -> int:
        return sum(map(is_spotless, self.days.rows))


def is_spotless(day: Any) -> bool:
    """Whether the day's own drawings give nothing. A filled day has none, so nobody knows."""
    groups = day.groups if day.groups_unsmoothed is None else day.groups_unsmoothed
    sunspot_number = day.sunspot_number if day.sunspot_number_unsmoothed is None else day.sunspot_number_unsmoothed
    return bool(day.observers) and groups == 0 and not sunspot_number


def quantity_of(row: Any) -> str:
    """The sunspot number or, if nobody counted spots, the groups."""
    return "groups" if row.sunspot_number is None else "sunspot_number"


def values_by(key: str, table: Table, quantity: str) -> dict[date, float]:
    return {getattr(row, key): value for row in table.rows if (value := getattr(row, quantity)) is not None}


def days(release: Release | None, first: date, last: date) -> Table:
    return Table(_DAYS, first=first, last=last, **versions.scope(release))


def months(release: Release | None, first: date, last: date) -> Table:
    """Those that have a mean."""
    return _between(_monthly(release) if release else Table(_MONTHLY, run=None), first, last)


def smoothed_months(release: Release, first: date, last: date) -> Table:
    return _between(_smoothed(release), first, last)


def _between(table: Table, first: date, last: date) -> Table:
    return table.with_rows([row for row in table.rows if first <= row.month <= last])


# The views go over all of a release's days, however few means are asked for. So each is read whole, and kept.
@versions.kept(8)
def _monthly(release: Release) -> Table:
    return Table(_MONTHLY, run=release.run.run_id)


@versions.kept(8)
def _smoothed(release: Release) -> Table:
    return Table(_SMOOTHED, run=release.run.run_id)


@versions.kept(8)
def years(release: Release) -> dict[int, Any]:
    """Those that have a mean, in order."""
    return dict(sorted((row.year, row) for row in Table(_YEARLY, run=release.run.run_id).rows))


def extent(release: Release) -> tuple[date, date]:
    """Its first and last day."""
    [row] = Table(_EXTENT, run=release.run.run_id).rows
    return row.first_day, row.last_day
