"""An observer's description, which is public, and their contact, which is the keeper's alone.

Two observers who are merged keep an entry each. The first one speaks for both, and parting gives each their own again.
"""

import unicodedata
from collections.abc import Collection
from dataclasses import asdict, astuple, dataclass, field
from typing import TypeVar

from sqlalchemy import Connection, Table, delete, insert, select, text, union

from store import names
from store.errors import SunspotError
from store.register import erasing, spellings
from store.register.wording import RegisterRefusals
from store.tables import register

LONGEST = 1000  # Characters in a field.
_LOCK_DESCRIPTIONS = text("LOCK TABLE desk.observer_descriptions IN EXCLUSIVE MODE")


@dataclass(frozen=True)
class Description:
    station: str = ""
    instrument: str = ""
    about: str = ""


@dataclass(frozen=True)
class Contact:
    full_name: str = field(default="", repr=False)
    contact: str = field(default="", repr=False)


Entry = TypeVar("Entry", Description, Contact)


def descriptions(connection: Connection, observer_id: int, state: int | None = None) -> dict[int, Description]:
    """An observer's descriptions by spelling, the public one first. With none, an empty one for the original spelling."""
    found = _rows(connection, register.descriptions, observer_id, state)
    return {spelling: Description(*values) for spelling, values in found.items()}


def contacts(connection: Connection, observer_id: int) -> dict[int, Contact]:
    """An observer's contacts by spelling. With none, an empty one for the original spelling."""
    found = _rows(connection, register.contacts, observer_id, None)
    return {spelling: Contact(*values) for spelling, values in found.items()}


def public_description(connection: Connection, observer_id: int, state: int | None) -> Description:
    return next(iter(descriptions(connection, observer_id, state).values()))


def meant(by_spelling: dict[int, Entry], named: int) -> tuple[int, Entry]:
    """The spelling and the entry that a typed name means: that spelling's own if it has one, and else the first."""
    return (named, by_spelling[named]) if named in by_spelling else next(iter(by_spelling.items()))


def entered(connection: Connection) -> set[int]:
    """The spellings that have anything in the register."""
    tables = register.descriptions, register.contacts, register.ties
    return set(connection.scalars(union(*(select(table.c.observer_id) for table in tables))))


def describe(connection: Connection, spelling_id: int, description: Description) -> None:
    values = {name: _checked(typed) for name, typed in asdict(description).items()}
    table = register.descriptions
    connection.execute(_LOCK_DESCRIPTIONS)
    connection.execute(delete(table).where(table.c.observer_id == spelling_id))
    if any(values.values()):
        connection.execute(insert(table).values(observer_id=spelling_id, **values))


def set_contact(connection: Connection, spelling_id: int, contact: Contact) -> None:
    """Store a spelling's contact, and erase its former one. Follow the commit with `erasing.clear_the_log`."""
    values = [_checked(typed) for typed in astuple(contact)]
    erasing.rewrite(connection, without=[spelling_id], adding=[(spelling_id, *values)] if any(values) else [])


def erase_contacts(connection: Connection, observer_id: int) -> None:
    """Erase the contacts of all of an observer's spellings. Follow the commit with `erasing.clear_the_log`."""
    erasing.rewrite(connection, without=spellings.of_the_same_person(connection, observer_id))


def _rows(connection: Connection, table: Table, observer_id: int, state: int | None) -> dict[int, Collection[str]]:
    in_order = list(spellings.of_the_same_person(connection, observer_id, state))
    rows = connection.execute(select(table).where(table.c.observer_id.in_(in_order)))
    stored: dict[int, Collection[str]] = {spelling: values for spelling, *values in rows}
    return {spelling: stored[spelling] for spelling in in_order if spelling in stored} or {in_order[0]: ()}


def _checked(typed: str) -> str:
    """A field's text, tidied line by line. What PostgreSQL would refuse is refused here, since its log would quote it."""
    value = "\n".join(map(names.tidy, typed.splitlines())).strip()
    if len(value) > LONGEST:
        raise SunspotError(RegisterRefusals.TOO_LONG(n=LONGEST))
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in value.replace("\n", "")):
        raise SunspotError(RegisterRefusals.NOT_TEXT())
    return value
