"""Accounts for the site: invitations, passwords and sign-ins. Only hashes are stored."""

import hashlib
import hmac
import secrets
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from enum import StrEnum, auto
from functools import cache
from typing import Any

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError
from sqlalchemy import ColumnElement, Connection, Table, delete, func, select, update
from sqlalchemy.dialects.postgresql import insert

from store import names
from store.errors import SunspotError
from store.tables.desk import accounts, invitations, sessions
from store.wording import AccountRefusals

INVITATION_LASTS, SESSION_LASTS = timedelta(days=7), timedelta(days=30)
SHORTEST_PASSWORD, LONGEST_PASSWORD = 8, 1000
LONGEST_NAME = 100
_ACCOUNT = accounts.c.account_id, accounts.c.name, accounts.c.role
_hasher = PasswordHasher()


class Role(StrEnum):
    KEEPER = auto()
    DIGITISER = auto()
    RESEARCHER = auto()


class PasswordError(SunspotError):
    """A new password will not do."""


@dataclass(frozen=True)
class Account:
    account_id: int
    name: str
    role: str

    @property
    def is_digitiser(self) -> bool:
        """A keeper is a digitiser too."""
        return self.role in (Role.DIGITISER, Role.KEEPER)

    @property
    def is_keeper(self) -> bool:
        return self.role == Role.KEEPER


def invite(connection: Connection, name: str, role: Role | None) -> tuple[Account, str]:
    """The account, and a token that sets its password. An old password, invitation or sign-in ends at once."""
    name = names.tidy(name)
    if not 0 < len(name) <= LONGEST_NAME or not name.isprintable():
        raise SunspotError(f"An account's name needs 1 to {LONGEST_NAME} printable characters.")
    role = role or connection.scalar(select(accounts.c.role).where(accounts.c.key == names.key(name)))
    if role is None:
        raise SunspotError(f"{name} is new here. Give --role digitiser or --role researcher.")
    new = insert(accounts).values(name=name, key=names.key(name), role=role)
    stored = new.on_conflict_do_update(index_elements=["key"], set_={"role": role, "password_hash": None})
    account = Account(*connection.execute(stored.returning(*_ACCOUNT)).one())
    for tokens in (invitations, sessions):
        connection.execute(delete(tokens).where(tokens.c.account_id == account.account_id))
    return account, _issue(connection, invitations, account, INVITATION_LASTS)


def remove(connection: Connection, name: str) -> None:
    if not connection.execute(delete(accounts).where(accounts.c.key == names.key(name))).rowcount:
        raise SunspotError(f"There is no account {name!r}. `sunspotdb accounts list` shows them.")


def listing(connection: Connection) -> Sequence[Any]:
    has_password = accounts.c.password_hash.is_not(None).label("has_password")
    columns = accounts.c.name, accounts.c.role, has_password, invitations.c.expires_at.label("invited_until")
    return connection.execute(select(*columns).select_from(accounts.outerjoin(invitations)).order_by("name")).all()


def numbered(connection: Connection, account_id: int) -> Account:
    row = connection.execute(select(*_ACCOUNT).where(accounts.c.account_id == account_id)).first()
    if row is None:
        raise SunspotError(AccountRefusals.REMOVED())
    return Account(*row)


def invited(connection: Connection, token: str) -> Account | None:
    return _owner(connection, invitations, token)


def signed_in(connection: Connection, token: str) -> Account | None:
    return _owner(connection, sessions, token)


def accept(connection: Connection, token: str, password: str) -> str | None:
    """Use an invitation up. Returns the token of a session, or None if the invitation does not hold."""
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise PasswordError(AccountRefusals.PASSWORD_LENGTH(shortest=SHORTEST_PASSWORD, longest=LONGEST_PASSWORD))
    if (account := invited(connection, token)) is None:
        return None
    is_it = accounts.c.account_id == account.account_id
    # First, as `invite` does. This mode of the lock waits for no import that the account is making.
    connection.execute(select(accounts.c.account_id).where(is_it).with_for_update(key_share=True))
    if not connection.execute(delete(invitations).where(invitations.c.token_hash == _hash(token))).rowcount:
        return None
    connection.execute(update(accounts).where(is_it).values(password_hash=_hasher.hash(_as_typed_anywhere(password))))
    return _issue(connection, sessions, account, SESSION_LASTS)


def sign_in(connection: Connection, name: str, password: str) -> str | None:
    """The token of a new session. An unknown name takes as long to refuse as a wrong password."""
    # The lock makes a reset wait, so that it ends this session too.
    named = select(*_ACCOUNT, accounts.c.password_hash).where(_is_named(name))
    row = connection.execute(named.with_for_update(read=True)).first()
    nobodys = _nobodys_hash()
    try:
        _hasher.verify((row and row.password_hash) or nobodys, _as_typed_anywhere(password[: LONGEST_PASSWORD + 1]))
    except VerificationError:
        return None
    return _issue(connection, sessions, Account(*row[:3]), SESSION_LASTS) if row else None


def device_mark(connection: Connection, name: str) -> str:
    """What a browser keeps to show that it has signed in under this name. It ends with the password.

    It tells nothing of the password, since the stored hash holds a secret salt. Without an account it fits nothing.
    """
    password_hash = connection.scalar(select(accounts.c.password_hash).where(_is_named(name)))
    return hmac.new((password_hash or secrets.token_hex()).encode(), b"known device", "sha256").hexdigest()


def sign_out(connection: Connection, token: str) -> None:
    connection.execute(delete(sessions).where(sessions.c.token_hash == _hash(token)))


def _is_named(typed: str) -> ColumnElement[bool]:
    return accounts.c.key == names.key(typed.replace("\0", ""))


def _issue(connection: Connection, tokens: Table, account: Account, lasts: timedelta) -> str:
    connection.execute(delete(sessions).where(sessions.c.expires_at < func.now()))
    token = secrets.token_urlsafe(32)
    row = {"token_hash": _hash(token), "account_id": account.account_id, "expires_at": func.now() + lasts}
    connection.execute(insert(tokens).values(row))
    return token


def _owner(connection: Connection, tokens: Table, token: str) -> Account | None:
    holds = tokens.c.token_hash == _hash(token), tokens.c.expires_at > func.now()
    row = connection.execute(select(*_ACCOUNT).select_from(accounts.join(tokens)).where(*holds)).first()
    return Account(*row) if row else None


def _hash(token: str) -> bytes:
    return hashlib.sha256(token.encode(errors="replace")).digest()


def _as_typed_anywhere(password: str) -> str:
    """Keyboards differ in how they compose accents."""
    return unicodedata.normalize("NFKC", password)


@cache
def _nobodys_hash() -> str:
    return _hasher.hash(secrets.token_urlsafe(32))
