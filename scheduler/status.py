"""How the archive and the service are doing."""

from dataclasses import dataclass
from datetime import date, datetime

from sqlalchemy import Connection, text

_STATUS = text("""
    SELECT d.*, (SELECT count(*) FROM quarantine) AS quarantined, r.version, r.released_at,
           s.cron, s.next_slot AS next_run, s.seen_at AS scheduler_seen_at,
           array_remove(ARRAY[
               -- A run that was held back is dealt with once a person has released something.
               (SELECT format('The attempt of %s UTC %s: %s', a.started_at::timestamp(0),
                              CASE a.outcome WHEN 'held' THEN 'was held' ELSE 'failed' END, a.message)
                FROM (SELECT * FROM core.attempts WHERE slot IS NOT NULL AND outcome <> 'running'
                      ORDER BY attempt_id DESC LIMIT 1) a
                WHERE a.outcome = 'failed' OR a.outcome = 'held' AND NOT coalesce(r.released_at > a.finished_at, false)),
               CASE WHEN s.next_slot < now() - interval '15 minutes'
                    THEN format('No scheduler took the slot of %s UTC. Is it running?', s.next_slot::timestamp(0)) END
           ], NULL) AS failures,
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


def read(connection: Connection) -> Status:
    return Status(**connection.execute(_STATUS).one()._asdict())
