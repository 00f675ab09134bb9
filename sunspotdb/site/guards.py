"""What holds for every request and every response."""

from flask import Flask, Response, abort, request

# Plotly sets styles on its elements, and draws a heat map as a data: picture.
_POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
    "frame-ancestors 'none'; form-action 'self'; base-uri 'none'"
)


def attach(app: Flask) -> None:
    app.before_request(_refuse_nul)
    app.after_request(_protect)


def _refuse_nul() -> None:
    """PostgreSQL's text cannot hold one."""
    if any("\0" in text for text in (request.path, *request.args.values())):
        abort(400, "The address holds a NUL character.")


def _protect(response: Response) -> Response:
    response.headers.setdefault("Content-Security-Policy", _POLICY)
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Referrer-Policy"] = "same-origin"
    return response
