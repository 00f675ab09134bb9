"""Advisory locks, all named here so that no two share a number."""

from enum import IntEnum

from sqlalchemy import Connection, func, select

_SUNSPOTDB = 1610  # The first of a lock's two keys; it keeps us apart from other programs.


class Lock(IntEnum):
    MIGRATION = 1
    ARCHIVE = 2  # Also taken by the trigger that numbers changes.
    RELEASES = 3
    SCHEDULER = 4


def hold(connection: Connection, lock: Lock) -> None:
    """Wait for `lock`, and keep it until the transaction ends."""
    connection.execute(select(func.pg_advisory_xact_lock(_SUNSPOTDB, int(lock))))


def hold_for_session(connection: Connection, lock: Lock) -> None:
    """Wait for `lock`, and keep it until the connection closes, with no transaction left open."""
    with connection.begin():
        connection.execute(select(func.pg_advisory_lock(_SUNSPOTDB, int(lock))))
