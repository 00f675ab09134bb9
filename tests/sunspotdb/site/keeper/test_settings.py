import re
from dataclasses import fields
from html import unescape

import pytest

from compositor.numerics.recipe import Recipe
from compositor.releases import recipe_fields
from compositor.releases.plans import Plan
from scheduler import schedule_fields

SET_UP = {"name": "Hill <Sun> Watchers", "contact": "ann@example.org", "every": "month", "day": "5", "at": "18:30"}


def as_shown(page):
    """The form of a page that was left untouched."""
    shown = {name: unescape(value) for name, value in re.findall(r'name="was_(\w+)" value="([^"]*)"', page.text)}
    return shown | {f"was_{name}": value for name, value in shown.items()}


def acts(db):
    return db.rows("SELECT author, message FROM desk.acts ORDER BY act_id")


def test_the_first_page_sets_up_all_or_nothing(db, site, signed_in):
    ann = signed_in(db, "Ann", "keeper")
    assert 'value="joint" checked' in ann.get("/keeper").text
    refused = ann.post("/keeper/set-up", data=SET_UP | {"time_zone": "Atlantis", "recipe": "joint"})
    assert refused.status_code == 400 and "no time zone" in refused.text and 'value="ann@example.org"' in refused.text
    assert db.json("network")["name"] == "" and acts(db) == []

    assert ann.post("/keeper/set-up", data=SET_UP | {"time_zone": "prague", "recipe": "joint"}).location == "/keeper"
    network, cited = db.json("network"), db.json("citation")
    assert (network["schedule"], network["time_zone"]) == ("30 18 5 * *", "Europe/Prague")
    assert db.json("recipe")["asked"] == {"method": "joint", "scale_to": "previous"}
    assert (cited["publisher"], cited["contact"], cited["licence"]) == (SET_UP["name"], SET_UP["contact"], None)
    assert ("Ann", "Recipe: set “Method” to joint.") in acts(db)

    db.ok("network", "--name", "Hill <b>Watchers", "--about", "Join us!\n<script>", "--contact", "Ask at the dome")
    assert db.json("citation") == cited | {"publisher": "Hill <b>Watchers", "contact": None}
    visitor = site(db)
    about = visitor.get("/about").text
    assert "Join us!\n&lt;script&gt;" in about and "Ask at the dome" in about
    assert "· Hill &lt;b&gt;Watchers</title>" in about and "Hill &lt;b&gt;Watchers</a>" in visitor.get("/nowhere").text
    assert "cron expression" in db.refused("network", "--cron", "0 0 31 2 *")


def test_a_czech_form_is_read_as_it_is_written_and_recorded_in_english(db, signed_in):
    db.load("Anna,2020-03-01,,,1,5", "Bert,2020-03-01,,,1,6")
    db.ok("recipe", "--slope-spots", 0.05)
    ann = signed_in(db, "Ann", "keeper")
    page = ann.get("/keeper/settings?lang=cs")
    assert 'name="slope_spots" type="text" value="0,05"' in page.text
    form = as_shown(page) | {"slope_spots": "0,05"}

    db.ok("recipe", "--slope-spots", 0.1)  # The open form must not take this back.
    assert ann.post("/keeper/settings/recipe?lang=cs", data=form).status_code == 303 and acts(db) == []
    ann.post("/keeper/settings/recipe?lang=cs", data=form | {"first_day": "2. 3. 2001", "threshold_spots": "0,5"})
    assert db.json("recipe")["asked"] == {"slope_spots": 0.1, "first_day": "2001-03-02", "threshold_spots": 0.5}
    ann.post("/keeper/settings/schedule?lang=cs", data=form | {"at": "6.30"})
    ann.post("/keeper/settings/network?lang=cs", data=form | {"language": "pl"})
    assert [db.json("network")[key] for key in ("schedule", "language")] == ["30 6 * * *", "pl"]

    assert ("Ann", "Recipe: set “Evaluate on days with more spots than” to 0.5.") in acts(db)
    record = ann.get("/keeper/acts?lang=cs").text
    assert "0,5." in record and "Recipe" not in record


