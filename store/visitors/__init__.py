"""Read-only SQL for the site's visitors, who are not trusted.

`views` says what they see, `login` makes the login that sees no more, `answers` runs one query within limits,
`turns` says whose query may run, and `Visitors` puts them together.
"""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import partial
from typing import Any

import psycopg

from store.accounts import Account
from store.database import Database
from store.visitors import answers, login, turns
from store.visitors.answers import Answer, Limits, TooSlowError
from store.visitors.login import Login, SqlOffError

GRACE = 1.0  # Seconds that a query has to obey its cancel.
_OFF_FOR = 30  # Seconds between attempts at a login that could not be made.


@dataclass(frozen=True)
class Runaway:
    """A query that ignores its cancel, as some functions do. To kill its process would restart the whole server."""

    query: str
    account: Account | None


class Visitors:
    """Runs visitors' queries. A process has one of these, shared by its threads."""

    def __init__(self, database: Database, on_runaway: Callable[[Runaway], None] = lambda _: None) -> None:
        self._database, self._on_runaway = database, on_runaway
        self._turns = turns.Turns()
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

    def ask(self, query: str, limits: Limits, account: Account | None = None) -> Answer:
        """Answer a query, or raise at the time limit even if it runs on. Raises `BusyError` if it is not the asker's turn."""
        login.refuse_names_of_logins(query)
        outcome: Future[Answer] = Future()
        with ExitStack() as held:
            turn = held.enter_context(self._turns.taken(account))
            # A runaway outlives its connection, and the site that started it. Only the server knows of those.
            turns.require_free(turn, login.labels_at_work(self._database, self.prepare_once()))
            connection = held.enter_context(closing(self._connect()))  # Never committed, and never used again.
            login.label(connection, turn)
            work = partial(answers.answer, connection, query, limits)
            threading.Thread(target=_run_and_release, args=(outcome, work, held.pop_all()), daemon=True).start()
        if not wait([outcome], limits.seconds + GRACE).done:
            self._on_runaway(Runaway(query, account))
            raise TooSlowError(limits.seconds)
        return outcome.result()

    def _connect(self) -> psycopg.Connection[Any]:
        try:
            return self.prepare_once().connect(self._database)
        except (psycopg.Error, login.StaleError):  # As after a restore, which brings neither login nor views.
            return self.prepare().connect(self._database)


def _run_and_release(outcome: Future[Answer], work: Callable[[], Answer], held: ExitStack) -> None:
    """Do the work, then release the turn and the connection in `held`, and only then set the outcome."""
    try:
        with held:
            answer = work()
    except Exception as error:
        outcome.set_exception(error)
    else:
        outcome.set_result(answer)
