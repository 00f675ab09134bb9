"""An upload as one delivery: shared answers, differences, cancelling and replacing."""

import io
import re
import zipfile

import psycopg
import pytest

from etl.deliveries import previews, typed_zones, uploads
from store.errors import SunspotError
from sunspotdb.site.desk.uploads import workers
from tests.sunspotdb.site.desk.uploads.test_uploads import HEAD, PLAIN, change, post, send, take, undo, until, words

MONTH = "day,time,groups,spots\n1,8:05,1,{spots}\n2,10:06,2,9\n3,10:00,3,1\n"
MONTHS = {f"1954-{month}.csv": MONTH.format(spots=month) for month in (1, 10, 2)}


@pytest.fixture
def dana(db, signed_in):
    return signed_in(db)


def answered(visitor, files=MONTHS, zone="UT"):
    address = post(visitor, files).location
    for question, form in [
        ("Whose observations are these?", {"observer": "Ann"}),
        ("Is 1954-1 January 1954?", {"answer": "0"}),
        ("In which time zone are the times?", {"time_zone": zone}),
    ]:
        page = words(visitor.get(address))
        assert page.count(question) == 1
        assert f"all {len(files)} files with this question" in page
        change(visitor, address, **form)
    assert "A question" not in words(visitor.get(address))
    return address


def replacing(visitor, delivery, files=None, **form):
    sent = [(io.BytesIO(text.encode()), name) for name, text in (files or {}).items()]
    return visitor.post("/desk/uploads", data={"replaces": delivery, "file": sent, **form})


@pytest.mark.parametrize(
    ("typed", "zone"), [("tokyo", "Asia/Tokyo"), ("New York", "America/New_York"), ("JST", "JST"), ("+9", "+9")]
)
def test_a_zone_is_typed_as_a_person_would(typed, zone):
    assert typed_zones.understood(typed) == zone
    with pytest.raises(SunspotError):
        typed_zones.understood(f"{typed} or so")


def test_replace_takes_the_right_zone_at_once_and_counts_the_corrections_that_it_overrules(db, signed_in):
    keeper = signed_in(db, "Kim", "keeper")
    take(keeper, answered(keeper))
    delivery = db.one("SELECT min(delivery_id) FROM imports")
    assert "and 2 more" in words(keeper.get("/keeper/deliveries"))
    db.ok("recipe", "--method", "mean")
    db.ok("release")
    db.ok(
        "correct",
        db.one("SELECT min(drawing_id) FROM drawings WHERE day = '1954-01-02'"),
        "--time",
        "3:33",
        "--reason",
        "Misread",
    )
    assert replacing(keeper, delivery, time_zone="Atlantis").status_code == 400
    address = replacing(keeper, delivery, time_zone="+12", observer="").location
    assert "Importing overrules 1 correction" in words(keeper.get(address))
    take(keeper, address)
    assert db.one("SELECT min(day)::text FROM drawings") == "1953-12-31"
    held = db.refused("release")
    assert "The drawings of 3 days are not gone" in held and "withdrawn" not in held


def test_a_zip_goes_by_its_own_name():
    assert uploads.names_as_sent(["all.ZIP/2.csv", "b.csv", "all.ZIP/x.zip/1.csv"]) == ["all.ZIP", "b.csv"]


def test_files_sort_by_their_numbers():
    assert sorted(["a10", "A2", "a01", "b"], key=previews.in_natural_order) == ["a01", "A2", "a10", "b"]


def test_every_change_holds_for_the_layout_but_for_a_file_that_is_set_apart(db, dana):
    address = answered(dana)
    assert re.search("What importing would do 1954-1.csv .* 1954-2.csv .* 1954-10.csv", words(dana.get(address)))
    change(dana, address, place=1, apart="yes", time_zone="+1")
    change(dana, address, time_zone="+2")
    change(dana, address, station="Hill", rollover="none")
    assert "Time zone +2: 2 files +1: 1 file" in words(dana.get(address))
    take(dana, address)
    told = "options->>'time_zone', options->>'station', options->>'rollover'"
    assert db.rows(f"SELECT {told} FROM core.imports ORDER BY change_id") == [
        ("+2", "Hill", "none"),
        ("+1", None, None),
        ("+2", "Hill", None),
    ]


def test_one_observers_name_and_one_files_month_go_to_no_other(db, dana):
    address = post(dana, {"huber.csv": MONTH.format(spots=1), "novak.csv": MONTH.format(spots=2)}).location
    change(dana, address, observer="A. Huber")
    change(dana, address, place=1, answer="0")
    change(dana, address, month="2020-03")
    assert "Import 1 of 2 files" in words(dana.get(address))
    change(dana, address, place=1, month="2020-04")
    change(dana, address, observer="Ann Huber")
    take(dana, address)
    assert set(db.drawings("observer, date_part('month', day)")) == {("Ann Huber", 3), ("Novak", 4)}


