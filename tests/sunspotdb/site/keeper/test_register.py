"""The register of observers: who reads it, whom it follows, and that what is erased is gone."""

import io
import logging
import os
import random
import secrets
import sys
import zipfile

import psycopg
import pytest

from store import backups
from store.register import entries, ties
from tests.support import PASSWORD, contents

FULL_NAME, CONTACT = "Secret Fullname", "secret@example.org"
_FILES_WITH = """
    SELECT count(*) FROM pg_ls_dir(%s) name, concat(%s::text, '/', name) path
    WHERE NOT (pg_stat_file(path, true)).isdir AND position(%s IN pg_read_binary_file(path, 0, 1 << 26, true)) > 0
"""


def ann_and_bob(db):
    db.load("Ann,2018-03-01,09:00,3,2,9", "Bob,2018-03-02,09:00,3,2,9")
    db.ok("accounts", "invite", "ann", "--role", "digitiser")
    db.ok("observers", "tie", "Ann", "ann")
    for name in "Ann", "Bob":
        db.ok("observers", "describe", name, "--station", f"{name}'s roof")
        db.ok("observers", "contact", name, "--full-name", f"{name} in full")


def register_of(db, name):
    """The public station, and all full names."""
    described, contacts = (db.json("observers", command, name) for command in ("describe", "contact"))
    return described[0]["station"], [each["full_name"] for each in contacts]


def tied(db):
    with db.database.transaction() as connection:
        return ties.observer_of(connection, db.one("SELECT account_id FROM desk.accounts"))


def test_entries_follow_a_person(prepared):
    db = prepared(ann_and_bob)
    db.ok("observers", "rename", "Bob", "Robert")
    db.ok("observers", "merge", "Ann", "Robert")
    assert (register_of(db, "Robert"), tied(db)) == (("Bob's roof", ["Bob in full", "Ann in full"]), "Robert")
    db.ok("observers", "rename", "Robert", "Rob")
    db.ok("observers", "describe", "Rob", "--station", "The hill")
    db.ok("observers", "part", "Ann")
    db.ok("undo", 1)
    assert (register_of(db, "Ann"), tied(db)) == (("Ann's roof", ["Ann in full"]), "Ann")
    assert register_of(db, "Rob") == ("The hill", ["Bob in full"])

    db.ok("observers", "merge", "Rob", "Ann")
    assert "Backups that were made earlier" in db.ok("observers", "contact", "Ann", "--erase").err
    assert db.rows("SELECT * FROM desk.observer_contacts") == []


def test_a_backup_holds_the_register_and_a_change_waits_for_it(prepared, new_client, monkeypatch):
    db, copy_out = prepared(ann_and_bob), backups.copy_out

    def change_meanwhile(*arguments):
        monkeypatch.setattr(backups, "copy_out", copy_out)
        with db.database.transaction() as connection:
            connection.exec_driver_sql("SET LOCAL lock_timeout = 1")
            with pytest.raises(psycopg.errors.LockNotAvailable), connection.begin_nested():
                entries.erase_contacts(connection, 1)
        return copy_out(*arguments)

    monkeypatch.setattr(backups, "copy_out", change_meanwhile)
    db.ok("db", "backup", db.folder / "all.zip")
    restored = new_client()
    restored.ok("db", "restore", db.folder / "all.zip")
    assert (register_of(restored, "Ann"), tied(restored)) == (("Ann's roof", ["Ann in full"]), "Ann")


