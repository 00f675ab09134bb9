import hashlib
import os
import shutil
import zipfile
from datetime import date

import pytest

from etl.pictures import simulated
from scheduler.backups import Upkeep, keep_up
from store import backups
from store.backups import pictures
from store.backups.shelf import Shelf
from store.errors import SunspotError
from store.files import disks

FILES = "SELECT file_id, sha256, content FROM core.source_files ORDER BY file_id"


def add_sheet(db, day):
    picture, _, _ = simulated.sheet(date(2020, 3, day), seed=day, size=400)
    db.ok("scans", "add", db.write(picture, f"2020-03-{day:02}.jpg"), "--observer", "Ann")


def a_sheet_and_a_log(db):
    db.load("Ann,2020-03-01,,,2,9")
    add_sheet(db, 1)


@pytest.fixture
def db(prepared):
    return prepared(a_sheet_and_a_log)


@pytest.fixture
def back_up(db):
    """As a service that has just started. Returns the zip that it made, if any."""
    return lambda: keep_up(db.database, db.folder / "backups", Upkeep()).made


@pytest.fixture
def fetched(monkeypatch):
    """The pictures that are read from the database."""
    content, seen = pictures.content, []

    def noted(connection, picture):
        seen.append(picture)
        return content(connection, picture)

    monkeypatch.setattr(pictures, "content", noted)
    return seen


def shelved(folder):
    return sorted(folder.glob("pictures-*/??/[0-9a-f]*"))


def is_sound(path):
    return hashlib.sha256(path.read_bytes()).hexdigest() == path.name


def spoil(path, at=100):
    content = bytearray(path.read_bytes())
    content[at] ^= 0xFF
    path.write_bytes(content)


def test_a_backup_by_hand_holds_its_pictures_as_they_are(db, new_client):
    file = db.folder / "all.zip"
    db.ok("db", "backup", file)
    original = db.one("SELECT content FROM core.source_files JOIN core.imports USING (file_id) WHERE format = 'scan'")
    with zipfile.ZipFile(file) as packed:
        assert packed.read("source_files").count(b"\n") == 1
    spoilt = shutil.copy(file, db.folder / "spoilt.zip")
    spoil(spoilt, file.read_bytes().index(original) + 100)
    assert not backups.is_whole(spoilt)
    copy = new_client()
    assert "damaged" in copy.refused("db", "restore", spoilt)
    copy.ok("db", "restore", file)
    copy.load("Bob,2020-03-02,,,1,1")
    assert copy.rows(FILES)[:-1] == db.rows(FILES)


def test_the_service_copies_a_picture_once_and_its_zip_needs_them(db, back_up, fetched, new_client):
    first = back_up()
    db.load("Bob,2020-03-02,,,1,1")
    second = back_up()
    assert (second != first, back_up(), len(fetched), len(shelved(second.parent))) == (True, None, 2, 2)
    copy, away = new_client(), shutil.copy(second, db.folder / "away.zip")
    (shelf,) = second.parent.glob("pictures-*")
    assert f"from where the backup was made to {db.folder / shelf.name}" in copy.refused("db", "restore", away)
    shutil.copytree(shelf, db.folder / shelf.name)
    copy.ok("db", "restore", away)
    assert copy.rows(FILES) == db.rows(FILES)


def test_a_damaged_and_a_missing_picture_are_written_anew_and_told(db, back_up, once, webhook):
    only = back_up()
    damaged, missing = shelved(only.parent)
    spoil(damaged)
    missing.unlink()
    once("--backups", only.parent)
    assert (is_sound(damaged), is_sound(missing)) == (True, True)
    assert any("2 had been lost or damaged" in message["message"] for message in webhook.messages)


def test_damage_that_leaves_no_sign_is_found_within_a_week(db, monkeypatch):
    monkeypatch.setattr(Shelf, "_signs_of_change", lambda *_: [])

    def copied_on(day):
        monkeypatch.setattr("store.backups.shelf._today", lambda: day)
        shelf = Shelf(db.folder, "a")
        with db.database.transaction() as connection:
            shelf.fill(connection, pictures.stored(connection))
        return len(shelf.copied)

    assert copied_on(100) == 2
    spoil(shelved(db.folder)[0])
    assert [copied_on(106), copied_on(107)] == [0, 1]
    spoil(shelved(db.folder)[0])
    assert copied_on(3) == 1  # The clock was wrong.


def test_lost_sheets_do_not_cost_the_archive(db, back_up, new_client):
    file = back_up()
    spoilt, sound = shelved(file.parent)
    spoil(spoilt)
    copy = new_client()
    assert spoilt.name in copy.refused("db", "restore", file)
    assert "1 could not be restored" in copy.ok("db", "restore", file, "--without-lost-sheets").err
    assert copy.drawings() == db.drawings()
    assert copy.one("SELECT count(*) FROM scans") == 1
    assert sound.read_bytes() in [content for _, _, content in copy.rows(FILES)]


def test_a_picture_goes_only_when_no_zip_needs_it(db, back_up, new_client):
    folder = back_up().parent
    later = new_client(db.database)
    add_sheet(later, 2)
    with later.database.connection() as connection:
        shelf = Shelf(folder, backups.archive_tag(connection))
        connection.rollback()
        backups.write(connection, folder / "renamed.zip", shelf)
    foreign = shelved(folder)[0].with_name("notes.txt")
    foreign.write_text("The keeper's own.")
    db.load("Bob,2020-03-02,,,1,1")
    back_up()
    assert len(shelved(folder)) == 4
    (folder / "renamed.zip").unlink()
    db.load("Bob,2020-03-03,,,1,1")
    back_up()
    assert (len(shelved(folder)), foreign.exists()) == (2, True)


def test_a_backup_that_fails_midway_leaves_nothing_that_looks_whole(db, back_up, monkeypatch):
    folder = db.folder / "backups"
    with monkeypatch.context() as bad_disk:
        bad_disk.setattr(pictures, "content", lambda *_: b"half a picture")
        with pytest.raises(SunspotError, match="could not be read back"):
            back_up()
        assert "could not be read back" in db.refused("db", "backup", folder / "all.zip")
    assert [name for _, _, names in os.walk(folder) for name in names] == []
    back_up()
    assert [is_sound(path) for path in shelved(folder)] == [True, True]


def test_sheets_that_cannot_fit_are_refused_before_any_is_read(db, fetched, monkeypatch):
    monkeypatch.setattr(disks, "_AS_GOOD_AS_FULL", shutil.disk_usage(db.folder).total)
    assert "no room for 1 MB of sheets" in db.refused("db", "backup", db.folder / "all.zip")
    assert fetched == []
