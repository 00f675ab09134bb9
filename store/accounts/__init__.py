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
_STROKED = str.maketrans("łøđħı", "lodhi")  # Letters that Unicode does not take for accented ones.
_hasher = PasswordHasher()


class Role(StrEnum):
    KEEPER = auto()
    DIGITISER = auto()
    RESEARCHER = auto()


class PasswordError(SunspotError):
    """A new password is too short or too long, or the present one was typed wrong."""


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
    """Create an account or reset it, and return it with the token that sets its password.

    An old password, invitation or sign-in ends at once.
    """
    name = _checked(name)
    role = role or connection.scalar(select(accounts.c.role).where(accounts.c.key == names.key(name)))
    if role is None:
        raise SunspotError(AccountRefusals.NEEDS_A_ROLE(name=name))
    new = insert(accounts).values(name=name, key=names.key(name), role=role)
    stored = new.on_conflict_do_update(index_elements=["key"], set_={"role": role, "password_hash": None})
    account = Account(*connection.execute(stored.returning(*_ACCOUNT)).one())
    for tokens in (invitations, sessions):
        connection.execute(delete(tokens).where(tokens.c.account_id == account.account_id))
    return account, _issue(connection, invitations, account, INVITATION_LASTS)


def add(connection: Connection, name: str, role: Role) -> tuple[Account, str]:
    """As `invite`, but it never resets an account that is there."""
    name = _checked(name)
    new = insert(accounts).values(name=name, key=names.key(name), role=role).on_conflict_do_nothing()
    if (row := connection.execute(new.returning(*_ACCOUNT)).first()) is None:
        raise SunspotError(AccountRefusals.TAKEN(name=name))
    account = Account(*row)
    return account, _issue(connection, invitations, account, INVITATION_LASTS)


def change_role(connection: Connection, name: str, role: Role) -> None:
    """Give an account another role, which holds from its next request on."""
    if not connection.execute(update(accounts).where(accounts.c.key == names.key(name)).values(role=role)).rowcount:
        raise SunspotError(AccountRefusals.UNKNOWN(name=name))


def require_another_keeper(connection: Connection, account: Account) -> None:
    """Refuse unless some other keeper can sign in. The locks keep two keepers from removing each other at once."""
    can_keep = accounts.c.role == Role.KEEPER, accounts.c.password_hash.is_not(None)
    keepers = select(accounts.c.account_id).where(*can_keep).order_by(accounts.c.account_id)
    if not set(connection.scalars(keepers.with_for_update(key_share=True))) - {account.account_id}:
        raise SunspotError(AccountRefusals.LAST_KEEPER(name=account.name))


def remove(connection: Connection, name: str) -> None:
    if not connection.execute(delete(accounts).where(accounts.c.key == names.key(name))).rowcount:
        raise SunspotError(AccountRefusals.UNKNOWN(name=name))


def listing(connection: Connection) -> Sequence[Any]:
    has_password = accounts.c.password_hash.is_not(None).label("has_password")
    is_invited = func.coalesce(invitations.c.expires_at > func.now(), False).label("is_invited")
    invited_until = invitations.c.expires_at.label("invited_until")
    columns = accounts.c.name, accounts.c.role, has_password, invited_until, is_invited, accounts.c.account_id
    return connection.execute(select(*columns).select_from(accounts.outerjoin(invitations)).order_by("name")).all()


def numbered(connection: Connection, account_id: int) -> Account:
    """The account of this number. Raises if it has been removed."""
    row = connection.execute(select(*_ACCOUNT).where(accounts.c.account_id == account_id)).first()
    if row is None:
        raise SunspotError(AccountRefusals.REMOVED())
    return Account(*row)


def invited(connection: Connection, token: str) -> Account | None:
    """The account that an invitation's token is for, or None if the token is unknown or has expired."""
    return _owner(connection, invitations, token)


