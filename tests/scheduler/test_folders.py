"""Folders that vanish, disks that fill, and work that goes on beside a failure."""

import errno
import re
import shlex

import pytest

from compositor.releases import versions
from compositor.releases.folder import state as folder_state
from etl.deliveries import unattended
from scheduler import folders
from scheduler.messages import addresses
from scheduler.messages.messenger import Messenger
from store.errors import SunspotError
from sunspotdb import report
from sunspotdb.site import Options, create_app
from tests.support import HEADER, contents

LOG = [f"A,2018-01-{day:02},,,3,12" for day in range(1, 21)]
SUBJECTS = {"backups": "backups", "out": "folder of releases", "inbox": "inbox"}


@pytest.fixture(autouse=True)
def without_reports(monkeypatch):
    monkeypatch.setattr(report, "write", lambda connection, run, site, **_: site.mkdir(exist_ok=True))


@pytest.fixture
def serve(db, once):
    return lambda **when: once("--inbox", db.folder / "inbox", "--backups", db.folder / "backups", **when).code


def drop(db, name):
    return db.write("\n".join([HEADER, *LOG, ""]), f"inbox/{name}")


def failures(db):
    return " ".join(db.run("status", "--json").json["failures"])


@pytest.mark.parametrize("name", SUBJECTS)
def test_a_vanished_folder_is_a_failure_until_it_is_back_or_accepted(db, serve, webhook, name):
    folder, away = db.folder / name, db.folder / "unmounted"
    db.load(*LOG)
    assert serve() == 0
    folder.rename(away)
    assert f"{folder} is gone" in failures(db)
    assert create_app(db.database, Options()).test_client().get("/health").json["failures"] == [SUBJECTS[name]]
    assert (serve(), folder.exists()) == (1, False)

    folder.mkdir()
    db.load("A,2018-01-21,,,3,12", name="more.csv")
    assert (serve(next_slot=True), list(folder.iterdir())) == (1, [])
    assert db.one("SELECT max(version) FROM releases") == "1.1"
    assert (db.folder / "out/1.1").exists() or name == "out"
    assert len(list(db.folder.glob("backups/*"))) == (0 if name == "backups" else 2)
    assert f"failure ({SUBJECTS[name]})" in webhook.titles

    away.replace(folder)
    assert (serve(), failures(db)) == (0, "")

    folder.rename(away)
    db.ok(*shlex.split(re.search("run: sunspotdb (.*)", failures(db))[1]))
    assert (serve(), failures(db)) == (0, "")
    assert len(contents(folder)) > 0 or name == "inbox"
    folder.rename(db.folder / "unmounted again")
    assert "is gone" in failures(db)


def test_another_machine_goes_by_the_schedulers_word_and_a_restore_starts_afresh(db, serve, monkeypatch, new_client):
    db.load(*LOG)
    serve()
    (db.folder / "backups").rename(db.folder / "unmounted")
    assert "not a folder of the service" in db.refused("accept-folder", db.folder / "unmounted")
    assert "wrong disk" in db.ok("db", "backup", db.folder / "backups/own.zip").err
    copy = new_client()
    copy.ok("db", "restore", db.folder / "backups/own.zip")
    assert failures(copy) == ""
    monkeypatch.setattr(folders.socket, "gethostname", lambda: "another")
    assert failures(db) == ""
    assert serve() == 1
    assert "no longer holds sunspotdb-" in failures(db)


@pytest.mark.parametrize("error", [SunspotError("PostgreSQL says: no"), OSError(errno.ENOSPC, "No space", "/a/disk")])
def test_a_file_that_cannot_be_imported_stays_and_holds_nothing_up(db, serve, monkeypatch, error):
    def import_path(connection, path, *more, real=unattended.import_path):
        if path == stuck:
            raise error
        return real(connection, path, *more)

    stuck, _ = drop(db, "a.csv"), drop(db, "b.csv")
    monkeypatch.setattr(unattended, "import_path", import_path)
    assert serve() == 1
    assert re.fullmatch(f"Cannot file {stuck}: (PostgreSQL says: no|The disk of /a/disk is full.*)", failures(db))
    assert all(any(db.folder.glob(made)) for made in ("inbox/a.csv", "inbox/done/b.csv", "out/1.0", "backups/*.zip"))


def test_a_full_backup_disk_is_told_once_while_the_archive_changes(db, serve, webhook, monkeypatch):
    def no_room(connection, path, shelf):
        raise OSError(errno.ENOSPC, "No space", str(path))

    monkeypatch.setattr("store.backups.write", no_room)
    for name in "ab":
        db.ok("import", db.write("day,value\n2018-01-01,5\n2018-01-02,7\n"), "--series", name)
        assert serve() == 1
    assert webhook.titles == ["failure (backups)"]
    assert f"The disk of {db.folder / 'backups'} is full" in webhook.messages[0]["message"]


def test_a_release_that_fails_holds_up_neither_earlier_ones_nor_the_backup(db, serve, monkeypatch):
    db.load(*LOG)
    db.ok("release")
    monkeypatch.setattr(versions, "release", lambda *_, **__: 1 / 0)
    assert (serve(), "ZeroDivisionError" in failures(db)) == (1, True)
    assert all(any(db.folder.glob(made)) for made in ("out/1.0", "backups/*.zip"))


def test_an_archive_without_drawings_is_no_failure_and_does_not_use_the_slot_up(db, serve, webhook):
    assert serve() == 0
    db.ok("import", db.write("day,value\n2018-01-01,5\n2018-01-02,7\n"), "--series", "silso")
    assert (serve(), failures(db)) == (0, "")
    loaded = db.load(*LOG)
    assert serve() == 0
    db.ok("undo", loaded["files"][0]["import_id"])
    assert (serve(next_slot=True), failures(db), webhook.titles) == (0, "", ["released 1.0"])


def test_a_release_by_hand_is_in_the_folder_before_it_is_told_and_stays_whole(db, serve, webhook):
    out = db.folder / "out"
    db.load(*LOG)
    serve()
    db.load("A,2018-01-21,,,3,12", name="more.csv")
    db.ok("release")
    listed = addresses.from_environment()
    Messenger(db.database, listed, lambda c: folder_state.unpublished(c, out)).look()
    assert webhook.titles == ["released 1.0"]
    assert (serve(), webhook.titles[1:]) == (0, ["released 1.1"])
    (out / "1.1/daily.csv").unlink()
    assert "Files of release 1.1 are missing" in failures(db)
    assert (serve(), failures(db), (out / "1.1/daily.csv").exists()) == (0, "", True)


def test_backups_that_are_damaged_accepted_or_switched_off_are_called_so(db, serve, once, webhook):
    folder = db.folder / "backups"
    db.load(*LOG)
    serve()
    (first,) = folder.iterdir()
    first.with_name(re.sub(r"\d{4}", "2001", first.name, count=1)).write_bytes(b"")
    first.unlink()
    db.ok("accept-folder", folder)
    assert (serve(), webhook.titles[-1]) == (0, "mended the backups")
    assert sorted(path.suffix for path in folder.iterdir()) == [".damaged", ".zip"]
    folder.rename(db.folder / "unmounted")
    assert serve() == 1
    db.ok("accept-folder", folder)
    assert ("accept-folder" in failures(db), "You have accepted" in failures(db)) == (False, True)
    once()
    assert webhook.titles[-2:] == ["failure (backups)", "switched off (backups)"]
