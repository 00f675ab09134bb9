"""Queries from people whom nobody vouches for.

`views` says what they see, `login` makes the login that sees no more, `answers` runs one query within limits, and
`Visitors` puts the three together.
"""

import threading
import time
from contextlib import closing
from typing import Any

import psycopg

from store.database import Database
from store.visitors import answers, login
from store.visitors.answers import Answer, Limits
from store.visitors.login import Login, SqlOffError

AT_ONCE = 2
_TURN_PATIENCE = 0.25  # Seconds. Longer, and those who wait would take up all of the site's threads.
_OFF_FOR = 30  # Seconds between attempts at a login that could not be made.


class BusyError(Exception):
    """As many queries are running as may."""


class Visitors:
    """One for a process, shared by its threads."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._turns = threading.BoundedSemaphore(AT_ONCE)
        self._preparing = threading.Lock()
        self._login: Login | None = None
        self._refusal: tuple[float, SqlOffError] | None = None

    def prepare(self) -> Login:
        """Make or mend the login. Raises `SqlOffError` with the reason if that cannot be done safely."""
        with self._preparing:
            if self._refusal and time.monotonic() < self._refusal[0]:
                raise self._refusal[1].with_traceback(None)
            try:
                self._login = login.prepare(self._database)
            except SqlOffError as refusal:
                self._login, self._refusal = None, (time.monotonic() + _OFF_FOR, refusal)
                raise
            return self._login

    def prepare_once(self) -> Login:
        return self._login or self.prepare()

    def ask(self, query: str, limits: Limits) -> Answer:
        login.refuse_names_of_logins(query)
        if not self._turns.acquire(timeout=_TURN_PATIENCE):
            raise BusyError
        try:
            with closing(self._connect()) as connection:  # Never committed, and never used again.
                return answers.answer(connection, query, limits)
        finally:
            self._turns.release()

    def _connect(self) -> psycopg.Connection[Any]:
        try:
            return self.prepare_once().connect(self._database)
        except (psycopg.Error, login.StaleError):  # As after a restore, which brings neither login nor views.
            return self.prepare().connect(self._database)
