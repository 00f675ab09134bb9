"""The stored recipe, a fixed scale, and the ways round a method that cannot work."""

import numpy as np
import pandas as pd
import pytest

from compositor.numerics import scaling
from compositor.numerics.recipe import Recipe
from compositor.releases import catalogue, showing
from tests.support import small_network

WHY = "--reason", "a test"
ANYWAY = "--override", "a test"
QUIET_WEEK = [f"{name},2019-03-0{day},,,0,0" for name in ("Ann", "Ben") for day in range(1, 8)]


def released_as(db, *options):
    result = db.json("release", *options)
    return result["version"], result["created"]


def asked(db, *options):
    shown = db.json("recipe", *options)
    assert db.one("SELECT recipe FROM recipe") == shown["recipe"]
    return shown["asked"]


def scale(db, version):
    with db.database.transaction() as connection:
        return showing.scale(connection, catalogue.by_version(connection, version).run)


def test_the_recipe_changes_option_by_option_and_outlives_a_withdrawal(released):
    db = released
    first = db.json("recipe")["recipe"]
    assert f"--initial {first['initial']} (chosen automatically" in db.ok("recipe").out
    assert asked(db, "--step", 90, "--min-drawings", 2) == {"step": 90, "min_drawings": 2}
    assert asked(db, "--method", "mean") == {"method": "mean", "min_drawings": 2}
    assert "means nothing" in db.refused("recipe", "--window", 100)
    assert "no observer 'Nobody'" in db.refused("recipe", "--exclude", "Nobody")
    assert "no reference series 'silso'" in db.refused("recipe", "--scale-to", "silso")
    assert db.run("recipe", "--unset", "colour").code == 2
    assert asked(db, "--unset", "method", "--unset", "min-drawings") == {}
    assert db.json("recipe")["recipe"] == first
    assert released_as(db) == ("1.0", False)

    db.ok("recipe", "--method", "mean")
    assert released_as(db) == ("2.0", True)
    db.ok("withdraw-release", "2.0", *WHY)
    assert asked(db) == {"method": "mean"}
    assert released_as(db, "--run", db.json("compose", "--method", "backbone")["run_id"], *ANYWAY) == ("3.0", True)
    assert asked(db) == {"method": "backbone"}
    db.ok("withdraw-release", "3.0", *WHY)
    assert asked(db) == {"method": "mean"}
    db.ok("release", "--run", 1)
    assert db.json("recipe")["recipe"] == first
    assert db.rows("SELECT DISTINCT author FROM core.recipe_settings") == [("tester",)]


def test_a_scale_is_taken_from_a_reference_or_the_release_before_and_verifies_when_those_are_gone(db):
    network = small_network(years=3)
    db.ok("recipe", "--method", "joint", "--scale-to", "SILSO")
    db.load_network(network)
    assert "sunspotdb recipe" in db.refused("release")
    db.load_truth(network)
    assert [released_as(db), released_as(db)] == [("1.0", True), ("1.0", False)]
    of_silso = "SELECT sum(sunspot_number) / sum(value) FROM daily JOIN reference_series USING (day)"
    assert db.one(of_silso) == pytest.approx(1)
    assert db.unexplained() < 1e-6
    assert "on the scale of silso" in scale(db, "1.0")

    db.ok("undo", 2, *WHY)
    network.truth.sunspot_number *= 1.02
    db.load_truth(network)
    stale = db.json("compose", "--method", "mean", "--scale-to", "previous")["run_id"]
    assert released_as(db) == ("1.1", True)
    assert db.one(of_silso) == pytest.approx(1)
    assert "2.0% off the scale of the latest release" in db.refused("release", "--run", stale)

    db.ok("recipe", "--method", "mean", "--scale-to", "previous")
    assert [released_as(db), released_as(db)] == [("2.0", True), ("2.0", False)]
    assert db.one(of_silso) == pytest.approx(1)
    db.ok("withdraw-release", "1.1", *WHY)
    assert "on the scale of release 1.1" in scale(db, "2.0")
    db.ok("verify", "1.0")
    db.ok("verify", "2.0")

    flux = db.write("day,value\n1985-01-01,70\n1985-01-02,71\n", "flux.csv")
    db.ok("import", flux, "--series", "f10.7")
    assert "no count of spots. Give --scale-to previous or silso" in db.refused("recipe", "--scale-to", "f10.7")