def test_a_remembered_ut_does_not_answer_for_a_file_in_local_time(dana):
    log = "observer,date,time,groups\nAnn,2020-03-01,10:30,2\n"
    address = send(dana, log)
    change(dana, address, answer="0")
    take(dana, address)
    assert "A question" not in words(dana.get(send(dana, log.replace("-03-", "-04-"))))
    assert "A question" in words(dana.get(send(dana, "All times are local time\n" + log)))


def test_cancelling_stores_nothing_and_leaves_the_preview(db, dana, monkeypatch):
    address = send(dana, PLAIN)
    monkeypatch.setattr(workers, "_PATIENCE", {False: 0, True: 0})
    with psycopg.connect(db.url) as writer:
        writer.execute("LOCK TABLE core.archive_lock IN SHARE UPDATE EXCLUSIVE MODE")
        take(dana, address)
        cancelled = dana.post(f"{address}/cancel").location
    until(lambda: "Cancelled. Nothing was stored" in words(dana.get(cancelled)))
    assert db.drawings() == []


def test_a_delivery_is_replaced_whole_keeping_ids_corrections_and_mends(db, dana, signed_in):
    take(dana, answered(dana))
    db.ok("correct", "Ann", "1954-01-02", "--spots", "11", "--reason", "counted again")
    db.ok("mend", str(db.one("SELECT min(finding_id) FROM quarantine")), "--spots", "13", "--reason", "a digit")
    counts, times = "SELECT drawing_id, groups, spots FROM drawings ORDER BY 1", db.drawings("day, time")
    before = db.rows(counts)
    assert replacing(signed_in(db, "Erik"), 1).status_code == 403

    same = db.one("SELECT max(change_id) + 1 FROM changes")
    take(dana, replacing(dana, 1).location)
    assert (db.rows(counts), db.drawings("day, time")) == (before, times)
    assert db.rows("SELECT delivery_id FROM imports WHERE undone_at IS NULL") == [(same,)] * 3

    keeper = signed_in(db, "Kim", "keeper")
    address, late = replacing(keeper, same).location, replacing(dana, same).location
    change(keeper, address, time_zone="Tokyo")
    take(keeper, address)
    assert db.rows(counts) == before
    assert db.drawings("day::text, time::text")[0] == ("1953-12-31", "23:05:00")
    assert db.one("SELECT count(*) FROM quarantine") == 2
    assert "has meanwhile been undone or replaced" in words(dana.post(f"{late}/import"))
    undo(keeper, f"/desk/deliveries/{db.one('SELECT max(delivery_id) FROM imports')}")
    assert (db.rows(counts), db.drawings("day, time")) == (before, times)
    assert db.rows("SELECT author, split_part(message, ' ', 1) FROM desk.acts ORDER BY act_id") == [
        ("Kim", "Replaced"),
        ("Kim", "Undid"),
    ]


@pytest.mark.parametrize(("rest", "others"), [("keep", [("Bob", 2), ("Bob", 3)]), ("drop", [])])
def test_a_sent_file_stands_for_its_namesake_however_unlike_they_are(db, dana, rest, others):
    take(dana, send(dana, PLAIN, "a.csv", **{"b.csv": PLAIN.replace("Ann", "Bob")}))
    address = replacing(dana, 1, {"a.csv": HEAD + "Ann,2021-05-07,4,20\n"}, rest=rest).location
    assert ("taken back: b.csv" in words(dana.get(address))) == (rest == "drop")
    take(dana, address)
    assert sorted(db.drawings("observer, groups")) == [("Ann", 4), *others]
    undo(dana, "/desk/deliveries/3")
    assert sorted(db.drawings("observer, groups")) == [("Ann", 2), ("Ann", 3), ("Bob", 2), ("Bob", 3)]


def test_the_desk_offers_the_commands_template(db, dana, tmp_path):
    db.ok("template", tmp_path / "blank.csv")
    assert dana.get("/desk/template.csv").data == (tmp_path / "blank.csv").read_bytes()


def test_three_answers_read_fujimoris_first_months_as_import_does(db, dana, new_client, shared):
    with zipfile.ZipFile(shared / "data/fujimori/japan-time.zip") as packed:
        files = {name: packed.read(name) for name in ("1954-1.csv", "1954-6.csv", "1954-7.csv")}
    take(dana, answered(dana, files, zone="JST"))
    terminal = new_client()
    paths = [terminal.write(data, name) for name, data in files.items()]
    terminal.ok("import", *paths, "--observer", "Ann", "--name-pattern", "{year}-{month}", "--time-zone", "Asia/Tokyo")
    assert db.drawings("*") == terminal.drawings("*")
    assert len(db.drawings()) > 30
