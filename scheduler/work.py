"""One round of the service's work: empty the inbox, publish if a slot is due, and back up what has changed."""

import logging
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from pathlib import Path

from sqlalchemy import Connection, text

from compositor.releases import versions
from compositor.releases.folder import location
from compositor.wording.verdicts import in_a_row
from etl.files import sources
from scheduler import attempts, backups, folders, timetable, troubles
from scheduler.attempts import Outcome
from scheduler.backups import Upkeep, safety
from scheduler.cron import Cron
from scheduler.inbox import MARK, Filed, Inbox
from scheduler.messages import outbox
from scheduler.messages.outbox import Kind, Message
from scheduler.output import Output, Publisher
from scheduler.pace import Pace
from scheduler.troubles import Subject
from scheduler.wording import WorkTroubles
from store.connections import locks
from store.database import Database
from store.errors import Interrupted, Unreachable
from store.files import disks

_HAS_DRAWINGS = text("SELECT EXISTS (SELECT FROM drawings)")
_log = logging.getLogger(__name__)


@dataclass
class Worker:
    database: Database
    cron: Cron
    output: Output
    inbox: Inbox | None = None
    backups: Path | None = None
    poll: float = 5
    follows_keeper: bool = False
    """Whether the schedule that is set in a browser takes the place of `cron`."""
    _backups_pace: Pace = field(default_factory=Pace, init=False)
    _upkeep: Upkeep = field(default_factory=Upkeep, init=False)

    def __post_init__(self) -> None:
        self._publisher = Publisher(self.database, self.output)

    def do_what_is_due(self, retry_after: float) -> bool:
        """Do one round, and return whether all went well. A failed slot first waits `retry_after` seconds."""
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
                troubles.record(connection, Subject.WORK, WorkTroubles.CANNOT_WORK(cause=troubles.cause_of(error)))
            raise
        troubles.report(self.database, Subject.WORK, None)
        return went_well

    def _round(self, retry_after: float) -> bool:
        self._sign_on()
        with self.database.connection() as guard:
            locks.hold_for_session(guard, locks.Lock.SCHEDULER)
            with self.database.transaction() as connection:
                attempts.check_in(connection, self.cron)
                folders.turn_to(connection, Subject.INBOX, self.inbox.folder if self.inbox else None)
                folders.turn_to(connection, Subject.OUTPUT, self.output.folder)
                folders.turn_to(connection, Subject.BACKUPS, self.backups)
            imported, all_filed = self._empty_inbox()
            output_fault, output_is_back = self._publisher.look_after()
            outcome = self._take_slot(timedelta(seconds=0 if imported or output_is_back else retry_after))
            backed_up = self._back_up(at_once=outcome is Outcome.RELEASED)
        return all_filed and backed_up and not output_fault and (outcome is None or outcome.went_well)

    def _sign_on(self) -> None:
        with self.database.transaction() as connection:
            outbox.start(connection)
            if self.follows_keeper:
                cron = timetable.chosen(connection)
                timetable.adopt(connection, cron)
                if str(cron) != str(self.cron):
                    attempts.sign_off(connection, self.cron)
                    self.cron = cron
            attempts.sign_on(connection, self.cron, timedelta(seconds=self.poll))
            safety.note_place(connection, self.cron, self.backups)

    def _empty_inbox(self) -> tuple[bool, bool]:
        """Import the files that are ready. Returns whether any was imported, and whether the inbox is free of trouble."""
        if self.inbox is None:
            troubles.report(self.database, Subject.INBOX, None)
            return False, True
        with self.database.transaction() as connection:
            loss = folders.loss(connection, Subject.INBOX, self.inbox.folder)
            if not loss and self.inbox.make():
                folders.remember(connection, Subject.INBOX, self.inbox.folder, [MARK])
        if loss:  # Its mappings went with it, so a file that is left at its path could be misread.
            troubles.report(self.database, Subject.INBOX, loss)
            return False, False
        ready = self.inbox.ready()
        imported, faults = False, list(self.inbox.faults)
        for path in ready:
            if _stopping():
                break
            try:
                filed = self.inbox.take(self.database, path)
            except (Interrupted, Unreachable):
                raise
            except Exception as error:  # The file stays for the next look, and holds nothing else up.
                faults.append(
                    WorkTroubles.CANNOT_FILE(path=sources.printable(str(path)), cause=troubles.in_words(error))
                )
                continue
            if filed:
                self._record(filed)
                imported |= not filed.refused
        all_tried = len(ready) == self.inbox.count_files() and not _stopping()
        if faults or all_tried:  # A file that is still to be tried may fail as it did before a restart.
            troubles.report(self.database, Subject.INBOX, in_a_row(*faults))
        return imported, not faults

    def _record(self, filed: Filed) -> None:
        outcome = Outcome.REFUSED if filed.refused else Outcome.IMPORTED
        _log.info("%s: %s. %s", filed.source, outcome, filed.message)
        with self.database.transaction() as connection:
            attempts.record_file(connection, filed.source, outcome, filed.message)
            attempts.check_in(connection, self.cron)

    def _take_slot(self, first_wait: timedelta) -> Outcome | None:
        """Attempt a release if a slot is due, and return how that went. None if none is due."""
        with self.database.transaction() as connection:
            slot = self._slot_in_hand(connection)
            if slot is None or _stopping() or not attempts.is_due(connection, slot, first_wait):
                return None
            attempt_id = attempts.begin(connection, slot)
        outcome, message = self._release()
        fault = self._publisher.publish()  # Earlier releases and withdrawals go out, whatever became of this one.
        if fault and outcome is not Outcome.FAILED:
            outcome, message = Outcome.FAILED, fault
        _log.info("%s: %s", outcome, message)
        with self.database.transaction() as connection:
            attempts.finish(connection, attempt_id, outcome, message)
            attempts.check_in(connection, self.cron)
        return outcome

    def _slot_in_hand(self, connection: Connection) -> datetime | None:
        if self.follows_keeper:
            return timetable.slot_in_hand(connection, self.cron)
        return self.cron.latest_slot(datetime.now(UTC))

    def _release(self) -> tuple[Outcome, str]:
        try:
            with self.database.transaction() as connection:
                location.remember(connection, self.output.folder)
                if not connection.scalar(_HAS_DRAWINGS):
                    return Outcome.UNCHANGED, attempts.NOTHING_TO_RELEASE
            with self.database.transaction() as connection:
                verdict = versions.release(connection, unattended=True)
        except Exception as error:  # Whatever it is, it is recorded and tried again.
            return Outcome.FAILED, troubles.in_words(error)
        return _outcome_of(verdict), verdict.said

    def _back_up(self, *, at_once: bool) -> bool:
        """Back up unless the last backup is too recent, which `at_once` overrides. Returns whether all is well."""
        if self.backups is None:
            troubles.report(self.database, Subject.BACKUPS, None)
            return True
        with self.database.transaction() as connection:
            fault = folders.loss(connection, Subject.BACKUPS, self.backups)
        if not fault:
            if _stopping() or (self._backups_pace.is_resting and not at_once):
                return True
            with self._backups_pace.working():
                fault = self._write_backup(self.backups)
        troubles.report(self.database, Subject.BACKUPS, fault)
        return fault is None

    def _write_backup(self, folder: Path) -> str | None:
        """Make a backup if one is due, and tell the keeper of repairs. Returns why that failed, or None."""
        try:
            upkeep = self._upkeep = backups.keep_up(self.database, folder, self._upkeep)
            if upkeep.made:
                _log.info("Backed up to %s.", upkeep.made)
            with self.database.transaction() as connection:
                for mended in upkeep.repairs():
                    _log.warning("Warning: %s", mended)
                    outbox.add(connection, Message(Kind.REPAIR, Subject.BACKUPS, f"{mended} Check that disk."))
                folders.remember(connection, Subject.BACKUPS, folder, backups.newest(connection, folder))
        except Interrupted:
            raise
        except Exception as error:
            return WorkTroubles.BACKUP_FAILED(folder=disks.printable(folder), cause=troubles.in_words(error))
        return None


def _stopping() -> bool:
    return locks.stop_waiting.is_set()


def _outcome_of(verdict: versions.Verdict) -> Outcome:
    if verdict.held:
        return Outcome.HELD
    return Outcome.RELEASED if verdict.created else Outcome.UNCHANGED
