from dataclasses import replace
from pathlib import Path

import pytest

from etl import readers
from etl.files.document import Document
from tests.etl import samples
from tests.etl.samples import usaf_row
from tests.stored.make import HERE
from tests.support import HEADER, counts

WHY = "--reason", "checked"
DETAIL = "day::text, left(time::text, 5), groups, spots"


def table(*rows):
    return "\n".join([HEADER, *rows, ""])


@pytest.fixture
def misread(db, monkeypatch):
    """Import a file as an earlier reader might have: as if it held `taken_for`."""

    def run(content, taken_for, name="log.csv", *options):
        read = readers.read
        with monkeypatch.context() as earlier:
            other = lambda d: read(Document(replace(d.source, data=taken_for.encode()), d.options))  # noqa: E731
            earlier.setattr(readers, "read", other)
            db.ok("import", db.write(content, name), *options)

    return run


def changes(db):
    return db.one("SELECT count(*) FROM changes")


def test_each_kind_of_misreading_is_mended_in_one_change_that_can_be_undone(db, misread):
    pairs = [
        ("A,2018-01-01,22:30,3,1,11", "A,2018-01-02,07:30,3,1,11"),
        ("A,2018-01-03,10:00,3,2,", "A,2018-01-03,10:00,3,2,7"),
        ("A,2018-01-04,10:00,3,,", "A,2018-01-04,10:00,3,9,99"),
        ("A,2018-01-05,10:00,3,3,12", "A,2018-01-05,10:00,3,3,1"),
        ("A,2018-01-06,10:00,3,4,2", "A,2018-01-06,10:00,3,4,20"),
        ("A,2018-01-07,10:00,3,0,0", "A,2018-01-07,10:00,3,0,0"),
    ]
    today, before = (table(*rows) for rows in zip(*pairs, strict=True))
    misread(today, before)
    misread(today + "\n", before, "copy.csv")
    was = db.drawings(DETAIL)
    assert "spots 7 to unknown" in db.ok("reread", "--dry-run").out
    assert (db.drawings(DETAIL), changes(db)) == (was, 2)

    done = db.json("reread")
    assert [done[name] for name in ("change_id", "added", "revised", "removed")] == [3, 1, 2, 2]
    assert db.drawings(f"drawing_id, {DETAIL}") == [
        (1, "2018-01-01", "22:30", 1, 11),
        (2, "2018-01-03", "10:00", 2, None),
        (6, "2018-01-05", "10:00", 3, 12),
        (5, "2018-01-07", "10:00", 0, 0),
    ]
    assert db.rows("SELECT DISTINCT line FROM quarantine") == [(6,)]
    assert (db.json("reread")["change_id"], changes(db)) == (None, 3)

    db.ok("undo", 3)
    assert (db.drawings(DETAIL), db.rows("SELECT line FROM quarantine")) == (was, [(5,)])
    db.ok("reread")
    assert counts(db.json("import", db.folder / "log.csv"))[:3] == (0, 4, 0)
    assert db.rows("SELECT line FROM quarantine") == [(6,)]
    for import_id in (1, 2):
        db.ok("undo", import_id)
    assert db.drawings() == db.rows("SELECT FROM quarantine") == []


def test_what_people_and_later_files_said_is_kept(db, misread):
    rows = [f"A,2018-01-0{day},10:00,3,2,20" for day in range(1, 5)]
    misread(table(*rows), table(*(row.replace(",3,2,20", ",1,2,99") for row in rows[:3]), "A,2018-01-04,10:00,3,2,1"))
    db.ok("correct", 1, "--spots", 21, *WHY)
    db.ok("withdraw", 2, *WHY)
    db.load("A,2018-01-03,10:00,,2,23", name="later.csv")
    db.ok("mend", db.one("SELECT finding_id FROM quarantine"), "--dismiss", *WHY)
    db.ok("reread")
    assert db.drawings("drawing_id, quality, spots") == [(1, 3, 21), (3, 3, 23)]
    assert db.json("reread")["change_id"] is None


def test_a_drawing_is_not_moved_onto_its_right_copy(db, misread):
    right = "A,2018-01-01,22:30,3,1,11"
    misread(table(right), table("A,2018-01-02,07:30,3,1,11"))
    db.load(right, name="right.csv")
    db.ok("reread")
    assert db.drawings("drawing_id") == [(2,)]


def test_drawings_united_across_files_lose_their_spots_together(db, misread):
    misread(usaf_row(3), usaf_row(3), "2001.txt")
    misread(usaf_row("", "S10W10"), usaf_row(4, "S10W10"), "2002.txt")
    assert db.json("reread")["revised"] == 1
    assert db.drawings("groups, spots") == [(2, None)]
    assert db.json("reread")["change_id"] is None


