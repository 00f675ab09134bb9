"""The embedded PostgreSQL server: created, started and stopped as commands need it.

It listens on a socket in a folder that only its owner can enter. Once a TCP port is asked for (always,
on Windows), it also listens on loopback, where every login needs a password.
"""

import contextlib
import os
import re
import secrets
import shutil
import socket
import stat
import sys
import tempfile
import time
from pathlib import Path

import psycopg
from filelock import FileLock
from psycopg.conninfo import make_conninfo

from store.embedded import client, programs
from store.embedded.processes import ServerProcesses
from store.errors import SunspotError

OWNER = DATABASE = "sunspotdb"
_SOCKET_PORT = 5432  # Without a TCP listener, the port is only part of the socket's name.
_SAFE_SOCKET_FOLDER = re.compile(r"[A-Za-z0-9_./-]{1,80}")
_PATIENCE = 300  # Seconds; recovery after a crash can be slow.
LONGEST_LOG = 5_000_000  # Bytes.
_ACCESS_RULES = f"""\
{"" if sys.platform == "win32" else f"local all {OWNER} trust"}
host all all 127.0.0.1/32 scram-sha-256
"""
_CONFIGURATION = """
timezone = 'UTC'
log_timezone = 'UTC'
unix_socket_permissions = 0700
work_mem = '64MB'
log_checkpoints = off
log_min_error_statement = panic
include_if_exists = 'listen.conf'
"""


