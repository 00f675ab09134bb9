import os
import shutil
import stat
import subprocess
import sys

import psycopg
import pytest

from store.embedded.server import EmbeddedServer
from store.settings import is_root

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="looks at Unix sockets and permissions")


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
        assert modes == {folder: folder.stat().st_mode for folder in modes}
    finally:
        assert "Stopped" in cli("db", "stop").err
    assert "not running" in cli("db", "stop").err
    with pytest.raises(psycopg.OperationalError):
        psycopg.connect(url)


@pytest.mark.skipif(not is_root(), reason="only root can act as another user")
def test_another_local_user_cannot_connect(cli):
    from store.embedded.programs import binaries

    psql = [binaries() / "psql", cli("db", "url").out.strip(), "-c", "SELECT 1"]
    assert subprocess.run(psql, capture_output=True).returncode == 0
    stranger = subprocess.run(psql, user="nobody", cwd="/", env={}, capture_output=True, text=True)
    assert "Permission denied" in stranger.stderr


def test_tcp_is_on_loopback_and_needs_the_password(cli):
    url = cli("db", "url", "--tcp").out.strip()
    with psycopg.connect(url) as connection:
        assert connection.execute("SHOW listen_addresses").fetchone() == ("127.0.0.1",)
    with pytest.raises(psycopg.OperationalError, match="password"):
        psycopg.connect(url, password="wrong")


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
