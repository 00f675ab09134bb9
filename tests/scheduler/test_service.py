import time

from scheduler.inbox import Inbox
from store.connections import locks
from tests.support import contents, small_network, wait_for

QUICK = "--settle", 0.2, "--poll", 0.2
SLOTS = "SELECT outcome FROM attempts WHERE slot IS NOT NULL ORDER BY attempt_id"


def drop_network(folder):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "network.part").write_text(small_network().table().to_csv(index=False))
    (folder / "network.part").rename(folder / "network.csv")


def test_the_service_outlives_an_empty_archive_and_a_restart_and_stops_cleanly(cli, spawn, tmp_path):
    inbox = tmp_path / "inbox"
    service = spawn("schedule", "--cron", "@yearly", "--inbox", inbox, *QUICK)
    wait_for(lambda: "no drawings" in service.log.read_text())
    assert cli("status").code == 0
    cli("db", "stop")
    drop_network(inbox)
    (inbox / "photo.jpg").write_bytes(b"\xff\xd8\xff\xe0")
    wait_for(lambda: cli("status").code == 0 and (inbox / "refused/photo.jpg").exists())
    wait_for(lambda: "Released 1.0" in service.log.read_text())
    service.terminate()
    assert service.wait() == 0, service.log.read_text()
    assert {"daily.csv", "report/index.html"} < set(contents(tmp_path / "home/releases/1.0"))
    assert set(contents(inbox)) == {
        name + end for name in ("done/network.csv", "refused/photo.jpg") for end in ("", ".findings.csv")
    }
    assert "the picture is damaged" in (inbox / "refused/photo.jpg.findings.csv").read_text()


def test_two_schedulers_publish_a_missed_slot_once(db, spawn):
    drop_network(db.folder / "inbox")
    call = "schedule", "--cron", "@yearly", "--inbox", db.folder / "inbox", "--once", *QUICK
    both = [spawn(*call, SUNSPOTDB_URL=db.url) for _ in range(2)]
    assert [process.wait() for process in both] == [0, 0]
    assert db.rows("SELECT outcome FROM attempts ORDER BY attempt_id") == [("imported",), ("released",)]
    assert db.one("SELECT slot = date_trunc('year', now(), 'UTC') FROM attempts WHERE slot IS NOT NULL")


def test_a_failed_export_is_retried_and_downtime_is_noticed_and_caught_up(db, spawn):
    def once():
        return spawn(
            "schedule", "--cron", "@yearly", "--out", db.folder / "out", "--keep", 1, "--once", SUNSPOTDB_URL=db.url
        ).wait()

    db.load_network(small_network())
    obstacle = db.write("in the way", "out")
    assert (once(), db.run("status").code) == (1, 1)
    obstacle.unlink()
    assert (once(), db.run("status").code) == (0, 0)
    db.ok("withdraw", 500, "--reason", "a test")
    db.rows(
        "UPDATE core.attempts SET slot = slot - interval '3 years'; UPDATE core.schedules SET next_slot = '2000-01-01'"
    )
    assert "Is it running?" in db.run("status").out
    assert once() == 0
    assert db.rows(SLOTS) == [("failed",), ("unchanged",), ("released",)]
    assert [path.name for path in (db.folder / "out").iterdir() if path.is_dir()] == ["1.1"]


def test_a_file_that_still_grows_is_left_and_a_mapping_applies(db, monkeypatch):
    clock = [0]
    monkeypatch.setattr(time, "monotonic", lambda: clock[0])
    inbox = Inbox(db.folder / "inbox", settle=5)
    db.write('observer = "Huber"', "inbox/huber/mapping.toml")
    for clock[0], content in ((0, "date,g\n2018-01-01,1"), (6, "date,g\n2018-01-01,12\n")):
        path = db.write(content, "inbox/huber/log.csv")
        assert inbox.ready() == []
    clock[0] = 12
    assert inbox.ready() == [path]
    monkeypatch.undo()
    inbox.take(db.database, path)
    assert db.drawings("observer, groups") == [("Huber", 12)]


def test_sigterm_ends_a_wait_for_a_lock_and_the_file_stays_in_the_inbox(db, spawn):
    inbox = db.folder / "inbox"
    drop_network(inbox)
    with db.database.transaction() as connection:
        locks.hold(connection, locks.Lock.ARCHIVE)
        service = spawn("schedule", "--cron", "@yearly", "--inbox", inbox, "--once", *QUICK, SUNSPOTDB_URL=db.url)
        wait_for(
            lambda: db.rows(
                "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"
            )
        )
        service.terminate()
        assert service.wait() == 0, service.log.read_text()
    assert set(contents(inbox)) == {"network.csv"}
