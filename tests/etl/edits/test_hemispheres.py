from tests.etl.samples import usaf_row
from tests.support import counts

WHY = "--reason", "checked"
HEADER = "observer,date,groups,spots,groups_north,groups_south,spots_north,spots_south"
COUNTS = "groups, spots, groups_north, groups_south, spots_north, spots_south"
GROUPS = "SELECT latitude, source, line FROM sunspot_groups ORDER BY latitude"


def load(db, cells, name):
    return counts(db.load(f"A,2018-01-01,{cells}", header=HEADER, name=name))


def test_halves_are_revised_dropped_and_restored_with_their_totals(db):
    load(db, "5,20,,,,", "plain.csv")
    assert load(db, "5,20,3,2,12,8", "split.csv") == (0, 0, 1, 0)
    load(db, "5,20,2,3,8,12", "turned.csv")
    assert load(db, "5,20,3,2,12,8", "old.csv") == (0, 1, 0, 0)
    load(db, "6,21,,,,", "other.csv")
    assert db.drawings(COUNTS) == [(6, 21, None, None, None, None)]
    db.ok("undo", 4)
    assert db.drawings(COUNTS) == [(5, 20, 2, 3, 8, 12)]
    db.ok("undo", 3)
    assert db.drawings(COUNTS) == [(5, 20, 3, 2, 12, 8)]
    assert db.json("reread")["change_id"] is None


def test_a_corrected_total_drops_the_halves_that_no_longer_fit(db):
    load(db, "5,20,3,2,12,8", "split.csv")
    assert "split of spots no longer fits" in db.ok("correct", 1, "--spots", 21, *WHY).out
    assert db.drawings(COUNTS) == [(5, 21, 3, 2, None, None)]
    db.refused("correct", 1, "--groups-north", 4, *WHY)
    db.ok("correct", 1, "--groups-north", 4, "--groups-south", 2, *WHY)
    load(db, "05,20,3,2,12,8", "copy.csv")
    db.ok("undo", 1)
    assert db.drawings(COUNTS) == [(6, 21, 4, 2, None, None)]
    assert [row["groups_north"] for row in db.json("history", 1)] == [3, 3, 4]


def load_groups(db, name, *places):
    rows = [usaf_row()[:14] + place + usaf_row()[20:] for place in places]
    db.ok("import", db.write("".join(rows), name))


def test_groups_united_across_files_keep_their_own_file_and_line(db):
    load_groups(db, "a.txt", "N10E20", "N11E30")
    load_groups(db, "b.txt", "S05W10")
    assert db.rows(GROUPS) == [(-5, "b.txt", 1), (10, "a.txt", 1), (11, "a.txt", 2)]
    assert db.json("reread")["change_id"] is None
    db.ok("undo", 1)
    assert db.rows(GROUPS) == [(-5, "b.txt", 1)]
    assert db.drawings("groups, groups_north, groups_south") == [(1, 0, 1)]


def test_a_mended_position_replaces_the_set_until_it_is_undone(db):
    for name, latitude in (("first.csv", "N10"), ("mended.csv", "N12"), ("old.csv", "10")):
        rows = f"A,2018-01-01,3,{latitude}", "A,2018-01-01,4,S5"
        db.load(*rows, header="observer,date,spots,latitude", name=name, options=("--rows", "groups"))
    assert db.rows(GROUPS) == [(-5, "mended.csv", 3), (12, "mended.csv", 2)]
    db.ok("undo", 2)
    assert db.rows(GROUPS) == [(-5, "first.csv", 3), (10, "first.csv", 2)]
    db.ok("undo", 1)
    assert db.rows(GROUPS) == [(-5, "old.csv", 3), (10, "old.csv", 2)]


def test_the_series_of_one_file_come_and_go_together(db, shared):
    db.ok("import", shared / "data/hemispheres/SN_m_hem_V2.0.csv")
    assert db.one("SELECT count(DISTINCT quantity) FROM reference_series") == 2
    assert db.json("reread")["change_id"] is None
    db.ok("undo", 1)
    assert db.one("SELECT count(*) FROM reference_series") == 0
