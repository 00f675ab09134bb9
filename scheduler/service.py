"""The service: look into the inbox often, and recompute, release and export when cron says so."""

import logging
import signal
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta

from apscheduler.executors.pool import ThreadPoolExecutor
from apscheduler.schedulers.background import BackgroundScheduler

from compositor.releases import versions
from scheduler import attempts
from scheduler.attempts import Outcome
from scheduler.cron import Cron
from scheduler.inbox import Inbox
from store import locks
from store.database import Database
from store.errors import SunspotError

_log = logging.getLogger(__name__)


@dataclass
class Service:
    database: Database
    cron: Cron
    write_files: Callable[[], None]
    """Writes the latest release's files and report, unless they are there."""
    inbox: Inbox | None = None
    poll: float = 5
    _stopping: bool = field(default=False, init=False)

    def run_once(self) -> bool:
        """Do what is due, after waiting for the files that are there. Returns whether all went well."""
        self._stop_on_signals()
        if self.inbox and not self.inbox.ready() and self.inbox.has_files():
            time.sleep(self.inbox.settle)
        return self._work(retry_after=0)

    def run(self) -> None:
        """Serve until SIGTERM or Ctrl-C, then finish the work in hand."""
        self._stop_on_signals()
        scheduler = BackgroundScheduler(
            executors={"default": ThreadPoolExecutor(1)},
            job_defaults={"misfire_grace_time": None, "coalesce": True},
            timezone=UTC,
        )
        # Both do the same; the first is punctual, and the second catches up, retries and reads the inbox.
        scheduler.add_job(self._tick, self.cron)
        scheduler.add_job(self._tick, "interval", seconds=self.poll, next_run_time=datetime.now(UTC))
        scheduler.start()
        _log.info("Started, to publish at %s.", self.cron)
        while not self._stopping:
            time.sleep(0.1)
        scheduler.shutdown(wait=True)
        _log.info("Stopped.")

    def _stop_on_signals(self) -> None:
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, lambda *_: setattr(self, "_stopping", True))

    def _tick(self) -> None:
        try:
            self._work(retry_after=self.poll)
        except (SunspotError, OSError) as error:
            _log.error("%s (It will be tried again.)", error)

    def _work(self, retry_after: float) -> bool:
        if self._stopping:
            return True
        with self.database.connection() as guard:
            self.database.upgrade(guard)
            locks.hold_for_session(guard, locks.Lock.SCHEDULER)
            with self.database.transaction() as connection:
                attempts.check_in(connection, self.cron)
            imported, trouble = self._empty_inbox(self.inbox) if self.inbox else (False, False)
            slot = self.cron.latest_slot(datetime.now(UTC))
            with self.database.transaction() as connection:
                due = attempts.is_due(connection, slot, timedelta(seconds=0 if imported else retry_after))
                attempt_id = attempts.begin(connection, slot) if due and not self._stopping else None
            return (attempt_id is None or self._publish(attempt_id)) and not trouble

    def _empty_inbox(self, inbox: Inbox) -> tuple[bool, bool]:
        """Returns whether any file was imported, and whether any could not be filed."""
        imported = trouble = False
        for path in inbox.ready():
            if self._stopping:
                break
            try:
                filed = inbox.take(self.database, path)
            except OSError as error:
                _log.error("Cannot file %s: %s", path, error)
                trouble = True
                continue
            if filed:
                outcome = Outcome.REFUSED if filed.refused else Outcome.IMPORTED
                _log.info("%s: %s. %s", filed.source, outcome, filed.message)
                with self.database.transaction() as connection:
                    attempts.record_file(connection, filed.source, outcome, filed.message)
                imported |= not filed.refused
        return imported, trouble

    def _publish(self, attempt_id: int) -> bool:
        try:
            with self.database.transaction() as connection:
                result = versions.release(connection)
            self.write_files()
            outcome, message = _outcome_of(result), str(result)
        except Exception as error:  # Whatever it is, it is recorded and tried again.
            expected = isinstance(error, SunspotError | OSError)
            if not expected:
                _log.exception("Publishing failed")
            outcome, message = Outcome.FAILED, str(error) if expected else repr(error)
        _log.info("%s: %s", outcome, message)
        with self.database.transaction() as connection:
            attempts.finish(connection, attempt_id, outcome, message)
        return outcome.went_well


def _outcome_of(result: versions.Verdict) -> Outcome:
    if result.held:
        return Outcome.HELD
    return Outcome.RELEASED if result.created else Outcome.UNCHANGED
