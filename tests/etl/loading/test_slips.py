import pytest

AROUND, REFERENCE = "far from the days around", "far from the reference"


def log(*counts, observer="A", step=1):
    return [f"{observer},2020-02-{1 + step * n:02},,,{groups},{spots}" for n, (groups, spots) in enumerate(counts)]


def warnings(db):
    return db.rows("SELECT line, kind FROM findings WHERE severity = 'warning' ORDER BY line")


def load_reference(db, values, title="R"):
    rows = [f"2020-02-{day:02},{value}" for day, value in enumerate(values, 1)]
    db.load(*rows, header=f"date,{title}", name="reference.csv", options=["--series", "theirs"])


@pytest.mark.parametrize(
    ("rows", "line"),
    [
        (log((0, 0), (0, 0), (1, 111), (0, 0)), 4),
        (log((0, 0), (1, 111)), 3),
        (log((0, 0), (1, 111), (0, 0), step=9), 3),
        (log((1, 4), (11, 11), (1, 5)), 3),
        (log((8, 120), (8, 13), (9, 135)), 3),
        (log((1, 1500)), 2),
    ],
)
def test_a_lone_observers_slip_is_named_once_and_used(db, rows, line):
    assert db.load(*rows)["added"] == len(rows)
    assert warnings(db) == [(line, AROUND)]


@pytest.mark.parametrize(
    "rows",
    [
        log((0, 0), (0, 0), (1, 8), (1, 35), (1, 80), (1, 140), (1, 190), (1, 170)),
        log((0, 0), (9, 160), (1, 2), step=13),
        log((1, 180)),
        log((25, 420)),
    ],
)
def test_true_large_counts_pass(db, rows):
    db.load(*rows)
    assert warnings(db) == []


def test_stored_days_of_other_observers_are_witnesses_and_a_revision_is_checked_too(db):
    db.load(*log((0, 0), (0, 0), observer="B", step=2), "A,2020-02-02,,,1,1")
    assert db.load("A,2020-02-02,,,1,111", name="later.csv")["revised"] == 1
    assert warnings(db) == [(2, AROUND)]


def test_an_observer_who_always_sees_more_is_borne_out_by_their_own_days(db):
    others = [row for name in "BC" for row in log((3, 15), (3, 15), (3, 15), observer=name, step=2)]
    db.load(*others, "A,2020-02-02,,,4,90", "A,2020-02-04,,,4,95")
    assert warnings(db) == []


@pytest.mark.parametrize(("title", "row"), [("R", "A,2020-02-02,,,1,111"), ("groups", "A,2020-02-02,,,11,")])
def test_a_drawing_without_neighbours_is_set_against_a_reference_until_that_is_undone(db, title, row):
    load_reference(db, [0, 0, 0], title)
    db.load(row)
    assert warnings(db) == [(2, REFERENCE)]
    db.ok("undo", 1)
    db.load(row.replace("A", "B"), name="b.csv")
    assert db.one("SELECT count(*) FROM findings WHERE source = 'b.csv'") == 0


def test_a_reference_on_another_scale_raises_no_doubt(db):
    load_reference(db, [60] * 12, "groups")
    db.load(*log(*[(5, 30)] * 12))
    assert warnings(db) == []


def test_a_reference_bears_a_sudden_rise_out(db):
    load_reference(db, [0, 0, 110])
    db.load(*log((0, 0), (0, 0), (3, 70)))
    assert warnings(db) == []
