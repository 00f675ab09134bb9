"""Behind a real PgBouncer."""

from contextlib import ExitStack

import psycopg
import pytest
from psycopg.conninfo import conninfo_to_dict

from store import roles
from store.connections import locks
from store.database import Database
from store.settings import Settings, is_root
from sunspotdb.site import Options, create_app
from tests import fronts
from tests.support import PASSWORD, small_network, wait_for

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


def pgbouncer(configuration, folder):
    """Runs it for the length of a `with` block."""
    (folder / "pgbouncer.ini").write_text(configuration)
    call = [fronts.program("pgbouncer"), *(["-u", "nobody"] if is_root() else []), folder / "pgbouncer.ini"]
    return fronts.running(call, folder / "pgbouncer.log", ready="process up")


@pytest.fixture
def pooled(new_client, tmp_path):
    """Make a client of an empty database, through a pool of the given mode."""
    db, port = new_client(like=None), fronts.free_port()
    server = " ".join(f"{name}='{value}'" for name, value in conninfo_to_dict(db.url).items())

    def through(mode):
        db.url = f"postgresql://anyone@127.0.0.1:{port}/{mode}"
        return db

    with pgbouncer(CONFIGURATION.format(server=server, port=port), tmp_path):
        yield through


def test_the_manuals_configuration_serves_the_owner_a_researcher_and_visitors(released, tmp_path):
    db, port, server = released, fronts.free_port(), conninfo_to_dict(released.url)
    users = db.write(f'"{server["user"]}" "{server["password"]}"\n', "userlist.txt")
    own = {
        "sunspotdb = ": f"{server['dbname']} = ",
        "port=5432": f"port={server['port']}",
        "auth_user=sunspotdb": f"auth_user={server['user']}",
        "6432": port,
        "/etc/pgbouncer/userlist.txt": users,
    }
    reader = f"reader_{server['dbname']}"
    with db.database.transaction() as connection:
        roles.add_login(connection, reader, "researcher", PASSWORD, timeout=60)
    db.url = db.database.url(login={"port": str(port)})
    through_the_pool = Database(Settings(tmp_path, db.url))

    with pgbouncer(fronts.printed("ini", "[pgbouncer]", own), tmp_path):
        assert db.ok("sql", "SELECT version FROM releases", "--csv").out.split() == ["version", "1.0"]
        with psycopg.connect(through_the_pool.url(login={"user": reader, "password": PASSWORD})) as connection:
            assert connection.execute("SELECT current_user").fetchall() == [(reader,)]
        with pytest.raises(psycopg.OperationalError, match="authentication failed"):
            psycopg.connect(through_the_pool.url(login={"password": "not the password"}))
        for _start_of_the_site in range(2):  # Each sets the visitors' password anew, with another salt.
            visitor = create_app(through_the_pool, Options(public_sql=True)).test_client()
            answer = visitor.get(
                "/sql", query_string={"q": "SELECT session_user, version FROM releases", "format": "csv"}
            )
            assert answer.text.split()[1:] == [f"visitor_of_{server['dbname']},1.0"]
        db.ok("db", "remove-user", reader)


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
