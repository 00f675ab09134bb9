"""`start` as a real process, on the commands that Getting started prints."""

import logging
import re
import shlex
import threading
from http.client import HTTPConnection
from pathlib import Path

import pytest
from waitress.server import BaseWSGIServer

from store import accounts, network
from store.accounts import first_keeper
from tests.fronts import free_port
from tests.support import PASSWORD, wait_for

GUIDE = (Path(__file__).parents[3] / "docs/getting-started.md").read_text(encoding="utf-8")


def answer(port, path, host):
    connection = HTTPConnection("127.0.0.1", port)
    try:
        connection.request("GET", path, headers={"Host": host})
        return connection.getresponse().status
    finally:
        connection.close()


def test_the_guide_leads_to_a_release_and_a_public_address_and_a_kill_loses_nothing(db, spawn):
    lines = "".join(re.findall(r"```sh\n(.*?)```", GUIDE, re.DOTALL)).replace("/mnt", db.folder.as_posix())
    first, release, status, with_backups, public = (shlex.split(line)[1:] for line in lines.splitlines())
    port, home = free_port(), db.folder / "home"

    def start(call):
        process = spawn(*call, "--port", port, "--poll", 0.1, "--settle", 0, SUNSPOTDB_URL=db.url)
        wait_for(lambda: "Serving on" in process.log.read_text() or process.poll() is not None)
        return process

    running = start(first)
    [token] = re.findall(rf"^http://127.0.0.1:{port}/invitation/(\S+)$", running.log.read_text(), re.MULTILINE)
    assert answer(port, f"/invitation/{token}", "127.0.0.1") == 200
    assert "already running" in db.refused(*with_backups)
    db.write(re.search(r"```csv\n(.*?)```", GUIDE, re.DOTALL)[1], "march.csv")
    wait_for((home / "inbox").exists)
    (db.folder / "march.csv").rename(home / "inbox/march.csv")
    wait_for(lambda: list(home.glob("backups/*.zip")))
    assert db.rows("SELECT FROM attempts WHERE slot IS NOT NULL") == []

    with db.database.transaction() as connection:
        assert accounts.accept(connection, token, PASSWORD)
        network.change(connection, name="Our network", schedule="30 5 1 1 *", time_zone="Europe/Prague")
    db.ok("recipe", "--method", "joint", "--scale-to", "previous")
    wait_for(lambda: "The schedule has changed" in running.log.read_text())
    assert "30 5 1 1 * (Europe/Prague)" in db.ok(*status).out
    db.ok(*release)
    running.kill()
    running.wait()

    running = start(public)
    assert "https://example.org/sunspots/keeper" in running.log.read_text()
    wait_for(lambda: (home / "releases/1.0/SHA256SUMS").exists() and list(db.folder.glob("backups/*.zip")))
    assert answer(port, "/sunspots/health", "example.org") == 200
    running.terminate()
    assert running.wait() == 0
    assert len(db.drawings()) == 6
    assert db.rows("SELECT FROM core.services") == []


def test_the_sites_death_stops_all_and_is_a_failure(db, monkeypatch):
    monkeypatch.setattr(logging.root, "handlers", [])
    monkeypatch.setattr(threading, "excepthook", lambda _: None)
    monkeypatch.setattr(BaseWSGIServer, "run", lambda _: 1 / 0)
    assert "died (site)" in db.refused("start", "--port", 0)
    assert "died (site)" in db.run("status").out


@pytest.mark.parametrize(("role", "name"), [("keeper", "keeper"), ("digitiser", "keeper-2")])
def test_the_first_invitation_takes_over_nobodys_account(db, role, name):
    with db.database.transaction() as connection:
        _, earlier = accounts.invite(connection, "keeper", accounts.Role(role))
        account, token = first_keeper.invite(connection)
        assert (account.name, account.is_keeper) == (name, True)
        assert (accounts.invited(connection, earlier) is not None) == (role == "digitiser")
        accounts.accept(connection, token, PASSWORD)
        assert first_keeper.invite(connection) is None
