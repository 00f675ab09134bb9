"""Run the few statements that every imported file needs straight on the driver.

SQLAlchemy adds about 0.25 ms to a statement. Over the nine statements of a month's log, that is 6 to 10 per cent of the
importer's time. All other statements go through `connection.execute`.
"""

from collections.abc import Mapping
from functools import cache
from typing import Any

import psycopg
from sqlalchemy import ClauseElement, Connection
from sqlalchemy.dialects import registry

from store.connections.driver import driver


def execute(
    connection: Connection, statement: ClauseElement, parameters: Mapping[str, Any] | None = None
) -> psycopg.Cursor[Any]:
    """The statement must be a constant, since its compiled text is kept. Rows are plain tuples."""
    return driver(connection).execute(_compiled(statement), parameters or {})


@cache
def _compiled(statement: ClauseElement) -> bytes:
    dialect = registry.load("postgresql.psycopg")(paramstyle="pyformat")
    return str(statement.compile(dialect=dialect)).encode()
