"""Real processes, killed and starved. Each time: all of the work or none, and the next command succeeds."""

import contextlib
import glob
import os
import shutil
import subprocess
import sys

import psutil
import psycopg
import pytest

from store import migrate
from store.database import Database
from store.settings import Settings, is_root
from tests.support import COMMAND, Client, contents, small_network, wait_for

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="sends Unix signals")
STORED = """
    SELECT (SELECT count(*) FROM core.source_files), (SELECT count(*) FROM core.imports),
           (SELECT count(*) FROM core.drawing_revisions), (SELECT count(*) FROM core.runs),
           (SELECT count(*) FROM core.series), (SELECT count(*) FROM core.coefficients), (SELECT count(*) FROM core.releases)
"""
WAITING = "SELECT FROM pg_locks WHERE NOT granted AND pid IN (SELECT pid FROM pg_stat_activity WHERE datname = current_database())"


def matches(folder, pattern):
    return glob.glob(pattern, root_dir=folder)  # noqa: PTH207  # Path.glob fails if a folder is renamed meanwhile.


def servers_of(home):
    """Live PostgreSQL processes that work in `home`."""
    found = []
    for process in psutil.process_iter():
        with contextlib.suppress(psutil.Error):
            if process.name() == "postgres" and process.cwd().startswith(str(home)):
                found.append(process)
    return found


@pytest.fixture
def embedded(cli, monkeypatch, tmp_path):
    """A client of an embedded server of its own, which must be stoppable afterwards."""
    client = Client(Database(Settings(tmp_path / "home")), cli, monkeypatch, tmp_path)
    yield client
    client.ok("db", "stop")
    wait_for(lambda: not servers_of(tmp_path / "home"))


def kill_server(client):
    postmaster = int((client.database.server.data / "postmaster.pid").read_text().split()[0])
    os.kill(postmaster, 9)
    wait_for(lambda: postmaster not in [process.pid for process in servers_of(client.folder)])


@contextlib.contextmanager
def caught_at(client, statement, start):
    """Hold a lock that the command needs, so that it is caught at a known point of its work."""
    with contextlib.closing(psycopg.connect(client.database.url())) as obstacle:
        obstacle.execute(statement)
        process = start()
        wait_for(lambda: process.poll() is not None or client.rows(WAITING))
        assert process.poll() is None, process.log.read_text()
        yield process


@pytest.mark.parametrize("victim", ["client", "server"])
def test_a_kill_in_the_middle_leaves_nothing_half_done(embedded, spawn, victim):
    db = embedded
    db.load("Earlier,1985-01-01,,,1,1")
    file = db.write(small_network().table().to_csv(index=False), "network.csv")
    for call, tables in (
        (["import", file], ["changes", "drawing_revisions"]),
        (["compose"], ["series", "observer_health"]),
        (["release"], ["coefficients", "releases"]),
    ):
        before = db.rows(STORED)
        for table in tables:
            with caught_at(db, f"LOCK core.{table} IN SHARE MODE", lambda call=call: spawn(*call)) as process:
                process.kill() if victim == "client" else kill_server(db)
                if victim == "server":
                    assert process.wait() == 1
                    assert "Traceback" not in process.log.read_text()
            assert db.rows(STORED) == before
        db.ok(*call)
        after = db.rows(STORED)
        kill_server(db)
        assert db.rows(STORED) == after != before
    with caught_at(db, "LOCK core.source_files", lambda: spawn("export", "1.0", "--out", db.folder / "out")) as process:
        process.kill() if victim == "client" else kill_server(db)
        assert process.wait() != 0
    assert not (db.folder / "out").exists()
    db.ok("verify", "1.0")


def test_a_kill_while_files_are_written_leaves_a_whole_folder_or_none(released, spawn):
    db, out = released, released.folder / "exports"
    db.ok("export", "1.0", "--out", out / "whole")
    for written in (0, 5, 15):
        process = spawn("export", "1.0", "--out", out / str(written), SUNSPOTDB_URL=db.url)
        while process.poll() is None and len(matches(out, f".{written}.*/*/*")) <= written:
            pass
        process.kill()
        process.wait()
        assert contents(out / str(written)) in ({}, contents(out / "whole"))
        db.ok("export", "1.0", "--out", out / str(written))
        assert contents(out / str(written)) == contents(out / "whole")


