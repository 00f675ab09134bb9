"""The keeper's pages about observers: the list, each one's page, and their register."""

from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any

from flask import abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import Connection

from etl.edits.observers import effects, merging, roster
from etl.edits.observers.roster import Observer
from store.accounts import acts
from store.errors import SunspotError
from store.register import entries, erasing, spellings, ties, wording
from sunspotdb.site import context
from sunspotdb.site.desk import access as desk_access
from sunspotdb.site.desk import editing
from sunspotdb.site.keeper import access, as_shown, observer_changes
from sunspotdb.site.keeper.observer_wording import ObserverActs, ObserverRefusals

blueprint = access.blueprint("observers")
_OBSERVER = f"/observers/<{editing.ID}:observer_id>"


@blueprint.get("/observers")
def listing(refusal: str | None = None) -> str:
    sought, everyone = request.args.get("q", "")[:200], roster.observers(context.connection())
    return render_template(
        "keeper/observers/observers.html",
        sought=sought,
        observers=[each for each in everyone if each.matches(sought)],
        pairs=[pair for pair in _likely_the_same(everyone) if any(each.matches(sought) for each in pair)],
        refusal=refusal,
    )


@blueprint.post("/observers")
def enter() -> ResponseReturnValue:
    with editing.attempt() as tried, desk_access.writing() as connection:
        observer_id = merging.enter(connection, request.form.get("name", ""))
        acts.record(connection, ObserverActs.ENTERED(name=_find(connection, observer_id).name))
        return _to_page(observer_id)
    return listing(tried.refusal), 422


@blueprint.get(_OBSERVER)
def page(observer_id: int, refusal: str | None = None) -> str:
    connection = context.connection()
    observer, everyone = _find(connection, observer_id), roster.observers(connection)
    return render_template(
        "keeper/observers/observer.html",
        observer=observer,
        spelling_of=spellings.of_the_same_person(connection, observer_id),
        others=[each for each in everyone if each != observer],
        pairs=[pair for pair in _likely_the_same(everyone) if observer in pair],
        facts=roster.facts(connection, observer),
        descriptions=entries.descriptions(connection, observer_id),
        contacts=entries.contacts(connection, observer_id),
        what_stays=_what_stays(connection),
        longest=entries.LONGEST,
        ties=ties.of_every_account(connection),
        refusal=refusal,
    )


@blueprint.post(f"{_OBSERVER}/description")
def describe(observer_id: int) -> ResponseReturnValue:
    def save(connection: Connection, observer: Observer) -> None:
        entry = _entry_of(observer)
        stored = entries.descriptions(connection, observer_id).get(entry, entries.Description())
        entries.describe(connection, entry, replace(stored, **as_shown.changes(asdict(stored))))
        acts.record(connection, ObserverActs.DESCRIBED(name=observer.name))

    return _change_the_register(observer_id, save)


@blueprint.post(f"{_OBSERVER}/contact")
def set_contact(observer_id: int) -> ResponseReturnValue:
    def save(connection: Connection, observer: Observer) -> None:
        entry = _entry_of(observer)
        stored = entries.contacts(connection, observer_id).get(entry, entries.Contact())
        entries.set_contact(connection, entry, replace(stored, **as_shown.changes(asdict(stored))))
        acts.record(connection, ObserverActs.CONTACT_SET(name=observer.name))

    return _change_the_register(observer_id, save, erases=True)


@blueprint.route(f"{_OBSERVER}/erase", methods=editing.PAGE_AND_FORM)
def erase(observer_id: int) -> ResponseReturnValue:
    def save(connection: Connection, observer: Observer) -> None:
        entries.erase_contacts(connection, observer_id)
        acts.record(connection, ObserverActs.ERASED(name=observer.name))

    if request.method == "POST":
        return _change_the_register(observer_id, save, erases=True)
    connection = context.connection()
    return render_template(
        "keeper/observers/observer_erase.html",
        observer=_find(connection, observer_id),
        contacts=entries.contacts(connection, observer_id),
        what_stays=_what_stays(connection),
    )


@blueprint.post(f"{_OBSERVER}/account")
def tie(observer_id: int) -> ResponseReturnValue:
    def save(connection: Connection, observer: Observer) -> None:
        account = request.form.get("account", "")
        as_shown.require_unchanged({f"tie_{account}": ties.of_every_account(connection).get(account) or ""})
        if "untie" in request.form:
            ties.untie(connection, account)
            acts.record(connection, ObserverActs.UNTIED(account=account))
        else:
            ties.tie(connection, account, observer_id)
            acts.record(connection, ObserverActs.TIED(account=account, name=observer.name))

    return _change_the_register(observer_id, save)


@blueprint.route(f"{_OBSERVER}/<any{tuple(observer_changes.KINDS)}:kind>", methods=editing.PAGE_AND_FORM)
def change(observer_id: int, kind: str) -> ResponseReturnValue:
    """GET shows the effect, and POST makes the change if its effect is still that."""
    if any("\0" in typed for typed in request.args.values()):
        abort(400)
    refusal = None
    if request.method == "POST":
        with editing.attempt() as tried, desk_access.writing() as connection:
            editing.check(tried, needs_a_reason=False)
            asked = observer_changes.KINDS[kind](connection, _find(connection, observer_id), tried.reason)
            effect = effects.make_as_foreseen(connection, *asked, request.form.get("effect", ""))
            acts.record(connection, effect.said)
            return _to_page(observer_id, saved=1)
        refusal = tried.refusal
    with editing.attempt() as trial, desk_access.writing() as connection:
        observer = _find(connection, observer_id)
        effect = effects.foresee(connection, *observer_changes.KINDS[kind](connection, observer, "A preview"))
    if trial.refusal:
        return page(observer_id, trial.refusal), 422
    shown = render_template(
        "keeper/observers/observer_change.html", observer=observer, kind=kind, effect=effect, refusal=refusal
    )
    return shown, 409 if refusal else 200


def _change_the_register(
    observer_id: int, save: Callable[[Connection, Observer], None], *, erases: bool = False
) -> ResponseReturnValue:
    """Run `save` in a transaction. With `erases`, old values are then cleared from the database's log too."""
    with editing.attempt() as tried, access.setting() as connection:
        save(connection, _find(connection, observer_id))
    if tried.refusal:
        return page(observer_id, tried.refusal), 422
    if erases:
        with context.transaction() as connection:
            erasing.clear_the_log(connection)
    return _to_page(observer_id, saved=1)


def _find(connection: Connection, observer_id: int) -> Observer:
    found = roster.observers(connection, spellings.of_the_same_person(connection, observer_id))
    return found[0] if found else abort(404, ObserverRefusals.NO_SUCH_OBSERVER())


def _entry_of(observer: Observer) -> int:
    """The spelling whose entry the form showed."""
    spelling = editing.number_asked("entry")
    if spelling is None or spelling not in observer.spellings.values():
        raise SunspotError(ObserverRefusals.ANOTHERS_ENTRY(name=observer.name))
    return spelling


def _likely_the_same(everyone: list[Observer]) -> list[tuple[Observer, Observer]]:
    """Pairs of observers who may be one person. Names that only an undone import had are left aside."""
    entered = entries.entered(context.connection())
    return roster.likely_the_same(each for each in everyone if each.drawings or entered & {*each.spellings.values()})


def _what_stays(connection: Connection) -> list[str]:
    return wording.what_stays(clears_the_log=erasing.can_clear_the_log(connection))


def _to_page(observer_id: int, **query: Any) -> ResponseReturnValue:
    return redirect(url_for(".page", observer_id=observer_id, **query), 303)
