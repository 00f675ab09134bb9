"""Say for whom a connection waits, and end the wait when asked to.

A second thread looks on, so that this covers every lock, a migration's too, and costs a free lock nothing.
"""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import psycopg
from psycopg.pq import TransactionStatus

from store.connections import locks
from store.connections.session import Session
from store.errors import SunspotError

_log = logging.getLogger(__name__)
_log.setLevel(logging.WARNING)  # A wait is told even where other libraries' warnings are not.
_GLANCE = 0.2  # Seconds.
_GLANCES_BEFORE_ASKING = 5
_BLOCKERS = """
    SELECT DISTINCT other.pid, other.usename::text, other.application_name, other.xact_start
    FROM pg_stat_activity own JOIN pg_stat_activity other ON other.pid = ANY (pg_blocking_pids(own.pid))
    WHERE own.pid = %s OR own.application_name = %s
    ORDER BY other.xact_start, other.pid
"""

Connect = Callable[[], psycopg.Connection[Any]]


@dataclass(frozen=True)
class _Blocker:
    pid: int
    login: str | None
    application: str | None
    since: datetime | None
    """When its transaction began. The server hides this from most other logins."""

    def __str__(self) -> str:
        since = (self.since or datetime.now(UTC)).astimezone(UTC)
        return (
            f"{repr(self.login) if self.login else 'the server'} "
            f"(application {self.application or 'unnamed'!r}, server process {self.pid}), "
            f"in a transaction since {'' if self.since else 'before '}{since:%Y-%m-%d %H:%M:%S} UTC"
        )


@contextmanager
def watched(raw: psycopg.Connection[Any], session: Session, connect: Connect) -> Iterator[None]:
    """During the block, log whom `raw` waits for. `connect` gives another connection, on which the server is asked."""
    done = threading.Event()
    threading.Thread(target=_watch, args=(raw, session, connect, done), name="waits", daemon=True).start()
    try:
        yield
    finally:
        done.set()


def _watch(raw: psycopg.Connection[Any], session: Session, connect: Connect, done: threading.Event) -> None:
    told: set[_Blocker] = set()
    busy_glances = 0
    while not done.wait(_GLANCE):
        busy_glances = busy_glances + 1 if raw.pgconn.transaction_status == TransactionStatus.ACTIVE else 0
        if busy_glances < _GLANCES_BEFORE_ASKING:
            continue
        busy_glances = 0
        try:
            blockers = _blockers(session, connect)
        except (psycopg.Error, SunspotError, OSError):
            blockers = None  # The server may be full. It may well be a wait, so a stop still ends it.
        if done.is_set():
            return
        for blocker in blockers or []:
            if blocker not in told:
                told.add(blocker)
                _log.warning("Waiting for %s.", blocker)
        if blockers != [] and locks.stop_waiting.is_set():
            with suppress(psycopg.Error):
                raw.cancel_safe(timeout=5)


def _blockers(session: Session, connect: Connect) -> list[_Blocker]:
    with closing(connect()) as onlooker:
        onlooker.execute("SET LOCAL DateStyle = 'ISO'")
        rows = onlooker.execute(_BLOCKERS, (session.pid, session.name)).fetchall()
        onlooker.commit()
    return [_Blocker(*row) for row in rows]
