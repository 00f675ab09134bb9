"""The service's threads: one does the rounds of work, often and at each slot, and one sends the keeper's messages."""

import logging
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import NoReturn

from apscheduler.executors.pool import ThreadPoolExecutor
from apscheduler.job import Job
from apscheduler.schedulers.background import BackgroundScheduler

from scheduler import attempts, troubles
from scheduler.messages.messenger import Messenger
from scheduler.wording import WorkTroubles
from scheduler.work import Worker
from store.connections import locks
from store.errors import SunspotError

_LONGEST_BETWEEN_LOOKS = 60  # Seconds. The messenger looks after each round of work, and also when none ends.
_LAST_WORDS = 60  # Seconds that messages may delay the exit.
_STOPS = [signal.SIGTERM, signal.SIGINT]
if sys.platform == "win32":
    _STOPS.append(signal.SIGBREAK)  # Ctrl-Break. Windows has no SIGTERM that another program could send.
_log = logging.getLogger(__name__)


@dataclass
class Service:
    worker: Worker
    messenger: Messenger
    _worked: threading.Event = field(default_factory=threading.Event, init=False)

    def run_once(self) -> bool:
        """Do what is due, after waiting for the files that are there. Returns whether all went well."""
        with self._on_duty():
            inbox = self.worker.inbox
            if inbox and len(inbox.ready()) < inbox.count_files():
                time.sleep(inbox.settle)
            return self.worker.do_what_is_due(retry_after=0)

    def run(self, beside: Sequence[threading.Thread] = (), announce: Callable[[], None] = lambda: None) -> None:
        """Serve until SIGTERM or Ctrl-C, then finish the work in hand.

        If one of its threads dies, or one of those `beside` it, that is recorded as a failure, and raised.
        `announce` is called once a signal would stop it cleanly.
        """
        scheduler = BackgroundScheduler(
            executors={"default": ThreadPoolExecutor(1)},
            job_defaults={"misfire_grace_time": None, "coalesce": True},
            timezone=UTC,
        )
        # Both do the same; the first is punctual, and the second catches up, retries and reads the inbox.
        punctual = scheduler.add_job(self._tick, self.worker.cron)
        scheduler.add_job(self._tick, "interval", seconds=self.worker.poll, next_run_time=datetime.now(UTC))
        with self._on_duty() as watch:
            announce()
            scheduler.start()
            try:
                dead = self._wait_for_the_end(punctual, [scheduler._thread, watch, *beside])
            finally:
                locks.stop_waiting.set()
                scheduler.shutdown(wait=True)
            if dead:
                self._fail(WorkTroubles.PART_DIED(part=dead.name))
        _log.info("Stopped.")

    def _wait_for_the_end(self, punctual: Job, parts: Sequence[threading.Thread]) -> threading.Thread | None:
        """Wait until the service is told to stop or one of its threads dies. Returns the dead thread, if any.

        Meanwhile the punctual job is moved whenever the schedule changes.
        """
        while not locks.stop_waiting.is_set():
            if dead := next((part for part in parts if not part.is_alive()), None):
                return dead
            if punctual.trigger is not self.worker.cron:
                punctual.reschedule(self.worker.cron)
                self._log_schedule("The schedule has changed")
            time.sleep(0.1)
        return None

    def _fail(self, message: str) -> NoReturn:
        with suppress(SunspotError, OSError), self.worker.database.transaction() as connection:
            troubles.record(connection, troubles.Subject.WORK, message)
        raise SunspotError(message)

    def _tick(self) -> None:
        try:
            self.worker.do_what_is_due(retry_after=self.worker.poll)
        except Exception as error:
            _log.error("%s (It will be tried again.)", troubles.in_words(error))
        self._worked.set()

    @contextmanager
    def _on_duty(self) -> Iterator[threading.Thread]:
        """Run the messenger during the block, in its own thread: it can then tell of stuck work, and holds no work up."""
        off_duty = threading.Event()
        watch = threading.Thread(target=self._watch, args=[off_duty], name="messenger", daemon=True)
        with _stopping_on_signals():
            self._log_schedule("Started")
            self.messenger.warn_of_addresses()
            watch.start()
            try:
                yield watch
            finally:
                self._sign_off()
                off_duty.set()
                self._worked.set()
                watch.join(_LAST_WORDS)

    def _watch(self, off_duty: threading.Event) -> None:
        last_look = False
        while not last_look:
            self._worked.wait(_LONGEST_BETWEEN_LOOKS)
            self._worked.clear()
            last_look = off_duty.is_set()
            try:
                self.messenger.look()
            except Exception:
                _log.exception("Looking for news failed")

    def _log_schedule(self, occasion: str) -> None:
        cron = self.worker.cron
        if cron.warning:
            _log.warning("Warning: %s", cron.warning)
        slots = ", ".join(f"{slot:%Y-%m-%d %H:%M:%S}" for slot in cron.next_slots(datetime.now(UTC), 3))
        _log.info("%s, to publish at %s. The next three slots, in UTC: %s.", occasion, cron, slots)

    def _sign_off(self) -> None:
        with suppress(SunspotError, OSError), self.worker.database.transaction() as connection:
            attempts.sign_off(connection, self.worker.cron)


@contextmanager
def _stopping_on_signals() -> Iterator[None]:
    def stop(*_: object) -> None:
        locks.stop_waiting.set()

    before = {number: signal.signal(number, stop) for number in _STOPS}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        locks.stop_waiting.clear()
