"""What else is known of the Sun on and around the days of some drawings."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from sqlalchemy import Connection, text

from etl.archive.vicinity import Spans
from store.arrays import bulk
from store.arrays.rows import Array
from store.connections import direct

_STEPS = np.array([[-2], [-1], [1], [2]])
_DAILY_SERIES = text("""
    SELECT series_id, name, quantity FROM core.reference_series
    WHERE period = 'day' AND quantity <> 'other' ORDER BY series_id
""")
_VALUES = bulk.Numbers(
    {"day": "day - DATE '1970-01-01'", "value": "value"},
    """FROM unnest((SELECT %(firsts)s::integer[]), (SELECT %(lasts)s::integer[])) span (first, last), LATERAL (
            SELECT DISTINCT ON (day) day, value FROM core.standing_references
            WHERE series_id = %(series_id)s AND day BETWEEN DATE '1970-01-01' + span.first AND DATE '1970-01-01' + span.last
            ORDER BY day, change_id DESC) v WHERE value IS NOT NULL""",
)


@dataclass(frozen=True)
class Daily:
    """One value for each day that has any, with the number of values behind it. Days may also be `keys.day_keys`."""

    days: Array
    values: Array
    counts: Array

    @classmethod
    def medians(cls, days: Array, values: Array) -> "Daily":
        known = ~np.isnan(values)
        order = np.lexsort((values[known], days[known]))
        days, values = days[known][order], values[known][order]
        edges = np.concatenate([[-np.inf], days, [np.inf]])
        bounds = np.flatnonzero(edges[1:] != edges[:-1])
        starts, counts = bounds[:-1], bounds[1:] - bounds[:-1]
        return cls(days[starts], (values[starts + (counts - 1) // 2] + values[starts + counts // 2]) / 2, counts)

    def on(self, days: Array) -> Array:
        """The value of each day, or NaN."""
        if not len(self.days):
            return np.full(len(days), np.nan)
        at = self.days.searchsorted(days)
        return np.where(self.days.take(at, mode="clip") == days, self.values.take(at, mode="clip"), np.nan)

    def neighbours(self, days: Array) -> tuple[Array, Array]:
        """For days that have a value: the two values before and the two after, and how many days away they are."""
        at = self.days.searchsorted(days) + _STEPS
        exists = (at >= 0) & (at < len(self.days))
        distances = np.where(exists, np.abs(self.days.take(at, mode="clip") - days), np.inf)
        return self.values.take(at, mode="clip"), distances


@dataclass(frozen=True)
class Reference:
    name: str
    counts_groups: bool
    """Whether the series counts groups. Otherwise it is a sunspot number."""
    daily: Daily


def references(connection: Connection, days: Array, margin: int) -> Iterator[Reference]:
    """The imported daily series of groups or sunspot numbers, as they stand around these days."""
    for series_id, name, quantity in direct.execute(connection, _DAILY_SERIES).fetchall():
        spans = Spans.around(days, margin)
        rows = _VALUES.read(connection, series_id=series_id, firsts=spans.firsts, lasts=spans.lasts)
        if len(rows):
            yield Reference(name, quantity == "groups", Daily.medians(rows.day, rows.value))
