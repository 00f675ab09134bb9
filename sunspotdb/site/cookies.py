"""The one way in which the site sets a cookie."""

from datetime import timedelta

from flask import Response, request

LONGEST_LIFE = timedelta(days=400)  # The most that browsers allow.


def set_on(response: Response, name: str, value: str, lasts: timedelta | int | None) -> None:
    """Scripts cannot read the cookie, and it goes only to this site's path. A `lasts` of 0 deletes it."""
    path = request.script_root or "/"
    response.set_cookie(name, value, lasts, path=path, secure=request.is_secure, httponly=True, samesite="Lax")
