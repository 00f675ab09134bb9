"""Ordinary sequences of commands, in which each step has to know what the earlier ones did."""

import re
from datetime import date

import pytest

from etl.edits.months import grid, saving

WHY = "--reason", "checked"
WITH_IDS = "drawing_id, observer, day::text, groups, spots"
LOG = [f"A,2018-01-{day:02},2,{5 + day}" for day in range(1, 7)]


def load(db, *rows, name="log.csv", options=()):
    return db.load(*rows, name=name, header="observer,date,groups,spots", options=options)


@pytest.mark.parametrize(
    ("move", "moved"),
    [(("--observer", "B"), ("B", "2018-01-01")), (("--day", "2018-01-02"), ("A", "2018-01-02"))],
    ids=["observer", "day"],
)
def test_another_file_finds_the_place_of_a_moved_drawing_free(db, move, moved):
    load(db, "A,2018-01-01,2,6")
    db.ok("correct", 1, *move, *WHY)
    load(db, "A,2018-01-01,5,40", name="other.csv")
    assert db.drawings(WITH_IDS) == [(2, "A", "2018-01-01", 5, 40), (1, *moved, 2, 6)]


def test_a_timed_row_on_the_day_that_a_drawing_left_is_added_at_once(db):
    load(db, "A,2018-05-15,3,6")
    db.ok("correct", 1, "--day", "2018-05-14", *WHY)
    both_days = [(1, "A", "2018-05-14", 3, 6), (2, "A", "2018-05-15", 3, 5)]
    db.load("A,2018-05-15,10:00,,3,5", name="other.csv")
    assert db.drawings(WITH_IDS) == both_days
    assert db.load("A,2018-05-15,10:00,,3,5", name="other.csv")["files"][0]["import_id"] is None
    assert db.drawings(WITH_IDS) == both_days


def test_an_old_file_leaves_alone_what_was_typed_on_the_day_that_its_drawing_left(db):
    load(db, "A,2018-01-01,2,6")
    db.ok("correct", 1, "--day", "2018-01-02", *WHY)
    with db.database.transaction() as connection:  # Only the desk types a month.
        typed = grid.Row(date(2018, 1, 1), typed=grid.Values(groups="5", spots="40"))
        saving.save(connection, grid.find(connection, "A", date(2018, 1, 1)), [typed])
    assert load(db, "A,2018-01-01,2,6")["files"][0]["import_id"] is None
    assert db.drawings(WITH_IDS) == [(2, "A", "2018-01-01", 5, 40), (1, "A", "2018-01-02", 2, 6)]


def test_a_file_mended_in_its_groups_keeps_corrected_spots_and_warns_with_both_values(db):
    load(db, "A,2018-01-01,2,6")
    db.ok("correct", 1, "--spots", 9, *WHY)
    load(db, "A,2018-01-01,3,6", options=["--replace"])
    assert db.drawings(WITH_IDS) == [(1, "A", "2018-01-01", 3, 9)]
    [(warning,)] = db.rows("SELECT message FROM findings WHERE severity = 'warning'")
    assert {"6", "9"} <= set(re.findall(r"\d+", warning))


def test_undoing_a_replacement_gives_back_the_earlier_file_with_its_corrections(db):
    load(db, *LOG)
    db.ok("correct", 2, "--spots", 20, *WHY)
    db.ok("correct", 3, "--spots", 21, *WHY)
    db.ok("withdraw", 4, *WHY)
    before = db.drawings(WITH_IDS)
    report = load(db, *LOG[:2], *LOG[3:5], "A,2018-01-06,3,11", options=["--replace"])
    assert [number for number, *_ in db.drawings(WITH_IDS)] == [1, 2, 5, 6]
    db.ok("undo", report["files"][0]["import_id"])
    assert db.drawings(WITH_IDS) == before


def test_parting_gives_each_observer_their_own_counts(db):
    load(db, "A,2018-01-01,2,6", "B,2018-01-02,1,3")
    db.ok("observers", "merge", "B", "A")
    load(db, "B,2018-01-01,5,40", name="other.csv")
    db.ok("observers", "part", "B")
    assert db.drawings() == [("A", "2018-01-01", 2, 6), ("B", "2018-01-01", 5, 40), ("B", "2018-01-02", 1, 3)]


def test_rereading_keeps_both_drawings_of_two_merged_spellings(db):
    load(db, "A,2018-01-01,2,6", "B,2018-01-01,5,40")
    db.ok("observers", "merge", "B", "A")
    db.ok("reread")
    assert sorted(db.drawings(WITH_IDS)) == [(1, "A", "2018-01-01", 2, 6), (2, "A", "2018-01-01", 5, 40)]
    assert db.rows("SELECT * FROM quarantine") == []
    assert db.rows("SELECT * FROM changes WHERE kind = 'reread'") == []
