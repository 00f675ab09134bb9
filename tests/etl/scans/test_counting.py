"""Counts that are typed from a sheet."""

import pytest

from etl.scans import counting, records
from etl.scans.counting import CellsRefusedError, Typed, UnconfirmedError
from tests.etl import blank_sheets

TYPED = Typed("2013-09-24", "07:45", "3", "2", "9")
SCAN = "SELECT day::text, left(time::text, 5), drawing_id FROM scans"
COUNTS = "day::text, left(time::text, 5), quality, groups, spots"


def an_undated_scan(db):
    with db.database.transaction() as connection:
        blank_sheets.add(connection, "sheet.jpg", "Ann")


@pytest.fixture
def db(prepared):
    return prepared(an_undated_scan)


def save(db, typed, confirmed=False, **more):
    with db.database.transaction() as connection:
        return counting.save(connection, 1, typed, confirmed, **more)


def test_typing_makes_the_drawing_and_dates_the_scan_until_it_is_undone(db):
    made = save(db, Typed(" 24.9.2013", "745", "3", "2", "9"))
    assert db.drawings(COUNTS) == [("2013-09-24", "07:45", 3, 2, 9)]
    assert db.rows(SCAN) == [("2013-09-24", "07:45", made.drawing_id)]
    assert save(db, TYPED).change_id is None

    corrected = save(db, TYPED._replace(day="2013-09-25", time="", spots="11"))
    assert db.drawings(COUNTS) == [("2013-09-25", None, 3, 2, 11)]
    assert db.rows(SCAN) == [("2013-09-25", None, made.drawing_id)]
    db.ok("undo", corrected.change_id)
    assert db.drawings(COUNTS) == [("2013-09-24", "07:45", 3, 2, 9)]
    db.ok("undo", made.change_id)
    assert (db.drawings(), db.rows(SCAN)) == ([], [(None, None, None)])


def test_each_faulty_cell_is_told_and_nothing_is_stored(db):
    faults = [
        (Typed("", "25:00", "9", "x", "3"), {"day", "time", "quality", "groups"}),
        (Typed("2013-02-30", groups="3", spots="2"), {"day", "spots"}),
        (Typed("2999-01-01", groups="0"), {"day"}),
        (Typed("3/4/2013", groups="0"), {"day"}),
        (Typed("2013-09-24"), {"groups"}),
        (Typed("2013-09-24", spots="4"), {"groups"}),
    ]
    with db.database.transaction() as connection:
        for typed, cells in faults:
            with pytest.raises(CellsRefusedError) as refusal:
                counting.save(connection, 1, typed)
            assert refusal.value.problems.keys() == cells, typed
    assert db.one("SELECT count(*) FROM changes") == 1


def test_a_drawing_that_is_there_is_overwritten_only_if_confirmed(db):
    db.load("Ann,2013-09-24,,4,2,6")
    with pytest.raises(UnconfirmedError, match="has drawing 1 on 2013-09-24 already"):
        save(db, TYPED)
    assert db.rows(SCAN) == [(None, None, None)]

    tied = save(db, Typed("2013-09-24", groups="2", spots="6"))
    assert (db.drawings(COUNTS), db.rows(SCAN)) == ([("2013-09-24", None, 4, 2, 6)], [("2013-09-24", None, 1)])
    db.ok("undo", tied.change_id)
    save(db, TYPED, confirmed=True)
    assert db.drawings(COUNTS) == [("2013-09-24", "07:45", 3, 2, 9)]


def test_counts_that_came_while_the_sheet_was_open_are_asked_about(db):
    with db.database.transaction() as connection:
        shown = counting.stored_cells(connection, records.get(connection, 1))
    save(db, TYPED, was=shown)
    assert save(db, TYPED, was=shown).change_id is None
    with pytest.raises(UnconfirmedError, match="meanwhile"):
        save(db, TYPED._replace(spots="12"), was=shown)


def test_a_likely_slip_is_asked_about_once(db):
    db.load(*(f"{observer},2013-09-{day},,,2,9" for observer in ("Ann", "B", "C", "D") for day in (21, 22, 23, 25, 26)))
    db.load(*(f"{observer},2013-09-24,,,2,9" for observer in "BCD"), name="others.csv")
    slip = TYPED._replace(groups="22", spots="290")
    with pytest.raises(UnconfirmedError):
        save(db, slip)
    assert db.rows(SCAN) == [(None, None, None)]
    save(db, slip, confirmed=True)
    assert (db.one("SELECT max(groups) FROM drawings"), db.rows("TABLE doubts")) == (22, [])
