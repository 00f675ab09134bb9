import socket

import pytest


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
