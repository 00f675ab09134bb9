"""Files that come through the inbox, and what the keeper hears of them."""

import shlex

import pytest

from etl import origins
from etl.deliveries import unattended
from scheduler.inbox import Inbox
from scheduler.messages import outbox
from store.errors import SunspotError
from tests.support import HEADER, log_of, zipped

LOG = log_of("Ann")
MISDATED = [*LOG[:2], LOG[2].replace("2018", "2008"), *LOG[3:]]
STANDING = "SELECT source FROM imports WHERE undone_at IS NULL ORDER BY import_id"


@pytest.fixture
def leave(db):
    """Leave rows or bytes in the inbox and have them taken. Returns what the keeper is told of that."""
    inbox = Inbox(db.folder / "inbox", settle=0)

    def take(content, name="ann/log.csv"):
        told = "SELECT body FROM core.messages WHERE kind = 'delivery' ORDER BY message_id"
        before = len(db.rows(told))
        db.write(content if isinstance(content, bytes) else "\n".join([HEADER, *content, ""]), f"inbox/{name}")
        for path in inbox.ready():
            inbox.take(db.database, path)
        return "".join(body for (body,) in db.rows(told)[before:])

    return take


def years(db):
    return [int(day[:4]) for (day,) in db.drawings("day::text")]


def test_a_mended_copy_replaces_and_the_messages_command_takes_that_back(db, leave):
    leave(MISDATED)
    before = db.drawings("drawing_id, day")
    told = leave(LOG)
    assert years(db) == [2018] * 6
    assert "ann/log.csv: import 2 replaced import 1" in told
    assert "drawing 3 (Ann, 2008-01-03, 10:00, 1 groups, 6 spots) is no" in told
    db.ok(*shlex.split(told.rpartition("sunspotdb ")[2]))
    assert db.drawings("drawing_id, day") == before


@pytest.mark.parametrize(("rows", "name"), [(4, "ann/log.csv"), (6, "bob/log.csv"), (6, "ann/mended.csv")])
def test_any_other_copy_is_imported_and_what_it_no_longer_holds_waits(db, leave, rows, name):
    leave(MISDATED[:rows])
    told = leave(LOG[:rows], name)
    assert years(db) == [2008, *[2018] * rows]
    [warning] = db.json("warnings")
    assert f"warning {warning['finding_id']}: The file no longer holds drawing 3" in told
    assert "Replaced" not in told


@pytest.mark.parametrize(("length", "same_counts"), [(1, False), (1, True), (2, False), (2, True), (6, True)])
def test_a_log_of_the_last_few_days_that_is_sent_anew_each_day_loses_nothing(db, leave, length, same_counts):
    rows = [f"Ann,2018-01-{day:02},10:00,3,1,{5 if same_counts else day}" for day in range(1, length + 4)]
    for first in range(4):
        leave(rows[first : first + length])
    assert len(db.drawings()) == len(rows)
    assert len(db.rows(STANDING)) == 4


def test_a_delivery_with_nothing_to_say_sends_nothing(leave):
    faulty = [*LOG, "Ann,2018-02-01,,,3,1"]
    assert "Quarantined" in leave(faulty)
    assert leave(faulty) == leave(["Ann,2018-03-01,,,1,1"], "ann/march.csv") == ""


def test_a_log_that_has_only_grown_is_no_news(db, leave):
    leave(LOG)
    assert leave([*LOG, "Ann,2018-01-07,10:00,3,1,9"]) == ""
    assert len(db.drawings()) == 7


def test_a_zip_is_one_delivery_with_one_short_message_and_a_loose_file_is_its_own(db, once, webhook):
    logs = {f"{number}.csv": [f"Observer {chr(65 + number) * 3},2018-01-01,,,1,5"] for number in range(12)}
    db.write(zipped(logs | {"bad.csv": ["Ann,2018-02-01,,,3,1"]}), "inbox/all.zip")
    db.write(f"{HEADER}\n<b>Bob</b>,2018-01-01,,,1,5\n", "inbox/bob.csv")
    for _ in range(2):
        once("--inbox", db.folder / "inbox")
    assert db.rows("SELECT delivery_id, count(*) FROM imports GROUP BY 1 ORDER BY 1") == [(1, 13), (14, 1)]
    assert [title for title in webhook.titles if "delivery" in title] == [
        f"delivery {number} is worth a look" for number in (1, 14)
    ]
    for told in ("- all.zip/bad.csv: 1 row", "- Observer AAA", "- and 4 more", "sunspotdb undo --delivery 1"):
        assert told in webhook.messages[0]["message"]
    assert "- <b>Bob</b>" in webhook.messages[1]["message"]


def test_a_zip_sent_again_replaces_its_files_but_not_those_of_another_folders_zip(db, leave):
    leave(zipped({"log.csv": MISDATED}), "ann/all.zip")
    for elsewhere in ("bob/all.zip", "all.zip"):
        leave(zipped({"log.csv": [row.replace("Ann", elsewhere[:3]) for row in MISDATED]}), elsewhere)
    assert (len(db.drawings()), db.json("warnings")) == (18, [])
    assert "replaced import 1\n" in leave(zipped({"log.csv": LOG}), "ann/all.zip")
    assert db.rows(STANDING) == [("bob/all.zip/log.csv",), ("all.zip/log.csv",), ("ann/all.zip/log.csv",)]


def test_a_zip_that_an_earlier_sunspotdb_imported_is_still_known(db, leave, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr(origins, "in_the_inbox", lambda path, inbox: origins.find([path], inbox))
        leave(zipped({"log.csv": MISDATED}), "ann/all.zip")
    db.rows("SET session_replication_role = replica; UPDATE core.imports SET delivery_id = NULL")
    assert db.one("SELECT place FROM core.imports") == "96e858838671c865"
    assert "Replaced" not in leave(zipped({"log.csv": log_of("Bob")}), "bob/all.zip")
    assert "replaced import 1\n" in leave(zipped({"log.csv": LOG}), "ann/all.zip")
    mended_again = [row.replace("2008-01-03", "2018-01-13") for row in MISDATED]
    assert "Replaced" in leave(zipped({"log.csv": mended_again}), "ann/all.zip")


def test_nothing_is_replaced_unless_its_message_is_stored(db, leave, monkeypatch):
    leave(MISDATED)
    with monkeypatch.context() as patched, pytest.raises(SunspotError):
        patched.setattr(outbox, "add", lambda c, _: c.exec_driver_sql("SELECT pg_terminate_backend(pg_backend_pid())"))
        leave(LOG)
    assert 2008 in years(db)
    assert "Replaced" in leave(LOG)


def test_a_file_that_grows_while_it_is_read_is_not_stored(db, leave, monkeypatch):
    import_path = unattended.import_path

    def growing(connection, path, *others):
        reports = import_path(connection, path, *others)
        path.write_text(path.read_text() + "Ann,2018-01-07,10:00,3,1,9\n")
        return reports

    monkeypatch.setattr(unattended, "import_path", growing)
    assert (leave(LOG), db.drawings(), (db.folder / "inbox/ann/log.csv").exists()) == ("", [], True)
