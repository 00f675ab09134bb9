"""The locks by which writers take turns.

They are locks on relations, since any login may take any advisory lock. The mode needs the right to update the
relation, and conflicts with itself but with nothing that a reader can hold. All but the first are on empty views,
which no vacuum or backup touches.
"""

import threading
from enum import StrEnum

from psycopg.errors import LockNotAvailable
from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError

stop_waiting = threading.Event()
"""While this is set, every wait for a lock, in any thread, ends in `Interrupted`. Other work goes on."""


class Lock(StrEnum):
    MIGRATION = "core.alembic_version"  # The one table that every version of the schema has.
    ARCHIVE = "core.archive_lock"  # Also taken by the trigger that numbers changes.
    RELEASES = "core.releases_lock"
    SCHEDULER = "core.scheduler_lock"


def hold(connection: Connection, lock: Lock) -> None:
    """Wait for `lock`, and keep it until the transaction ends."""
    connection.exec_driver_sql(f"LOCK TABLE {lock} IN SHARE UPDATE EXCLUSIVE MODE")


def hold_if_free(connection: Connection, lock: Lock) -> bool:
    """Take `lock` if it comes free within 20 ms, and return whether it did.

    Without that moment in the queue, a writer that takes the lock again for each of many files would always win.
    """
    try:
        with connection.begin_nested():
            connection.exec_driver_sql("SET LOCAL lock_timeout = '20ms'")
            hold(connection, lock)
            connection.exec_driver_sql("SET LOCAL lock_timeout TO DEFAULT")
    except DBAPIError as error:
        if isinstance(error.orig, LockNotAvailable):
            return False
        raise
    return True


def hold_for_session(guard: Connection, lock: Lock) -> None:
    """Wait for `lock`, and keep it until `guard` closes. Use `guard` for nothing else: its transaction stays open."""
    guard.begin()
    hold(guard, lock)
