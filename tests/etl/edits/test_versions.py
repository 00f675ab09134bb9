"""A file that comes again: sorted anew, with other options, under its old name, or in an outdated version."""

import pytest

from etl.importing import Replace
from tests.etl.edits.test_replacing import LOG, WHY, load, said
from tests.etl.samples import usaf_row

WHEN = "day::text, left(time::text, 5), groups, spots"
TOKYO = {"time_zone": "Asia/Tokyo"}


def waiting(db):
    return [number for (number,) in db.rows("SELECT finding_id FROM quarantine ORDER BY line")]


@pytest.mark.parametrize("order", [list, lambda rows: rows[::-1]], ids=["rising", "falling"])
def test_a_last_row_whose_date_was_mended_and_sorted_in_is_still_that_drawing(db, order):
    rows = [row for row in LOG if "01-03" not in row]
    load(db, order([*rows, "A,2018-01-30,10:00,3,3,13"]))
    number = db.one("SELECT drawing_id FROM drawings WHERE day = '2018-01-30'")
    assert load(db, order(LOG), replace=True).replaced == [1]
    assert db.rows("SELECT drawing_id FROM drawings WHERE groups = 3 AND day = '2018-01-03'") == [(number,)]
    assert len(db.drawings()) == 6


def test_a_row_whose_date_and_time_were_both_mended_is_still_that_drawing(db):
    load(db, LOG)
    assert load(db, [*LOG[:5], "A,2018-01-09,11:00,3,6,16"], replace=True).replaced == [1]
    assert db.drawings("drawing_id, day::text")[5:] == [(6, "2018-01-09")]


def test_a_replacement_that_replaces_nothing_says_so(db):
    assert said(load(db, LOG, replace=True), "nothing replaced") == []
    assert said(load(db, LOG, replace=True), "nothing replaced") == []
    [warning] = said(load(db, LOG[:5], replace=True), "nothing replaced")
    assert "`sunspotdb undo 1`" in warning


def test_so_does_that_of_a_series(db):
    load(db, ["2001-01-15,120"], header="day,value\n", series="r")
    assert said(load(db, ["2001-01-05,120"], header="day,value\n", series="r", replace=True), "nothing replaced")


@pytest.mark.parametrize("name", ["log.csv", "elsewhere/renamed.csv"])
def test_the_same_file_in_another_zone_warns_and_is_mended_in_one_step(db, name):
    load(db, LOG)
    db.ok("correct", 2, "--spots", 20, *WHY)
    assert "counts twice" in said(load(db, LOG, name, **TOKYO))[0]
    load(db, LOG, name, replace=True, **TOKYO)
    assert db.drawings("drawing_id, left(time::text, 5), spots") == [
        (day, "01:00", 20 if day == 2 else 10 + day) for day in range(1, 7)
    ]


def test_another_zone_keeps_a_mended_count_and_asks_again_for_a_mended_date(db):
    rows = ["A,2018-01-02,08:00,3,3,1", "A,2018-01-33,08:00,3,3,12", "A,2018-01-05,08:00,3,3,14"]
    load(db, rows)
    few_spots, bad_date = waiting(db)
    db.ok("mend", few_spots, "--spots", 11, *WHY)
    db.ok("mend", bad_date, "--day", "2018-01-03", *WHY)
    load(db, rows, replace=True, **TOKYO)
    assert db.drawings(WHEN) == [("2018-01-01", "23:00", 3, 11), ("2018-01-04", "23:00", 3, 14)]
    db.ok("mend", *waiting(db), "--day", "2018-01-03", *WHY)
    assert ("2018-01-02", "23:00", 3, 12) in db.drawings(WHEN)


def test_a_mended_drawing_does_not_go_in_silence(db):
    load(db, [*LOG, "A,2018-01-33,10:00,3,7,17"])
    db.ok("mend", *waiting(db), "--day", "2018-01-23", *WHY)
    [warning] = said(load(db, [*LOG, "A,2018-01-13,10:00,3,7,17"], replace=True), "correction overruled")
    assert "drawing 7 (observer A and day 2018-01-23" in warning


def test_a_mend_outlives_its_file_while_a_copy_has_the_row(db):
    faulty = "A,2018-01-09,10:00,3,3,1"
    load(db, [faulty])
    db.ok("mend", *waiting(db), "--spots", 10, *WHY)
    db.ok("correct", 1, "--spots", 11, *WHY)
    copy = load(db, [*LOG, faulty], "more.csv").import_id
    db.ok("undo", 1)
    assert (db.drawings("drawing_id, spots")[-1], waiting(db)) == ((1, 11), [])
    db.ok("undo", copy)
    assert db.drawings() == []


def test_an_outdated_version_does_not_replace_the_mended_one_unasked(db):
    newer = [*LOG[:2], "A,2018-01-13,10:00,3,3,13", *LOG[3:]]
    load(db, LOG)
    load(db, newer, replace=Replace.IF_SURE)
    assert "import 2 has since replaced" in load(db, LOG, replace=Replace.IF_SURE).refused
    assert load(db, LOG, replace=True).replaced == [2]


