"""Marks on a sheet, and what later changes make of them."""

from dataclasses import replace
from datetime import date

import pytest

from etl.edits import attention
from etl.geometry import sheet, sun
from etl.geometry.sheet import Disc, Orientation
from etl.scans import counting, mark_checks, measuring, records
from etl.scans.measuring import Mark, Measurement
from store import days, public
from store.errors import SunspotError
from tests.etl import blank_sheets
from tests.etl.blank_sheets import DISC

WHY = "--reason", "checked"
DAY, MINUTE = days.to_number(date(2013, 9, 24)), 465
MIRRORED = Orientation("celestial", mirrored=True)
PLACES = [(12, -50, 4), (-15, 30, 3), (-5, 60, 2)]
X, Y, _ = sheet.to_pixels(*zip(*[place[:2] for place in PLACES], strict=True), DISC, MIRRORED, sun.aspect(DAY, MINUTE))
GROUPS = [word for x, y, (*_, spots) in zip(X, Y, PLACES, strict=True) for word in ("--group", f"{x},{y},{spots}")]
MEASURE = "scans", "measure", 1, "--top", "celestial", "--mirrored", *GROUPS
COUNTS = "groups, spots, groups_north, groups_south, spots_north, spots_south"
MEASURED = [(3, 9, 1, 2, 4, 5)]
ROW = "Ann,2013-09-24,07:45,3,3,9"
OF_GROUPS = {"header": "observer,date,time,spots,latitude,longitude,region", "options": ("--rows", "groups")}


def three_scans(db):
    with db.database.transaction() as connection:
        blank_sheets.add(connection, "201309240745.jpg", "Ann")
        blank_sheets.add(connection, "undated.jpg", "Ann", sure=False)
        blank_sheets.add(connection, "faded.jpg", "Ann", disc=None, sure=False)


@pytest.fixture
def db(prepared):
    return prepared(three_scans)


def places(db):
    return db.rows("SELECT latitude, central_meridian_distance, spots FROM sunspot_groups ORDER BY line")


def waiting(db):
    with db.database.transaction() as connection:
        return attention.listed(connection, attention.Selection(import_id=1), 10)


def test_marks_make_the_drawing_and_follow_its_date_and_orientation(db):
    made = db.json(*MEASURE)
    assert [(each["latitude"], each["central_meridian_distance"], each["spots"]) for each in made["groups"]] == PLACES
    assert (places(db), db.drawings(COUNTS)) == (PLACES, MEASURED)
    assert db.json(*MEASURE)["change_id"] is None

    assert "have moved" in db.ok("correct", 1, "--day", "2013-03-24", *WHY).out
    assert db.drawings(COUNTS) == [(3, 9, 2, 1, 5, 4)]
    assert db.rows(f"SELECT {COUNTS} FROM drawings_at(%s)", made["change_id"]) == MEASURED
    db.ok("month", "Ann", "2013-03", "--move-to", "2013-09", *WHY)
    assert (places(db), db.drawings(COUNTS)) == (PLACES, MEASURED)

    turned = db.json(*MEASURE, "--turn", 180)
    assert db.drawings(COUNTS) == [(3, 9, 2, 1, 5, 4)]
    db.ok("undo", turned["change_id"])
    assert places(db) == PLACES
    db.ok("undo", 1)  # The scan goes, and what a person read off it stays.
    assert (places(db), db.drawings(COUNTS)) == (PLACES, MEASURED)
    db.ok("undo", made["import_id"])
    assert (places(db), db.drawings()) == ([], [])


def test_a_file_that_is_replaced_with_another_zone_moves_the_marks(db):
    db.load(ROW)
    db.ok(*MEASURE)
    [file] = db.load(ROW, options=("--time-zone", "+10:00", "--replace"))["files"]
    assert db.drawings("day::text") == [("2013-09-23",)]
    assert places(db) != PLACES
    assert sum(places(db), ()) == pytest.approx(sum(PLACES, ()), abs=0.2)
    assert db.json("reread")["change_id"] is None
    db.ok("undo", file["import_id"])
    assert places(db) == PLACES


