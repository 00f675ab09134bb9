"""A full disk is named, and a migration is told. tests/test_faults.py fills a real disk, where it may make one."""

import errno
import os
import subprocess
from pathlib import Path

import pytest

from store import backups, migrate
from store.errors import DiskFull, Unreachable
from store.files import atomic, disks
from tests.support import COMMAND, contents

LOG = [f"A,2018-01-{day:02},,,3,12" for day in range(1, 21)]


def test_each_command_names_the_full_disk_and_leaves_no_half_file(db, monkeypatch):
    def no_room(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    db.load(*LOG)
    db.ok("release")
    log, before = db.folder / "log.csv", contents(db.folder)
    monkeypatch.setattr(atomic.os, "fsync", no_room)
    for call, name in [
        (["db", "backup"], "a.zip"),
        (["export", "1.0", "--out"], "out"),
        (["template"], "blank.csv"),
        (["import", log, "--findings"], "findings.csv"),
        (["import", log, "--save-mapping"], "mapping.toml"),
    ]:
        assert f"The disk of {db.folder / name} is full" in db.refused(*call, db.folder / name)
    assert contents(db.folder) == before


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="it takes /dev/full")
def test_a_full_disk_under_the_output_is_a_plain_error():
    with Path("/dev/full").open("w") as full:
        ended = subprocess.run([*COMMAND, "--version"], stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert (ended.returncode, ended.stderr.count("\n"), "is full" in ended.stderr) == (1, 1, True)


def test_a_server_that_dies_on_a_full_disk_is_explained(tmp_path, monkeypatch):
    died, data = Unreachable("It went away."), tmp_path / "postgresql"
    assert disks.explained(died, data) is died
    assert "on the server of SUNSPOTDB_URL" in str(disks.explained(DiskFull(), None))
    monkeypatch.setattr(disks, "_AS_GOOD_AS_FULL", float("inf"))
    assert f"disk is full, at {data}" in str(disks.explained(died, data))


def test_a_migration_says_that_it_runs_and_where_its_copy_is(new_client, caplog):
    db = new_client(like=None)
    with db.database.connection() as connection, connection.begin():
        migrate.migrate_tables(connection, "0003")
    with db.database.connection() as connection:
        backups.before_migration(connection, db.database.connection, db.folder / "copies")
    (copy,) = (db.folder / "copies").iterdir()
    assert (backups.is_whole(copy), f"safety copy is {copy}" in caplog.text) == (True, True)

    environment = os.environ | {"SUNSPOTDB_URL": db.url}
    ended = subprocess.run([*COMMAND, "imports", "--json"], env=environment, capture_output=True, text=True, check=True)
    assert ended.stdout == "[]\n"
    assert f"from schema 0003 to {migrate.head()}" in ended.stderr
    assert "No safety copy" in ended.stderr
