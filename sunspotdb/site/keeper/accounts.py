"""Who can sign in."""

from urllib.parse import urlsplit

from flask import abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from store import accounts
from store.accounts import Account, Role, acts, ownership
from store.errors import SunspotError
from store.sayings import Phrase
from sunspotdb.site import context
from sunspotdb.site.accounts import signing_in
from sunspotdb.site.desk import access as desk_access
from sunspotdb.site.desk import editing
from sunspotdb.site.keeper import access, as_shown
from sunspotdb.site.serving import addresses

blueprint = access.blueprint("accounts")
_ACCOUNT = f"/accounts/<{editing.ID}:account_id>"


class AccountActs(Phrase):
    INVITED = "Invited {name} as a {role}."
    RESET = "Reset the password of {name}."
    OWN_PASSWORD = "Changed their own password."
    REMOVED = "Removed the account {name}."
    ROLE = "Made {name} a {role}."


class RoleNames(Phrase):
    """The names of the roles, in the order in which the form offers them."""

    DIGITISER = "digitiser"
    RESEARCHER = "researcher"
    KEEPER = "keeper"


class AccountPageRefusals(Phrase):
    PASSWORDS_DIFFER = "The two new passwords differ. Type them again."
    NO_ROLE = "Choose a role."
    NO_SUCH_ACCOUNT = "There is no such account. It may have been removed."


@blueprint.get("/accounts")
def listing(refusal: str | None = None) -> str:
    return render_template(
        "keeper/accounts.html",
        accounts=accounts.listing(context.connection()),
        role_names={Role[each.name].value: each() for each in RoleNames},
        shortest=accounts.SHORTEST_PASSWORD,
        refusal=refusal,
    )


@blueprint.post("/accounts")
def invite() -> ResponseReturnValue:
    with editing.attempt() as tried, access.setting() as connection:
        role = _role()
        invited, token = accounts.add(connection, request.form.get("name", ""), role)
        acts.record(connection, AccountActs.INVITED(name=invited.name, role=RoleNames[role.name]()))
    return (listing(tried.refusal), 400) if tried.refusal else _link(invited, token)


@blueprint.post("/password")
def change_password() -> ResponseReturnValue:
    own, form = desk_access.account(), request.form
    with editing.attempt() as tried, ownership.acting_as(own), signing_in.trying_own_password(own) as connection:
        if form.get("new") != form.get("again"):
            raise SunspotError(AccountPageRefusals.PASSWORDS_DIFFER())
        session = accounts.change_password(connection, own, form.get("old", ""), form.get("new", ""))
        acts.record(connection, AccountActs.OWN_PASSWORD())
    if tried.refusal:
        return listing(tried.refusal), 400
    signing_in.begin(session, own.name)
    return redirect(url_for(".listing", saved="password", _anchor="password"), 303)


@blueprint.post(f"{_ACCOUNT}/role")
def change_role(account_id: int) -> ResponseReturnValue:
    subject = _account(account_id)
    with editing.attempt() as tried, access.setting() as connection:
        role = _role()
        if as_shown.changes({"role": subject.role}) and role != subject.role:
            accounts.require_another_keeper(connection, subject)
            accounts.change_role(connection, subject.name, role)
            acts.record(connection, AccountActs.ROLE(name=subject.name, role=RoleNames[role.name]()))
    return (listing(tried.refusal), 409) if tried.refusal else _onward(subject, is_still_keeper=role == Role.KEEPER)


@blueprint.route(f"{_ACCOUNT}/reset", methods=editing.PAGE_AND_FORM)
def reset(account_id: int) -> ResponseReturnValue:
    subject = _account(account_id)
    if request.method != "POST":
        return _effect("reset", subject)
    with editing.attempt() as tried, access.setting() as connection:
        accounts.require_another_keeper(connection, subject)
        _, token = accounts.invite(connection, subject.name, None)
        acts.record(connection, AccountActs.RESET(name=subject.name))
    return (listing(tried.refusal), 409) if tried.refusal else _link(subject, token)


@blueprint.route(f"{_ACCOUNT}/remove", methods=editing.PAGE_AND_FORM)
def remove(account_id: int) -> ResponseReturnValue:
    subject = _account(account_id)
    if request.method != "POST":
        return _effect("remove", subject)
    with editing.attempt() as tried, access.setting() as connection:
        accounts.require_another_keeper(connection, subject)
        accounts.remove(connection, subject.name)
        acts.record(connection, AccountActs.REMOVED(name=subject.name))
    return (listing(tried.refusal), 409) if tried.refusal else _onward(subject, is_still_keeper=False)


def _effect(act: str, subject: Account) -> str:
    """The page that says what resetting or removing an account would do, and asks whether to do it."""
    with editing.attempt() as tried, context.transaction() as connection:
        accounts.require_another_keeper(connection, subject)
    imports = len(ownership.imports_of(context.connection(), subject))
    return render_template("keeper/account_act.html", act=act, subject=subject, imports=imports, refusal=tried.refusal)


def _link(invited: Account, token: str) -> str:
    """Show the invitation's link as the form's answer. A redirect would leave its token in logs and in history."""
    link = url_for("signing_in.invitation", token=token, _external=True)
    is_local = addresses.is_loopback(urlsplit(link).hostname or "")
    return render_template("keeper/invited.html", invited=invited, link=link, is_local=is_local)


def _onward(subject: Account, *, is_still_keeper: bool) -> ResponseReturnValue:
    has_left = subject.account_id == desk_access.account().account_id and not is_still_keeper
    return redirect(url_for("front.page" if has_left else ".listing"), 303)


def _account(account_id: int) -> Account:
    with editing.attempt() as tried:
        found = accounts.numbered(context.connection(), account_id)
    return abort(404, AccountPageRefusals.NO_SUCH_ACCOUNT()) if tried.refusal else found


def _role() -> Role:
    try:
        return Role(request.form.get("role", ""))
    except ValueError:
        raise SunspotError(AccountPageRefusals.NO_ROLE()) from None
