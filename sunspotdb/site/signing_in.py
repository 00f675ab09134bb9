"""Invitations, and signing in and out."""

import re
from typing import cast

from flask import Blueprint, abort, current_app, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import TooManyRequests

from store import accounts, names
from sunspotdb.site import context, sessions
from sunspotdb.site.attempts import Attempts

blueprint = Blueprint("signing_in", __name__)
blueprint.record_once(lambda state: state.app.config.update(ATTEMPTS=Attempts()))
_OWN_PATH = re.compile(r"/(?![/\\])[!-~]*")
_ON_THE_WAY = "sign-in-"  # Keeps the name and password apart from the fields of the form that they come with.
_SMALL_FORM = 100_000  # Bytes.
_NO_INVITATION = "This invitation was used already, or is over a week old. Sign in, or ask the keeper for a new one."


@blueprint.before_request
def _take_only_small_forms() -> None:
    request.max_content_length = _SMALL_FORM


@blueprint.route("/sign-in", methods=["GET", "POST"])
def sign_in() -> ResponseReturnValue:
    if request.method != "POST":
        return _form()
    return _try_the_password() or _onward()


@blueprint.post("/sign-out")
def sign_out() -> ResponseReturnValue:
    sessions.end()
    return redirect(url_for("releases.front"), 303)


@blueprint.route("/invitation/<token>", methods=["GET", "POST"])
def invitation(token: str) -> ResponseReturnValue:
    account = accounts.invited(context.connection(), token) or abort(404, _NO_INVITATION)
    page = {"invited": account, "shortest": accounts.SHORTEST_PASSWORD}
    if request.method != "POST":
        return render_template("invitation.html", problem=None, **page)
    try:
        with _attempts().one(token, request.remote_addr or ""), context.database().transaction() as connection:
            session = accounts.accept(connection, token, request.form.get("password", ""))
    except accounts.PasswordError as error:
        return render_template("invitation.html", problem=str(error), **page), 400
    sessions.begin(session or abort(404, _NO_INVITATION))
    _attempts().forgive(token)
    _attempts().forgive(names.key(account.name))
    return _onward()


def on_the_way() -> ResponseReturnValue | None:
    """Ask a stranger to sign in, and keep what they typed. None once the request has brought the right password."""
    if request.method != "POST":
        return redirect(url_for("signing_in.sign_in", next=request.full_path.removesuffix("?")))
    if request.mimetype != "application/x-www-form-urlencoded":  # Files cannot be kept, and are not read.
        abort(403, "You are not signed in, so nothing was sent. Open the desk, sign in, and send it again.")
    if _ON_THE_WAY + "password" in request.form:
        return _try_the_password(_ON_THE_WAY)
    return _form("You are not signed in, so nothing is saved yet. Sign in, and it will be.", _ON_THE_WAY), 403


def _try_the_password(prefix: str = "") -> ResponseReturnValue | None:
    """Signs in, or returns the page that says why not."""
    name = request.form.get(prefix + "name", "")[: 2 * accounts.LONGEST_NAME]
    try:
        with (
            _attempts().one(names.key(name), request.remote_addr or ""),
            context.database().transaction() as connection,
        ):
            session = accounts.sign_in(connection, name, request.form.get(prefix + "password", ""))
    except TooManyRequests as refusal:
        return _form(refusal.description, prefix), 429, refusal.get_headers()
    if session is None:
        return _form("That name and password do not fit together.", prefix), 403
    _attempts().forgive(names.key(name))
    sessions.begin(session)
    return None


def _form(problem: str | None = None, prefix: str = "") -> str:
    typed = request.form.items(multi=True) if prefix else ()
    kept = [(name, value) for name, value in typed if not name.startswith(prefix)]
    return render_template("sign_in.html", problem=problem, prefix=prefix, kept=kept)


def _onward() -> ResponseReturnValue:
    account, wanted = sessions.account(), request.args.get("next", "")
    if _OWN_PATH.fullmatch(wanted) and account and (account.is_digitiser or not wanted.startswith("/desk")):
        return redirect(request.script_root + wanted, 303)
    return redirect(url_for("desk.home" if account and account.is_digitiser else "querying.sql"), 303)


def _attempts() -> Attempts:
    return cast(Attempts, current_app.config["ATTEMPTS"])
