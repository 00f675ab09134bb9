"""What a request works with: the site's options, its database, and one read-only view of that."""

from contextlib import ExitStack, suppress
from dataclasses import dataclass
from typing import cast

from flask import Flask, current_app, g
from sqlalchemy import Connection

from store.database import Database
from store.errors import SunspotError
from sunspotdb.site.addresses import PublicUrl


@dataclass(frozen=True)
class Options:
    public_sql: bool = False
    url: PublicUrl | None = None
    behind_proxy: bool = False
    """Whether to believe the X-Forwarded headers."""
    any_host: bool = False
    """Whether, without a `url`, to answer to other names than those of loopback."""


def attach(app: Flask, database: Database, options: Options) -> None:
    app.config.update(DATABASE=database, OPTIONS=options)
    app.teardown_request(_close)


def database() -> Database:
    return cast(Database, current_app.config["DATABASE"])


def options() -> Options:
    return cast(Options, current_app.config["OPTIONS"])


def connection() -> Connection:
    """Opened when first asked for, and closed with the request. All its queries see one state of the archive."""
    if "connection" not in g:
        g.closing = ExitStack()
        opened = g.closing.enter_context(database().transaction())
        opened.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        g.connection = opened
    return cast(Connection, g.connection)


def _close(_error: BaseException | None) -> None:
    if "closing" in g:
        with suppress(SunspotError):  # Nothing was written, so a connection that broke loses nothing.
            g.pop("closing").close()
        g.pop("connection", None)
