"""Who can make whom wait, and how a wait is told and ended."""

import re
import signal
import sys
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from store import migrate
from store.connections import locks
from store.database import Database
from store.errors import Interrupted
from store.settings import Settings
from tests.support import small_network, wait_for

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="sends Unix signals")
WAITING = "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"


def test_a_researcher_holds_up_no_writer(plainly_owned, researcher, monkeypatch):
    db = plainly_owned
    researcher.execute("SET TRANSACTION READ WRITE")
    for number, lock in enumerate(locks.Lock, 1):
        researcher.execute("SELECT pg_advisory_lock(1610, %s)", [number])
        researcher.execute(f"SELECT FROM {lock}")
        with pytest.raises(psycopg.errors.InsufficientPrivilege), researcher.transaction():
            researcher.execute(f"LOCK {lock} IN SHARE UPDATE EXCLUSIVE MODE")
    # Preparing a statement takes its locks, and asks for no right.
    researcher.execute("PREPARE never_run AS DELETE FROM core.alembic_version")
    monkeypatch.setenv("PGOPTIONS", "-c lock_timeout=2s")
    db.load_network(small_network())
    db.ok("release")
    with Database(Settings(db.folder, db.url)).transaction() as connection:
        assert migrate.take_charge(connection) == migrate.head()
        locks.hold(connection, locks.Lock.SCHEDULER)


def test_a_migration_says_which_reader_it_waits_for_until_that_login_is_removed(plainly_owned, researcher, spawn):
    db = plainly_owned
    researcher.execute("SELECT FROM daily")
    apply_views = "from store import migrate; from sunspotdb.cli.common import open_database\n"
    apply_views += "with open_database().transaction() as connection: migrate.apply_views(connection)"
    process = spawn(command=[sys.executable, "-c", apply_views], SUNSPOTDB_URL=db.url)
    wait_for(lambda: "Waiting" in process.log.read_text())
    assert f"Waiting for '{researcher.info.user}' (application 'DBeaver'" in process.log.read_text()
    db.ok("db", "remove-user", researcher.info.user)
    assert process.wait(20) == 0
    with pytest.raises(psycopg.OperationalError):
        researcher.execute("SELECT 1")


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT])
def test_a_command_says_for_whom_it_waits_and_a_signal_ends_the_wait(db, spawn, stop):
    call = (
        ["import", db.write("observer,date,g\nA,2018-01-01,1\n")]
        if stop == signal.SIGTERM
        else ["sql", "TABLE drawings"]
    )
    with psycopg.connect(db.url, application_name="psql") as other:
        other.execute(f"LOCK {locks.Lock.ARCHIVE}, drawings")
        process = spawn(*call, SUNSPOTDB_URL=db.url)
        wait_for(lambda: "UTC." in process.log.read_text())
        process.send_signal(stop)
        assert process.wait(20) == 128 + stop
        told = rf"Waiting for '{other.info.user}' \(application 'psql'.* since \d{{4}}-.* UTC\.\s*"
        assert re.fullmatch(told, process.log.read_text())
        wait_for(lambda: not db.rows(WAITING))
    assert db.drawings() == []


def test_a_service_can_end_the_waits_of_its_threads_but_not_their_work(db):
    def take_turn():
        with db.database.connection() as guard:
            locks.hold_for_session(guard, locks.Lock.SCHEDULER)

    with ThreadPoolExecutor() as pool, db.database.connection() as first:
        locks.hold_for_session(first, locks.Lock.SCHEDULER)
        second = pool.submit(take_turn)
        wait_for(lambda: db.rows(WAITING))
        locks.stop_waiting.set()
        first.exec_driver_sql("SELECT pg_sleep(1.5)")
        assert isinstance(second.exception(20), Interrupted)


def test_a_change_made_in_plain_sql_takes_its_turn_too(db):
    with db.database.transaction() as connection:
        locks.hold(connection, locks.Lock.ARCHIVE)
        with pytest.raises(psycopg.errors.LockNotAvailable):
            db.rows("SET lock_timeout = 50; INSERT INTO core.changes (kind, author, login) VALUES ('import', '', '')")


def test_of_two_first_commands_one_makes_the_schema(new_client):
    db = new_client(like=None)

    def is_behind():
        with db.database.connection() as connection:
            return migrate.is_behind(connection)

    with ThreadPoolExecutor() as pool:
        with db.database.connection() as first, first.begin():
            assert migrate.is_behind(first)
            second = pool.submit(is_behind)
            wait_for(lambda: db.rows(WAITING))
            migrate.upgrade(first)
        assert second.result() is False