@pytest.mark.parametrize("undone_between", [False, True])
def test_a_report_that_a_person_moved_is_found_by_the_files_that_add_to_it(db, undone_between):
    first, second = [usaf_row(3)], [usaf_row(2, "N30E30")]
    load(db, first, "1.txt", header="")
    db.ok("correct", 1, "--time", "20:15", *WHY)
    load(db, second, "2.txt", header="")
    if undone_between:
        db.ok("undo", 1)
        assert db.drawings("groups, spots") == [(1, 2)]
        load(db, first, "1.txt", header="")
    assert db.drawings("drawing_id, left(time::text, 5), groups, spots") == [(1, "20:15", 2, 5)]


def test_two_timed_rows_beside_a_drawing_without_a_time_warn(db):
    load(db, ["A,2018-01-03,,3,3,12"])
    report = load(db, ["A,2018-01-03,08:00,3,4,16", "A,2018-01-03,14:00,3,4,15"], "timed.csv")
    [warning] = said(report, "may count twice")
    assert warning.startswith("Drawing 1 (3 groups and 12 spots)")


def test_a_day_typed_under_a_merged_spelling_goes_with_that_spelling(db):
    load(db, ["A,2018-01-01,,3,1,1", "B,2018-01-02,,3,1,1"])
    db.ok("observers", "merge", "B", "A")
    db.ok("month", "B", "2018-01", "4=3,20")
    db.ok("observers", "part", "B")
    assert db.drawings()[-1] == ("B", "2018-01-04", 3, 20)


def test_a_series_keeps_the_values_that_a_later_file_repeats(db):
    load(db, ["2001-01-01,10", "2001-01-02,20"], header="day,value\n", series="r")
    load(db, ["2001-01-02,20", "2001-01-03,30"], "later.csv", header="day,value\n", series="r")
    db.ok("undo", 1)
    assert db.rows("SELECT value FROM reference_series ORDER BY day") == [(20,), (30,)]
    db.ok("undo", 2)
    assert db.rows("SELECT FROM reference_series") == []


def test_another_zone_replaces_the_older_versions_too(db):
    newer = [*LOG[:4], "A,2018-01-05,10:00,3,5,26", LOG[5]]
    load(db, LOG)
    load(db, newer)
    assert load(db, newer, replace=True, **TOKYO).replaced == [1, 2]
    assert db.drawings("drawing_id, left(time::text, 5)") == [(day, "01:00") for day in range(1, 7)]


@pytest.mark.parametrize(("observer", "drawings"), [("A", 3), ("B", 6)])
def test_a_spotless_log_under_another_name_is_the_same_only_for_the_same_observer(db, observer, drawings):
    rows, header = [f"2018-01-0{day},10:00,0,0" for day in (1, 2, 3)], "date,time,groups,spots\n"
    load(db, rows, header=header, observer="A")
    load(db, rows, "log (1).csv", header=header, observer=observer, replace=True, **TOKYO)
    assert len(db.drawings()) == drawings


def test_a_slip_in_a_replacing_file_does_not_erase_a_correction(db):
    load(db, LOG)
    db.ok("correct", 4, "--spots", 21, *WHY)
    assert load(db, [*LOG[:3], "A,2018-01-04,10:00,3,4,1", *LOG[4:]], replace=True).quarantined == 1
    assert db.json("reread")["change_id"] is None
    load(db, LOG, replace=True)
    assert (db.drawings("drawing_id, spots")[3], waiting(db)) == ((4, 21), [])


def test_a_correction_that_may_belong_to_the_parted_row_is_warned_of(db):
    load(db, ["A,2018-01-01,,3,2,6", "B,2018-01-02,,3,1,1"])
    db.ok("observers", "merge", "B", "A")
    load(db, ["B,2018-01-01,,3,5,40"], "b.csv")
    db.ok("correct", 1, "--spots", 42, *WHY)
    db.ok("observers", "part", "B")
    assert db.rows("SELECT source, line FROM findings WHERE kind = 'edit left behind'") == [("b.csv", 2)]


def test_a_row_that_was_replaced_during_a_merge_comes_back_to_its_own_observer(db):
    load(db, ["B,2018-01-06,10:00,3,2,9", "B,2018-02-01,10:00,3,1,1"], "first.csv")
    load(db, LOG[:1], "a.csv")
    db.ok("observers", "merge", "B", "A")
    load(db, [*LOG[1:3], "A,2018-01-06,10:00,3,6,16", *LOG[3:5]])
    replacing = load(db, LOG[1:5], replace=True).import_id
    db.ok("observers", "part", "B")
    assert db.drawings()[-2:] == [("B", "2018-01-06", 2, 9), ("B", "2018-02-01", 1, 1)]
    db.ok("undo", replacing)
    assert db.drawings()[-3:-1] == [("A", "2018-01-06", 6, 16), ("B", "2018-01-06", 2, 9)]


def test_a_faulty_row_that_comes_back_with_replace_waits_again(db):
    faulty = [*LOG, "A,2018-01-09,10:00,3,3,1"]
    load(db, faulty)
    load(db, [*LOG, "A,2018-01-09,10:00,3,3,11"], replace=True)
    assert load(db, faulty, replace=True).quarantined == len(waiting(db)) == 1
