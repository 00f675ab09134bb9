"""The network's name, schedule, recipe and citation, and the page that first asks for them."""

from dataclasses import asdict
from datetime import UTC, datetime
from typing import Any

from flask import redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import Connection

from compositor.releases import citing, plans, recipe_fields
from scheduler import schedule_fields
from scheduler.cron import Cron
from store import network as stored_network
from store.accounts import acts
from store.sayings import Phrase
from sunspotdb import languages, network
from sunspotdb.site import context, formats
from sunspotdb.site.desk import editing
from sunspotdb.site.keeper import access, as_shown

blueprint = access.blueprint("settings")


class SettingActs(Phrase):
    NAMED = "Named the network {name!r}."
    CONTACT = "Changed the network's contact."
    ABOUT = "Changed the text of the page About."
    LANGUAGE = "Set the network's language to {language}."
    SHEETS_OPENED = "Opened the sheets to everyone."
    SHEETS_CLOSED = "Closed the sheets to all who are not signed in."
    SCHEDULE = "Set the schedule to {schedule}, in the time zone {zone}."
    OPTION_SET = "Recipe: set “{label}” to {value}."
    OPTION_UNSET = "Recipe: put “{label}” back to its default."
    CITATION = "Changed how releases are cited."


class SettingRefusals(Phrase):
    SET_UP_ALREADY = "The network was set up after you had opened that page. These are its settings."


def first_page(refusal: str | None = None) -> str:
    """What `/keeper` shows while the network has no name."""
    return render_template("keeper/set_up.html", refusal=refusal, typed=request.form, **_form_values())


@blueprint.post("/set-up")
def set_up() -> ResponseReturnValue:
    if stored_network.read(context.connection()).name:
        return page("network", SettingRefusals.SET_UP_ALREADY(), keeps_the_typed=False), 409
    form = request.form
    with editing.attempt() as tried, access.setting() as connection:
        now = stored_network.read(connection)
        changed = as_shown.changes({"contact": now.contact, "language": now.language})
        _change_network(connection, name=form.get("name", ""), **changed)
        _save_schedule(connection)
        if form.get("recipe") in recipe_fields.PROPOSALS:
            as_shown.require_unchanged({"recipe": _proposed_recipe(connection)})
            _change_recipe(connection, recipe_fields.PROPOSALS[form["recipe"]])
    return (first_page(tried.refusal), 400) if tried.refusal else redirect(f"{request.script_root}/keeper", 303)


@blueprint.get("/settings")
def page(refused: str | None = None, refusal: str | None = None, *, keeps_the_typed: bool = True) -> str:
    return render_template(
        "keeper/settings.html",
        refused=refused,
        refusal=refusal,
        typed=request.form if keeps_the_typed else {},
        scales=plans.scales(context.connection()),
        licences=citing.LICENCES,
        **_form_values(),
    )


@blueprint.post("/settings/<any(network, schedule, recipe, citation):part>")
def save(part: str) -> ResponseReturnValue:
    savers = {"network": _save_network, "schedule": _save_schedule, "recipe": _save_recipe, "citation": _save_citation}
    with editing.attempt() as tried, access.setting() as connection:
        savers[part](connection)
    if tried.refusal:
        return page(part, tried.refusal), 400
    return redirect(url_for(".page", saved=part, _anchor=part), 303)


def _form_values() -> dict[str, Any]:
    connection = context.connection()
    now, plan, cited = stored_network.read(connection), plans.current(connection), citing.current(connection)
    cron = Cron(now.schedule, now.time_zone)
    slots = [slot.astimezone(cron.zone) for slot in cron.next_slots(datetime.now(UTC), 3)]
    return {
        "stored": asdict(now)
        | schedule_fields.fields(now.schedule)
        | recipe_fields.fields(plan)
        | _citation_fields(cited),
        "automatic": recipe_fields.automatic(plan),
        "proposed": _proposed_recipe(connection),
        "label": recipe_fields.label,
        "values": recipe_fields.values,
        "in_a_field": _in_a_field,
        "weekdays": schedule_fields.weekdays(),
        "language_names": {code: languages.own_name(code) for code in languages.codes()},
        "time_zones": network.time_zones(),
        "last_day": schedule_fields.LAST_DAY,
        "cron": cron,
        "slots": [f"{formats.in_digits(slot.date())} {slot:%H:%M}" for slot in slots],
    }


