import os
import shutil
import stat
import subprocess
import sys
import tempfile
from pathlib import Path

import psycopg
import pytest

from store.embedded import programs
from store.embedded.server import LONGEST_LOG, EmbeddedServer
from store.settings import is_root

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="looks at Unix sockets and permissions")


def check_that_the_log_rotates(server, connection):
    connection.execute(f"DO $$ BEGIN RAISE LOG '% earlier', repeat('a', {LONGEST_LOG}); END $$")
    server.start()
    connection.execute("DO $$ BEGIN RAISE LOG 'later'; END $$")
    log, earlier = ((server.data / name).read_text() for name in ("server.log", "server.log.1"))
    assert "later" in log and len(log) < 1000
    assert "earlier" in earlier and len(earlier) == LONGEST_LOG


def test_starts_by_itself_in_an_awkward_place_and_opens_nothing(cli, tmp_path, monkeypatch):
    closed = tmp_path / "Šárka's $files, and more" / ("long" * 30)
    closed.mkdir(parents=True, mode=0o700)
    monkeypatch.setenv("SUNSPOTDB_HOME", str(closed / "home"))
    monkeypatch.setenv("LANG", "xx_XX.UTF-8")
    modes = {folder: folder.stat().st_mode for folder in (closed, *closed.parents)}
    try:
        url = cli("db", "url").out.strip()
        with psycopg.connect(url) as connection:
            assert connection.execute("SELECT count(*), upper('ž') FROM drawings").fetchone() == (0, "Ž")
            assert connection.execute("SHOW listen_addresses").fetchone() == ("",)
            assert stat.S_IMODE(os.lstat(connection.info.host).st_mode) == 0o700
            check_that_the_log_rotates(EmbeddedServer(closed / "home"), connection)
        assert modes == {folder: folder.stat().st_mode for folder in modes}
    finally:
        assert "Stopped" in cli("db", "stop").err
    assert "not running" in cli("db", "stop").err
    with pytest.raises(psycopg.OperationalError):
        psycopg.connect(url)


@pytest.mark.skipif(not is_root(), reason="only root can act as another user")
def test_another_local_user_cannot_connect(cli):
    psql = [programs.binaries() / "psql", cli("db", "url").out.strip(), "-c", "SELECT 1"]
    assert subprocess.run(psql, capture_output=True).returncode == 0
    stranger = subprocess.run(psql, user="nobody", cwd="/", env={}, capture_output=True, text=True)
    assert "Permission denied" in stranger.stderr


def test_tcp_is_on_loopback_and_needs_the_password(cli):
    url = cli("db", "url", "--tcp").out.strip()
    with psycopg.connect(url) as connection:
        assert connection.execute("SHOW listen_addresses").fetchone() == ("127.0.0.1",)
    with pytest.raises(psycopg.OperationalError, match="password"):
        psycopg.connect(url, password="wrong")


def test_the_users_variables_for_other_servers_are_ignored(cli, monkeypatch):
    theirs = {
        "PGSERVICE": "work",
        "PGSSLMODE": "verify-full",
        "PGREQUIREAUTH": "gss",
        "PGOPTIONS": "-c default_transaction_read_only=on",
        "PGTARGETSESSIONATTRS": "standby",
    }
    for name, value in theirs.items():
        monkeypatch.setenv(name, value)
    assert cli("sql", "SELECT count(*) FROM drawings", "--csv").out == "count\n0\n"
    assert theirs.items() <= os.environ.items()


@pytest.mark.skipif(sys.platform != "linux", reason="systemd is Linux's")
def test_the_server_keeps_nothing_that_systemd_removes_at_logout(cli, tmp_path):
    assert cli("sql", "SELECT 1").code == 0
    postmaster = int((tmp_path / "home/postgresql/postmaster.pid").read_text().split()[0])
    assert "/dev/shm/" not in Path(f"/proc/{postmaster}/maps").read_text()


def test_programs_under_a_path_with_accents_make_the_same_database(cli, monkeypatch):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        link = Path(folder, "Šárka")
        link.symlink_to(programs.binaries())
        monkeypatch.setattr(programs, "binaries", lambda: link)
        assert cli("sql", "SELECT upper('ž'), length('ž')", "--csv").out == "upper,length\nŽ,1\n"
        cli("db", "stop")


def test_bad_pid_files_and_versions(cli, tmp_path):
    data = tmp_path / "home" / "postgresql"
    for content in ("", "garbage\n", f"{os.getpid()}\n"):
        assert cli("sql", "SELECT 1").code == 0
        cli("db", "stop")
        (data / "postmaster.pid").write_text(content)
    assert cli("sql", "SELECT 1").code == 0
    cli("db", "stop")
    (data / "PG_VERSION").write_text("16\n")
    assert "made by PostgreSQL 16" in cli("sql", "SELECT 1").err


def test_a_copied_home_is_another_server(cli, tmp_path):
    original = cli("db", "url").out
    shutil.copytree(tmp_path / "home", tmp_path / "copy", ignore=shutil.ignore_patterns(".s.PGSQL*"))
    copy = EmbeddedServer(tmp_path / "copy")
    try:
        assert copy.start()["host"] not in original
    finally:
        copy.stop()
    psycopg.connect(original.strip()).close()
