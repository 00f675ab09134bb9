"""The refusals that hold for every request, and the protective headers of every response."""

from flask import Flask, Response, abort, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import RequestEntityTooLarge

from etl import limits
from sunspotdb.site import errors
from sunspotdb.site.wording import ErrorCauses

SMALL_BODY = 256 * 1024  # Bytes. Room for the longest query, and for the fullest month.
LARGEST_BODY = limits.FILE_BYTES + limits.MEGABYTE  # The largest file, and the form around it.
_MOST_FIELDS = 10_000
_TOO_LARGE = ErrorCauses.FORM_TOO_LARGE(kilobytes=SMALL_BODY // 1024, fields=_MOST_FIELDS)

# Plotly sets styles on its elements, and draws a heat map as a data: picture.
_POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
    "frame-ancestors 'none'; form-action 'self'; base-uri 'none'"
)


def attach(app: Flask) -> None:
    app.config.update(MAX_CONTENT_LENGTH=LARGEST_BODY, MAX_FORM_PARTS=limits.PACKED_FILES)
    app.before_request(_refuse_large_forms)
    app.before_request(_refuse_nul)
    app.before_request(_refuse_forgeries)
    app.after_request(_protect)


def _refuse_large_forms() -> ResponseReturnValue | None:
    """Refuse a large form before it is parsed. Uploads may be large: the desk reads them once it knows the sender."""
    if request.query_string.count(b"&") >= _MOST_FIELDS:
        return errors.page(RequestEntityTooLarge(_TOO_LARGE))
    if request.endpoint == "uploads.send" and request.mimetype == "multipart/form-data":
        return None
    request.max_content_length = SMALL_BODY + 1  # A body of no stated length is read this far.
    request.max_form_parts = _MOST_FIELDS
    size = request.content_length or len(request.get_data())
    if size > SMALL_BODY or request.get_data().count(b"&") >= _MOST_FIELDS:
        return errors.page(RequestEntityTooLarge(_TOO_LARGE))
    return None


def _refuse_nul() -> None:
    """Refuse an address with a NUL character, which PostgreSQL's text cannot hold."""
    if any("\0" in text for text in (request.path, *request.args.values())):
        abort(400, ErrorCauses.NUL())


def _refuse_forgeries() -> None:
    """Refuse a form that another site's page sent. A request that names no origin is from no browser, and passes."""
    if request.method in ("GET", "HEAD") or request.routing_exception:
        return
    if site := request.headers.get("Sec-Fetch-Site"):
        is_own = site in ("same-origin", "none")
    else:
        own_origin = request.host_url.rstrip("/")
        is_own = request.headers.get("Origin", own_origin).lower() == own_origin.lower()
    if not is_own:
        abort(403, ErrorCauses.FORGED())


def _protect(response: Response) -> Response:
    response.headers.setdefault("Content-Security-Policy", _POLICY)
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Referrer-Policy"] = "same-origin"
    return response
