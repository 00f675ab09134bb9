"""Every failure as a page that says what to do, and nothing of the server."""

import logging

import psycopg
from flask import Flask, current_app, g, request
from flask.typing import ResponseReturnValue
from sqlalchemy.exc import DBAPIError
from werkzeug.exceptions import HTTPException, InternalServerError, ServiceUnavailable, default_exceptions

from store.errors import SunspotError
from sunspotdb import languages
from sunspotdb.site import context, language_choice
from sunspotdb.site.context import TooSlowError
from sunspotdb.site.serving.seats import BusyError
from sunspotdb.site.wording import ErrorCauses, ErrorTitles

_RETRY_AFTER = 30  # Seconds.
_TITLES = {
    400: ErrorTitles.BAD_REQUEST,
    403: ErrorTitles.FORBIDDEN,
    404: ErrorTitles.NOT_FOUND,
    405: ErrorTitles.WRONG_METHOD,
    409: ErrorTitles.CONFLICT,
    410: ErrorTitles.GONE,
    413: ErrorTitles.TOO_LARGE,
    429: ErrorTitles.TOO_MANY,
    500: ErrorTitles.FAILED,
    503: ErrorTitles.UNAVAILABLE,
}
# For an error that was raised without a description.
_CAUSES = {
    403: ErrorCauses.FORBIDDEN,
    404: ErrorCauses.NOT_FOUND,
    405: ErrorCauses.WRONG_METHOD,
    413: ErrorCauses.TOO_LARGE,
    500: ErrorCauses.FAILED,
    503: ErrorCauses.UNREACHABLE,
}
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
    """The HTTP error for a failure that no route expected. Its words may name a path, so only the log has them."""
    delay = context.as_delay(error) or error
    if isinstance(delay, BusyError):
        return _Delayed(ErrorTitles.BUSY(), ErrorCauses.BUSY())
    if isinstance(delay, TooSlowError):
        _log.warning("A request for %s was stopped: it took too long, or its sender had gone.", request.endpoint)
        return _Delayed(ErrorTitles.TOO_SLOW(), ErrorCauses.TOO_SLOW())
    cause = error.orig if isinstance(error, DBAPIError) else error
    if isinstance(cause, SunspotError | psycopg.OperationalError):
        _log.error("%s", cause)
        return ServiceUnavailable(retry_after=_RETRY_AFTER)
    _log.error("A request failed", exc_info=error)
    return InternalServerError()


def page(error: HTTPException) -> ResponseReturnValue:
    """The page of an error. It is made without the blueprints' context processors, which would ask the database."""
    code = error.code or 500
    with languages.speaking(language_choice.chosen()):  # Even if data was asked for.
        html = current_app.jinja_env.get_template("error.html").render(
            title=error.title if isinstance(error, _Delayed) else _TITLES.get(code, ErrorTitles.OTHER)(),
            description=_cause(code, error.description),
            is_a_delayed_change=isinstance(error, _Delayed) and request.method == "POST" and context.is_for_the_desk(),
            may_be_stored=g.get("may_be_stored", False),
            kept=_kept_fields,
        )
    return html, code, error.get_headers()


def _cause(code: int, description: str | None) -> str:
    """The sentence that explains an error. Werkzeug's default description is English, so ours replaces it."""
    if description and description != default_exceptions.get(code, HTTPException).description:
        return description
    return _CAUSES.get(code, ErrorCauses.UNREADABLE)()


def _kept_fields() -> list[tuple[str, str]] | None:
    """The fields to send again, without passwords. None if the form had files, which a page cannot hold."""
    if request.mimetype == "multipart/form-data":
        return None
    return [(name, value) for name, value in request.form.items(multi=True) if not name.endswith("password")]
