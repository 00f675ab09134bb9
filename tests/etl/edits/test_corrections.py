import csv

import pytest

from tests.support import HEADER, counts

ROW = "Vaněk,2018-01-01,10:00,3,3,12"
WHY = "--reason", "checked against the drawing"


def test_a_dry_run_shows_what_would_change_and_stores_nothing(db):
    files = db.write(f"{HEADER}\n{ROW}\n", "a.csv"), db.write(f"{HEADER}\n{ROW}5\n", "b.csv")
    assert counts(db.json("import", *files, "--dry-run")) == (1, 0, 1, 0)
    assert db.rows("SELECT FROM core.changes UNION ALL SELECT FROM core.observers") == []


def test_findings_are_grouped_on_screen_and_complete_in_a_file(db):
    log = db.write("\n".join([HEADER, *(f"A,2018-01-{day:02},,,3,1" for day in range(1, 16))]), "=log.csv")
    said = db.ok("import", log, "--findings", db.folder / "findings.csv").out
    assert "fewer spots than groups (15)" in said
    assert "and 5 more" in said
    rows = list(csv.DictReader((db.folder / "findings.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["source"], int(row["line"])) for row in rows] == [("'=log.csv", line) for line in range(2, 17)]


def test_a_correction_keeps_its_history_and_outlasts_the_old_file(db):
    db.load(ROW)
    db.ok("correct", "vaněk", "2018-01-01", "--spots", 21, "--day", "2018-01-02", "--quality", "", *WHY)
    assert counts(db.load(ROW, name="copy.csv")) == (0, 1, 0, 0)
    assert db.drawings("day::text, quality, spots") == [("2018-01-02", None, 21)]
    history = [
        [row[k] for k in ("kind", "spots", "source", "line", "author", "reason")] for row in db.json("history", 1)
    ]
    assert history == [["import", 12, "log.csv", 2, "tester", None], ["correction", 21, "log.csv", 2, "tester", WHY[1]]]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (["correct", 1, "--spots", 1], "fewer spots"),
        (["correct", 1, "--time", "25:00"], "impossible"),
        (["correct", 1, "--spots", 12], "already"),
        (["correct", 1, "--time", "14:00"], "same as drawing 2"),
        (["withdraw", "Vaněk", "2018-01-01"], "several drawings"),
        (["withdraw", 9], "no drawing 9"),
        (["mend", 9], "not a row in quarantine"),
        (["undo", 9], "no import 9"),
    ],
)
def test_a_wrong_edit_changes_nothing(db, call, cause):
    db.load(ROW, ROW.replace("10:00", "14:00"))
    assert cause in db.refused(*call, *WHY)
    assert db.one("SELECT count(*) FROM changes") == 1


def test_only_a_person_brings_a_withdrawn_drawing_back(db):
    db.load(ROW)
    db.ok("withdraw", 1, *WHY)
    db.load(ROW + "0", name="again.csv")
    assert db.drawings() == []
    db.ok("correct", 1, *WHY)
    assert db.drawings("spots") == [(12,)]


def test_mending_by_command(db):
    rows = "Vaněk,2018-01-01,10:00,3,3,2", "Vaněk,2018-01-32,,,1,1"
    db.load(*rows)
    first, second = (row["finding_id"] for row in db.json("quarantine"))
    assert "fewer spots" in db.refused("mend", first, *WHY)
    db.ok("mend", first, "--spots", 20, *WHY)
    db.ok("mend", second, "--dismiss", *WHY)
    assert db.drawings("time::text, quality, spots, source, line") == [("10:00:00", 3, 20, "log.csv", 2)]
    assert counts(db.load(*rows)) == (0, 0, 0, 0)
    db.ok("undo", 1)
    assert db.drawings() == []
    assert counts(db.load(*rows)) == (0, 0, 0, 2)


@pytest.mark.parametrize("name", ["log.csv", "log (mended).csv"])
@pytest.mark.parametrize("broken", [ROW[:-1], ROW.replace("01-01", "13-01"), ROW.replace("Vaněk", "")])
def test_importing_the_mended_file_mends(db, broken, name):
    still_broken = "Other,2018-05-05,,,3,1"
    db.load(broken, still_broken)
    assert db.load(ROW, still_broken, name=name)["files"][0]["mended"] == 1
    assert db.rows("SELECT line FROM quarantine") == [(3,)]


def test_an_undo_restores_what_was_and_the_file_can_come_again(db):
    db.load(ROW)
    second = ROW + "0", "B,2018-01-01,,,1,1", "B,2018-01-02,,,5,1"
    db.load(*second)
    db.ok("correct", 2, "--spots", 2, *WHY)
    assert db.json("undo", 2) == {"source": "log.csv", "removed": 1, "restored": 1, "kept": 0}
    assert (db.drawings("spots"), db.rows("SELECT FROM quarantine")) == ([(12,)], [])
    assert "undone already" in db.refused("undo", 2)
    assert counts(db.load(*second)) == (1, 0, 1, 1)
    assert [row["undone_at"] is not None for row in db.json("imports")] == [False, True, False]


def test_an_undo_keeps_what_a_later_file_holds_too(db):
    db.load(ROW, "B,2018-01-01,,,1,1")
    db.load(ROW, name="later.csv")
    db.ok("withdraw", "B", "2018-01-01", *WHY)
    assert db.json("undo", 1)["kept"] == 1
    assert db.drawings("observer") == [("Vaněk",)]
    db.ok("undo", 2)
    assert db.drawings() == []


def test_merging_and_parting_spellings(db):
    db.load("Vanek,2018-01-01,,,1,1", "Vaněk T.,2018-01-02,,,1,1", "Vaněk Tomáš,2018-01-03,,,1,1")
    db.ok("observers", "merge", "vanek", "Vaněk T.")
    db.ok("observers", "merge", "Vaněk T.", "Vaněk Tomáš")
    [observer] = db.json("observers", "list")
    assert (observer["drawings"], observer["aliases"]) == (3, ["Vanek", "Vaněk T."])
    assert counts(db.load("Vaněk Tomáš,2018-01-01,,,1,1")) == (0, 1, 0, 0)
    db.ok("observers", "part", "Vanek")
    # The row that came under the other name had only been taken for Vanek's because of the merge.
    assert db.drawings("observer, drawing_id") == [("Vanek", 1), *(("Vaněk Tomáš", number) for number in (4, 2, 3))]
    assert db.one("SELECT count(DISTINCT observer) FROM drawings_at(1)") == 3


def test_the_template_imports_once_filled_and_is_never_overwritten(db):
    blank = db.folder / "blank.csv"
    db.ok("template", blank)
    assert counts(db.json("import", blank)) == (0, 0, 0, 0)
    blank.write_bytes(blank.read_bytes() + f"{ROW},Úpice,R 63\r\n".encode())
    assert "exists" in db.refused("template", blank)
    assert counts(db.json("import", blank)) == (1, 0, 0, 0)
