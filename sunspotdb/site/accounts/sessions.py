"""Who the visitor is, by the cookie that signing in gave them."""

from typing import cast

from flask import Flask, Response, g, request

from store import accounts
from store.accounts import Account
from sunspotdb.site import context, cookies
from sunspotdb.site.context import SESSION_COOKIE


def attach(app: Flask) -> None:
    app.after_request(_keep_private)


def account() -> Account | None:
    if "account" not in g:
        g.account = _owner(g.get("new_token") or request.cookies.get(SESSION_COOKIE))
    return cast(Account | None, g.account)


def begin(token: str) -> None:
    g.new_token = token
    g.pop("account", None)


def end() -> None:
    with context.transaction() as connection:
        accounts.sign_out(connection, request.cookies.get(SESSION_COOKIE, ""))
    g.account, g.new_token = None, ""


def _owner(token: str | None) -> Account | None:
    if not token:
        return None
    with context.glance() as connection:
        return accounts.signed_in(connection, token)


def _keep_private(response: Response) -> Response:
    """No cache may keep a page that depends on who asked, unless its route has left that to the asker's own browser."""
    if "new_token" in g:
        cookies.set_on(response, SESSION_COOKIE, g.new_token, accounts.SESSION_LASTS if g.new_token else 0)
    if response.cache_control.private:
        return response
    if "account" in g or context.is_for_the_desk() or request.blueprint == "signing_in":
        response.headers["Cache-Control"] = "no-store"
    return response