def _in_a_field(name: str, stored: str) -> str:
    """An option of the recipe as the page's language writes it: 0,5 in Czech for 0.5."""
    return languages.current().number(stored) if name in recipe_fields.DECIMALS else stored


def _citation_fields(cited: citing.Citation) -> dict[str, str]:
    return {
        "publisher": "" if cited.publisher == citing.UNNAMED_PUBLISHER else cited.publisher,
        "creators": "\n".join(cited.creators),
        "cited_contact": cited.contact or "",
        "licence": cited.licence or "",
        "doi": cited.doi or "",
    }


def _save_network(connection: Connection) -> None:
    now = stored_network.read(connection)
    stored = {
        "name": now.name,
        "contact": now.contact,
        "about": now.about,
        "sheets": now.sheets,
        "language": now.language,
    }
    _change_network(connection, **as_shown.changes(stored))


def _save_schedule(connection: Connection) -> None:
    now = stored_network.read(connection)
    stored = schedule_fields.fields(now.schedule) | {"time_zone": now.time_zone}
    wanted = stored | as_shown.changes(stored)
    _change_network(connection, schedule=schedule_fields.expression(wanted), time_zone=wanted["time_zone"])


def _save_recipe(connection: Connection) -> None:
    stored = recipe_fields.fields(plans.current(connection))
    _change_recipe(connection, as_shown.changes(stored, recipe_fields.as_stored))


def _proposed_recipe(connection: Connection) -> str:
    return "keep" if plans.is_set(connection) else "joint"


def _save_citation(connection: Connection) -> None:
    before = citing.current(connection)
    changed = as_shown.changes(_citation_fields(before))
    after = citing.change(
        connection,
        publisher=changed.get("publisher"),
        creators=changed["creators"].splitlines() if "creators" in changed else None,
        contact=changed.get("cited_contact"),
        licence=changed.get("licence"),
        doi=changed.get("doi"),
    )
    if after != before:
        acts.record(connection, SettingActs.CITATION())


def _change_network(connection: Connection, **typed: str | None) -> None:
    before = stored_network.read(connection)
    after = network.change(connection, **typed)
    if after.name != before.name:
        acts.record(connection, SettingActs.NAMED(name=after.name))
    if after.contact != before.contact:
        acts.record(connection, SettingActs.CONTACT())
    if after.about != before.about:
        acts.record(connection, SettingActs.ABOUT())
    if after.language != before.language:
        acts.record(connection, SettingActs.LANGUAGE(language=languages.own_name(after.language)))
    if after.sheets != before.sheets:
        is_open = after.sheets == stored_network.EVERYONE
        acts.record(connection, SettingActs.SHEETS_OPENED() if is_open else SettingActs.SHEETS_CLOSED())
    if (after.schedule, after.time_zone) != (before.schedule, before.time_zone):
        acts.record(
            connection, SettingActs.SCHEDULE(schedule=schedule_fields.in_words(after.schedule), zone=after.time_zone)
        )


def _change_recipe(connection: Connection, changed: dict[str, str]) -> None:
    if not changed:
        return
    before = plans.current(connection)
    after = plans.change(connection, *recipe_fields.options(before, changed))
    for name, value in recipe_fields.fields(after).items():
        if after.asked.get(name) == before.asked.get(name):
            continue
        label = recipe_fields.label(name)
        act = SettingActs.OPTION_SET if value else SettingActs.OPTION_UNSET
        acts.record(connection, act(label=label, value=recipe_fields.values(name, value)))
