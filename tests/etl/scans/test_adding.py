import io
import zipfile
from datetime import date

from PIL import Image

from etl.deliveries import unattended
from etl.options import ImportOptions
from etl.scans import decoded, records
from store.connections import locks

TIES = "SELECT split_part(source, '/', -1), drawing_id FROM scans ORDER BY scan_id"
PLACES = "SELECT observer, day::text, left(time::text, 5), drawing_id FROM scans ORDER BY scan_id"


def picture(shade, kind="PNG", pages=1):
    """Blank, and so quick to decode. Each shade gives other bytes."""
    first, *rest = (Image.new("L", (80, 64), shade + page) for page in range(pages))
    first.save(file := io.BytesIO(), kind, **({"save_all": True, "append_images": rest} if rest else {}))
    return file.getvalue()


def add(db, *names, observer="Ann"):
    first = db.one("SELECT count(*) FROM core.scans")
    files = [db.write(picture(first + at), name) for at, name in enumerate(names)]
    return db.json("scans", "add", *files, "--observer", observer)


def ties(db):
    return [drawing_id for _, drawing_id in db.rows(TIES)]


def test_good_files_go_in_as_one_delivery_beside_a_bad_one_and_only_once(db):
    db.load("Jan Novák,2013-09-24,07:45,3,2,9")
    db.write(picture(1), "in/usd201309240745.png")
    db.write(picture(2, "TIFF", pages=2), "in/2013-09-25.tif")
    folder = db.write(picture(5)[:60], "in/broken.png").parent
    outcome = db.run("scans", "add", folder, "--observer", "J. Novak", "--json")
    told = outcome.json
    assert (outcome.code, told["added"], told["refused"]) == (1, 3, 1)
    assert "Refused in/broken.png" in outcome.err
    assert {"similar names", "waits for a date"} < {finding["kind"] for finding in told["files"][0]["findings"]}
    assert db.rows(PLACES) == [("J. Novak", None, None, None)] * 2 + [("J. Novak", "2013-09-24", "07:45", None)]

    changes = db.one("SELECT count(*) FROM changes")
    again = db.run("scans", "add", folder, "--observer", "Bob").out
    assert "0 added, 3 already there" in again
    assert "already scan 1, of J. Novak" in again
    assert db.json("reread")["left"] == []
    assert db.one("SELECT count(*) FROM changes") == changes
    assert db.one("SELECT count(*) FROM core.observers") == 2
    assert "scans add" in db.refused("import", folder)

    assert db.json("undo", "--delivery", told["delivery_id"])["scans_removed"] == 3
    assert db.json("scans", "list") == []
    assert db.json("scans", "add", folder / "usd201309240745.png", "--observer", "jan novák")["added"] == 1
    assert db.rows(PLACES) == [("Jan Novák", "2013-09-24", "07:45", 1)]


def test_a_scan_follows_its_drawing_and_leaves_the_old_place_free(db):
    add(db, "2013-09-24.png")
    first = db.load("Ann,2013-09-24,07:45,3,2,9")["delivery_id"]
    db.ok("correct", 1, "--day", "2013-09-20", "--observer", "Bob", "--reason", "Misread")
    db.load("Ann,2013-09-24,07:45,3,5,40", name="other.csv")
    add(db, "again 2013-09-24.png")
    assert db.rows(PLACES) == [("Bob", "2013-09-20", "07:45", 1), ("Ann", "2013-09-24", "07:45", 2)]
    with db.database.transaction() as connection:
        assert [scan.scan_id for scan in records.of_day(connection, date(2013, 9, 20))] == [1]
        assert [scan.scan_id for scan in records.of_drawings(connection, [1, 7])[1]] == [1]
    db.ok("undo", first)
    assert ties(db) == [2, 2]


def test_a_scan_follows_a_replacing_import_a_merge_and_a_part(db):
    rows = [f"Anna,2013-09-{day},07:45,3,2,{day}" for day in range(10, 20)]
    db.load(*rows)
    add(db, "2013-09-10.png")
    assert ties(db) == [None]
    db.ok("observers", "merge", "Ann", "Anna")
    assert db.rows(PLACES) == [("Anna", "2013-09-10", "07:45", 1)]
    replacing = db.load(*rows, options=["--replace", "--time-zone", "+09:00"])["delivery_id"]
    assert db.rows(PLACES) == [("Anna", "2013-09-09", "22:45", 1)]
    db.ok("undo", replacing)
    assert db.rows(PLACES) == [("Anna", "2013-09-10", "07:45", 1)]
    db.ok("observers", "part", "Ann")
    assert db.rows(PLACES) == [("Ann", "2013-09-10", None, None)]


