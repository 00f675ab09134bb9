"""The way in for a network's first keeper, whom nobody is there to invite."""

import itertools

from sqlalchemy import Connection

from store import accounts, names
from store.accounts import Account, Role


def invite(connection: Connection) -> tuple[Account, str] | None:
    """The account `keeper` and a new invitation's token, unless some keeper can sign in.

    If a digitiser or a researcher has that name, their account is left alone, and this one is `keeper-2`.
    """
    known = accounts.listing(connection)
    if any(account.role == Role.KEEPER and account.has_password for account in known):
        return None
    taken = {names.key(account.name) for account in known if account.role != Role.KEEPER}
    choices = itertools.chain(["keeper"], (f"keeper-{number}" for number in itertools.count(2)))
    return accounts.invite(connection, next(name for name in choices if names.key(name) not in taken), Role.KEEPER)
