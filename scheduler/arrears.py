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
    """Of the inbox, in the last 30 days, unless a file of the same name was imported since. The newest first."""
    rows = connection.execute(_REFUSED)
    return [RefusedFile(row.source, row.started_at, sayings.from_json(row.said, row.message)) for row in rows]


def month_before(today: date) -> date:
    """Its first day."""
    return (today.replace(day=1) - timedelta(days=1)).replace(day=1)


def silent_observers(connection: Connection, month: date) -> Sequence[Row[Any]]:
    """Observer and last_day of those with no drawing in the month, but with some in the six before it."""
    return connection.execute(_SILENT, {"month": month}).all()
