"""Whose an import is. It belongs to the account that made it, and not to a name, which others can bear too.

What comes from the command line or the inbox is no account's, and neither is what a removed account made.
"""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from sqlalchemy import Connection, insert, select

from store import settings
from store.accounts import Account
from store.tables.desk import owned_imports

_acting: ContextVar[Account | None] = ContextVar("acting_account", default=None)


@contextmanager
def acting_as(account: Account) -> Iterator[None]:
    """Within this, and in this thread only, changes carry the account's name, and imports become its own."""
    before = _acting.set(account)
    try:
        with settings.acting_as(account.name):
            yield
    finally:
        _acting.reset(before)


def record(connection: Connection, import_id: int) -> None:
    """Make an import belong to the account of `acting_as`, if there is one."""
    if account := _acting.get():
        connection.execute(insert(owned_imports), {"import_id": import_id, "account_id": account.account_id})


def imports_of(connection: Connection, account: Account) -> list[int]:
    own = select(owned_imports.c.import_id).where(owned_imports.c.account_id == account.account_id)
    return list(connection.scalars(own))


def may_undo(connection: Connection, account: Account, import_ids: Collection[int]) -> bool:
    """Whether the account may undo or replace all of these imports: a keeper any, and others only their own."""
    return account.is_keeper or set(import_ids) <= set(imports_of(connection, account))