@pytest.mark.parametrize("sign", ["unfinished-*/PG_VERSION", "postgresql", "*/postmaster.opts", "*/database-created"])
def test_a_kill_during_the_very_first_command(embedded, spawn, sign):
    process = spawn("db", "upgrade")
    wait_for(lambda: matches(embedded.folder / "home", sign))
    process.kill()
    assert embedded.load("A,2018-01-01,,,1,1")["added"] == 1


@pytest.mark.parametrize("victim", ["client", "server"])
def test_a_killed_migration_is_rolled_back_and_an_embedded_database_is_backed_up_first(embedded, spawn, victim):
    db = embedded
    with db.database.connection() as connection, connection.begin():
        migrate.migrate_tables(connection, "0001")
    with caught_at(db, "LOCK core.series IN SHARE MODE", lambda: spawn("db", "upgrade")) as process:
        process.kill() if victim == "client" else kill_server(db)
        process.wait()
    assert db.rows("SELECT version_num, to_regproc('core.refuse') FROM core.alembic_version") == [("0001", None)]
    assert migrate.head() in db.ok("db", "upgrade").out
    db.ok("db", "restore", min((db.folder / "home/backups").glob("schema-0001-*.zip")))


def test_many_commands_at_once_as_the_very_first(embedded, spawn):
    db, drawings = embedded, small_network().table()
    parts = [drawings[drawings.index % 3 != part] for part in range(3)]
    imports = [spawn("import", db.write(part.to_csv(index=False), f"{n}.csv")) for n, part in enumerate(parts)]
    others = [spawn("compose"), spawn("release"), spawn("release")]
    assert [process.wait() for process in imports] == [0, 0, 0]
    for process in others:
        assert process.wait() == 0 or any(
            cause in process.log.read_text() for cause in ("has no drawings", "Held back")
        )
    assert db.rows("SELECT count(*), max(revision) FROM drawings") == [(len(drawings), 1)]
    db.ok("release", "--override", "more drawings came")
    for (version,) in db.rows("SELECT version FROM releases"):
        db.ok("verify", version)


@pytest.fixture
def small_disk(tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=120m", "tmpfs", disk]
    if not (is_root() and shutil.which("mount")) or subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("making a small file system takes root on Linux")
    yield disk
    Database(Settings(disk / "home")).server.stop()
    subprocess.run(["umount", "--lazy", disk], check=True)


def test_running_out_of_space(small_disk, cli, monkeypatch, tmp_path):
    monkeypatch.setenv("SUNSPOTDB_HOME", str(small_disk / "home"))
    db = Client(Database(Settings(small_disk / "home")), cli, monkeypatch, tmp_path)
    db.load("Earlier,1985-01-01,,,1,1")
    file = db.write(small_network().table().to_csv(index=False), "network.csv")
    ballast = small_disk / "ballast"
    for call in (["import", file], ["release"], ["export", "1.0", "--out", small_disk / "out"]):
        before = db.rows(STORED)
        ballast.write_bytes(bytes(shutil.disk_usage(small_disk).free - 50_000))
        assert "space" in db.refused(*call)
        ballast.unlink()
        assert db.rows(STORED) == before
        assert [path.name for path in small_disk.iterdir()] == ["home"]
        db.ok(*call)
    db.ok("verify", "1.0")


def test_passwords_stay_out_of_output_logs_and_process_lists(embedded, spawn):
    url = embedded.database.url(tcp=True)
    password = psycopg.conninfo.conninfo_to_dict(url)["password"]
    service = spawn("schedule", "--cron", "@daily", command=COMMAND, SUNSPOTDB_URL=url)
    wait_for(lambda: "no drawings" in service.log.read_text())
    titles = [
        " ".join(process.cmdline()) for process in [psutil.Process(service.pid), *servers_of(embedded.folder)[:1]]
    ]
    embedded.url = url
    outcomes = [embedded.run(*call) for call in (["db", "url"], ["status"], ["sql", "nonsense"])]
    embedded.url = None
    service.kill()
    logs = [service.log.read_text(), (embedded.database.server.data / "server.log").read_text()]
    assert password not in repr([titles, outcomes, logs])
