from tests.support import counts

DETAIL = "time::text, quality, groups, spots"


def test_the_same_file_again_adds_nothing(db):
    rows = "A,2018-01-01,10:00,3,3,12", "A,2018-01-02,,,3,2"
    db.load(*rows)
    assert counts(db.load(*rows)) == counts(db.load(*rows, name="renamed.csv")) == (0, 1, 0, 1)
    assert db.one("SELECT count(*) FROM imports") == db.one("SELECT count(*) FROM findings") == 1


def test_times_are_rounded_to_the_minute(db):
    db.load("A,2018-01-01,10.8333,3,3,12")
    assert counts(db.load("A,2018-01-01,10:50,3,3,12", "A,2018-01-01,10:51,3,3,12")) == (1, 1, 0, 0)


def test_more_detail_revises_and_less_changes_nothing(db):
    db.load("A,2018-01-01,,,3,")
    assert counts(db.load("A,2018-01-01,10:00,4,3,12")) == (0, 0, 1, 0)
    assert counts(db.load("a,2018-01-01,,,3,")) == (0, 1, 0, 0)
    assert counts(db.load("A,2018-01-01,,,3,14")) == (0, 0, 1, 0)
    assert db.drawings(f"{DETAIL}, quality_written") == [("10:00:00", 4, 3, 14, "4")]


def test_superseded_values_never_come_back(db):
    db.load("A,2018-01-01,10:00,,3,12")
    db.load("A,2018-01-01,10:00,,4,15")
    assert counts(db.load("A,2018-01-01,10:00,,3,12")) == (0, 1, 0, 0)
    assert counts(db.load("A,2018-01-01,10:00,2,3,12", name="richer.csv")) == (0, 0, 1, 0)
    assert db.drawings(DETAIL) == [("10:00:00", 2, 4, 15)]
    assert db.rows("SELECT source, kind FROM findings") == [("richer.csv", "superseded values")]


def test_of_two_conflicting_rows_the_first_stands(db):
    rows = "A,2018-01-01,10:00,,3,12", "A,2018-01-01,10:00,,3,13", "A,2018-01-01,,4,3,12"
    assert counts(db.load(*rows)) == (1, 1, 0, 1)
    assert db.drawings(DETAIL) == [("10:00:00", 4, 3, 12)]
    assert "Line 2 is the same drawing" in db.one("SELECT message FROM quarantine WHERE line = 3")
    assert counts(db.load(*rows)) == (0, 2, 0, 1)
    assert db.one("SELECT count(*) FROM quarantine") == 1


def test_an_unknown_time_among_several_drawings_is_not_guessed(db):
    db.load("A,2018-01-01,08:00,,3,12", "A,2018-01-01,14:00,,4,20")
    assert counts(db.load("A,2018-01-01,,,4,20")) == (0, 1, 0, 0)
    assert counts(db.load("A,2018-01-01,,,5,30")) == (0, 0, 0, 1)


def test_an_untimed_drawing_is_found_among_timed_rows_by_its_counts(db):
    db.load("A,2018-01-01,,,4,20")
    assert counts(db.load("A,2018-01-01,08:00,,3,12", "A,2018-01-01,14:00,,4,20")) == (1, 0, 1, 0)
    assert db.drawings("drawing_id, groups") == [(2, 3), (1, 4)]


def test_a_revision_that_would_be_impossible_is_quarantined(db):
    db.load("A,2018-01-01,,,1,2")
    assert counts(db.load("A,2018-01-01,,,5,")) == (0, 0, 0, 1)
