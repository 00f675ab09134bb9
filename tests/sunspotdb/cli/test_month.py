"""A month typed at a terminal."""

import pytest

MONTH = "month", "Ann", "2020-02"
COLUMNS = "day::text, time::text, quality, groups, spots"


def test_days_are_added_revised_and_cleared_in_one_call(db):
    db.load("Ann,2020-02-01,09:00,4,1,5", "Ann,2020-02-02,,,1,6", "Ann,2020-02-03,,,1,7")
    saved = db.json(*MONTH, "1=2,8", "2=", "4@9:30=0,0,3", "1@15:00=2,9", "--reason", "from the notebook")
    assert (saved["added"], saved["revised"], saved["withdrawn"]) == (2, 1, 1)
    assert db.drawings(COLUMNS) == [
        ("2020-02-01", "09:00:00", 4, 2, 8),
        ("2020-02-01", "15:00:00", None, 2, 9),
        ("2020-02-03", None, None, 1, 7),
        ("2020-02-04", "09:30:00", 3, 0, 0),
    ]
    assert [(row["time"], row["spots"]) for row in db.json(*MONTH)][:3] == [("09:00", 8), ("15:00", 9), (None, 7)]
    assert "several drawings" in db.refused(*MONTH, "1=3,9")
    assert db.ok(*MONTH, "1@15:00=2,9").out == "0 added, 0 revised, 0 withdrawn.\n"


@pytest.mark.parametrize(
    ("entry", "code", "told"),
    [("2=3,1", 1, "2020-02-02: "), ("30=1,1", 1, "no day 30"), ("1=1,2", 1, "twice"), ("2:1,1", 2, "like 27=3,12")],
)
def test_one_wrong_day_saves_none(db, entry, code, told):
    outcome = db.run(*MONTH, "1=1,5", entry)
    assert (outcome.code, told in outcome.err, db.drawings()) == (code, True, [])


def test_a_new_name_like_a_known_one_is_pointed_out(db):
    db.load("Dvořák,2020-02-01,,,1,5")
    assert "also has Dvořák" in db.ok("month", "Dvorak", "2020-02", "2=1,5").err
