import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from scheduler import service, status
from scheduler.inbox import Inbox
from store.connections import locks
from store.settings import is_root
from tests.support import wait_for


def test_where_there_is_no_database_none_is_made(cli, tmp_path):
    for call in (["status"], ["db", "backup", f"{tmp_path}/backups/"]):
        outcome = cli(*call)
        assert (outcome.code, "SUNSPOTDB_HOME" in outcome.err) == (1, True)
    assert list(tmp_path.iterdir()) == []


def test_a_server_without_the_schema_is_no_database_and_a_new_one_is_healthy(new_client):
    db = new_client(like=None)
    assert "no database" in db.refused("status")
    assert "no database" in db.refused("db", "backup", db.folder)
    assert db.one("SELECT to_regnamespace('core')") is None
    db.ok("db", "upgrade")
    assert db.json("status")["failures"] == []


def test_an_attempt_that_does_not_end_is_a_failure(released, once):
    once()
    released.rows("UPDATE core.attempts SET outcome = 'running', finished_at = NULL")
    released.ok("status")
    released.rows("UPDATE core.attempts SET started_at = now() - interval '20 minutes'")
    assert "has not ended" in released.run("status").out


def test_silence_after_a_clean_exit_is_no_failure(released, once):
    once()
    released.rows("UPDATE core.schedules SET seen_at = now() - interval '2 days'")
    released.ok("status")


def test_a_blocked_scheduler_is_a_failure_and_tells_of_it_itself(released, once, webhook, monkeypatch):
    monkeypatch.setattr(service, "_LONGEST_BETWEEN_LOOKS", 0.05)
    with released.database.connection() as guard, ThreadPoolExecutor(1) as meanwhile:
        locks.hold_for_session(guard, locks.Lock.SCHEDULER)

        def let_time_pass():
            try:
                wait_for(lambda: released.rows("SELECT FROM core.services"))
                released.rows("""UPDATE core.schedules SET seen_at = now() - interval '1 hour';
                                 UPDATE core.services SET started_at = now() - interval '1 hour'""")
                wait_for(lambda: webhook.messages)
                return status.read(released.database).failures
            finally:
                guard.close()

        failures = meanwhile.submit(let_time_pass)
        assert once().code == 0
    assert "has not looked for work" in failures.result()[0]
    assert webhook.titles == ["failure (scheduler)", "recovered (scheduler)"]


def test_an_inbox_that_is_no_folder_is_a_failure(released, once):
    assert once("--inbox", released.write("in the way", "inbox")).code == 1
    assert "Cannot read the inbox's folder" in released.run("status").out


@pytest.mark.skipif(is_root() or os.name == "nt", reason="permissions do not bind this user")
@pytest.mark.parametrize(
    ("folder", "mode"), [(".", 0o500), ("anna", 0o000), ("anna", 0o400), ("anna", 0o500), ("done", 0o500)]
)
def test_a_closed_folder_is_named_and_its_files_are_left(tmp_path, folder, mode):
    for name in ("anna", "done"):
        (tmp_path / "inbox" / name).mkdir(parents=True)
    closed = tmp_path / "inbox" / folder
    (tmp_path / "inbox" / folder.replace("done", ".") / "log.csv").touch()
    inbox = Inbox(tmp_path / "inbox", settle=0)
    closed.chmod(mode)
    try:
        assert inbox.ready() == []
        assert str(closed) in inbox.faults[0]
    finally:
        closed.chmod(0o700)
    assert (len(inbox.ready()), inbox.faults) == (1, [])
