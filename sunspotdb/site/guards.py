"""What holds for every request and every response."""

from flask import Flask, Response, abort, request

# Plotly sets styles on its elements, and draws a heat map as a data: picture.
_POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
    "frame-ancestors 'none'; form-action 'self'; base-uri 'none'"
)


def attach(app: Flask) -> None:
    app.before_request(_refuse_nul)
    app.before_request(_refuse_forgeries)
    app.after_request(_protect)


def _refuse_nul() -> None:
    """PostgreSQL's text cannot hold one."""
    if any("\0" in text for text in (request.path, *request.args.values())):
        abort(400, "The address holds a NUL character.")


def _refuse_forgeries() -> None:
    """Browsers say whose page made a request. One that says nothing is from no browser, and has no cookie to misuse."""
    if request.method in ("GET", "HEAD") or request.routing_exception:
        return
    if site := request.headers.get("Sec-Fetch-Site"):
        is_own = site in ("same-origin", "none")
    else:
        own_origin = request.host_url.rstrip("/")
        is_own = request.headers.get("Origin", own_origin).lower() == own_origin.lower()
    if not is_own:
        abort(403, "This request came from another site, so nothing was done.")


def _protect(response: Response) -> Response:
    response.headers.setdefault("Content-Security-Policy", _POLICY)
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Referrer-Policy"] = "same-origin"
    return response
