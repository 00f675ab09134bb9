"""What should have come into the archive, and has not: refused files, and observers' months."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

from sqlalchemy import Connection, Row, text

from store import sayings

_REFUSED = text("""
    SELECT * FROM (SELECT DISTINCT ON (source) source, outcome, started_at, message, said FROM core.attempts
                   WHERE source IS NOT NULL AND started_at > now() - interval '30 days'
                   ORDER BY source, attempt_id DESC) last_try
    WHERE outcome = 'refused' ORDER BY started_at DESC
""")
_SILENT = text("""
    SELECT observer, max(day) AS last_day FROM drawings
    WHERE day >= CAST(:month AS date) - interval '6 months' AND day < CAST(:month AS date) + interval '1 month'
    GROUP BY observer HAVING max(day) < :month ORDER BY observer
""")


@dataclass(frozen=True)
class RefusedFile:
    source: str
    refused_at: datetime
    cause: str


def refused_files(connection: Connection) -> list[RefusedFile]:
    """The inbox's files that were refused in the last 30 days, the newest first.

    A file is left out if one of the same name has been imported since.
    """
    rows = connection.execute(_REFUSED)
    return [RefusedFile(row.source, row.started_at, sayings.from_json(row.said, row.message)) for row in rows]


def month_before(today: date) -> date:
    """The first day of the month before today's."""
    return (today.replace(day=1) - timedelta(days=1)).replace(day=1)


def silent_observers(connection: Connection, month: date) -> Sequence[Row[Any]]:
    """Name and last day of each observer who has no drawing in `month`, but has some in the six months before."""
    return connection.execute(_SILENT, {"month": month}).all()
