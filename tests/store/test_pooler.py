"""Behind a real PgBouncer."""

import os
import shutil
import socket
import subprocess
from contextlib import ExitStack

import psycopg
import pytest
from psycopg.conninfo import conninfo_to_dict

from store import locks
from store.settings import is_root
from tests.support import small_network, wait_for

CONFIGURATION = """
[databases]
transaction = {server} pool_mode=transaction
session = {server} pool_mode=session
statement = {server} pool_mode=statement
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = {port}
unix_socket_dir =
auth_type = any
server_round_robin = 1
"""


@pytest.fixture
def pooled(new_client, tmp_path):
    """Make a client of an empty database, through a pool of the given mode."""
    program = shutil.which("pgbouncer") or shutil.which("pgbouncer", path="/usr/sbin")
    if not program:
        (pytest.fail if os.environ.get("SUNSPOTDB_REQUIRE_SHARED") else pytest.skip)("pgbouncer is not installed")
    db = new_client(like=None)
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    server = " ".join(f"{name}='{value}'" for name, value in conninfo_to_dict(db.url).items())
    configuration = db.write(CONFIGURATION.format(server=server, port=port), "pgbouncer.ini")
    log = tmp_path / "pgbouncer.log"

    def through(mode):
        db.url = f"postgresql://anyone@127.0.0.1:{port}/{mode}"
        return db

    with log.open("w") as file:
        pooler = subprocess.Popen([program, *(["-u", "nobody"] if is_root() else []), configuration], stderr=file)
    try:
        wait_for(lambda: "process up" in log.read_text() or pooler.poll() is not None)
        assert pooler.poll() is None, log.read_text()
        yield through
    finally:
        pooler.kill()
        pooler.wait()


@pytest.mark.parametrize("mode", ["transaction", "session"])
def test_all_works_and_nothing_stays_with_the_pool(pooled, mode):
    db = pooled(mode)
    db.rows(f"ALTER DATABASE {db.database.name} SET TimeZone = 'Asia/Tokyo'")
    with ExitStack() as together:  # So that transactions go round several server processes.
        for _ in range(3):
            together.enter_context(psycopg.connect(db.url)).execute("SELECT 1")
    db.load_network(small_network())
    db.ok("release")
    db.ok("db", "backup", db.folder / "backup.zip")
    for _ in range(5):
        assert db.ok("sql", "SHOW TimeZone", "--csv").out.split() == ["TimeZone", "UTC"]
        assert db.rows("SELECT current_setting('jit'), count(*) FROM pg_prepared_statements") == [("on", 0)]
    assert "multiple commands" in db.refused("sql", "COMMIT; CREATE TABLE mine (); SELECT 1")
    assert db.one("SELECT to_regclass('mine')") is None


def test_a_scheduler_waits_its_turn_and_its_lock_ends_with_it(pooled, spawn):
    db = pooled("transaction")
    db.load_network(small_network())
    once = ["schedule", "--cron", "@daily", "--once"]
    with psycopg.connect(db.url) as other:
        other.execute(f"LOCK {locks.Lock.SCHEDULER}")
        process = spawn(*once, SUNSPOTDB_URL=db.url)
        wait_for(lambda: "Waiting for" in process.log.read_text())
    assert process.wait(60) == 0, process.log.read_text()
    db.rows(f"SET LOCAL lock_timeout = '5s'; LOCK {locks.Lock.SCHEDULER}")
    assert db.rows("SELECT version FROM releases") == [("1.0",)]


def test_a_pool_without_transactions_is_refused(pooled):
    assert "direct address" in pooled("statement").refused("db", "upgrade")
