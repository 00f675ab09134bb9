"""The numbered changes to which all that is written to the archive belongs."""

from collections.abc import Collection

from sqlalchemy import Column, Connection

from store import settings
from store.accounts import ownership
from store.connections import locks
from store.connections.driver import driver
from store.tables import archive

# What every imported file needs is plain SQL, past SQLAlchemy: building a statement takes longer than running it.
_OPEN_CHANGE = """
    INSERT INTO core.changes (kind, reason, author, undoes, rests_on, cells)
    VALUES (%s, %s, %s, %s, %s, %s) RETURNING change_id
"""


def begin(connection: Connection) -> None:
    """Wait for other writers. What is read after this stays true until the transaction ends."""
    locks.hold(connection, locks.Lock.ARCHIVE)


def open_change(
    connection: Connection,
    kind: str,
    reason: str | None = None,
    *,
    undoes: int | None = None,
    rests_on: int | None = None,
    cells: Collection[str] = (),
) -> int:
    row = kind, reason, settings.author(), undoes, rests_on, sorted(cells) or None
    [(change_id,)] = driver(connection).execute(_OPEN_CHANGE, row)
    if kind == "import":
        ownership.record(connection, change_id)
    return int(change_id)


def next_number(connection: Connection, numbered: Column[int]) -> int:
    """For ids that people type. Unlike a sequence, this leaves no gap after a dry run."""
    query = f"SELECT coalesce(max({numbered.name}), 0) + 1 FROM {numbered.table.fullname}"
    [(number,)] = driver(connection).execute(query.encode())
    return int(number)


def next_change(connection: Connection) -> int:
    """The number that `open_change` will give next."""
    return next_number(connection, archive.changes.c.change_id)


def next_drawing(connection: Connection) -> int:
    return next_number(connection, archive.drawing_revisions.c.drawing_id)


def struck(connection: Connection) -> set[int]:
    """The changes that no longer count."""
    return {number for (number,) in driver(connection).execute("SELECT change_id FROM core.struck_changes")}