def test_a_month_weighs_by_our_days_in_it_and_a_quiet_sun_gives_no_factor():
    ours = pd.DataFrame({"day": [*range(31), 40], "groups": 2.0, "sunspot_number": [50.0] * 31 + [200.0]})
    months = pd.DataFrame({"sunspot_number": [100.0, 100.0], "groups": np.nan}, index=[0, 31])
    assert scaling.factor(ours, scaling.Anchor("", months, is_monthly=True)) == pytest.approx(3200 / 1750)
    groups = pd.DataFrame({"sunspot_number": np.nan, "groups": 3.0}, index=range(20))
    assert scaling.factor(ours, scaling.Anchor("", groups)) == pytest.approx(1.5)
    assert scaling.factor(ours, scaling.Anchor("", groups / 10)) is None
    assert Recipe.from_json({"method": "joint"}) == Recipe(method="joint", scale_to=None)


def test_the_joint_method_steps_in_unless_a_person_chose_the_iterative(db):
    db.load(*QUIET_WEEK)
    assert "No window works" in db.refused("compose")
    for choice in (["--method", "iterative"], ["--iterations", 3]):
        db.ok("recipe", *choice)
        assert "No window works" in db.refused("release")
        db.ok("recipe", "--unset", choice[0])
    db.ok("recipe", "--scale-to", "previous")
    assert "the joint method is used" in db.ok("release").out
    assert "the joint method is used" in db.one("SELECT notes FROM releases")
    assert "which later releases keep" in scale(db, "1.0")
    db.load("Ann,2019-03-08,,,1,1", name="more.csv")
    assert "next to no spots, so the scale's factor stays 1." in db.ok("release").out
    assert db.rows("SELECT version, method FROM recipe") == [("1.1", "joint")]
    db.ok("verify", "1.1")


def test_the_joint_method_steps_in_where_the_iterative_would_publish_only_the_spotless_days(db):
    db.load("Ann,2020-03-02,,,2,", "Ann,2020-03-03,,,0,", "Ann,2020-03-06,,,4,", "Bert,2020-03-06,,,4,")
    assert "the joint method is used" in db.ok("release").out
    assert db.one("SELECT groups FROM monthly") == pytest.approx(2, rel=0.05)


def test_a_pinned_observer_who_has_gone_is_chosen_anew_and_a_named_one_is_not(db):
    network = small_network(years=3)
    db.load_network(network)
    trial = network.truth.assign(day=network.truth.day.to_numpy().astype("datetime64[D]"))
    db.load(*(f"Trial,{row.day:%Y-%m-%d},,,{row.groups:.0f},{row.spots:.0f}" for row in trial.itertuples()))
    db.ok("release")
    assert db.one("SELECT recipe ->> 'initial' FROM recipe") == "Trial"
    db.ok("recipe", "--initial", "trial")
    db.ok("undo", 2, *WHY)
    assert "sunspotdb recipe" in db.refused("release")
    db.ok("release", "--run", 1)
    assert "was chosen anew" in db.ok("release", *ANYWAY).out
    assert db.one("SELECT recipe ->> 'initial' FROM recipe").startswith("Simulated")


def test_the_joint_method_steps_in_after_iterative_releases(released):
    db = released
    db.ok("recipe", "--scale-to", "previous")
    db.ok("release")
    db.load(*(f"{name},2019-03-0{day},,,0,0" for name in ("Ann", "Ben") for day in range(1, 8)), name="quiet.csv")
    db.ok("recipe", "--from", "2019-01-01")
    assert "the joint method is used" in db.ok("release").out
    db.ok("recipe", "--unset", "from")
    db.ok("release")
    assert db.rows("SELECT version, method FROM recipe") == [("4.0", "joint")]
    assert db.one("SELECT parameters ->> 'scale_anchor' FROM runs ORDER BY run_id DESC LIMIT 1") == "release 2.0"
    db.ok("verify", "4.0")
