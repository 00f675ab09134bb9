"""A connection's settings, made to hold on a server of any configuration and behind a pooler."""

import secrets
from dataclasses import dataclass
from typing import Any

import psycopg

# Our statements rely on these, whatever the server's or the login's defaults are.
_SETTINGS = {
    "TimeZone": "UTC",
    "DateStyle": "ISO",
    "IntervalStyle": "postgres",
    "extra_float_digits": "1",
    "bytea_output": "hex",
    "standard_conforming_strings": "on",
    "array_nulls": "on",
    "transform_null_equals": "off",
    "quote_all_identifiers": "off",
    "search_path": "public",
    "jit": "off",
    "work_mem": "64MB",
    "default_transaction_isolation": "read committed",
    # A transaction is idle while a series is computed, and the scheduler's lock is an idle transaction.
    "idle_in_transaction_session_timeout": "0",
    "idle_session_timeout": "0",
    # A laptop that drops off the network gives up its locks in minutes, not hours.
    "tcp_keepalives_idle": "60",
    "tcp_keepalives_interval": "10",
}


@dataclass(frozen=True)
class Session:
    """How to find a connection's server process: by `pid` or, behind a pooler, by the application's `name`."""

    pid: int | None = None
    name: str | None = None
    prelude: str | None = None
    """What each transaction has to run first."""


def set_up(raw: psycopg.Connection[Any]) -> Session:
    """Apply our settings to a new connection. Behind a pooler they are returned as a prelude for each transaction."""
    [(pid, on_linux)] = raw.execute("SELECT pg_backend_pid(), version() LIKE '%linux%'")
    settings = dict(_SETTINGS)
    if raw.info.server_version >= 170_000:
        settings["transaction_timeout"] = "0"
    if on_linux:  # A killed command then leaves the queue for a lock. Not every system can do this.
        settings["client_connection_check_interval"] = "1s"

    if pid == raw.info.backend_pid:
        raw.execute(_statements("SET", settings))
        raw.commit()
        return Session(pid=pid)

    # A pooler made up the pid. Each transaction may get another server process, so nothing may outlive one.
    raw.commit()
    raw.prepare_threshold = None
    raw.isolation_level = psycopg.IsolationLevel.READ_COMMITTED
    name = f"sunspotdb {secrets.token_hex(4)}"
    return Session(name=name, prelude=_statements("SET LOCAL", settings | {"application_name": name}))


def _statements(verb: str, settings: dict[str, str]) -> str:
    return "; ".join(f"{verb} {name} = '{value}'" for name, value in settings.items())