class EmbeddedServer:
    """The server whose files are in `home`."""

    def __init__(self, home: Path) -> None:
        self.home = home
        self.data = home / "postgresql"
        # On Windows, an open log inside the data folder stalls recovery by 30 s.
        self._log = (home if sys.platform == "win32" else self.data) / "server.log"
        self._processes = ServerProcesses(self.data)
        self._port_file = self.data / "tcp-port"
        self._has_database = self.data / "database-created"

    def start(self, *, tcp: bool = False) -> dict[str, str]:
        """Make sure that the server runs, and return libpq's connection parameters for its owner."""
        tcp = tcp or sys.platform == "win32"
        self._rotate_log()
        if not self._is_ready(tcp):
            self.home.mkdir(mode=0o700, parents=True, exist_ok=True)
            with FileLock(self.home / "server.lock"):
                self._bring_up(tcp)
        return self.parameters(tcp=tcp)

    def stop(self) -> bool:
        """Stop the server, and anything that a crashed one left. Returns whether there was any."""
        if not self.data.exists():
            return False
        with FileLock(self.home / "server.lock"):
            return self._stop()

    def _rotate_log(self) -> None:
        """Move the end of a long log to `server.log.1`. PostgreSQL's own rotation sets no limit to the size of all logs.

        The server appends, so the file can be emptied under it. Windows allows that only while the server is stopped.
        """
        with contextlib.suppress(OSError):  # No command may fail for the log's sake.
            if self._log.stat().st_size > LONGEST_LOG:
                with self._log.open("r+b") as log:
                    log.seek(-LONGEST_LOG, os.SEEK_END)  # Fails if another command has just emptied it.
                    end = log.read(LONGEST_LOG)
                    log.truncate(0)
                earlier = self._log.with_name("server.log.1")
                earlier.write_bytes(end)
                programs.hand_over(earlier)

    def _bring_up(self, tcp: bool) -> None:
        if not self.data.exists():
            self._create()
        self._check_version()
        if tcp and not self._port_file.exists():
            self._stop()
            self._port_file.write_text(str(_free_port(0)))
        if not self._await_running():
            try:
                self._launch()
            except SunspotError:  # A launch by a command that was killed may have been under way.
                if not self._await_running():
                    self._launch()
        if not self._has_database.exists():
            self._create_database()

    def _is_ready(self, tcp: bool) -> bool:
        return (
            self._has_database.exists() and self._processes.state() == "ready" and (not tcp or self._port_file.exists())
        )

    def _await_running(self) -> bool:
        deadline = time.monotonic() + _PATIENCE
        while (state := self._processes.state()) not in (None, "ready"):
            if time.monotonic() > deadline:
                raise SunspotError(f"The embedded PostgreSQL is still {state}. See {self._log}.")
            time.sleep(0.05)
        return state == "ready"

    def _create(self) -> None:
        """Build the cluster under another name, so that a folder with the real name is always whole."""
        for abandoned in self.home.glob("unfinished-*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        folder = Path(tempfile.mkdtemp(prefix="unfinished-", dir=self.home))
        programs.hand_over(folder)
        password = secrets.token_urlsafe(24)
        with tempfile.TemporaryDirectory(dir=None if sys.platform == "win32" else "/tmp") as private:
            secret = Path(private, "password")
            _write_durably(secret, password)
            programs.hand_over(secret.parent)
            programs.run("initdb", folder, "-U", OWNER, "--auth=scram-sha-256", f"--pwfile={secret}", *_locale())
        configuration = (folder / "postgresql.conf").read_text() + _CONFIGURATION
        _write_durably(folder / "postgresql.conf", configuration)
        _write_durably(folder / "password", password)
        _write_durably(folder / "pg_hba.conf", _ACCESS_RULES)
        folder.rename(self.data)

    def _check_version(self) -> None:
        version_file = self.data / "PG_VERSION"
        if not version_file.exists():
            raise SunspotError(f"{self.data} holds no PostgreSQL data. Move it away, or change SUNSPOTDB_HOME.")
        found = version_file.read_text().strip()
        if found != programs.MAJOR_VERSION:
            raise SunspotError(
                f"{self.data} was made by PostgreSQL {found}, and this sunspotdb has {programs.MAJOR_VERSION}. "
                "Run `db backup` with the sunspotdb that made it, then `db restore` into a new SUNSPOTDB_HOME."
            )

    def _launch(self) -> None:
        self._processes.clear_remains()
        if not programs.is_handed_over(self.data):  # Root's copy of a data folder belongs to root.
            for path in [self.data, *self.data.rglob("*")]:
                programs.hand_over(path)
        self.data.chmod(0o700)
        listen, port = "", _SOCKET_PORT
        if self._port_file.exists():
            listen, port = "127.0.0.1", _free_port(int(self._port_file.read_text() or 0))
            self._port_file.write_text(str(port))
        _write_durably(
            self.data / "listen.conf",
            f"listen_addresses = '{listen}'\nport = {port}\nunix_socket_directories = '{self._socket_folder()}'\n",
        )
        try:
            options = f"-c cluster_name={self._processes.tag}"
            options += " -c wal_recycle=off"  # A log file that is kept for reuse would still hold an erased contact.
            if sys.platform == "linux":  # At logout, systemd removes a user's shared memory of the default kind.
                options += " -c dynamic_shared_memory_type=mmap"
            log_file = os.path.relpath(self._log, self.data)
            programs.run("pg_ctl", self.data, "start", "-t", str(_PATIENCE), "-l", log_file, "-o", options)
        except SunspotError as error:
            log = self._log.read_text(errors="replace").splitlines()[-4:] if self._log.exists() else [str(error)]
            raise SunspotError("\n".join([f"The embedded PostgreSQL did not start. See {self._log}:", *log])) from None

    def _socket_folder(self) -> str:
        """Where the socket goes: in the data folder or, if that path is too long or too odd for a socket, in /tmp."""
        if sys.platform == "win32":
            return ""
        folder = self.data
        if not (_SAFE_SOCKET_FOLDER.fullmatch(str(folder)) and programs.server_can_reach(folder)):
            folder = Path("/tmp", self._processes.tag)
            with contextlib.suppress(FileExistsError):
                folder.mkdir(mode=0o700)
                programs.hand_over(folder)
            if not (programs.is_handed_over(folder) and folder.lstat().st_mode == stat.S_IFDIR | 0o700):
                folder = Path(tempfile.mkdtemp(prefix=self._processes.tag, dir="/tmp"))  # Someone else took the name.
                programs.hand_over(folder)
        for stale in folder.glob(".s.PGSQL.*"):
            stale.unlink()
        return str(folder)

    def _create_database(self) -> None:
        address = make_conninfo("", **self.parameters() | {"dbname": "postgres"})
        with (
            client.connect(address, autocommit=True) as admin,
            contextlib.suppress(psycopg.errors.DuplicateDatabase, psycopg.errors.UniqueViolation),
        ):
            admin.execute(
                f"CREATE DATABASE {DATABASE} TEMPLATE template0 ENCODING 'UTF8' "
                "LOCALE_PROVIDER builtin BUILTIN_LOCALE 'C.UTF-8'"
            )
        self._has_database.touch()

    def parameters(self, *, tcp: bool = False) -> dict[str, str]:
        """The owner's connection parameters for a server that runs already. Unlike `start`, this starts none."""
        lines = self._processes.pid_lines()
        if len(lines) < 5:
            raise SunspotError("The embedded PostgreSQL was stopped while this command started. Try again.")
        parameters = {"user": OWNER, "dbname": DATABASE, "port": lines[3], "host": lines[4]}
        if tcp or not lines[4]:
            parameters |= {"host": "127.0.0.1", "password": (self.data / "password").read_text()}
        return parameters

    def _stop(self) -> bool:
        lines, postmaster = self._processes.pid_lines(), self._processes.postmaster()
        if postmaster is not None:
            with contextlib.suppress(SunspotError):  # Whatever will not stop politely is ended below.
                programs.run("pg_ctl", self.data, "stop", "-m", "fast")
        found = self._processes.clear_remains() or postmaster is not None
        if len(lines) > 4 and Path(lines[4]).name.startswith(self._processes.tag):
            shutil.rmtree(lines[4], ignore_errors=True)
        return found


def _locale() -> list[str]:
    """The options of initdb for encoding and locale.

    initdb puts its own path into SQL, on Windows in a code page, so a path beyond ASCII would not be valid UTF-8.
    """
    if not str(programs.binaries()).isascii():
        return ["-E", "SQL_ASCII", "--locale=C"]  # Our database is made in UTF-8 all the same.
    return ["-E", "UTF8", "--locale=C", "--locale-provider=builtin", "--builtin-locale=C.UTF-8"]


def _write_durably(path: Path, text: str) -> None:
    with path.open("w") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    path.chmod(0o600)
    programs.hand_over(path)


def _free_port(preferred: int) -> int:
    """The preferred port if it is free on loopback, and else any free one."""
    with socket.socket() as probe:
        if sys.platform != "win32":  # As PostgreSQL does, so that our own closed connections are no obstacle.
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind(("127.0.0.1", preferred))
        except OSError:
            probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])
