"""Which observer an account is. It says where the desk opens and whom an upload suggests, and gives no rights."""

from datetime import date, timedelta

from sqlalchemy import Connection, delete, select, text
from sqlalchemy.dialects.postgresql import insert

from store import names
from store.errors import SunspotError
from store.register import spellings
from store.register.wording import RegisterRefusals
from store.tables.desk import accounts
from store.tables.register import ties

_LAST_DAY_FOR_LAST_MONTH = 10
_OBSERVER = text("""
    SELECT observer FROM desk.observer_accounts JOIN core.observers_at(core.latest()) USING (observer_id)
    WHERE account_id = :account_id
""")
_EVERY_ACCOUNT = text("""
    SELECT a.name, o.observer FROM desk.accounts a LEFT JOIN desk.observer_accounts USING (account_id)
    LEFT JOIN core.observers_at(core.latest()) o USING (observer_id) ORDER BY a.key
""")


def observer_of(connection: Connection, account_id: int) -> str | None:
    """The present name of the account's observer."""
    return connection.execute(_OBSERVER, {"account_id": account_id}).scalar_one_or_none()


def month_to_open(today: date) -> date:
    """The first day of the month that an observer is likely to type: early in a month, that is the one before."""
    return (today - timedelta(days=_LAST_DAY_FOR_LAST_MONTH)).replace(day=1)


def of_every_account(connection: Connection) -> dict[str, str | None]:
    """Each account's observer, by the account's name."""
    return dict(connection.execute(_EVERY_ACCOUNT).all())


def tie(connection: Connection, account: str, observer_id: int) -> None:
    """Record which observer an account is, in place of any earlier tie."""
    tied = {"observer_id": spellings.original(connection, observer_id)}
    new = insert(ties).values(account_id=_number(connection, account), **tied)
    connection.execute(new.on_conflict_do_update(index_elements=["account_id"], set_=tied))


def untie(connection: Connection, account: str) -> None:
    if not connection.execute(delete(ties).where(ties.c.account_id == _number(connection, account))).rowcount:
        raise SunspotError(RegisterRefusals.NOT_TIED(name=account))


def _number(connection: Connection, account: str) -> int:
    number: int | None = connection.scalar(select(accounts.c.account_id).where(accounts.c.key == names.key(account)))
    if number is None:
        raise SunspotError(RegisterRefusals.NO_SUCH_ACCOUNT(name=account))
    return number
