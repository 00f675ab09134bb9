"""The locks by which writers take turns.

They are locks on relations, since any login may take any advisory lock. The mode needs the right to update the
relation, and conflicts with itself but with nothing that a reader can hold. All but the first are on empty views,
which no vacuum or backup touches.
"""

import threading
from enum import StrEnum

from sqlalchemy import Connection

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


def hold_for_session(guard: Connection, lock: Lock) -> None:
    """Wait for `lock`, and keep it until `guard` closes. Use `guard` for nothing else: its transaction stays open."""
    guard.begin()
    hold(guard, lock)
