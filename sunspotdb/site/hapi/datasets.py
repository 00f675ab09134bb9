"""The datasets: four series of the latest release, and the same four of each version."""

import re
from dataclasses import dataclass
from datetime import date
from enum import Enum
from typing import Any

from sqlalchemy import ColumnElement, Connection, Integer, cast, column, func, text

from compositor.releases import catalogue
from compositor.releases.catalogue import Release
from sunspotdb.site.hapi.statuses import RequestError, Status

TIME = "Time"
_ID = re.compile(r"(?P<series>[a-z]+)(?:_v(?P<major>\d+)_(?P<minor>\d+))?", re.ASCII)
_NUMERIC_COLUMNS = text("""
    SELECT attname, atttypid = ANY ('{bool, int2, int4}'::regtype[]), col_description(attrelid, attnum)
    FROM pg_attribute
    WHERE attrelid = CAST(:view AS regclass)
      AND atttypid = ANY ('{bool, int2, int4, float4, float8, numeric}'::regtype[])
      AND attname NOT IN ('run_id', 'year')
    ORDER BY attnum
""")
_EXTENT = text("""
    SELECT date_trunc(:period, min(day)::timestamp)::date,
           (date_trunc(:period, max(day)::timestamp) + ('1 ' || :period)::interval)::date
    FROM run_series WHERE run_id = :run
""")
_SMOOTHED_EXTENT = text("""
    SELECT min(month), (max(month) + interval '1 month')::date FROM release_smoothed WHERE run_id = :run
""")


class Series(Enum):
    """Each member has a title, and its period both in ISO 8601 and in PostgreSQL's words."""

    DAILY = "Daily sunspot number", "P1D", "day"
    MONTHLY = "Monthly mean sunspot number", "P1M", "month"
    SMOOTHED = "13-month smoothed sunspot number", "P1M", "month"
    YEARLY = "Yearly mean sunspot number", "P1Y", "year"

    def __init__(self, title: str, cadence: str, period: str) -> None:
        self.title, self.cadence, self.period = title, cadence, period

    @property
    def first_day(self) -> ColumnElement[Any]:
        """The expression for the first day of a row's period. Each view has a column that is named like its period."""
        return func.make_date(column("year"), 1, 1) if self is Series.YEARLY else column(self.period)

    @property
    def view(self) -> str:
        return f"release_{self.id()}"

    def id(self, version: str | None = None) -> str:
        """The dataset's id, like daily_v1_0. Without a version, it names the dataset that follows the latest."""
        return self.name.lower() + (f"_v{version.replace('.', '_')}" if version else "")


@dataclass(frozen=True)
class Column:
    name: str
    is_integer: bool
    description: str | None

    @property
    def as_number(self) -> ColumnElement[Any]:
        """The expression for the column's value. HAPI has no truth values, so they become 1 and 0."""
        return cast(column(self.name), Integer) if self.is_integer else column(self.name)


@dataclass(frozen=True)
class Dataset:
    series: Series
    release: Release
    follows_latest: bool
    columns: list[Column]
    """The columns that were asked for, without the time, which always comes first."""


def find(connection: Connection, dataset_id: str, parameters: list[str]) -> Dataset:
    parts = _ID.fullmatch(dataset_id)
    series = next((series for series in Series if parts and series.id() == parts["series"]), None)
    if not parts or not series:
        raise RequestError(Status.UNKNOWN_DATASET)
    version = f"{parts['major']}.{parts['minor']}" if parts["major"] else None
    release = _release(connection, version)
    if not release:
        raise RequestError(Status.UNKNOWN_DATASET)
    return Dataset(series, release, version is None, _chosen(_columns(connection, series), parameters))


def _release(connection: Connection, version: str | None) -> Release | None:
    if version is None:
        return catalogue.latest(connection)
    return catalogue.by_version(connection, version) if catalogue.has(connection, version) else None


def _columns(connection: Connection, series: Series) -> list[Column]:
    """The view's columns of numbers and truth values, without those that only identify a row."""
    return [Column(*row) for row in connection.execute(_NUMERIC_COLUMNS, {"view": series.view})]


def _chosen(columns: list[Column], parameters: list[str]) -> list[Column]:
    if not parameters:
        return columns
    names = [TIME, *(each.name for each in columns)]
    if not set(parameters) <= set(names):
        raise RequestError(Status.UNKNOWN_PARAMETER)
    if parameters != [name for name in names if name in parameters]:
        raise RequestError(Status.OUT_OF_ORDER)
    return [each for each in columns if each.name in parameters]


def extent(connection: Connection, series: Series, release: Release) -> tuple[date, date]:
    """The first period's start and the last one's end. A series too short to smooth takes those of its months."""
    run_id = release.run.run_id
    if series is Series.SMOOTHED:
        start, stop = connection.execute(_SMOOTHED_EXTENT, {"run": run_id}).one()
        if start is not None:
            return start, stop
    # Any other series has a record for each period with a day, and the days' index gives the ends at once.
    start, stop = connection.execute(_EXTENT, {"run": run_id, "period": series.period}).one()
    return start, stop
