"""How the archive and the service are doing."""

from dataclasses import dataclass
from datetime import date, datetime

from sqlalchemy import text

from scheduler import folders, troubles
from scheduler.backups import safety
from store.database import Database
from store.errors import SunspotError

_STATUS = text("""
    SELECT d.*, (SELECT count(*) FROM quarantine) AS quarantined, r.version, r.released_at,
           s.cron, s.next_slot AS next_run, s.seen_at AS scheduler_seen_at,
           (SELECT count(*) FROM core.attempts
            WHERE outcome = 'refused' AND started_at > now() - interval '7 days') AS files_refused_this_week
    FROM (SELECT count(*) AS drawings, count(DISTINCT observer) AS observers, min(day) AS first_day, max(day) AS last_day
          FROM drawings) d
    LEFT JOIN releases r ON r.is_latest
    LEFT JOIN (SELECT * FROM core.schedules ORDER BY seen_at DESC LIMIT 1) s ON true
""")


@dataclass(frozen=True)
class Status:
    drawings: int
    observers: int
    first_day: date | None
    last_day: date | None
    quarantined: int
    version: str | None
    released_at: datetime | None
    cron: str | None
    next_run: datetime | None
    scheduler_seen_at: datetime | None
    failures: list[str]
    files_refused_this_week: int
    backups: str | None
    """The folder that the service backs up to."""
    backups_warning: str | None


def read(database: Database) -> Status:
    """The archive's figures and all present failures. All is well if this returns, and lists no failure."""
    require_database(database)
    with database.transaction() as connection:
        found = troubles.find(connection)
        failures = [folders.without_spent_advice(connection, trouble.message) for trouble in found]
        place = safety.place(connection)
        return Status(
            **connection.execute(_STATUS).one()._asdict(),
            failures=failures,
            backups=str(place.folder) if place else None,
            backups_warning=safety.warning(connection, database),
        )


def require_database(database: Database) -> None:
    """Refuse if there is no database yet, so that a mistyped setting does not pass for a healthy, empty archive."""
    if not database.exists():
        setting, place = (
            ("SUNSPOTDB_HOME", f"in {database.settings.home}") if database.server else ("SUNSPOTDB_URL", "at that URL")
        )
        raise SunspotError(
            f"There is no database of sunspotdb {place}. Check {setting}, or make one with `sunspotdb db upgrade`."
        )
