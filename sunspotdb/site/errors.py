"""Every failure as a page that says what to do, and nothing of the server."""

import logging

import psycopg
from flask import Flask, render_template
from flask.typing import ResponseReturnValue
from sqlalchemy.exc import DBAPIError
from werkzeug.exceptions import HTTPException, InternalServerError, ServiceUnavailable

from store.errors import SunspotError

_RETRY_AFTER = 30  # Seconds.
_log = logging.getLogger(__name__)


def attach(app: Flask) -> None:
    app.register_error_handler(HTTPException, _page)
    for kind in (SunspotError, DBAPIError, psycopg.Error):
        app.register_error_handler(kind, lambda error: _page(as_http(error)))


def as_http(error: Exception) -> HTTPException:
    """Of a failure that no route expected. Its own words can hold a path or an address, so only the log has them."""
    cause = error.orig if isinstance(error, DBAPIError) else error
    if isinstance(cause, SunspotError | psycopg.OperationalError):
        _log.error("%s", cause)
        return ServiceUnavailable("The archive cannot be reached just now. Try again soon.", retry_after=_RETRY_AFTER)
    _log.error("A request failed", exc_info=error)
    return InternalServerError("Something went wrong, and the keeper's log says what.")


def _page(error: HTTPException) -> ResponseReturnValue:
    return render_template("error.html", error=error), error.code or 500, error.get_headers()