def test_a_month_takes_its_scans_along_and_its_undo_leaves_those_of_the_other_month(db):
    db.load("Ann,2013-09-10,07:45,3,2,9")
    add(db, "2013-09-10.png", "2013-10-10.png")
    db.ok("month", "Ann", "2013-09", "--move-to", "2013-10", "--reason", "Wrong heading")
    assert db.rows(PLACES) == [("Ann", "2013-10-10", "07:45", 1)] * 2
    db.ok("undo", db.one("SELECT change_id FROM changes WHERE kind = 'move'"))
    assert db.rows(PLACES) == [("Ann", "2013-09-10", "07:45", 1), ("Ann", "2013-10-10", None, None)]


def test_of_a_days_sheets_and_drawings_only_those_are_tied_that_cannot_be_mistaken(db):
    days = {  # The times of the drawings, and of the sheets, each with the time of its drawing.
        11: (["10:00", "12:20"], {"1000": "10:00", "1220": "12:20"}),
        12: (["12:20"], {"1000": None, "1220": "12:20"}),
        13: (["10:00"], {"1220": None}),
        14: (["10:00"], {"1010": "10:00"}),
        15: (["10:00"], {"1000": "10:00", "1010": None}),
        16: ([""], {"1000": None, "1220": None}),
        17: ([""], {"1000": ""}),
        18: (["10:00", "12:20"], {"": None}),
    }
    db.load(*(f"Ann,2013-09-{day},{time},3,2,9" for day, (times, _) in days.items() for time in times))
    add(db, *(f"usd201309{day}{time}.png" for day, (_, sheets) in days.items() for time in sheets))
    found = db.rows("""SELECT CASE WHEN drawing_id IS NOT NULL THEN coalesce(left(d.time::text, 5), '') END
                       FROM scans LEFT JOIN drawings d USING (drawing_id) ORDER BY scan_id""")
    assert [time for (time,) in found] == [time for _, sheets in days.values() for time in sheets.values()]


def test_a_person_dates_a_scan_or_sets_it_aside_but_not_against_the_drawing_made_from_it(db):
    db.load("Bob,2013-09-24,07:45,3,2,9")
    add(db, "page.png")
    assert "between 1600 and today" in db.refused("scans", "set", 1, "--day", "2999-01-01")
    assert "no scan 9" in db.refused("scans", "set", 9, "--aside")
    assert db.json("scans", "set", 1, "--day", "2013-09-24", "--observer", "bob")["drawing_id"] == 1
    assert not db.json("scans", "set", 1, "--time", "07:45")["changed"]
    assert db.json("scans", "set", 1, "--aside")["drawing_id"] is None
    assert db.json("scans", "list", "--waiting") == []
    db.ok("undo", db.one("SELECT max(change_id) FROM changes"))
    with db.database.transaction() as connection:
        records.revise(connection, records.open_change(connection), records.get(connection, 1), drawing_id=1)
    assert "sunspotdb correct 1" in db.refused("scans", "set", 1, "--day", "2013-09-25")
    assert [scan["drawing_id"] for scan in db.json("scans", "list", "--observer", "Bob")] == [1]


def test_the_inbox_takes_a_mixed_zip_and_decodes_before_it_keeps_other_writers_waiting(db, monkeypatch):
    db.load("Jan Novák,2013-09-01,07:45,3,2,9")
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("a.csv", "observer,date,groups,spots\nJan Novák,2013-09-24,2,9\n")
        archive.writestr("jan_novak/2013/2013-09-24.png", picture(1))
        archive.writestr("somebody/2013-09-24.png", picture(2))
    path, decode, lock_was_free = db.write(packed.getvalue(), "inbox/all.zip"), decoded.pictures.pages, []

    def watched(data):
        with db.database.transaction() as other:
            lock_was_free.append(locks.hold_if_free(other, locks.Lock.ARCHIVE))
        return decode(data)

    monkeypatch.setattr(decoded.pictures, "pages", watched)
    with db.database.transaction() as connection:
        reports = unattended.import_path(connection, path, path.parent, ImportOptions())
    assert lock_was_free == [True, True]
    assert [(report.delivery_id, report.asks_for) for report in reports] == [(2, ()), (2, ()), (None, ("observer",))]
    assert db.rows(PLACES) == [("Jan Novák", "2013-09-24", None, 2)]
