"""What a request works with: the site's options, a seat, one connection at a time, and a limited time."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from typing import cast

import psycopg
from flask import Flask, current_app, g, request
from sqlalchemy import Connection, event
from sqlalchemy.exc import DBAPIError

from store.database import Database
from store.errors import SunspotError
from sunspotdb.site.serving.addresses import PublicUrl
from sunspotdb.site.serving.seats import BusyError, Seats

SESSION_COOKIE = "sunspotdb_session"
# All in seconds. A request's time ends well before the minute that proxies commonly wait for an answer.
_REQUEST_TIME = 45.0
_STATEMENT_TIME = 30.0
_SEAT_PATIENCE = 10.0
_LOCK_PATIENCE = 3.0


class TooSlowError(Exception):
    """The request has had its time, or nobody waits for its answer any more. Its transaction is rolled back."""


@dataclass(frozen=True)
class Options:
    public_sql: bool = False
    url: PublicUrl | None = None
    behind_proxy: bool = False
    """Whether to believe the X-Forwarded headers."""
    any_host: bool = False
    """Whether, without a `url`, to answer to other names than those of loopback."""


def attach(app: Flask, database: Database, options: Options) -> None:
    app.config.update(DATABASE=database, OPTIONS=options, SEATS=Seats(database))
    app.before_request(take_a_seat)
    app.teardown_request(_leave)


def database() -> Database:
    return cast(Database, current_app.config["DATABASE"])


def options() -> Options:
    return cast(Options, current_app.config["OPTIONS"])


def seats() -> Seats:
    return cast(Seats, current_app.config["SEATS"])


def is_for_the_desk() -> bool:
    """Whether the request is for a page of the desk or of the keeper."""
    return request.path.split("/")[1] in ("desk", "keeper")


def connection() -> Connection:
    """The request's connection for reading.

    All its queries see one state of the archive, until the request writes, steps aside or ends.
    """
    if "connection" not in g:
        g.closing = ExitStack()
        opened = g.closing.enter_context(database().transaction(watched=False))
        _limit(opened, first="SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY;")
        g.connection = opened
    return cast(Connection, g.connection)


@contextmanager
def glance() -> Iterator[Connection]:
    """Like `connection()`, but closed after the block unless it was open before."""
    was_open = "connection" in g
    try:
        yield connection()
    finally:
        if not was_open:
            _stop_reading()


@contextmanager
def transaction() -> Iterator[Connection]:
    """A transaction for writing anything but the archive. Within it, `connection()` is this transaction too."""
    _stop_reading()
    with database().transaction(watched=False) as opened, _in_time(opened), reading_on(opened):
        yield opened


@contextmanager
def reading_on(opened: Connection) -> Iterator[None]:
    """Within the block, `connection()` returns `opened`, so that a page can be made without a second connection."""
    _stop_reading()
    g.connection = opened
    try:
        yield
    finally:
        _stop_reading()


@contextmanager
def archive_transaction() -> Iterator[Connection]:
    """A transaction with the writers' lock. A sent form waits a little for the lock; a mere preview does not."""
    patience = _LOCK_PATIENCE if request.method == "POST" else 0
    with stepping_aside(), seats().writing(patience) as opened, _in_time(opened):
        yield opened


@contextmanager
def stepping_aside() -> Iterator[None]:
    """Give up the request's seat and connection for a block that only waits, so that others can work."""
    _stop_reading()
    seat = g.pop("seat")
    seat.release()
    try:
        yield
    finally:
        seat.acquire()
        g.seat = seat


@contextmanager
def _in_time(opened: Connection) -> Iterator[None]:
    """Hold a transaction to the request's time limits.

    Running out of time raises no `SunspotError`, which a form would show as a fault of what was typed.
    """
    _limit(opened)
    try:
        yield
    except (DBAPIError, psycopg.Error) as error:
        raise as_delay(error) or error from None
    _require_time()


def as_delay(error: BaseException) -> BusyError | TooSlowError | None:
    """Our error for a database error that a time limit caused. Any other error gives None."""
    cause = error.orig if isinstance(error, DBAPIError) else error
    if isinstance(cause, psycopg.errors.LockNotAvailable):
        return BusyError()
    return TooSlowError() if isinstance(cause, psycopg.errors.QueryCanceled) else None


def _limit(opened: Connection, first: str = "") -> None:
    opened.exec_driver_sql(
        f"{first} SET LOCAL statement_timeout = '{_STATEMENT_TIME}s'; SET LOCAL lock_timeout = '{_LOCK_PATIENCE}s'"
    )
    event.listen(opened, "before_execute", lambda *_: _require_time())


def _require_time() -> None:
    has_hung_up = request.environ.get("waitress.client_disconnected", lambda: False)
    if time.monotonic() > g.deadline or has_hung_up():
        raise TooSlowError


def take_a_seat() -> None:
    """Wait until the request may work, as `serving/seats.py` allows, and start its clock."""
    g.deadline = time.monotonic() + _REQUEST_TIME
    seat = seats().desk if is_for_the_desk() and SESSION_COOKIE in request.cookies else seats().public
    if not seat.acquire(timeout=_SEAT_PATIENCE):
        raise BusyError
    g.seat = seat


def _leave(_error: BaseException | None) -> None:
    try:
        _stop_reading()
    finally:
        if "seat" in g:
            g.pop("seat").release()


def _stop_reading() -> None:
    g.pop("connection", None)
    if "closing" in g:
        with suppress(SunspotError):  # Nothing was written, so a connection that broke loses nothing.
            g.pop("closing").close()