def test_only_the_keeper_reads_a_contact(released, signed_in, site, monkeypatch, caplog):
    db = released
    caplog.set_level(logging.INFO)
    keeper, digitiser = signed_in(db, "Kim", "keeper", public_sql=True), signed_in(db, public_sql=True)
    visitor = site(db, public_sql=True)
    private = {"entry": 1, "full_name": FULL_NAME, "contact": CONTACT}
    keeper.post("/keeper/observers/1/description", data={"entry": 1, "station": "<b>Roof</b>", "about": "a\r\nb"})
    keeper.post("/keeper/observers/1/contact", data=private)
    assert keeper.post("/keeper/observers/2/contact", data=private).status_code == 422
    refused = keeper.post("/keeper/observers/1/contact", data=private | {"contact": CONTACT + "\x01"})
    assert (refused.status_code, FULL_NAME in refused.text) == (422, True)
    own = keeper.get("/keeper/observers/1")
    assert (FULL_NAME in own.text, own.headers["Cache-Control"]) == (True, "no-store")
    assert digitiser.get("/keeper/observers/1").status_code == 403

    assert "Station: &lt;b&gt;Roof&lt;/b&gt;" in visitor.get("/observers/1").text
    [described] = visitor.get("/observers/1?format=json&table=description").json
    assert described | {"observer": ""} == {"observer": "", "station": "<b>Roof</b>", "instrument": "", "about": "a\nb"}
    pages = "/observers", "/observers/1", "/observers/1?format=json", "/desk/log", "/keeper/observers", "/keeper/acts"
    seen = [keeper.get(path).text for path in pages]
    for asker in visitor, keeper:
        answer = asker.get("/sql", query_string={"q": "SELECT * FROM desk.observer_contacts"})
        assert answer.status_code == 400
        seen.append(answer.text)
    seen.append(
        db.refused("observers", "contact", db.one("SELECT min(name) FROM core.observers"), "--contact", CONTACT * 99)
    )
    seen += [repr(db.rows(f"SELECT * FROM {table}")) for table in ("desk.acts", "core.messages", "core.changes")]
    db.ok("export", "1.0", "--out", db.folder / "out")
    seen += map(repr, contents(db.folder / "out").values())

    monkeypatch.setattr(sys, "stdin", io.StringIO(PASSWORD))
    db.url = db.ok("db", "add-user", f"reader_{secrets.token_hex(4)}", "--role", "researcher").out.strip()
    monkeypatch.setenv("PGPASSWORD", PASSWORD)
    with pytest.raises(psycopg.errors.InsufficientPrivilege):
        db.rows("SELECT * FROM desk.observer_contacts")
    db.ok("db", "backup", db.folder / "theirs.zip")
    with zipfile.ZipFile(db.folder / "theirs.zip") as packed:
        seen += [repr(packed.read(name)) for name in packed.namelist()]
    assert [text[:200] for text in [*seen, caplog.text] if FULL_NAME in text or CONTACT in text] == []


def test_what_is_overwritten_or_erased_is_in_no_file_of_the_database(prepared, signed_in):
    db = prepared(ann_and_bob)
    keeper, folder = (
        signed_in(db, "Kim", "keeper"),
        db.one("SELECT pg_relation_filepath('desk.acts')").rpartition("/")[0],
    )
    long = "".join(map(chr, random.Random(1).choices(range(0x4E00, 0x9FA0), k=1000)))  # Too long to stay in its row.

    def files_with(value, folder=folder):
        db.rows("ANALYZE desk.observer_contacts")
        db.rows("CHECKPOINT")
        return db.one(_FILES_WITH, folder, folder, value.encode())

    keeper.post("/keeper/observers/1/contact", data={"entry": 1, "full_name": "First value", "contact": long})
    assert db.one("SELECT pg_relation_size(reltoastrelid) FROM pg_class WHERE relname = 'observer_contacts'")
    assert (files_with("First value"), files_with(long[:20])) == (1, 1)
    keeper.post("/keeper/observers/1/contact", data={"entry": 1, "full_name": "Second value", "contact": ""})
    assert (files_with("First value"), files_with(long[:20]), files_with("Second value")) == (0, 0, 1)

    asked = keeper.get("/keeper/observers/1/erase").text
    assert "Second value" in asked
    assert "Backups that were made earlier still hold" in asked
    keeper.post("/keeper/observers/1/erase")
    assert (files_with("Second value"), files_with("Bob in full")) == (0, 1)
    if os.environ.get("SUNSPOTDB_TEST_URL"):
        assert "can take years" in asked
    else:
        assert "and from its journal of recent changes" in asked
        assert (files_with("First value", "pg_wal"), files_with("Second value", "pg_wal")) == (0, 0)
