"""The folder of releases, where a version means one thing for ever."""

import hashlib
import json
import shutil
from pathlib import Path

import pytest

from compositor.releases import versions
from compositor.releases.folder import location
from compositor.releases.folder import state as folder_state
from store.errors import SunspotError
from sunspotdb import publishing, report
from sunspotdb.report import write as write_report
from tests.support import contents


@pytest.fixture(autouse=True)
def without_reports(monkeypatch):
    """They are slow, and have their own tests. A real process still writes them."""
    monkeypatch.setattr(report, "write", lambda connection, run, site, **_: site.mkdir(exist_ok=True))


@pytest.fixture
def out(db):
    """The folder, with 1.0 in it."""
    release_first(db)
    publish(db)
    return db.folder / "out"


def publish(db, keep=None):
    with db.database.transaction() as connection:
        location.remember(connection, db.folder / "out")
    return publishing.publish(db.database, db.folder / "out", keep)


def troubles(db):
    with db.database.transaction() as connection:
        return " ".join(folder_state.troubles(connection))


def release_first(db):
    db.load(*(f"A,2020-01-{day:02},,,3,12" for day in range(1, 21)))
    return db.json("release")["version"]


def release_with(db, day, spots=12):
    db.load(f"A,2020-01-{day},,,3,{spots}", name=f"{day}.csv")
    return db.json("release")["version"]


def index(out):
    whole = json.loads((out / "index.json").read_text())
    return whole["latest"], {entry["version"]: entry for entry in whole["versions"]}


def subfolders(out):
    return sorted(path.name for path in out.iterdir() if path.is_dir())


def test_a_restored_database_passes_over_the_folders_numbers(db, out, new_client, spawn):
    db.ok("citation", "--doi", "10.5281/zenodo.1")
    db.ok("db", "backup", db.folder / "yesterday.zip")
    assert release_with(db, 21) == "1.1"
    publish(db)
    before = contents(out / "1.1")
    restored = new_client(like=None)
    restored.ok("db", "restore", db.folder / "yesterday.zip")
    restored.load("A,2020-01-21,,,3,13")
    slot = spawn("schedule", "--cron", "@yearly", "--out", out, "--keep", 1, "--once", SUNSPOTDB_URL=restored.url)
    assert slot.wait() == 0, slot.log.read_text()
    assert (index(out)[0], subfolders(out), contents(out / "1.1")) == ("1.2", ["1.1", "1.2"], before)
    assert "Version 1.1 is passed over" in (out / "1.2/NOTES.txt").read_text()
    assert [entry["doi"] for entry in index(out)[1].values()] == [None, "10.5281/zenodo.1", None]
    restored.ok("withdraw-release", "1.1", "--reason", "lost")
    assert index(out)[1]["1.1"]["withdrawal_reason"] == "lost"


@pytest.mark.parametrize("harm", ["none", "removed", "cut", "emptied", "wrong shape"])
def test_no_harm_to_the_index_frees_a_number(db, out, new_client, harm):
    restored = new_client(like=db.database)
    assert [release_with(db, 21), release_with(db, 22)] == ["1.1", "1.2"]
    publish(db, keep=1)
    file = out / "index.json"
    text = file.read_text()
    file.unlink()
    if harm != "removed":
        file.write_text({"none": text, "cut": text[:-40], "emptied": "", "wrong shape": '{"versions": [1]}'}[harm])
    assert release_with(restored, 23) == "1.3"
    assert any("was damaged" in sentence for sentence in publish(restored)) == (harm not in ("none", "removed"))
    assert index(out)[0] == "1.3"


def test_major_numbers_are_passed_over_too_and_the_default_folder_counts(db):
    (db.folder / "home/releases/2.3").mkdir(parents=True)
    assert release_first(db) == "3.0"


