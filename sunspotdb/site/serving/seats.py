"""Who may work now, so that the desk never takes what the public pages need.

The desk works on one request at a time, and so holds one connection; the one writer that has the archive's lock
holds another. Whoever waits does so without a connection. A pool of three thus always has one for the public.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from sqlalchemy import Connection

from store.connections import locks
from store.database import Database

_PUBLIC_SEATS = 8
_BETWEEN_TRIES = 0.25  # Seconds.


class BusyError(Exception):
    """The turn did not come in time, and nothing was done."""


class Seats:
    """The seats that requests need in order to work. A process has one set, which its threads share."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self.public = threading.Semaphore(_PUBLIC_SEATS)
        self.desk = threading.Semaphore()
        self._writer = threading.Semaphore()

    @contextmanager
    def writing(self, patience: float | None = None) -> Iterator[Connection]:
        """A transaction that has the archive's lock. The caller must hold no seat. `patience` is in seconds."""
        give_up_at = None if patience is None else time.monotonic() + patience
        if not self._writer.acquire(timeout=patience):
            raise BusyError
        with ExitStack() as closing:
            closing.callback(self._writer.release)
            while (connection := self._try_the_lock(closing)) is None:
                if give_up_at is not None and time.monotonic() >= give_up_at:
                    raise BusyError
                time.sleep(_BETWEEN_TRIES)
            yield connection

    def _try_the_lock(self, closing: ExitStack) -> Connection | None:
        """Try once for the archive's lock. This takes the desk's seat, since another writer may hold a connection."""
        with self.desk, ExitStack() as attempt:
            connection = attempt.enter_context(self._database.transaction(watched=False))
            if not locks.hold_if_free(connection, locks.Lock.ARCHIVE):
                return None
            closing.push(attempt.pop_all())
            return connection


class WritersDatabase(Database):
    """The database for work beside the requests. Each transaction waits for its turn to write, however long."""

    def __init__(self, database: Database, seats: Seats) -> None:
        super().__init__(database.settings)
        self._seats = seats

    @contextmanager
    def transaction(self, *, watched: bool = False) -> Iterator[Connection]:
        with self._seats.writing() as connection:
            yield connection
