"""One round of the service's work: empty the inbox, publish if a slot is due, and back up what has changed."""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from pathlib import Path

from sqlalchemy import Connection

from compositor.releases import versions
from etl.files import sources
from scheduler import attempts, backups, troubles
from scheduler.attempts import Outcome
from scheduler.cron import Cron
from scheduler.inbox import Filed, Inbox
from scheduler.messages import outbox
from scheduler.messages.outbox import Kind, Message
from scheduler.troubles import Subject
from store import locks
from store.database import Database
from store.errors import Interrupted, SunspotError

_REST_PER_BACKUP = 10  # Times as long as it took, so that a busy day is not spent on backups.
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Output:
    """The folder of releases, which a layer above this one writes."""

    remember: Callable[[Connection], None]
    publish: Callable[[], list[str]]
    """Brings it up to date, and returns what had to be mended."""


@dataclass
class Worker:
    database: Database
    cron: Cron
    output: Output
    inbox: Inbox | None = None
    backups: Path | None = None
    poll: float = 5
    _no_backup_before: float = field(default=0, init=False)

    def do_what_is_due(self, retry_after: float) -> bool:
        """Returns whether all went well."""
        if _stopping():
            return True
        try:
            went_well = self._round(retry_after)
        except Interrupted as error:
            if not _stopping():
                raise
            _log.info("%s", error)
            return True
        except Exception as error:
            with self.database.transaction() as connection:
                troubles.record(connection, Subject.WORK, f"The scheduler cannot do its work: {_cause(error)}")
            raise
        self._report(Subject.WORK, None)
        return went_well

    def _round(self, retry_after: float) -> bool:
        with self.database.transaction() as connection:
            outbox.start(connection)
            attempts.sign_on(connection, self.cron, timedelta(seconds=self.poll))
        with self.database.connection() as guard:
            locks.hold_for_session(guard, locks.Lock.SCHEDULER)
            with self.database.transaction() as connection:
                attempts.check_in(connection, self.cron)
            imported, all_filed = self._empty_inbox()
            outcome = self._take_slot(timedelta(seconds=retry_after), imported)
            backed_up = self._back_up(at_once=outcome is Outcome.RELEASED)
        return all_filed and backed_up and (outcome is None or outcome.went_well)

    def _empty_inbox(self) -> tuple[bool, bool]:
        """Returns whether any file was imported, and whether the inbox is free of trouble."""
        if self.inbox is None:
            self._report(Subject.INBOX, None)
            return False, True
        ready = self.inbox.ready()
        imported, faults = False, list(self.inbox.faults)
        for path in ready:
            if _stopping():
                break
            try:
                filed = self.inbox.take(self.database, path)
            except OSError as error:
                faults.append(f"Cannot file {sources.printable(str(path))}: {error.strerror}.")
                continue
            if filed:
                self._record(filed)
                imported |= not filed.refused
        all_tried = len(ready) == self.inbox.count_files() and not _stopping()
        if faults or all_tried:  # A file that is still to be tried may fail as it did before a restart.
            self._report(Subject.INBOX, " ".join(faults))
        return imported, not faults

    def _record(self, filed: Filed) -> None:
        outcome = Outcome.REFUSED if filed.refused else Outcome.IMPORTED
        _log.info("%s: %s. %s", filed.source, outcome, filed.message)
        with self.database.transaction() as connection:
            attempts.record_file(connection, filed.source, outcome, filed.message)
            attempts.check_in(connection, self.cron)

    def _take_slot(self, first_wait: timedelta, imported: bool) -> Outcome | None:
        slot = self.cron.latest_slot(datetime.now(UTC))
        with self.database.transaction() as connection:
            if _stopping() or not attempts.is_due(connection, slot, timedelta(0) if imported else first_wait):
                return None
            attempt_id = attempts.begin(connection, slot)
        try:
            verdict = self._release()
            outcome, message = _outcome_of(verdict), str(verdict)
        except Exception as error:  # Whatever it is, it is recorded and tried again.
            outcome, message = Outcome.FAILED, in_words(error)
        _log.info("%s: %s", outcome, message)
        with self.database.transaction() as connection:
            attempts.finish(connection, attempt_id, outcome, message)
            attempts.check_in(connection, self.cron)
        return outcome

    def _release(self) -> versions.Verdict:
        with self.database.transaction() as connection:
            self.output.remember(connection)
        with self.database.transaction() as connection:
            verdict = versions.release(connection, unattended=True)
        if mended := " ".join(self.output.publish()):
            _log.info("%s", mended)
            with self.database.transaction() as connection:
                outbox.add(connection, Message(Kind.REPAIR, Subject.OUTPUT, mended))
        return verdict

    def _back_up(self, *, at_once: bool) -> bool:
        if self.backups is None:
            self._report(Subject.BACKUPS, None)
            return True
        began = time.monotonic()
        if _stopping() or (began < self._no_backup_before and not at_once):
            return True
        fault = None
        try:
            if made := backups.keep_up(self.database, self.backups):
                _log.info("Backed up to %s.", made)
        except Interrupted:
            raise
        except Exception as error:
            fault = f"The backup to {self.backups} failed: {in_words(error)}"
        ended = time.monotonic()
        self._no_backup_before = ended + _REST_PER_BACKUP * (ended - began)
        self._report(Subject.BACKUPS, fault)
        return fault is None

    def _report(self, subject: Subject, fault: str | None) -> None:
        with self.database.transaction() as connection:
            if troubles.record(connection, subject, fault) and fault:
                _log.error("%s", fault)


def in_words(error: Exception) -> str:
    """An error that nobody foresaw also leaves its traceback in the log."""
    if not isinstance(error, SunspotError | OSError):
        _log.error("An unforeseen error", exc_info=error)
    return _cause(error)


def _cause(error: Exception) -> str:
    return str(error) if isinstance(error, SunspotError | OSError) else repr(error)


def _stopping() -> bool:
    return locks.stop_waiting.is_set()


def _outcome_of(verdict: versions.Verdict) -> Outcome:
    if verdict.held:
        return Outcome.HELD
    return Outcome.RELEASED if verdict.created else Outcome.UNCHANGED
