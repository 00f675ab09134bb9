"""Holds for the scale and for lost days: their causes, their advice, and what a person may ask for."""

import re
import shlex
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from compositor import methods
from compositor.numerics.notices import NoticeKind
from compositor.releases import versions
from compositor.releases.checks.scale_shifts import Shift
from scheduler.messages import outbox
from tests.support import small_network

WHY = "--reason", "a private matter"
NETWORK = small_network(years=2, size=3)
LARGEST = NETWORK.drawings.observers[NETWORK.drawings.largest_observers()[0]]


def _release_plain_means(client):
    client.load_network(NETWORK)
    client.ok("recipe", "--method", "mean")
    client.ok("release")


@pytest.fixture
def db(prepared):
    return prepared(_release_plain_means)


@pytest.fixture
def next_slot(db, monkeypatch):
    """Add a day, and release with a method whose values have wandered by these factors, as the iterative one's do."""
    combine, days_added = methods.combine, iter(pd.date_range("1987-02-01", periods=20))

    def release(factor=1.0):
        def wandered(*arguments):
            composite = combine(*arguments)
            by = np.resize(factor, len(composite.series))
            scaled = composite.series[["groups", "spots", "sunspot_number"]].mul(by, axis=0)
            return replace(composite, series=composite.series.assign(**scaled))

        monkeypatch.setattr(methods, "combine", wandered)
        day = next(days_added).date()
        db.load(f"{LARGEST},{day},,,5,50", name=f"{day}.csv")
        return slot(db)

    return release


def slot(db):
    with db.database.transaction() as connection:
        return versions.release(connection, unattended=True)


def kinds(faults):
    return [fault.kind for fault in faults]


def follow(db, message):
    db.ok(*shlex.split(re.search(r"`sunspotdb (recipe .*?)`", message)[1]))


def double_a_year(db):
    drawings = NETWORK.drawings[NETWORK.drawings.year == 1986]
    db.load_network(replace(NETWORK, drawings=replace(drawings, spots=2 * drawings.spots)), "doubled.csv")


def test_small_steps_are_held_once_they_add_up_and_the_advice_ends_the_hold(db, next_slot):
    assert next_slot(0.97).created
    held = next_slot(0.94)
    assert "drifted by -6.0% since release 1.0" in str(held)
    db.ok("release", "--run", held.run_id, "--override", "accepted")
    assert next_slot(0.91).created
    held = next_slot(0.88)
    assert "drifted by -6.4% since release 1.2" in str(held)
    follow(db, str(held))
    assert [slot(db).version, next_slot(0.7).version] == ["2.0", "2.1"]


def test_a_jump_names_drawings_only_if_they_are_its_cause(db, next_slot):
    told = str(next_slot(1.06))
    assert "+6.0%" in told
    assert "correct" not in told
    follow(db, told)
    assert slot(db).created
    double_a_year(db)  # The fixed scale keeps the sum, and would sink the other year.
    assert re.search(r"move the scale by \+.*1986-\d\d-\d\d; doubled.csv.*`sunspotdb undo 3`", str(slot(db)))


@pytest.mark.parametrize(
    ("groups", "factor", "is_held"), [(9, 3, False), (25, 1.15, False), (25, 1.3, True), (900, 1.06, True)]
)
def test_few_spots_show_only_a_large_shift(groups, factor, is_held):
    common = pd.DataFrame({"groups": [groups], "before": [11 * groups], "after": [11 * groups * factor]})
    assert Shift.of(common).exceeds(0.05) == is_held


def test_a_drift_is_seen_though_the_first_release_had_next_to_no_spots(db, next_slot):
    db.ok("undo", 1)
    db.load("Anna,1984-12-01,,,0,0")
    db.ok("recipe", "--from", "1984-01-01")
    db.ok("release", "--override", "a new start")
    db.load_network(NETWORK)
    assert [slot(db).version, next_slot(1.04).version] == ["2.1", "2.2"]
    assert "drifted by +8.0% since release 2.1" in str(next_slot(1.08))


def test_a_reference_may_revise_its_scale_but_a_wrong_one_is_held(db):
    def with_reference(factor):
        truth = NETWORK.truth
        series = pd.DataFrame({"day": truth.day.to_numpy("datetime64[D]"), "value": factor * truth.sunspot_number})
        db.ok("import", db.write(series.to_csv(index=False)), "--series", "silso", "--rewrite")
        db.ok("recipe", "--scale-to", "silso")
        return slot(db)

    assert [with_reference(2).version, with_reference(2.2).version] == ["2.0", "2.1"]
    assert "It follows the series silso" in str(with_reference(1.3))
    db.ok("recipe", "--method", "backbone", "--min-drawings", 2)  # Neither can move a reference's scale.
    assert "It follows the series silso" in str(slot(db))


def test_days_that_move_by_themselves_are_in_the_notes_and_the_keeper_is_told_once(db, next_slot):
    first, second = next_slot([1.3, 0.7]), next_slot([0.7, 1.3])
    assert (kinds(first.warnings), second.created, second.warnings) == ([NoticeKind.UNSETTLED_DAYS], True, ())
    assert db.one("SELECT count(*) FROM releases WHERE notes LIKE '%days whose drawings did not change%'") == 2
    with db.database.transaction() as connection:
        for _ in range(2):
            outbox.note_events(connection, tuple)
    ((advice,),) = db.rows("SELECT body FROM core.messages WHERE kind = 'advice'")
    assert "`sunspotdb recipe --method joint --scale-to previous`" in advice


@pytest.mark.parametrize(
    ("command", "noted"),
    [
        (["recipe", "--exclude", LARGEST], "Drawings left out: "),
        (["observers", "leave-out", LARGEST, "--from", "1985-06-01", *WHY], f"left out from 1985-06-01: {LARGEST}."),
    ],
    ids=["recipe", "leave-out"],
)
def test_a_change_that_was_asked_for_is_held_only_for_what_comes_along(db, command, noted):
    db.ok(*command)
    double_a_year(db)
    assert kinds(slot(db).held) == [NoticeKind.JUMP_IN_SCALE]
    db.ok("undo", db.one("SELECT max(import_id) FROM imports"))
    lone = "SELECT drawing_id FROM drawings JOIN daily USING (day) WHERE observers = 1 AND observer <> %s LIMIT 6"
    withdrawn = [number for (number,) in db.rows(lone, LARGEST)]
    for number in withdrawn:
        db.ok("withdraw", number, *WHY)
    assert [fault.message[:21] for fault in slot(db).held] == ["6 days of release 1.0"]
    for number in withdrawn:
        db.ok("correct", number, *WHY)
    assert slot(db).created
    notes = db.one("SELECT notes FROM releases WHERE is_latest")
    unused = db.one("SELECT count(*) FROM run_unused JOIN releases USING (run_id) WHERE is_latest")
    assert f"Drawings left out: {unused}," in notes
    assert noted in notes
    assert WHY[1] not in notes


def test_a_scale_that_came_with_a_leave_out_is_no_drift_later_and_an_undo_is_noted(db, next_slot):
    db.ok("observers", "leave-out", LARGEST, "--from", "1986-06-01", "--to", "1986-12-31", *WHY)
    assert kinds(next_slot(1.1).warnings) == [NoticeKind.JUMP_IN_SCALE]
    assert next_slot(1.1).created
    db.ok("undo", 2)
    assert next_slot().created
    notes = db.one("SELECT notes FROM releases WHERE is_latest")
    assert "Drawings taken in: " in notes
    assert "Observer no longer left out from 1986-06-01 to 1986-12-31" in notes
