"""The psycopg connection under SQLAlchemy's, for COPY and for statements that take no parameters."""

from typing import Any

import psycopg
from sqlalchemy import Connection


def driver(connection: Connection) -> psycopg.Connection[Any]:
    raw = connection.connection.driver_connection
    assert isinstance(raw, psycopg.Connection)
    return raw


def database_name(raw: psycopg.Connection[Any]) -> str:
    """The database's real name. The server is asked, since a pooler may offer it under another."""
    [(name,)] = raw.execute("SELECT current_database()")
    return str(name)