def test_a_clash_overwrites_nothing_fails_status_and_has_a_way_out(db, out, new_client):
    restored = new_client(like=db.database)
    assert [release_with(db, 21), release_with(restored, 21, spots=13)] == ["1.1", "1.1"]
    publish(db)
    before = contents(out / "1.1")
    for _ in ("with the index", "without"):
        with pytest.raises(SunspotError, match=r"not the database's 1\.1"):
            publish(restored, keep=1)
        assert "withdraw-release 1.1" in troubles(restored)
        (out / "index.json").unlink()
    restored.ok("withdraw-release", "1.1", "--reason", "its number was taken")
    assert restored.json("release")["version"] == "1.2"
    assert (publish(restored), troubles(restored), contents(out / "1.1")) == ([], "", before)
    assert index(out)[1]["1.1"]["withdrawal_reason"] is None


def test_files_of_unknown_origin_are_not_overwritten(db, out):
    release_with(db, 21)
    foreign = db.write("day,sunspot_number\n", "out/1.1/daily.csv")
    with pytest.raises(SunspotError, match="not the database's"):
        publish(db)
    assert contents(foreign.parent) == {"daily.csv": b"day,sunspot_number\n"}
    db.ok("withdraw-release", "1.1", "--reason", "its number was taken")
    assert (db.json("release")["version"], publish(db), list(contents(foreign.parent))) == ("1.2", [], ["daily.csv"])


def test_a_withdrawal_shows_at_once_and_outlives_a_restore(db, out, new_client):
    release_with(db, 21)
    publish(db, keep=1)
    before, restored = contents(out / "1.1"), new_client(like=db.database)
    db.ok("withdraw-release", "1.1", "--reason", "a slip: Dvořák's")
    latest, entries = index(out)
    assert (latest, entries["1.1"]["withdrawal_reason"]) == ("1.0", "a slip: Dvořák's")
    assert contents(out / "1.1") == before | {"WITHDRAWN.txt": "Release 1.1 is withdrawn: a slip: Dvořák's\n".encode()}
    publish(db, keep=1)
    assert subfolders(out) == ["1.0", "1.1"]
    with pytest.raises(SunspotError, match="withdrawn in the folder"):
        publish(restored)
    assert index(out) == (latest, entries)


def test_the_report_of_a_withdrawn_release_says_so(db, out, monkeypatch):
    monkeypatch.setattr(report, "write", write_report)
    db.ok("withdraw-release", "1.0", "--reason", "a slip")
    assert "Withdrawn: a slip" in (out / "1.0/report/index.html").read_text(encoding="utf-8")
    assert index(out)[0] is None


def test_missed_folders_are_written_and_the_index_lists_those_removed(db, out):
    release_with(db, 21)
    release_with(db, 22)
    publish(db)
    sums = {name: hashlib.sha256((out / name / "SHA256SUMS").read_bytes()).hexdigest() for name in subfolders(out)}
    assert list(sums) == ["1.0", "1.1", "1.2"]
    assert (publish(db, keep=1), publish(db, keep=1), subfolders(out)) == ([], [], ["1.2"])
    assert {version: entry["checksum"] for version, entry in index(out)[1].items()} == sums


def test_the_latest_is_mended_and_that_is_said(db, out):
    (out / "1.0/mine.txt").write_text("The keeper's own.")
    before = contents(out)
    for name in ("daily.csv", "SHA256SUMS", "datapackage.json"):
        for harm in (Path.unlink, lambda path: path.write_bytes(path.read_bytes()[:100])):
            harm(out / "1.0" / name)
            (said,) = publish(db)
            assert (name in said, contents(out)) == (True, before)
    shutil.rmtree(out / "1.0")
    assert "was missing" in publish(db)[0]
    assert publish(db) == []


def test_a_folder_of_format_1_without_an_index_is_adopted(db, monkeypatch):
    monkeypatch.setattr(versions, "EXPORT_FORMAT", 1)
    release_first(db)
    db.ok("export", "1.0", "--out", db.folder / "out/1.0")
    before = contents(db.folder / "out/1.0")
    assert "CITATION.cff" not in before
    assert (publish(db), index(db.folder / "out")[0], contents(db.folder / "out/1.0")) == ([], "1.0", before)


def test_a_folder_that_cannot_be_read_is_a_trouble_and_stops_numbering(db, out):
    (out / "index.json").unlink()
    (out / "index.json").mkdir()
    assert "cannot be read" in troubles(db)
    db.load("A,2020-01-21,,,3,12")
    assert "cannot be read" in db.refused("release")
