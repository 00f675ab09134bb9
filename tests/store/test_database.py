import socket
from datetime import timedelta

import pytest

from store.database import Database
from store.settings import Settings
from tests.support import small_network


def test_an_unreachable_database_gets_advice_and_keeps_its_password(cli, monkeypatch):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        monkeypatch.setenv("SUNSPOTDB_URL", f"postgresql://me:hunter2@127.0.0.1:{silent.getsockname()[1]}/sun")
        outcome = cli("sql", "SELECT 1")
    assert outcome.code == 1
    assert "Check SUNSPOTDB_URL" in outcome.err
    assert "hunter2" not in outcome.err


@pytest.mark.parametrize(
    "url",
    [
        "mysql://me:hunter2@localhost/x",
        "postgresql://me:x@hunter2@localhost/x",
        "postgresql://me:hunter2/x@localhost/x",
        "postgresql://me:hunter2%zz@localhost/x",
    ],
)
def test_a_malformed_url_is_not_echoed(cli, monkeypatch, url):
    monkeypatch.setenv("SUNSPOTDB_URL", url)
    outcome = cli("sql", "SELECT 1")
    assert outcome.code == 1
    assert "not a PostgreSQL URL" in outcome.err
    assert "hunter2" not in outcome.err


def test_asking_whether_a_database_exists_creates_none(new_client, tmp_path):
    assert not Database(Settings(tmp_path / "mistyped")).exists()
    assert not (tmp_path / "mistyped").exists()
    db = new_client(like=None)
    assert not db.database.exists()
    assert db.one("SELECT to_regnamespace('core')") is None
    db.ok("db", "upgrade")
    assert db.database.exists()


def test_a_servers_own_defaults_change_nothing(db, spawn):
    for setting in (
        "IntervalStyle = iso_8601",
        "DateStyle = German",
        "bytea_output = escape",
        "standard_conforming_strings = off",
        "array_nulls = off",
        "quote_all_identifiers = on",
        "idle_in_transaction_session_timeout = 200",
    ):
        db.rows(f"ALTER DATABASE {db.database.name} SET {setting}")
    db.load_network(small_network())
    service = spawn("schedule", "--cron", "@daily", "--once", SUNSPOTDB_URL=db.url)
    assert service.wait(60) == 0, service.log.read_text()
    db.ok("verify", "1.0")
    with db.database.transaction() as connection:
        assert connection.exec_driver_sql("SELECT interval '1 hour'").scalar() == timedelta(hours=1)


def test_copy_is_no_query_even_after_a_comment(db):
    assert "COPY is not a query" in db.refused("sql", "/* all */ -- of it\nCOPY (SELECT 1) TO STDOUT")