def signed_in(connection: Connection, token: str) -> Account | None:
    """The account that a session's token is for, or None if the token is unknown or has expired."""
    return _owner(connection, sessions, token)


def accept(connection: Connection, token: str, password: str) -> str | None:
    """Set a password by an invitation, which is used up. Returns a session's token, or None if it does not hold."""
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise PasswordError(AccountRefusals.PASSWORD_LENGTH(shortest=SHORTEST_PASSWORD, longest=LONGEST_PASSWORD))
    if (account := invited(connection, token)) is None:
        return None
    is_it = accounts.c.account_id == account.account_id
    # The account is locked first, as in `invite`. This mode waits for no import that the account is making.
    connection.execute(select(accounts.c.account_id).where(is_it).with_for_update(key_share=True))
    if not connection.execute(delete(invitations).where(invitations.c.token_hash == _hash(token))).rowcount:
        return None
    connection.execute(update(accounts).where(is_it).values(password_hash=_hasher.hash(_normalised(password))))
    return _issue(connection, sessions, account, SESSION_LASTS)


def sign_in(connection: Connection, name: str, password: str) -> str | None:
    """The token of a new session, or None. An unknown name takes as long to refuse as a wrong password."""
    # The lock makes a reset wait, so that it ends this session too.
    named = select(*_ACCOUNT, accounts.c.password_hash).where(_is_named(connection, name))
    row = connection.execute(named.with_for_update(read=True)).first()
    decoy = _decoy_hash()
    try:
        _hasher.verify((row and row.password_hash) or decoy, _normalised(password[: LONGEST_PASSWORD + 1]))
    except VerificationError:
        return None
    return _issue(connection, sessions, Account(*row[:3]), SESSION_LASTS) if row else None


def change_password(connection: Connection, account: Account, old: str, new: str) -> str:
    """Change the password, which ends all of the account's sign-ins. Returns the token of a new session."""
    if sign_in(connection, account.name, old) is None:
        raise PasswordError(AccountRefusals.WRONG_PASSWORD())
    _, invitation = invite(connection, account.name, None)
    session = accept(connection, invitation, new)
    assert session
    return session


def device_mark(connection: Connection, name: str) -> str:
    """A value that a browser keeps to show that it has signed in under this name. A new password changes it.

    It tells nothing of the password, since the stored hash holds a secret salt. For an unknown name it is random.
    """
    password_hash = connection.scalar(select(accounts.c.password_hash).where(_is_named(connection, name)))
    return hmac.new((password_hash or secrets.token_hex()).encode(), b"known device", "sha256").hexdigest()


def sign_out(connection: Connection, token: str) -> None:
    connection.execute(delete(sessions).where(sessions.c.token_hash == _hash(token)))


def _checked(typed: str) -> str:
    name = names.tidy(typed)
    if not 0 < len(name) <= LONGEST_NAME or not name.isprintable():
        raise SunspotError(AccountRefusals.NAME(longest=LONGEST_NAME))
    return name


def _is_named(connection: Connection, typed: str) -> ColumnElement[bool]:
    """The condition for the account that a typed name means.

    Accents may be left out, as in dvorak for Dvořák, where that fits one account alone.
    """
    key = names.key(typed.replace("\0", ""))
    plain = _in_plain_letters(key)
    alike = [other for other in connection.scalars(select(accounts.c.key)) if _in_plain_letters(other) == plain]
    return accounts.c.key == (alike[0] if len(alike) == 1 else key)


def _in_plain_letters(key: str) -> str:
    return names.unaccented(key).translate(_STROKED)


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


def _normalised(password: str) -> str:
    """The password in one Unicode form, since keyboards differ in how they compose accents."""
    return unicodedata.normalize("NFKC", password)


@cache
def _decoy_hash() -> str:
    """A hash that no password fits. An unknown name is checked against it, so as to take the usual time."""
    return _hasher.hash(secrets.token_urlsafe(32))
