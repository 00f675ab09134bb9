"""All that is wrong now. `status` and the keeper's messages both come from this one list."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum

from sqlalchemy import Connection, delete, select, text
from sqlalchemy.dialects.postgresql import insert as upsert

from compositor.releases.folder import state as folder_state
from scheduler import folders
from scheduler.attempts import Outcome
from scheduler.wording import ServiceTroubles
from store import sayings
from store.database import Database
from store.errors import SunspotError
from store.files import disks
from store.sayings import Phrase, Saying
from store.tables.keeping import messages, troubles

_log = logging.getLogger(__name__)


IS_LOST_AND_UNREAD = (messages.c.given_up != []) & messages.c.read_at.is_(None)

_PATIENCE = timedelta(minutes=15)
_LAST_ATTEMPT = text("""
    SELECT outcome, message, said, started_at,
           EXISTS (SELECT FROM core.releases WHERE released_at > finished_at) AS released_since
    FROM core.attempts WHERE slot IS NOT NULL AND outcome <> 'running' ORDER BY attempt_id DESC LIMIT 1
""")
_PULSE = text("""
    SELECT now(), next_slot, greatest(seen_at, started_at) AS seen_at, poll,
           (SELECT min(started_at) FROM core.attempts WHERE outcome = 'running') AS busy_since
    FROM core.schedules LEFT JOIN core.services USING (cron) ORDER BY schedules.seen_at DESC LIMIT 1
""")


class Subject(StrEnum):
    SLOT = "scheduled release"
    SCHEDULER = "scheduler"
    WORK = "scheduler's work"
    INBOX = "inbox"
    OUTPUT = "folder of releases"
    BACKUPS = "backups"
    MESSAGES = "messages"
    DATABASE = "database"


@dataclass(frozen=True)
class Trouble:
    subject: Subject
    message: str
    is_hold: bool = False


def find(connection: Connection) -> list[Trouble]:
    recorded = connection.execute(select(troubles).order_by(troubles.c.subject)).all()
    found = [
        *_failed_or_held_attempt(connection),
        *_silent_scheduler(connection),
        *(Trouble(Subject(row.subject), sayings.from_json(row.said, row.message)) for row in recorded),
        *(Trouble(Subject(subject), message) for subject, message in folders.losses(connection)),
        *(Trouble(Subject.OUTPUT, message) for message in folder_state.troubles(connection)),
        *_unsent_messages(connection),
        *_lost_messages(connection),
    ]
    return list(dict.fromkeys(found))


def record(connection: Connection, subject: Subject, message: str | None) -> bool:
    """Record what is wrong with `subject`, or with no message that nothing is. Returns whether that is news."""
    if connection.scalar(select(troubles.c.message).where(troubles.c.subject == subject)) == (message or None):
        return False
    if message:
        told = {"message": message, "said": sayings.to_json(message)}
        row = upsert(troubles).values(subject=subject, **told)
        connection.execute(row.on_conflict_do_update(index_elements=["subject"], set_=told))
    else:
        connection.execute(delete(troubles).where(troubles.c.subject == subject))
    return True


def report(database: Database, subject: Subject, fault: str | None) -> bool:
    """As `record`, in a transaction of its own. A fault that is news also goes to the log."""
    with database.transaction() as connection:
        is_news = record(connection, subject, fault)
    if is_news and fault:
        _log.error("%s", fault)
    return is_news


def in_words(error: Exception) -> str:
    """As `cause_of`, but an error that nobody foresaw also leaves its traceback in the log."""
    if not isinstance(error, SunspotError | OSError):
        _log.error("An unforeseen error", exc_info=error)
    return cause_of(error)


def cause_of(error: Exception) -> str:
    """What to tell the keeper of any error."""
    if isinstance(error, OSError):
        return disks.in_words(error)
    return error.said if isinstance(error, SunspotError) else repr(error)


def _failed_or_held_attempt(connection: Connection) -> Iterator[Trouble]:
    last = connection.execute(_LAST_ATTEMPT).first()
    if last is None:
        return
    cause = sayings.from_json(last.said, last.message)
    if last.outcome == Outcome.FAILED:
        yield Trouble(Subject.SLOT, _at(last.started_at, ServiceTroubles.ATTEMPT_FAILED, cause=cause))
    elif last.outcome == Outcome.HELD and not last.released_since:
        yield Trouble(Subject.SLOT, _at(last.started_at, ServiceTroubles.ATTEMPT_HELD, cause=cause), is_hold=True)


def _at(moment: datetime, phrase: Phrase, **values: str) -> Saying:
    return phrase(day=moment.date(), time=f"{moment:%H:%M:%S}", **values)


def _silent_scheduler(connection: Connection) -> Iterator[Trouble]:
    pulse = connection.execute(_PULSE).first()
    if pulse is None:
        return
    long_ago = pulse.now - _PATIENCE
    if pulse.busy_since and pulse.busy_since < long_ago:
        sign = _at(pulse.busy_since, ServiceTroubles.ATTEMPT_UNENDED)
    elif pulse.poll and pulse.seen_at + pulse.poll < long_ago:
        sign = _at(pulse.seen_at, ServiceTroubles.NO_LOOK)
    elif pulse.next_slot < long_ago:
        sign = _at(pulse.next_slot, ServiceTroubles.SLOT_MISSED)
    else:
        return
    yield Trouble(Subject.SCHEDULER, ServiceTroubles.SILENT(sign=sign))


def _unsent_messages(connection: Connection) -> Iterator[Trouble]:
    failed = select(messages.c.error).where(messages.c.error.is_not(None), messages.c.settled_at.is_(None))
    if errors := connection.scalars(failed.order_by(messages.c.message_id)).all():
        yield Trouble(Subject.MESSAGES, ServiceTroubles.MESSAGES_UNSENT(n=len(errors), cause=errors[0]))


def _lost_messages(connection: Connection) -> Iterator[Trouble]:
    unread = select(messages.c.error).where(IS_LOST_AND_UNREAD).order_by(messages.c.message_id)
    if lost := connection.scalars(unread).all():
        yield Trouble(Subject.MESSAGES, ServiceTroubles.MESSAGES_LOST(n=len(lost), cause=lost[-1]))
