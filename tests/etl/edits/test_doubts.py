from dataclasses import replace

import pytest

from etl.checks import drawing_rows
from tests.support import HEADER

WHY = "--reason", "looked again"
QUIET = [f"Ann,2020-02-{day:02},,,1,5" for day in (1, 2, 4, 5)]
SLIP = "Ann,2020-02-03,,,1,1500"
DRAWING = "Ann", "2020-02-03"


def doubted(db):
    return [(row["day"], row["spots"]) for row in db.json("doubts")]


@pytest.fixture
def slip(db):
    db.load(*QUIET, name="quiet.csv")
    db.load(SLIP)
    assert doubted(db) == [("2020-02-03", 1500)]
    return db


@pytest.mark.parametrize(
    "command",
    [("correct", *DRAWING, "--spots", 15), ("withdraw", *DRAWING), ("confirm", *DRAWING), ("undo", 2)],
    ids=lambda command: command[0],
)
def test_what_ends_a_doubt(slip, command):
    slip.ok(*command, *WHY)
    assert doubted(slip) == []


def test_a_doubt_outlasts_harmless_revisions_and_a_replaced_file(slip):
    slip.ok("correct", *DRAWING, "--station", "Hill", *WHY)
    slip.load(SLIP, "Ann,2020-02-06,,,1,5", options=["--replace"])
    assert doubted(slip) == [("2020-02-03", 1500)]


def test_a_confirmation_is_in_the_history_and_holds_for_those_counts_only(slip):
    slip.ok("confirm", *DRAWING, *WHY)
    last = slip.json("history", *DRAWING)[-1]
    assert (last["kind"], last["author"], last["reason"]) == ("confirmation", "tester", "looked again")
    assert "not in doubt" in slip.refused("confirm", *DRAWING, *WHY)
    slip.load(f"{SLIP},Hill", header=f"{HEADER},station", name="stations.csv")
    assert doubted(slip) == []
    slip.ok("correct", *DRAWING, "--spots", 1600, *WHY)
    assert doubted(slip) == [("2020-02-03", 1600)]


def test_a_confirmed_drawing_still_goes_with_its_import(slip):
    slip.ok("confirm", *DRAWING, *WHY)
    slip.ok("undo", 2)
    assert len(slip.drawings()) == len(QUIET)


def test_a_typed_slip_is_in_doubt(db):
    db.load(*QUIET, "Ann,2020-02-03,,,1,5")
    assert "sunspotdb confirm 5" in db.ok("correct", *DRAWING, "--spots", 1500, *WHY).err
    assert doubted(db) == [("2020-02-03", 1500)]


def test_a_mended_slip_is_in_doubt(db):
    db.load(*QUIET, "Ann,2020-02-03,,,2,1")
    assert "confirm" in db.ok("mend", db.json("quarantine")[0]["finding_id"], "--spots", 1500, *WHY).err
    assert doubted(db) == [("2020-02-03", 1500)]


def test_a_slip_that_a_reread_brings_is_in_doubt(db, monkeypatch):
    check = drawing_rows.check

    def misread(*arguments):
        checked = check(*arguments)
        return replace(checked, rows=checked.rows.assign(spots=checked.rows.spots.clip(max=5)))

    with monkeypatch.context() as earlier_reader:
        earlier_reader.setattr(drawing_rows, "check", misread)
        db.load(*QUIET, SLIP)
    assert doubted(db) == []
    db.ok("reread")
    assert doubted(db) == [("2020-02-03", 1500)]
