"""Reads a release's daily values and its monthly, smoothed and yearly means."""

from datetime import date
from typing import Any

from sqlalchemy import text

from compositor.bulletins.summary import Summary
from compositor.releases.catalogue import Release
from sunspotdb.site import periods, release_cache
from sunspotdb.site.pages import versions
from sunspotdb.site.tables import Table

_DAYS = text("""
    SELECT c.day, sunspot_number, sunspot_number_sigma, sunspot_number_north, sunspot_number_south,
           groups, groups_sigma, spots, spots_sigma, sunspot_number_unsmoothed, groups_unsmoothed, observers,
           coalesce(d.drawings, 0) AS drawings, provisional, groups_north, groups_south
    FROM (SELECT :first + step AS day FROM generate_series(0, :last - :first) step) c
    LEFT JOIN (SELECT * FROM release_daily WHERE run_id = :run AND day BETWEEN :first AND :last) s USING (day)
    LEFT JOIN (SELECT day, count(*) AS drawings FROM core.revisions_at(:state)
               WHERE day BETWEEN :first AND :last GROUP BY day) d USING (day)
    ORDER BY day
""")
_MONTHLY = text("""
    SELECT month, sunspot_number, sunspot_number_sigma, sunspot_number_north, sunspot_number_south,
           groups, groups_sigma, spots, spots_sigma,
           days, filled_days, observations, provisional, groups_north, groups_south
    FROM release_monthly WHERE run_id = :run ORDER BY month
""")
_YEARLY = text("""
    SELECT year, sunspot_number, sunspot_number_sigma, sunspot_number_north, sunspot_number_south,
           groups, groups_sigma, spots, spots_sigma,
           days, filled_days, observations, provisional, groups_north, groups_south
    FROM release_yearly WHERE run_id = :run
""")
_SMOOTHED = text(
    "SELECT month, groups, sunspot_number, provisional FROM release_smoothed WHERE run_id = :run ORDER BY month"
)
_EXTENT = text("SELECT min(day) AS first_day, max(day) AS last_day FROM run_series WHERE run_id = :run")


def days(release: Release | None, first: date, last: date) -> Table:
    """A row for every day from `first` to `last`, with its values, if any, and the number of its drawings."""
    return Table.read(_DAYS, first=first, last=last, **versions.scope(release))


def months(release: Release | None, first: date, last: date) -> Table:
    """A row for each month from `first` to `last` that has a mean."""
    return _between(_monthly(release) if release else Table.read(_MONTHLY, run=None), first, last)


def smoothed_months(release: Release, first: date, last: date) -> Table:
    return _between(_smoothed(release), first, last)


def _between(table: Table, first: date, last: date) -> Table:
    return table.with_rows([row for row in table.rows if first <= row.month <= last])


# The views go over all of a release's days, however few means are asked for. So each is read whole, and kept.
@release_cache.kept(8)
def _monthly(release: Release) -> Table:
    return Table.read(_MONTHLY, run=release.run.run_id)


@release_cache.kept(8)
def _smoothed(release: Release) -> Table:
    return Table.read(_SMOOTHED, run=release.run.run_id)


@release_cache.kept(8)
def years(release: Release) -> dict[int, Any]:
    """The row of each year that has a mean, from the earliest on."""
    return dict(sorted((row.year, row) for row in Table.read(_YEARLY, run=release.run.run_id).rows))


def extent(release: Release) -> tuple[date, date]:
    """The first and the last day of a release's series."""
    [row] = Table.read(_EXTENT, run=release.run.run_id).rows
    return row.first_day, row.last_day


def days_of_month(release: Release | None, month: date) -> Table:
    return days(release, month, periods.last_of_month(month))


def mean_of_month(release: Release | None, month: date) -> Any:
    return next(iter(months(release, month, month).rows), None)


def summary_of_month(release: Release, month: date, days: Table) -> Summary | None:
    mean = mean_of_month(release, month)
    before = periods.month_before(month)
    return Summary(mean, mean_of_month(release, before), (month - before).days, days.rows) if mean else None
