"""Databases stored by earlier versions. These files are never changed or removed."""

import json
import zipfile

import pytest

from store import migrate
from tests.stored.make import HERE, lasting_checksums


def test_there_is_one_of_the_current_schema():
    assert (HERE / f"{migrate.head()}.zip").exists()


@pytest.mark.parametrize("backup", sorted(HERE.glob("*.zip")), ids=lambda path: path.stem)
def test_it_opens_whole_and_its_releases_verify_and_export_as_they_did(new_client, backup):
    db = new_client(like=None)
    db.ok("db", "restore", backup)
    with zipfile.ZipFile(backup) as packed:
        manifest = json.loads(packed.read("sunspotdb.json"))
    rows = manifest["rows"]
    rows["source_files"] += len(manifest.get("pictures", []))  # A backup keeps these apart from the table's other rows.
    tables = {name: name if "." in name else f"core.{name}" for name in rows}
    assert {name: db.one(f"SELECT count(*) FROM {table}") for name, table in tables.items()} == rows
    for version, checksums in json.loads(backup.with_suffix(".json").read_text()).items():
        db.ok("verify", version)
        db.ok("export", version, "--out", db.folder / version)
        assert lasting_checksums(db.folder / version) == checksums
    db.load("Newcomer,1986-01-01,,,5,50")
    assert db.json("release")["created"]
