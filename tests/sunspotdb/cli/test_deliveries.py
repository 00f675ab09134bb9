"""The files of one `import` call, at a terminal."""

import pytest

from tests.support import HEADER, log_of, zipped


def write(db, name, rows):
    return db.write("\n".join([HEADER, *rows, ""]), name)


def test_the_files_of_one_call_are_a_delivery_and_go_back_together(db):
    db.load(*log_of("Cy"), name="cy.csv")
    before = db.drawings("drawing_id, observer, day, groups, spots")
    files = [write(db, "ann.csv", [*log_of("Ann"), "Ann,2018-02-01,,,3,1"]), write(db, "bob.csv", log_of("Bob"))]
    outcome = db.run("import", db.write("%PDF-1", "scan.pdf"), *files, "--json")
    assert (outcome.code, outcome.json["delivery_id"]) == (1, 2)
    assert [(row["import_id"], row["delivery_id"]) for row in db.json("imports")] == [(1, 1), (2, 2), (3, 2)]

    foreseen = db.json("undo", "--delivery", 2, "--dry-run")
    assert (foreseen["removed"], len(db.drawings())) == (12, 18)
    assert db.json("undo", "--delivery", 2) | {"dry_run": True} == foreseen
    assert (db.drawings("drawing_id, observer, day, groups, spots"), db.json("quarantine")) == (before, [])
    db.refused("undo", "--delivery", 2)


def test_a_call_that_stores_nothing_is_no_delivery_and_only_several_files_name_theirs(db):
    ann, bob, cy = (write(db, f"{name}.csv", log_of(name)) for name in ("Ann", "Bob", "Cy"))
    assert db.json("import", ann, bob, "--dry-run")["delivery_id"] is None
    assert "delivery" not in db.ok("import", ann).out
    assert "`sunspotdb undo --delivery 2`" in db.ok("import", ann, bob, cy).out
    assert db.json("import", ann, bob)["delivery_id"] is None


def test_a_delivery_is_undone_after_one_of_its_files_was(db):
    db.ok("import", write(db, "ann.csv", log_of("Ann")), write(db, "bob.csv", log_of("Bob")))
    db.refused("undo", "--delivery", 2)
    db.ok("undo", 1)
    assert "Undid delivery 1" in db.ok("undo", "--delivery", 1).out
    assert db.drawings() == []


@pytest.mark.parametrize("call", [(), (1, "--delivery", 1), ("--delivery", 2**31)])
def test_undo_takes_one_import_or_one_delivery(db, call):
    db.load(*log_of("Ann"))
    assert (db.run("undo", *call).code, len(db.drawings())) == (2, 6)


def test_a_zip_saved_elsewhere_holds_the_same_files_and_its_undo_brings_them_back(db):
    def send(folder, time, *options):
        return db.ok("import", db.write(zipped({"a.csv": log_of("Ann", time)}), f"{folder}/all.zip"), *options)

    send("monday", "10:00")
    assert "replaces import 1" in send("tuesday", "11:00", "--replace").out
    assert [row["replaced_by"] for row in db.json("imports")] == [2, None]
    assert set(db.drawings("time::text")) == {("11:00:00",)}
    assert "would be back: import 1" in db.ok("undo", 2, "--dry-run").out
    assert db.json("undo", 2, "--dry-run")["brought_back"] == [1]
    assert "The earlier version of all.zip/a.csv is back: import 1" in db.ok("undo", "--delivery", 2).out
    assert [row["replaced_by"] for row in db.json("imports")] == [None, None]
    assert db.drawings("time::text") == [("10:00:00",)] * 6
