"""The ledger of changes. Every write to the archive belongs to one numbered change."""

from collections.abc import Collection
from functools import cache

from sqlalchemy import ClauseElement, Column, Connection, func, select, text

from store import settings
from store.accounts import ownership
from store.connections import direct, locks
from store.tables import archive

_OPEN_CHANGE = text("""
    INSERT INTO core.changes (kind, reason, author, undoes, rests_on, cells)
    VALUES (:kind, :reason, :author, :undoes, :rests_on, :cells) RETURNING change_id
""")
_STRUCK = text("SELECT change_id FROM core.struck_changes")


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
    """Start a change and return its number.

    `undoes` is the change that an undo strikes, `rests_on` the import whose row a mend repairs, and `cells` are the
    cells that a person gave.
    """
    row = {"kind": kind, "reason": reason, "author": settings.author(), "undoes": undoes, "rests_on": rests_on}
    [(change_id,)] = direct.execute(connection, _OPEN_CHANGE, row | {"cells": sorted(cells) or None})
    if kind == "import":
        ownership.record(connection, change_id)
    return int(change_id)


def next_number(connection: Connection, numbered: Column[int]) -> int:
    """One more than the column's highest number, for ids that people type.

    A sequence would leave gaps after a dry run.
    """
    [(highest,)] = direct.execute(connection, _highest(numbered))
    return int(highest or 0) + 1


@cache
def _highest(numbered: Column[int]) -> ClauseElement:
    return select(func.max(numbered))


def next_change(connection: Connection) -> int:
    """The number that `open_change` will give next."""
    return next_number(connection, archive.changes.c.change_id)


def next_drawing(connection: Connection) -> int:
    return next_number(connection, archive.drawing_revisions.c.drawing_id)


def struck(connection: Connection) -> set[int]:
    """The changes that have been undone or replaced, and so no longer count."""
    return set(connection.scalars(_STRUCK))
