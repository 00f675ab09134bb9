"""Run one query within limits on time, rows and size.

It runs as a cursor, which takes a single query and no `DO` block that could catch a cancel. It is fetched once, so
that it cannot lift the timeout of a later fetch. The server cuts the answer, since libpq holds all that it is sent.
"""

import json
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

import psycopg
from psycopg import errors

LONGEST_QUERY = 20_000  # Characters.
LONGEST_VALUE = 10_000
_LONGEST_MESSAGE = 1_000
_CANCEL_EVERY = 0.1  # Seconds. A cancel that arrives between two statements is lost.
_SERVERS_FAULTS = "57P", "58", "53100"  # SQLSTATEs whose messages can name its files.
_DECLARE = "DECLARE {name} NO SCROLL CURSOR FOR "
# Each row comes as one JSON array of text, or as NULL once the answer has grown too large.
_CUT = """SELECT CASE WHEN sum(octet_length(line)) OVER (ROWS UNBOUNDED PRECEDING) <= {size} THEN line END
FROM (SELECT to_json(ARRAY[{values}]::text[])::text AS line FROM (
{query}
) AS query {names} LIMIT {rows}) AS lines"""


class QueryError(Exception):
    """The query is at fault. The message is for whoever wrote it."""


class Kind(Enum):
    TEXT = auto()
    NUMBER = auto()
    BOOLEAN = auto()


_KINDS = {
    psycopg.postgres.types["bool"].oid: Kind.BOOLEAN,
    **{
        psycopg.postgres.types[name].oid: Kind.NUMBER
        for name in ("int2", "int4", "int8", "float4", "float8", "numeric")
    },
}


@dataclass(frozen=True)
class Limits:
    rows: int
    megabytes: int
    seconds: float = 2


@dataclass(frozen=True)
class Answer:
    columns: list[str]
    kinds: list[Kind]
    lines: list[str]
    """Rows stay packed until they are read, since a Python string takes fifty bytes more than its text."""
    cut: str | None
    """What was left out, in words."""

    def rows(self) -> Iterator[list[str | None]]:
        for line in self.lines:
            yield [_shortened(value, LONGEST_VALUE) if value else value for value in json.loads(line)]


def answer(connection: psycopg.Connection[Any], query: str, limits: Limits) -> Answer:
    """`connection` must be in a read-only transaction, and is of no further use."""
    if len(query) > LONGEST_QUERY:
        raise QueryError(f"A query can have at most {LONGEST_QUERY:,} characters.")
    connection.execute(f"SET LOCAL statement_timeout = {round(limits.seconds * 1000)}")
    try:
        with _cancelled_after(connection, limits.seconds):
            columns = _describe(connection, query)
            _declare_cut(connection, query, len(columns), limits)
            fetched = connection.execute("FETCH ALL FROM answer", binary=True).pgresult
    except errors.QueryCanceled:
        raise QueryError(
            f"canceling statement due to statement timeout\nA query may take {limits.seconds:g} seconds here."
        ) from None
    except psycopg.Error as error:
        if connection.broken or (error.sqlstate or "").startswith(_SERVERS_FAULTS):
            raise
        raise QueryError(_in_words(error)) from None
    assert fetched is not None
    values = (fetched.get_value(row, 0) for row in range(fetched.ntuples))
    lines = [value.decode(errors="replace") for value in values if value is not None][: limits.rows]
    kinds = [_KINDS.get(kind, Kind.TEXT) for _, kind in columns]
    return Answer([name for name, _ in columns], kinds, lines, _what_is_cut(lines, fetched.ntuples, limits))


@contextmanager
def _cancelled_after(connection: psycopg.Connection[Any], seconds: float) -> Iterator[None]:
    """The server's timeout is for each statement, and this is for all together."""
    done = threading.Event()

    def watch() -> None:
        pause = seconds
        while not done.wait(pause):
            with suppress(psycopg.Error):
                connection.cancel_safe(timeout=1)
            pause = _CANCEL_EVERY

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()


def _declare(connection: psycopg.Connection[Any], name: str, query: str) -> None:
    # Asking for binary takes the extended protocol, which refuses a second statement.
    connection.execute((_DECLARE.format(name=name) + query).encode(errors="replace"), binary=True)


def _describe(connection: psycopg.Connection[Any], query: str) -> list[tuple[str, int]]:
    """Names and types of the columns. This proves the text to be one whole query, so that it can be put in brackets."""
    _declare(connection, "described", query)
    found = connection.pgconn.describe_portal(b"described")
    return [((found.fname(at) or b"").decode(errors="replace"), found.ftype(at)) for at in range(found.nfields)]


def _declare_cut(connection: psycopg.Connection[Any], query: str, width: int, limits: Limits) -> None:
    names = [f"c{number}" for number in range(width)]
    before, after = _CUT.format(
        size=limits.megabytes * 1_000_000,
        values=", ".join(f'left({name}::text, {LONGEST_VALUE + 1}) COLLATE "C"' for name in names),
        query="\0",
        names=f"({', '.join(names)})" if names else "",
        rows=limits.rows + 1,
    ).split("\0")
    connection.execute("SAVEPOINT whole")
    try:
        _declare(connection, "answer", before + query + after)
    except errors.SyntaxError as error:
        # Only PostgreSQL can tell a closing semicolon from one in a string or a comment, and it points at it.
        end = int(error.diag.statement_position or 0) - 1 - len(_DECLARE.format(name="answer") + before)
        if end < 0 or query[end : end + 1] != ";":
            raise
        connection.execute("ROLLBACK TO whole")
        _declare(connection, "answer", before + query[:end] + after)


def _what_is_cut(lines: list[str], found: int, limits: Limits) -> str | None:
    cuts = []
    if found > len(lines):
        limit = f"{limits.rows:,} rows" if len(lines) == limits.rows else f"{limits.megabytes} MB"
        cuts.append(f"The result is cut at {limit}: there are more rows.")
    values = (value for line in lines if len(line) > LONGEST_VALUE for value in json.loads(line))
    if any(value and len(value) > LONGEST_VALUE for value in values):
        cuts.append(f"Long values are cut at {LONGEST_VALUE:,} characters.")
    return " ".join(cuts) or None


def _in_words(error: psycopg.Error) -> str:
    if (error.sqlstate or "XX").startswith("XX"):  # An internal error can name a file too.
        return "PostgreSQL could not run this query."
    parts = error.diag.message_primary, error.diag.message_detail, error.diag.message_hint
    return "\n".join(_shortened(part, _LONGEST_MESSAGE) for part in parts if part)


def _shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[:length] + "…"
