"""Invitations, and signing in and out."""

import re
import secrets
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import timedelta
from typing import cast

from flask import (
    Blueprint,
    Response,
    abort,
    after_this_request,
    current_app,
    redirect,
    render_template,
    request,
    url_for,
)
from flask.typing import ResponseReturnValue
from sqlalchemy import Connection

from store import accounts
from store.register import ties
from sunspotdb.site import context, cookies, language_choice
from sunspotdb.site.accounts import sessions
from sunspotdb.site.accounts.password_tries import COME_BACK_AFTER, Attempts, CrowdedError
from sunspotdb.site.wording import SignInRefusals

blueprint = Blueprint("signing_in", __name__)
blueprint.record_once(lambda state: state.app.config.update(ATTEMPTS=Attempts()))
_OWN_PATH = re.compile(r"/(?![/\\])[!-~]*")
_ON_THE_WAY = "sign-in-"  # A prefix that keeps the name and password apart from a desk form's own fields.
_DEVICE, _TICKET = "sunspotdb_device", "sunspotdb_ticket"  # Cookies.
_CROWDED = SignInRefusals.CROWDED(seconds=COME_BACK_AFTER)
_RETRY = {"Retry-After": str(COME_BACK_AFTER)}
_NO_INVITATION = SignInRefusals.NO_INVITATION()


@blueprint.route("/sign-in", methods=["GET", "POST"])
def sign_in() -> ResponseReturnValue:
    if request.method != "POST":
        return _form()
    return _try_the_password() or _onward()


@blueprint.post("/sign-out")
def sign_out() -> ResponseReturnValue:
    sessions.end()
    return redirect(url_for("front.page"), 303)


@blueprint.route("/invitation/<token>", methods=["GET", "POST"])
def invitation(token: str) -> ResponseReturnValue:
    account = accounts.invited(context.connection(), token) or abort(404, _NO_INVITATION)
    page = {"invited": account, "shortest": accounts.SHORTEST_PASSWORD}
    if request.method != "POST":
        return render_template("accounts/invitation.html", problem=None, **page)
    try:
        with _hashing(is_known=True) as connection:  # A token cannot be guessed, so it stands in no queue.
            session = accounts.accept(connection, token, request.form.get("password", ""))
    except accounts.PasswordError as error:
        return render_template("accounts/invitation.html", problem=error.said, **page), 400
    except CrowdedError:
        return render_template("accounts/invitation.html", problem=_CROWDED, **page), 429, _RETRY
    begin(session or abort(404, _NO_INVITATION), account.name)
    return _onward()


def on_the_way() -> ResponseReturnValue | None:
    """Ask a stranger at the desk to sign in, keeping what they typed. Returns None once the password was right."""
    if request.method != "POST":
        return redirect(url_for("signing_in.sign_in", next=language_choice.without_language(request.full_path)))
    if request.mimetype != "application/x-www-form-urlencoded":  # Files cannot be kept, and are not read.
        abort(403, SignInRefusals.NOT_SENT())
    if _ON_THE_WAY + "password" in request.form:
        return _try_the_password(_ON_THE_WAY)
    return _form(SignInRefusals.NOT_SAVED(), _ON_THE_WAY), 403


@contextmanager
def trying_own_password(account: accounts.Account) -> Iterator[Connection]:
    """A transaction that may check the password of someone who is signed in. Failed tries are limited, as at sign-in."""
    mark = _device_mark(account.name)
    try:
        if not _attempts().admit_known(mark):
            _wait_in_the_queue()
        with _hashing(is_known=True) as connection:
            yield connection
    except CrowdedError:
        abort(429, _CROWDED)


def _try_the_password(prefix: str = "") -> ResponseReturnValue | None:
    """Sign the visitor in and return None, or return the page that says why they were not signed in."""
    name = request.form.get(prefix + "name", "")[: 2 * accounts.LONGEST_NAME]
    mark = _mark_of_this_browser(name)
    is_known = bool(mark) and _attempts().admit_known(mark)
    try:
        if not is_known:
            _wait_in_the_queue()
        with _hashing(is_known=is_known) as connection:
            session = accounts.sign_in(connection, name, request.form.get(prefix + "password", ""))
    except CrowdedError as crowded:
        _set_cookie(_TICKET, crowded.ticket)
        return _form(_CROWDED, prefix), 429, _RETRY
    if session is None:
        return _form(SignInRefusals.WRONG(), prefix), 403
    _attempts().forgive(mark, is_known=is_known)
    begin(session, name)
    return None


@contextmanager
def _hashing(*, is_known: bool) -> Iterator[Connection]:
    """A transaction in which one password may be hashed."""
    with ExitStack() as held:
        with context.stepping_aside():
            held.enter_context(_attempts().hashing(is_known=is_known))
        yield held.enter_context(context.transaction())


def _wait_in_the_queue() -> None:
    with context.stepping_aside():
        _attempts().await_turn(request.remote_addr or "", request.cookies.get(_TICKET, ""))


def _mark_of_this_browser(name: str) -> str:
    """The cookie that shows that the account has signed in from this browser, or else "".

    Tries are counted by this mark and not by the name, which can be spelled in many ways.
    """
    mark = request.cookies.get(_DEVICE, "")
    return mark if mark and secrets.compare_digest(mark.encode(), _device_mark(name).encode()) else ""


def _device_mark(name: str) -> str:
    with context.glance() as connection:
        return accounts.device_mark(connection, name)


def begin(session: str, name: str) -> None:
    sessions.begin(session)
    _set_cookie(_DEVICE, _device_mark(name), cookies.LONGEST_LIFE)


def _set_cookie(name: str, value: str, lasts: timedelta | None = None) -> None:
    @after_this_request
    def add(response: Response) -> Response:
        cookies.set_on(response, name, value, lasts)
        return response


def _form(problem: str | None = None, prefix: str = "") -> str:
    typed = request.form.items(multi=True) if prefix else ()
    kept = [(name, value) for name, value in typed if not name.startswith(prefix)]
    return render_template("accounts/sign_in.html", problem=problem, prefix=prefix, kept=kept)


def _onward() -> ResponseReturnValue:
    """Lead a visitor who has just signed in to the page that they asked for, or else to their role's first page."""
    account, wanted = sessions.account(), request.args.get("next", "")
    if _OWN_PATH.fullmatch(wanted) and account and _may_open(account, wanted):
        return redirect(request.script_root + wanted, 303)
    if account and account.is_keeper:
        return redirect(f"{request.script_root}/keeper", 303)
    if account and account.is_digitiser and ties.observer_of(context.connection(), account.account_id):
        return redirect(f"{request.script_root}/desk/month", 303)
    return redirect(url_for("desk.home" if account and account.is_digitiser else "querying.sql"), 303)


def _may_open(account: accounts.Account, path: str) -> bool:
    if path.startswith("/keeper"):
        return account.is_keeper
    return account.is_digitiser or not path.startswith("/desk")


def _attempts() -> Attempts:
    return cast(Attempts, current_app.config["ATTEMPTS"])
