"""Run a user's own query, read-only, and return its values as PostgreSQL prints them."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import psycopg
from psycopg.abc import Params
from sqlalchemy import Connection

from store.connections.driver import driver
from store.errors import SunspotError

_COPY = re.compile(r"(?:[\s;]|--[^\n]*|/\*.*?\*/)*+COPY\b", re.IGNORECASE | re.DOTALL)
NUMBER_TYPES = {psycopg.postgres.types[name].oid for name in ("int2", "int4", "int8", "float4", "float8", "numeric")}


@dataclass(frozen=True)
class Result:
    columns: list[str]
    numeric: list[bool]
    rows: list[list[str | None]]


def execute(connection: Connection, query: str, parameters: Params | None = None) -> psycopg.Cursor[Any]:
    """Run one statement in a transaction that cannot write, and return its cursor."""
    cursor = driver(connection).cursor()
    cursor.execute("SET TRANSACTION READ ONLY")
    if _COPY.match(query):
        raise SunspotError("COPY is not a query. For CSV, give a SELECT and --csv.")
    try:
        # A pipeline takes only single statements, so nothing can follow a COMMIT.
        with cursor.connection.pipeline():
            cursor.execute(query.encode(errors="replace"), parameters)
    except psycopg.errors.ReadOnlySqlTransaction:
        raise SunspotError("Queries can only read. To change the archive, use `import` or `correct`.") from None
    if cursor.description is None:
        raise SunspotError("That statement returns no rows. Give a query, such as: SELECT * FROM drawings LIMIT 5")
    return cursor


def as_text(connection: Connection, query: str, parameters: Params | None = None) -> Result:
    cursor = execute(connection, query, parameters)
    result, columns = cursor.pgresult, cursor.description or []
    assert result is not None
    cells = ([result.get_value(row, column) for column in range(result.nfields)] for row in range(result.ntuples))
    return Result(
        [column.name for column in columns],
        [column.type_code in NUMBER_TYPES for column in columns],
        [[None if value is None else value.decode() for value in row] for row in cells],
    )


def as_records(connection: Connection, query: str, parameters: Params | None = None) -> list[dict[str, object]]:
    """A query's rows as dictionaries, with values that JSON can hold."""
    cursor = execute(connection, query, parameters)
    names = [column.name for column in cursor.description or []]
    return [dict(zip(names, map(for_json, row), strict=True)) for row in cursor]


def for_json(value: object) -> object:
    """A value as JSON can hold it: a decimal becomes a float, and NaN and infinity become None."""
    if isinstance(value, list):
        return [for_json(item) for item in value]
    if isinstance(value, Decimal | float):
        return float(value) if math.isfinite(value) else None
    return value