def test_marks_that_do_not_add_up_are_asked_about(db):
    db.load("Ann,2013-09-24,07:45,3,3,12")
    assert "3 groups with 9 spots, but drawing 1 has 3 with 12" in db.refused(*MEASURE)
    assert places(db) == []
    assert "only its groups are split" in db.ok(*MEASURE, "--counts", "typed").err
    assert (places(db), db.drawings(COUNTS)) == (PLACES, [(3, 12, 1, 2, None, None)])
    assert "no single groups" in db.ok(*MEASURE[:-2], "--counts", "typed").err
    assert (places(db), db.drawings(COUNTS)) == ([], [(3, 12, None, None, None, None)])
    taken = db.json(*MEASURE, "--counts", "marks")
    assert db.drawings(COUNTS) == MEASURED
    db.ok("undo", taken["change_id"])
    assert db.drawings("groups, spots") == [(3, 12)]


def test_marks_decide_the_details_for_as_long_as_they_fit(db):
    measured = db.json(*MEASURE)
    assert "come from the marks" in db.refused("correct", 1, "--groups-north", 2, "--groups-south", 1, *WHY)
    assert "no longer as many" in db.ok("correct", 1, "--groups", 4, *WHY).out
    assert (places(db), [item.drawing.drawing_id for item in waiting(db)]) == ([], [1])
    db.ok("correct", 1, "--groups", 3, *WHY)
    assert (places(db), db.drawings(COUNTS), waiting(db)) == (PLACES, MEASURED, [])

    [file] = db.load(*(f"Ann,2013-09-24,07:45,3,N20,E{east}," for east in (10, 30, 50)), **OF_GROUPS)["files"]
    assert "from the marks on its sheet" in file["findings"][-1]["message"]
    assert places(db) == PLACES
    [recount] = db.load("Ann,2013-09-24,07:45,3,5,20", name="recount.csv")["files"]
    assert "marks do not fit" in [finding["kind"] for finding in recount["findings"]]
    again = db.json(*MEASURE, "--counts", "marks")
    assert not any("no longer as many" in item.message for item in waiting(db))
    db.ok("undo", again["change_id"])
    db.ok("undo", recount["import_id"])
    assert places(db) == PLACES
    db.ok("undo", measured["change_id"])
    assert db.drawings(COUNTS) == [(3, 9, 3, 0, 9, 0)]


def test_witnesses_name_regions_and_doubt_a_wrong_mirror_until_it_is_mended(db):
    db.load(*(f"B,2013-09-24,07:45,5,{north},{west},{11850 + spots}" for north, west, spots in PLACES), **OF_GROUPS)
    wrong = db.json(*(word for word in MEASURE if word != "--mirrored"))
    [item] = waiting(db)
    assert wrong["warnings"][0] in item.message
    assert item.drawing.drawing_id == wrong["drawing_id"]

    right = db.json(*MEASURE)
    regions = "SELECT region FROM sunspot_groups WHERE observer = 'Ann' ORDER BY line"
    assert (right["warnings"], waiting(db), db.rows(regions)) == ([], [], [("11854",), ("11853",), ("11852",)])
    with db.database.transaction() as connection:
        assert measuring.last_orientation(connection, records.get(connection, 2)) == MIRRORED
        stale = replace(measuring.of_scan(connection, 1), orientation=Orientation("solar"))
        with pytest.raises(measuring.MeasuredMeanwhileError):
            measuring.save(connection, 1, stale, seen=str(wrong["change_id"]))
    db.ok("correct", wrong["drawing_id"], "--day", "2013-08-24", *WHY)
    assert db.rows(regions) == [(None,)] * 3
    db.ok("undo", right["change_id"])
    assert len(waiting(db)) == 1


def test_what_a_sheet_lacks_is_asked_for_or_said_to_be_assumed(db):
    undated, disc = ("scans", "measure", 2, "--top", "solar"), ("--disc", "500,600,400")
    assert "--disc 500.0,600.0,400.0" in db.refused(*undated, "--spotless")
    assert "No disc" in db.refused("scans", "measure", 3, "--top", "solar", "--spotless")
    assert "Give --day" in db.refused(*undated, *disc, "--spotless")
    for wrong_call in ((), ("--group", "1,2"), ("--spotless", "--disc", "1,2"), ("--spotless", "--group", "1,2,3")):
        assert db.run(*undated, *wrong_call).code == 2
    outcome = db.ok(*undated, *disc, "--day", "2013-06-06", "--group", "500,400,3,dai")
    assert "noon UT is assumed" in outcome.err
    assert db.rows("SELECT round(latitude), group_class, carrington_longitude FROM sunspot_groups") == [
        (30, "Dai", None)
    ]
    db.ok(*undated, "--spotless", "--counts", "marks")
    assert (places(db), db.drawings(COUNTS)) == ([], [(0,) * 6])