def test_a_reference_series_is_mended(db, misread):
    values = "SELECT day::text, value FROM reference_series ORDER BY 1"
    today, before = "day,value\n2018-01-01,1200\n2018-01-03,3\n", "day,value\n2018-01-01,1.2\n2018-01-02,2\n"
    misread(today, before, "flux.csv", "--series", "flux")
    was = db.rows(values)
    done = db.json("reread")
    assert [done[name] for name in ("added", "revised", "removed")] == [1, 1, 1]
    assert db.rows(values) == [("2018-01-01", 1200), ("2018-01-03", 3)]
    assert db.json("reread")["change_id"] is None
    db.ok("undo", done["change_id"])
    assert db.rows(values) == was
    db.ok("reread")
    db.ok("undo", 1)
    assert db.rows(values) == []
    assert db.json("import", db.folder / "flux.csv", "--series", "flux")["added"] == 2


def test_a_file_that_is_now_asked_about_is_left_and_listed(db, misread):
    misread(table("A,03/04/2018,,,1,1"), table("A,2018-04-03,,,1,1"))
    assert db.run("reread").code == 1
    db.load("B,2018-01-01,,,1,1", name="plain.csv")
    said = db.ok("reread").out
    assert "log.csv (import 1) is left as it is" in said
    assert "--date-order" in said
    assert "plain.csv" not in said
    assert (len(db.drawings()), changes(db)) == (2, 2)


@pytest.mark.parametrize("folders_kept", [True, False])
def test_what_came_from_folders_is_read_as_before(db, folders_kept):
    db.ok("import", db.write(samples.slunce({4: "9;30;1;3;2;3;15;45"}), "Úpice/2001/03.csv"))
    pattern = "{observer}/{year}-{month}"
    db.ok("import", db.write("day,groups,spots\n1,2,3\n", "Vaněk/2018-01.csv"), "--name-pattern", pattern)
    db.ok("import", db.write(table("A,2018-01-01,,,1,1")))
    assert db.rows("SELECT folders FROM core.imports ORDER BY change_id") == [(["Úpice", "2001"],), (["Vaněk"],), ([],)]
    if not folders_kept:
        db.rows("ALTER TABLE core.imports DISABLE TRIGGER refuse; UPDATE core.imports SET folders = NULL")
    done = db.json("reread")
    assert (done["files_read"], done["files"], done["left"]) == (3, [], [])


def test_an_archive_of_the_last_schema_reads_as_before(new_client):
    db = new_client(like=None)
    db.ok("db", "restore", HERE / "0002.zip")
    done = db.json("reread")
    assert (done["files_read"], done["files"], done["left"]) == (2, [], [])
    undone = db.one("SELECT content FROM core.source_files JOIN core.imports USING (file_id) WHERE change_id = 3")
    assert db.json("import", db.write(undone, "usaf.txt"))["added"] == 1


def test_an_empty_archive_has_nothing_to_reread(db):
    assert "Nothing was changed" in db.ok("reread").out


def test_rows_that_an_earlier_version_put_on_the_wrong_drawing_are_mended(new_client):
    """Month by month, that version was given: a corrected observer, and then another row at the old place; the same
    with a corrected day; corrected spots, and then a replacing file with other groups; a row between merge and part.
    """
    db, columns = new_client(like=None), "drawing_id, observer, day::text, groups, spots"
    db.ok("db", "restore", Path(__file__).with_name("misplaced-by-schema-0003.zip"))
    stored = db.drawings(columns)
    assert [row[3:] for row in stored] == [(5, 40), (3, 5), (3, 6), (1, 1), (5, 40), (1, 1)]
    state = db.one("SELECT max(change_id) FROM changes")

    reread = db.json("reread")
    assert sorted(db.drawings(columns)) == [
        (1, "B", "2018-01-01", 2, 6),
        (2, "A", "2018-02-14", 3, 6),
        (3, "A", "2018-03-01", 3, 9),
        (4, "A", "2018-03-02", 1, 1),
        (5, "C", "2018-04-01", 2, 6),
        (6, "D", "2018-04-02", 1, 1),
        (7, "D", "2018-04-01", 5, 40),
        (8, "A", "2018-01-01", 5, 40),
        (9, "A", "2018-02-15", 3, 5),
    ]
    assert db.rows(f"SELECT {columns} FROM drawings_at({state}) d ORDER BY d.day") == stored
    assert db.json("reread")["change_id"] is None
    db.ok("undo", reread["change_id"])
    assert db.drawings(columns) == stored
