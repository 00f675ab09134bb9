import pytest

from tests.support import counts


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (",2018-01-02,,,3,12", "no observer"),
        ("A,,,,3,12", "no date"),
        ("A,2018-02-30,,,3,12", "'2018-02-30' does not exist"),
        ("A,2999-01-01,,,3,12", "'2999-01-01' is in the future"),
        ("A,1018-01-01,,,3,12", "before the telescope"),
        ("A,2018-01-02,,,-2,12", "'-2' is negative"),
        ("A,2018-01-02,,,3,12.5", "'12.5' is not a whole number"),
        ("A,2018-01-02,,,3,1O", "'1O' is not a number"),
        ("A,2018-01-02,,,3,1e9", "impossibly large"),
        ("A,2018-01-02,,,3,2", "fewer spots (2) than groups (3)"),
        ("A,2018-01-02,,,0,2", "spots (2) but no groups"),
        ("A,2018-01-02,,,,2", "spots (2) but no groups"),
        ("A,2018-01-02,10,5,3,3,12", "more cells than the header"),
        ("A,2018-01-02,10,5,3", "cut off"),
    ],
)
def test_a_faulty_row_is_quarantined_with_its_file_line_and_value(db, row, cause):
    assert counts(db.load("A,2018-01-01,,,3,12", row)) == (1, 0, 0, 1)
    [(source, line, message)] = db.rows("SELECT source, line, message FROM quarantine")
    assert (source, line) == ("log.csv", 3)
    assert cause in message


@pytest.mark.parametrize(
    ("time", "quality", "stored", "warnings"),
    [
        ("10.8333", "3.5", ("10:50:00", 3.5), 0),
        ("7:05:31", "0", ("07:06:00", None), 0),
        ("23:59:45", "", ("23:59:00", None), 0),
        ("1:30 PM", "5", ("13:30:00", 5), 0),
        ("0930", "1", ("09:30:00", 1), 0),
        ("133.5", "46", (None, None), 2),
        ("10:75", "good", (None, None), 2),
    ],
)
def test_a_bad_time_or_quality_only_becomes_unknown(db, time, quality, stored, warnings):
    db.load(f"A,2018-01-01,{time},{quality},3,12")
    assert db.drawings("time::text, quality, quality_written") == [(*stored, quality or None)]
    assert db.one("SELECT count(*) FROM findings WHERE severity = 'warning'") == warnings


def test_a_wrong_sunspot_number_only_warns(db):
    db.load("A,2018-01-01,3,12,41", "A,2018-01-02,0,0,0", header="Pozorovatel,Datum,g,f,R")
    assert db.drawings("sunspot_number") == [(42,), (0,)]
    assert db.rows("SELECT line, severity FROM findings") == [(2, "warning")]


def test_a_count_far_from_the_others_warns_and_is_used(db):
    db.load("A,2018-01-01,,,3,12", "B,2018-01-01,,,4,15")
    assert counts(db.load("C,2018-01-01,,,3,150", name="c.csv")) == (1, 0, 0, 0)
    assert db.rows("SELECT source, kind FROM findings") == [("c.csv", "far from other observers")]


def test_case_spacing_and_normal_form_make_no_new_observer_and_similar_names_are_suggested(db):
    db.load("Žďárská Ludmila,2018-01-01,,,1,1", "Z\u030cĎÁRSKÁ   LUDMILA ,2018-01-02,,,1,1", "ŽĎÁRSKÁ,2018-01-03,,,1,1")
    assert db.rows("SELECT observer, drawings FROM observers ORDER BY 2") == [("ŽĎÁRSKÁ", 1), ("Žďárská Ludmila", 2)]
    assert db.rows("SELECT line, kind FROM findings") == [(4, "similar names")]


def test_codes_of_different_stations_do_not_collide(db):
    db.load("27,North,2018-01-01,1", "27,South,2018-01-01,2", header="observer,station,date,groups")
    db.load("AB,2018-01-01,3", header="observer,date,groups", options=["--network", "Club"])
    assert db.drawings("observer, groups") == [("27 (North)", 1), ("27 (South)", 2), ("AB (Club)", 3)]