@pytest.mark.parametrize(
    ("faulty", "told"),
    [
        ({"marks": [Mark(950, 600, 1)]}, "Group 1, at 950, 600, lies outside"),
        ({"marks": [Mark(float("nan"), 600, 1)]}, "outside the disc"),
        ({"marks": [Mark(500, 600, 1), Mark(510, 600, 0)]}, "Group 2 needs a whole number"),
        ({"marks": [Mark(500, 600, 1, "Q")]}, "the class 'Q'"),
        ({"marks": [Mark(500, 600, 1)] * 2}, "very same place"),
        ({"marks": [Mark(500, 600, 1)] * 61}, "60 marks at most"),
        ({"disc": Disc(500, 600, 0)}, "radius"),
        ({"disc": Disc(float("nan"), 600, 400)}, "centre"),
        ({"orientation": Orientation("up")}, "top"),
        ({"orientation": Orientation("solar", float("inf"))}, "turn"),
    ],
)
def test_a_faulty_measurement_is_refused(faulty, told):
    with pytest.raises(SunspotError, match=told):
        mark_checks.checked(replace(Measurement(DISC, MIRRORED, ()), **faulty), 1000, 1200)


def test_a_drawing_without_a_sheet_at_another_hour_is_asked_about(db):
    db.load("Ann,2013-09-24,09:45,3,3,9")
    assert "give --time 09:45" in db.refused(*MEASURE)
    with db.database.transaction() as connection, pytest.raises(counting.UnconfirmedError, match="at 09:45"):
        counting.save(connection, 1, counting.Typed("2013-09-24", "07:45", "", "3", "9"))
    db.ok("undo", db.json(*MEASURE, "--second-drawing")["import_id"])
    assert db.json(*MEASURE, "--time", "09:45")["drawing_id"] == 1
    other = "scans", "measure", 2, *MEASURE[3:], "--disc", "500,600,400", "--day", "2013-09-24", "--time", "14:00"
    assert db.json(*other)["import_id"]  # The first has its sheet now.


def test_one_undo_takes_back_another_sheets_marks_with_their_time(db):
    db.load("Ann,2013-09-24,,3,3,9")
    db.ok(*MEASURE)
    db.ok("correct", 1, "--time", "", *WHY)
    before = places(db)
    unmirrored = "scans", "measure", 2, "--top", "celestial", *GROUPS, "--disc", "500,600,400"
    measured = db.json(*unmirrored, "--day", "2013-09-24", "--time", "11:10")
    for words in ("2013-09-24 11:10", "3 marks from sheet 1", "other mirror"):
        assert words in " ".join(measured["notices"])
    db.ok("undo", measured["change_id"])
    assert (places(db), db.drawings("time")) == (before, [(None,)])
    assert db.rows("SELECT day, drawing_id FROM scans WHERE scan_id = 2") == [(None, None)]


def test_spots_that_leave_the_marks_are_told_and_a_withdrawn_sheet_is_not_public(db):
    db.ok(*MEASURE)
    assert "have 9 spots" in db.ok("correct", 1, "--spots", 12, *WHY).out
    assert ["have 9 spots" in item.message for item in waiting(db)] == [True]
    db.ok("correct", 1, "--spots", 9, *WHY)
    assert waiting(db) == []
    [file] = db.load("Ann,2013-09-24,07:45,3,3,30")["files"]
    assert "marks do not fit" in [finding["kind"] for finding in file["findings"]]
    db.ok("withdraw", 1, *WHY)
    with db.database.transaction() as connection:
        assert not public.shows_scan(connection, 1)


def test_a_row_at_another_time_than_a_sheets_drawing_is_warned_of_unless_the_file_has_both(db):
    db.ok(*MEASURE)
    [twin] = db.load("Ann,2013-09-24,07:50,3,3,9")["files"]
    assert any("read from a sheet of 07:45" in finding["message"] for finding in twin["findings"])
    [both] = db.load(ROW, "Ann,2013-09-24,15:00,3,3,10", name="both.csv")["files"]
    assert not any("read from a sheet" in finding["message"] for finding in both["findings"])