def test_only_what_was_changed_in_a_form_is_changed(db, signed_in):
    db.load("Anna,2020-03-01,,,1,5", "Bert,2020-03-01,,,1,6")
    db.ok("recipe", "--window", 300, "--exclude", "Bert", "--as-published")
    db.ok("citation", "--publisher", "The Society", "--licence", "CC0-1.0")
    asked, ann = db.json("recipe")["asked"], signed_in(db, "Ann", "keeper")
    first = ann.get("/keeper").text
    assert 'value="keep" checked' in first and "Without these observers: Bert" in first and "The Society" in first
    ann.post("/keeper/set-up", data=SET_UP | {"time_zone": "UTC", "recipe": "keep"})
    assert db.json("recipe")["asked"] == asked and db.json("citation")["publisher"] == "The Society"

    form, recorded = as_shown(ann.get("/keeper/settings")), acts(db)
    for part in ("network", "recipe", "citation"):
        assert ann.post(f"/keeper/settings/{part}", data=form).status_code == 303
    assert acts(db) == recorded

    db.ok("recipe", "--min-drawings", 2)
    db.ok("citation", "--licence", "CC-BY-4.0")
    ann.post("/keeper/settings/recipe", data=form | {"slope_spots": "-0,05", "window": ""})
    ann.post("/keeper/settings/citation", data=form | {"creators": "Ann\r\nThe Society"})
    kept = {"exclude": ["Bert"], "min_drawings": 2}
    assert db.json("recipe")["asked"] == kept | {"as_published": True, "slope_spots": -0.05}
    assert [db.json("citation")[key] for key in ("creators", "licence")] == [["Ann", "The Society"], "CC-BY-4.0"]

    for wrong, said in [
        ({"step": "0"}, "“Prediction window, in days” cannot be '0'."),
        ({"method": "best"}, "“Method” cannot be 'best'."),
        ({"primary": "Anna"}, "means nothing to the method"),
        ({"first_day": "2021-01-01", "last_day": "2020-01-01"}, "The first day is after the last."),
        ({"observers": "Zoe"}, "There is no observer 'Zoe'.</p>"),
    ]:
        refused = ann.post("/keeper/settings/recipe", data=form | wrong)
        assert refused.status_code == 400 and said in unescape(refused.text)
    ann.post("/keeper/settings/recipe", data=form | {"method": "joint"})
    assert db.json("recipe")["asked"] == kept | {"method": "joint"}


def test_a_page_left_open_takes_back_nothing(db, signed_in):
    db.load("Anna,2020-03-01,,,1,5")
    ann = signed_in(db, "Ann", "keeper")
    ann.post("/keeper/set-up", data=SET_UP | {"time_zone": "UTC", "recipe": "joint"})
    again = ann.post("/keeper/set-up", data=SET_UP | {"name": "Other", "recipe": "paper"})
    assert again.status_code == 409 and 'value="Other"' not in again.text

    form = as_shown(ann.get("/keeper/settings"))
    ann.post("/keeper/settings/schedule", data=form | {"every": "week"})
    ann.post("/keeper/settings/schedule", data=form | {"at": "07:30"})
    assert acts(db)[-1] == ("Ann", "Set the schedule to every Monday at 07:30, in the time zone UTC.")
    refused = ann.post("/keeper/settings/schedule", data=form | {"at": "09:00"})
    assert "Saved meanwhile: 07:30" in refused.text and db.json("network")["schedule"] == "30 7 * * 1"
    ann.post("/keeper/settings/schedule", data=as_shown(refused) | {"at": "09:00"})
    assert acts(db)[-1] == ("Ann", "Set the schedule to every Monday at 09:00, in the time zone UTC.")

    form = as_shown(ann.get("/keeper/observers/1")) | {"entry": 1}
    ann.post("/keeper/observers/1/contact", data=form | {"contact": "anna@example.org"})
    ann.post("/keeper/observers/1/contact", data=form | {"full_name": "Anna A."})
    refused = ann.post("/keeper/observers/1/contact", data=form | {"contact": "other@example.org"})
    assert "Saved meanwhile: anna@example.org" in refused.text
    assert db.rows("SELECT full_name, contact FROM desk.observer_contacts") == [("Anna A.", "anna@example.org")]

    ann.post("/keeper/observers/1/account", data=form | {"account": "Ann"})
    assert ann.post("/keeper/observers/1/account", data=form | {"account": "Ann", "untie": 1}).status_code == 422


def test_the_form_has_every_option_of_a_recipe():
    shown = recipe_fields.fields(Plan(Recipe(), {}))
    assert (
        set(shown)
        == {field.name for field in fields(Recipe)}
        == {each.name.lower() for each in recipe_fields.RecipeLabels}
    )


@pytest.mark.parametrize(
    ("stored", "every"),
    [
        ("0 6 * * *", "day"),
        ("5 0 * * 0", "week"),
        ("30 18 5 * *", "month"),
        ("0 6 31 * *", "cron"),
        ("0 6 5 * 1", "cron"),
    ],
)
def test_a_schedule_comes_back_from_its_form(stored, every):
    form = schedule_fields.fields(stored)
    assert (form["every"], schedule_fields.expression(form)) == (every, stored)
