"""Every failure as a page that says what to do, and nothing of the server."""

import logging

import psycopg
from flask import Flask, current_app, g, request
from flask.typing import ResponseReturnValue
from sqlalchemy.exc import DBAPIError
from werkzeug.exceptions import HTTPException, InternalServerError, ServiceUnavailable

from store.errors import SunspotError
from sunspotdb.site import context
from sunspotdb.site.context import TooSlowError
from sunspotdb.site.turns import BusyError

_RETRY_AFTER = 30  # Seconds.
_BUSY = "Other work has the archive just now. Try again in a moment."
_TOO_SLOW = "This took too long, and was stopped. If that happens again, tell the network's keeper."
_log = logging.getLogger(__name__)


class _Delayed(ServiceUnavailable):
    """Nothing is wrong with the request, and the same one may succeed later."""

    def __init__(self, title: str, description: str) -> None:
        super().__init__(description, retry_after=_RETRY_AFTER)
        self.title = title


def attach(app: Flask) -> None:
    app.register_error_handler(HTTPException, page)
    for kind in (SunspotError, DBAPIError, psycopg.Error, BusyError, TooSlowError):
        app.register_error_handler(kind, lambda error: page(as_http(error)))


def as_http(error: Exception) -> HTTPException:
    """Of a failure that no route expected. Its own words can hold a path or an address, so only the log has them."""
    delay = context.as_delay(error) or error
    if isinstance(delay, BusyError):
        return _Delayed("The archive is busy", _BUSY)
    if isinstance(delay, TooSlowError):
        _log.warning("A request for %s was stopped: it took too long, or its sender had gone.", request.endpoint)
        return _Delayed("That took too long", _TOO_SLOW)
    cause = error.orig if isinstance(error, DBAPIError) else error
    if isinstance(cause, SunspotError | psycopg.OperationalError):
        _log.error("%s", cause)
        return ServiceUnavailable("The archive cannot be reached just now. Try again soon.", retry_after=_RETRY_AFTER)
    _log.error("A request failed", exc_info=error)
    return InternalServerError("Something went wrong, and the keeper's log says what.")


def page(error: HTTPException) -> ResponseReturnValue:
    """Made without the blueprints' context processors, which would ask the database."""
    html = current_app.jinja_env.get_template("error.html").render(
        title=error.title if isinstance(error, _Delayed) else error.name,
        description=error.description,
        is_a_delayed_change=isinstance(error, _Delayed) and request.method == "POST" and context.is_for_the_desk(),
        may_be_stored=g.get("may_be_stored", False),
        kept=_kept_fields,
    )
    return html, error.code or 500, error.get_headers()


def _kept_fields() -> list[tuple[str, str]] | None:
    """What was typed, but for a password. None for files, which a page cannot hold."""
    if request.mimetype == "multipart/form-data":
        return None
    return [(name, value) for name, value in request.form.items(multi=True) if not name.endswith("password")]
