"""What everybody counted on the day of a doubted drawing, on the day before and on the day after."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from statistics import fmean
from typing import Any

from sqlalchemy import Connection, Row, text

from store import names

_ON_THE_DAYS = text("""
    SELECT o.observer, r.day, r.groups, r.spots,
           o.person_id IN (SELECT person_id FROM core.observers_at(core.latest()) JOIN core.observers USING (observer_id)
                           WHERE key = :key) AS own
    FROM core.revisions_at(core.latest()) r JOIN core.observers_at(core.latest()) o USING (observer_id)
    WHERE r.day BETWEEN :first AND :last ORDER BY r.minute
""")


@dataclass(frozen=True)
class DaysAround:
    """Each drawing is a row with `day`, `groups` and `spots`."""

    days: list[date]
    own: list[Row[Any]]
    others: dict[str, list[Row[Any]]]
    """By the observer's name. Those who observed on the middle day come first."""

    def others_means(self, day: date) -> list[float]:
        """The mean of the other observers' groups, and then that of their spots, as far as anybody counted them."""
        drawings = [row for theirs in self.others.values() for row in theirs if row.day == day]
        groups = [row.groups for row in drawings]
        spots = [row.spots for row in drawings if row.spots is not None]
        return [fmean(counts) for counts in (groups, spots) if counts]


def find(connection: Connection, observer: str, written_day: str) -> DaysAround | None:
    """Returns None if the day cannot be read, as in a row that was set aside for its date."""
    try:
        days = [date.fromisoformat(written_day) + timedelta(step) for step in (-1, 0, 1)]
    except (ValueError, OverflowError):
        return None
    rows = connection.execute(_ON_THE_DAYS, {"first": days[0], "last": days[-1], "key": names.key(observer)}).all()
    others = defaultdict(list)
    for row in sorted(rows, key=lambda row: (row.day != days[1], row.observer)):
        if not row.own:
            others[row.observer].append(row)
    return DaysAround(days, [row for row in rows if row.own], dict(others))
