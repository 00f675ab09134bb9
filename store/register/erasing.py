"""Change the table of contacts so that no former value stays in the database's files.

UPDATE and DELETE leave the old row in the table's file, and VACUUM does not wipe it. TRUNCATE starts new files, and
empties the old ones at commit. That leaves the write-ahead log, which `clear_the_log` sees to where it may.
"""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress

from psycopg import errors
from sqlalchemy import Connection, select, text

from store.connections.driver import driver
from store.tables.register import contacts

_START_A_NEW_LOG_FILE = text("SELECT pg_switch_wal()")
_CHECKPOINT = text("CHECKPOINT")
_CAN_CLEAR_THE_LOG = text(
    "SELECT current_setting('is_superuser')::boolean AND NOT current_setting('wal_recycle')::boolean"
)


def rewrite(connection: Connection, without: Collection[int], adding: Iterable[Sequence[object]] = ()) -> None:
    """Write the table anew, without the rows of some spellings."""
    raw = driver(connection)
    raw.execute("LOCK TABLE desk.observer_contacts")
    kept = [row for row in connection.execute(select(contacts)) if row.observer_id not in without]
    raw.execute("TRUNCATE desk.observer_contacts")
    # A server that logs statements does not log what COPY carries. Without FREEZE, a page that is being read would
    # find the table empty.
    with raw.cursor() as cursor, cursor.copy("COPY desk.observer_contacts FROM STDIN (FREEZE)") as copy:
        for row in (*kept, *adding):
            copy.write_row(row)


def hold_off(connection: Connection) -> None:
    """Keep `rewrite` waiting until this transaction ends, so that a backup has the contacts of its own snapshot.

    Call it before the transaction's first query.
    """
    unreadable = errors.UndefinedTable, errors.InvalidSchemaName, errors.InsufficientPrivilege
    with suppress(*unreadable), connection.begin_nested():
        driver(connection).execute("LOCK TABLE desk.observer_contacts IN ACCESS SHARE MODE")


def can_clear_the_log(connection: Connection) -> bool:
    """Whether old files of the write-ahead log can be removed, as on the embedded server. Most others reuse them."""
    return bool(connection.scalar(_CAN_CLEAR_THE_LOG))


def clear_the_log(connection: Connection) -> bool:
    """After the commit of a `rewrite`, have the log's older files removed. Returns whether that could be done."""
    if not can_clear_the_log(connection):
        return False
    connection.execute(_START_A_NEW_LOG_FILE)
    connection.execute(_CHECKPOINT)
    return True
