"""Connections to the embedded or the external server, and its failures in plain words."""

import re
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any
from urllib.parse import quote, urlencode

import psycopg
from psycopg.conninfo import conninfo_to_dict, make_conninfo
from sqlalchemy import Connection, NullPool, create_engine, event
from sqlalchemy.exc import DBAPIError
from sqlalchemy.pool import ConnectionPoolEntry

from store import migrate
from store.connections import locks, session, waits
from store.connections.driver import driver
from store.embedded import client
from store.embedded.server import EmbeddedServer
from store.errors import DiskFull, Interrupted, SunspotError, Unreachable
from store.files import disks
from store.settings import Settings
from store.wording import DatabaseFailures

OLDEST_SERVER = 15
_RECOVERY_PATIENCE = 60  # Seconds.
_DEFAULTS = {
    "connect_timeout": "10",
    "application_name": "sunspotdb",
    "keepalives_idle": "60",  # So that a server that drops off the network is missed in minutes, not hours.
    "keepalives_interval": "10",
}


class Database:
    """The database that `settings` name. No connection is kept, so a restart of the server is harmless."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.server = None if settings.url else EmbeddedServer(settings.home)
        self._engine = create_engine("postgresql+psycopg://", creator=self._connect, poolclass=NullPool)
        event.listen(self._engine, "connect", _set_up, insert=True)

    def exists(self) -> bool:
        """Whether an embedded cluster, or our schema on the external server, is there. Creates nothing."""
        if self.server:
            return self.server.data.exists()
        with self.connection() as connection:
            return migrate.current(connection) is not None

    @contextmanager
    def transaction(self, *, watched: bool = True) -> Iterator[Connection]:
        """A transaction on an up-to-date schema. It commits when the block ends, and rolls back on an error."""
        with self.connection(watched=watched) as connection:
            self.upgrade(connection)
            with connection.begin():
                yield connection

    @contextmanager
    def connection(self, *, watched: bool = True) -> Iterator[Connection]:
        """A connection to the database as it is, with or without a schema.

        While a `watched` one is slow, a second connection asks for whom it waits.
        """
        try:
            with self._engine.connect() as connection:
                own: session.Session = connection.info["session"]
                raw = driver(connection)
                if prelude := own.prelude:
                    event.listen(connection, "begin", lambda _: raw.execute(prelude))
                with waits.watched(raw, own, self._open_another) if watched else nullcontext():
                    yield connection
        except DBAPIError as error:
            raise self._explained(_in_plain_words(error.orig)) from error
        except psycopg.Error as error:
            raise self._explained(_in_plain_words(error)) from error

    def upgrade(self, connection: Connection) -> None:
        with connection.begin():
            if migrate.is_behind(connection):
                self.back_up_before_migration(connection)
                migrate.upgrade(connection)

    def back_up_before_migration(self, connection: Connection) -> None:
        from store import backups

        backups.before_migration(connection, self.connection, self.settings.home / "backups" if self.server else None)

    def url(self, *, tcp: bool = False, password: bool = True, login: dict[str, str] | None = None) -> str:
        """A URL for psql, pandas and other clients; `login` replaces the user and the password."""
        parameters = self._parameters(tcp=tcp) | (login or {})
        user, secret = quote(parameters.pop("user", ""), safe=""), parameters.pop("password", "")
        if not password:
            secret = ""
            parameters.pop("sslpassword", None)
        authority = user + (f":{quote(secret, safe='')}" if secret else "") + ("@" if user or secret else "")
        if re.fullmatch(r"[\w.-]+", parameters.get("host", "")):
            authority += parameters.pop("host") + (f":{parameters.pop('port')}" if "port" in parameters else "")
        name = quote(parameters.pop("dbname", ""), safe="")
        query = urlencode(parameters, safe="/", quote_via=quote)
        return f"postgresql://{authority}/{name}" + (f"?{query}" if query else "")

    def _explained(self, error: SunspotError) -> SunspotError:
        return disks.explained(error, self.server.data if self.server else None)

    def _parameters(self, *, tcp: bool = False) -> dict[str, str]:
        if self.server:
            try:
                return self.server.start(tcp=tcp)
            except SunspotError as error:
                raise self._explained(error) from None
        url = re.sub(r"^postgres(ql)?\+\w+://", "postgresql://", self.settings.url or "")
        try:
            parameters = {name: str(value) for name, value in conninfo_to_dict(url).items()}
        except (psycopg.Error, UnicodeError):
            parameters = {}  # libpq's message would quote the password.
        # An @ or / in a password makes part of it read as the address, which errors would show.
        misread = "@" in parameters.get("host", "")[1:] + parameters.get("dbname", "")
        if not parameters or misread or not re.fullmatch(r"[\d,]*", parameters.get("port", "")):
            raise SunspotError(
                "SUNSPOTDB_URL is not a PostgreSQL URL. Write postgresql://USER:PASSWORD@HOST:PORT/DATABASE, "
                "with %40 for @, %2F for / and %25 for % in the password."
            )
        return parameters

    def _connect(self) -> psycopg.Connection[Any]:
        connection = self._reach()
        if connection.info.server_version < OLDEST_SERVER * 10_000:
            connection.close()
            raise SunspotError(f"The server is too old: sunspotdb needs PostgreSQL {OLDEST_SERVER} or later.")
        return connection

    def _reach(self) -> psycopg.Connection[Any]:
        """Open a connection. A server that is starting is waited for, and the embedded one is tried a second time."""
        deadline = time.monotonic() + _RECOVERY_PATIENCE
        retried = False
        while True:
            try:
                return self._open(self._parameters())
            except psycopg.OperationalError as error:
                recovering = "the database system is" in str(error) and time.monotonic() < deadline
                if not recovering and (retried or not self.server):
                    failure = DatabaseFailures.UNREACHABLE_EMBEDDED if self.server else DatabaseFailures.UNREACHABLE
                    raise Unreachable(failure(cause=str(error).splitlines()[0])) from None
                if recovering and locks.stop_waiting.is_set():
                    raise Interrupted(DatabaseFailures.STOPPED_BEFORE_START()) from None
                retried = not recovering
                time.sleep(0.2)

    def _open(self, parameters: dict[str, str]) -> psycopg.Connection[Any]:
        address = make_conninfo("", **_DEFAULTS | parameters | {"client_encoding": "utf8"})
        return client.connect(address) if self.server else psycopg.connect(address)

    def _open_another(self) -> psycopg.Connection[Any]:
        """A second connection, for `waits`. It never starts a server, which may have been stopped on purpose."""
        return self._open(self.server.parameters() if self.server else self._parameters())


def _set_up(raw: psycopg.Connection[Any], entry: ConnectionPoolEntry) -> None:
    entry.info["session"] = session.set_up(raw)


def _in_plain_words(error: BaseException | None) -> SunspotError:
    cause = str(error).strip()
    if isinstance(error, psycopg.errors.QueryCanceled) and locks.stop_waiting.is_set():
        return Interrupted(DatabaseFailures.STOPPED())
    if "statement pooling" in cause:
        return SunspotError("This pooler allows no transactions. Put the server's direct address in SUNSPOTDB_URL.")
    if isinstance(error, psycopg.errors.InsufficientPrivilege):
        return SunspotError(DatabaseFailures.NOT_ALLOWED(cause=cause))
    if isinstance(error, psycopg.errors.DiskFull):
        return DiskFull(DatabaseFailures.NOTHING_STORED())
    if isinstance(error, psycopg.OperationalError) and (error.sqlstate or "08").startswith(("08", "57P")):
        return Unreachable(DatabaseFailures.WENT_AWAY(cause=cause.splitlines()[0]))
    return SunspotError(DatabaseFailures.OTHER(cause=cause))
