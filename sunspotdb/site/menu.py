"""The menu that heads every page."""

from contextlib import suppress
from typing import NamedTuple

from flask import Flask, g, request
from sqlalchemy.exc import DBAPIError

from store.errors import SunspotError
from sunspotdb.site import context
from sunspotdb.site.accounts import sessions
from sunspotdb.site.wording import MenuEntries

# Each entry's name, its address, and the other first steps of the addresses that belong under it.
_ENTRIES = [
    (MenuEntries.BULLETIN(), "/month", ("year", "day")),
    (MenuEntries.CHARTS(), "/charts", ()),
    (MenuEntries.OBSERVERS(), "/observers", ()),
    (MenuEntries.VERSIONS(), "/releases", ()),
    (MenuEntries.SQL(), "/sql", ()),
    (MenuEntries.ABOUT(), "/about", ()),
    (MenuEntries.DESK(), "/desk/", ("keeper",)),
]


class Entry(NamedTuple):
    name: str
    address: str
    is_current: bool


def attach(app: Flask) -> None:
    app.context_processor(_recognise_the_visitor)
    app.add_template_global(_entries, "menu")


def _recognise_the_visitor() -> dict[str, object]:
    """Look up the account only if there is a cookie, since a page that has asked for it may not be cached."""
    if context.SESSION_COOKIE in request.cookies and not context.options().public_sql:
        with suppress(SunspotError, DBAPIError, context.TooSlowError):
            sessions.account()
    return {}


def _entries() -> list[Entry]:
    """The menu's entries. The database is not asked, so that the page of an error has a menu too."""
    sql_is_open = context.options().public_sql or g.get("account") is not None
    first_step = request.path.split("/")[1]
    return [
        Entry(name, request.script_root + path, first_step in (path.strip("/"), *others))
        for name, path, others in _ENTRIES
        if path != "/sql" or sql_is_open
    ]
