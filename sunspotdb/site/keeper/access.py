"""Only keepers reach these pages, and each of their acts is recorded under their name."""

from collections.abc import Iterator
from contextlib import contextmanager

from flask import Blueprint, abort, g
from sqlalchemy import Connection

from store.accounts import ownership
from store.sayings import Phrase
from sunspotdb.site import context
from sunspotdb.site.desk import access as desk_access


class KeeperAccess(Phrase):
    ONLY_KEEPERS = "These pages are for the network's keeper."


def blueprint(name: str) -> Blueprint:
    made = desk_access.blueprint(f"keeper_{name}", "/keeper")
    made.before_request(_admit)
    return made


@contextmanager
def setting() -> Iterator[Connection]:
    """A transaction under the keeper's name. To change the archive, use the desk's `access.writing()` instead."""
    with ownership.acting_as(desk_access.account()), context.transaction() as connection:
        yield connection
    g.may_be_stored = True


def _admit() -> None:
    if not desk_access.account().is_keeper:
        abort(403, KeeperAccess.ONLY_KEEPERS())
