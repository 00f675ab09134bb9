import pytest

from etl.importing import import_paths
from etl.options import ImportOptions
from tests.etl.samples import usaf_row
from tests.support import HEADER

WHY = "--reason", "checked"
LOG = [f"A,2018-01-{day:02},10:00,3,{day},{10 + day}" for day in range(1, 7)]
NAMELESS, NAMED = ",2020-07-06,09:00,3,0,0", "Gus,2020-07-06,09:00,3,0,0"


def load(db, rows, name="log.csv", *, header=HEADER + "\n", replace=False, **options):
    path = db.write(header + "\n".join(rows) + "\n", name)
    [report] = import_paths(db.database, [path], ImportOptions(**options), replace=replace)
    return report


def said(report, kind="no longer in the file"):
    return [finding.message for finding in report.findings if finding.kind == kind]


def mended(at, row):
    return [*LOG[:at], row, *LOG[at + 1 :]]


@pytest.mark.parametrize("warned_first", [True, False])
@pytest.mark.parametrize(
    ("name", "at", "row"),
    [
        ("log.csv", 2, "A,2018-01-13,10:00,3,3,13"),
        ("renamed.csv", 0, "A,2018-01-01,11:00,3,1,11"),
        ("renamed.csv", 2, "B,2018-01-03,10:00,3,3,13"),
        ("renamed.csv", 5, "A,2018-01-06,10:00,3,,"),
        ("log.csv", 2, "A,2018-01-03,10:00,3,3,"),
    ],
)
def test_a_mended_file_warns_and_can_replace_the_earlier_import(db, new_client, name, at, row, warned_first):
    load(db, LOG)
    db.ok("correct", 2, "--spots", 20, "--day", "2018-02-02", *WHY)
    rows = mended(at, row)
    if warned_first:
        [warning] = said(load(db, rows, name))
        assert f"drawing {at + 1} (A, 2018-01-0{at + 1}, 10:00" in warning
        assert "--replace" in warning
    report = load(db, rows, name, replace=True)
    assert (report.replaced[0], said(report)) == (1, [])
    alone = new_client()
    load(alone, [rows[0], "A,2018-02-02,10:00,3,2,20", *rows[2:]])
    columns = "observer, day, time, groups, spots"
    assert db.drawings(columns) == alone.drawings(columns)
    assert db.one("SELECT count(*) FROM imports WHERE undone_at IS NULL") == 1
    again = load(db, rows, name, replace=True)
    assert (again.import_id, again.replaced, said(again)) == (None, [], [])
    assert db.drawings(columns) == alone.drawings(columns)


@pytest.mark.parametrize("name", ["log.csv", "other.csv"])
@pytest.mark.parametrize(
    "rows",
    [[row.replace("-01-", "-02-") for row in LOG], LOG[:5], LOG[2:4], [*LOG[1:], "A,2018-01-07,10:00,3,1,11"]],
    ids=["next month", "most of it", "an excerpt", "overlapping"],
)
def test_another_file_replaces_nothing(db, rows, name):
    load(db, LOG)
    assert said(load(db, rows, name)) == []
    assert load(db, rows, name, replace=True).replaced == []
    assert db.one("SELECT count(*) FROM drawings WHERE drawing_id <= 6") == 6


def test_the_same_file_with_another_option_replaces(db):
    rows = ["03/04/2018,1,2", "05/06/2018,2,3"]
    load(db, rows, header="date,groups,spots\n", observer="A", date_order="dmy")
    load(db, rows, header="date,groups,spots\n", observer="A", date_order="mdy", replace=True)
    assert db.drawings("day::text") == [("2018-03-04",), ("2018-05-06",)]


def test_a_row_mended_by_command_stays_through_a_replacement(db):
    faulty = "A,2018-01-09,10:00,3,3,1"
    load(db, [*LOG, faulty])
    db.ok("mend", db.one("SELECT finding_id FROM quarantine"), "--spots", 10, *WHY)
    assert load(db, [*mended(2, "A,2018-01-13,10:00,3,3,13"), faulty], replace=True).replaced == [1]
    assert (len(db.drawings()), db.rows("SELECT FROM quarantine")) == (7, [])
    assert ("A", "2018-01-09", 3, 10) in db.drawings()


def test_a_group_that_was_moved_to_another_report_leaves_the_first(db):
    lines = [usaf_row(3), usaf_row(2, "N30E30"), usaf_row(4, day="010305")]
    load(db, ["".join(lines)], "usaf.txt", header="")
    lines[1] = usaf_row(2, "N30E30", day="010305")
    [warning] = said(load(db, ["".join(lines)], "usaf.txt", header=""))
    assert "drawing 1 (LEAR (USAF), 2001-03-04" in warning
    load(db, ["".join(lines)], "usaf.txt", header="", replace=True)
    assert db.drawings("day::text, groups, spots") == [("2001-03-04", 1, 3), ("2001-03-05", 2, 6)]


@pytest.mark.parametrize("calls", ["one", "two", "two, by absolute paths"])
def test_a_row_of_another_folder_does_not_clear_the_quarantine(db, monkeypatch, calls):
    monkeypatch.chdir(db.folder)
    paths = [db.write(f"{HEADER}\n{row}\n", name) for name, row in (("stA/n.csv", NAMELESS), ("stB/n.csv", NAMED))]
    for call in [paths] if calls == "one" else [["stA/n.csv"], ["stB/n.csv"]] if calls == "two" else zip(paths):
        db.ok("import", *call)
    assert db.rows("SELECT source FROM quarantine") == [("n.csv" if "absolute" in calls else "stA/n.csv",)]
    [note] = said(load(db, [NAMED.replace("Gus", "Ida")], "stA/n.csv"), "left the quarantine")
    assert "(Ida, 2020-07-06, 09:00, 0 groups, 0 spots) replaces the quarantined row of " in note
    assert db.rows("SELECT FROM quarantine") == []


def test_equal_nameless_rows_of_two_stations_wait_each_for_its_own_mend(db):
    load(db, [NAMELESS], "stA/n.csv")
    load(db, [NAMELESS], "stB/n.csv")
    load(db, [NAMELESS], "stB/n.csv")
    assert db.one("SELECT count(*) FROM quarantine") == 2
    assert load(db, [NAMED], "stB/n.csv").mended == 1
    assert db.rows("SELECT import_id FROM findings WHERE severity = 'error' AND NOT resolved") == [(1,)]


@pytest.mark.parametrize("others", [[], LOG])
@pytest.mark.parametrize(
    "faulty", ["Gus,2020-06-31,09:00,3,0,0", "Gus,2020-06-06,09:00,3,0,1", NAMELESS.replace("07", "06")]
)
def test_next_months_log_does_not_clear_the_quarantine(db, faulty, others):
    load(db, [faulty, *others])
    assert load(db, [NAMED, *(row.replace("-01-", "-02-") for row in others)]).mended == 0
    assert db.one("SELECT count(*) FROM quarantine") == 1


def test_the_inbox_names_a_file_with_its_folder(db):
    db.write(f"{HEADER}\n{NAMELESS}\n", "inbox/stA/n.csv")
    db.write(f"{HEADER}\n{NAMED}\n", "inbox/stB/n.csv")
    db.run("schedule", "--cron", "@daily", "--inbox", db.folder / "inbox", "--once", "--settle", 0)
    assert db.rows("SELECT source, quarantined FROM imports ORDER BY 1") == [("stA/n.csv", 1), ("stB/n.csv", 0)]
    assert db.one("SELECT count(*) FROM quarantine") == 1
