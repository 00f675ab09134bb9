import io
import secrets
import sys

import psycopg
import pytest

from store.tables import metadata


def everything(client):
    return {name: client.rows(f"SELECT t::text FROM {name} t ORDER BY 1") for name in metadata.tables}


def test_a_backup_restores_every_row_and_work_goes_on(released, new_client):
    released.load("Dvořák,1987-01-01,,,3,1")
    backup = released.folder / "backup.zip"
    released.ok("db", "backup", backup)
    assert "overwrites nothing" in released.refused("db", "backup", backup)
    assert "already holds" in released.refused("db", "restore", backup)
    copy = new_client()
    assert "not a whole backup" in copy.refused("db", "restore", copy.write(backup.read_bytes()[:-200], "cut.zip"))
    copy.ok("db", "restore", backup)
    assert everything(copy) == everything(released)
    copy.load("Dvořák,1987-01-01,,,3,11")
    assert copy.json("release")["version"] == "1.1"
    with pytest.raises(psycopg.IntegrityError):
        copy.rows("DELETE FROM core.releases")


@pytest.fixture
def log_in(released, monkeypatch):
    def as_a(role):
        name = f"o'{role} {secrets.token_hex(3)}"
        monkeypatch.setattr(sys, "stdin", io.StringIO("open sesame\n"))
        made = released.ok("db", "add-user", name, "--role", role)
        assert "sesame" not in made.out + made.err
        released.url = made.out.strip()
        monkeypatch.setenv("PGPASSWORD", "open sesame")
        return released

    return as_a


def test_a_researcher_only_reads(log_in):
    db = log_in("researcher")
    assert db.one("SHOW statement_timeout") == "1min"
    assert db.one("SELECT count(*) FROM monthly, explain_day((SELECT min(day) FROM daily))") > 50
    db.ok("verify", "1.0")
    db.refused("import", db.write("observer,date,g\nA,2018-01-01,1\n"))
    for statement in (
        "INSERT INTO core.stations (name, key) VALUES ('a', 'a')",
        "CREATE TABLE mine ()",
        "DROP VIEW daily",
    ):
        with pytest.raises(psycopg.errors.InsufficientPrivilege):
            db.rows(f"SET TRANSACTION READ WRITE; {statement}")


def test_a_digitiser_imports_and_corrects_but_cannot_publish(log_in):
    db = log_in("digitiser")
    db.load("A,1987-01-01,,,3,12")
    db.ok("correct", 1, "--spots", 99, "--reason", "counted again")
    db.ok("undo", 2)
    observer = db.one("SELECT observer FROM observers")
    db.ok("undo", db.json("observers", "leave-out", observer, "--reason", "a trial")["change_id"])
    assert db.one("SELECT login FROM changes WHERE kind = 'correction'").startswith("o'digitiser")
    for call in (["release"], ["withdraw-release", "1.0", "--reason", "x"], ["prune"]):
        assert "may not do this" in db.refused(*call)


def test_the_owner_is_not_a_login_to_replace_or_remove(db):
    assert "left alone" in db.refused("db", "remove-user", db.one("SELECT current_user"))


def test_a_digitiser_made_a_researcher_keeps_no_right_to_write_whoever_granted_it(plainly_owned, add_user, cluster):
    db, name = plainly_owned, f"writer_{secrets.token_hex(4)}"
    can_write = f"SELECT has_table_privilege('{name}', 'core.changes', 'INSERT')"
    assert add_user(db, name, "digitiser").code == add_user(db, name, "researcher").code == 0
    assert not db.one(can_write)

    cluster.execute(f"GRANT digitiser_of_{db.database.name} TO {name}")
    if int(db.one("SHOW server_version_num")) >= 160_000:  # The owner may not revoke a superuser's grant.
        assert "still be able to change the archive" in add_user(db, name, "researcher").err
    assert add_user(db, name, "digitiser").code == 0
    db.url = db.database.settings.url
    assert add_user(db, name, "researcher").code == 0
    assert not db.one(can_write)

    db.rows(f"GRANT INSERT ON core.changes TO {name}")
    assert add_user(db, name, "researcher").code == 1
