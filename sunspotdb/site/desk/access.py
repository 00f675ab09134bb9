"""Only signed-in digitisers reach the desk, and what they change carries their name."""

from collections.abc import Iterator
from contextlib import contextmanager

from flask import Blueprint, abort, g, request
from flask.typing import ResponseReturnValue
from sqlalchemy import Connection

from store.accounts import Account, ownership
from sunspotdb.site import context
from sunspotdb.site.accounts import sessions, signing_in
from sunspotdb.site.desk.wording import DeskRefusals


def blueprint(name: str, prefix: str = "/desk") -> Blueprint:
    made = Blueprint(name, __name__, url_prefix=prefix)
    made.before_request(_admit)
    made.context_processor(lambda: {"account": sessions.account(), "version": None})
    return made


def account() -> Account:
    return sessions.account() or abort(403)


@contextmanager
def writing() -> Iterator[Connection]:
    """A transaction with the writers' lock, under the account's name. It closes an open `context.connection()`."""
    with ownership.acting_as(account()), context.archive_transaction() as connection:
        yield connection
    g.may_be_stored = True


def _admit() -> ResponseReturnValue | None:
    if sessions.account() is None and (asking := signing_in.on_the_way()):
        return asking
    if not account().is_digitiser:
        abort(403, DeskRefusals.FOR_DIGITISERS())
    if any("\0" in text for _, texts in request.form.lists() for text in texts):
        abort(400, DeskRefusals.NUL())
    return None
