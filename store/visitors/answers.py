"""Run one query within limits on time, rows and size.

The text is first only parsed, which proves it a single query, and no `DO` block that could catch a cancel. Then it runs
inside a block of ours, which cuts both its answer and its error in the server, since libpq holds all that it is sent.
"""

import json
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

import psycopg
from psycopg import errors, pq, sql

from store.querying.query import NUMBER_TYPES
from store.visitors.wording import AnswerCuts, QueryRefusals

LONGEST_QUERY = 20_000  # Characters.
LONGEST_VALUE = 10_000
_LONGEST_MESSAGE = 1_000
_CANCEL_EVERY = 0.1  # Seconds. A cancel that arrives between two statements is lost.
_SERVERS_FAULTS = "57P", "58", "53100"  # SQLSTATEs whose messages can name its files.
_ONLY_A_QUERY = "DECLARE proof CURSOR FOR "
# Each row comes as one JSON array of text, or as NULL once the answer has grown too large.
_CUT = """SELECT ARRAY(SELECT CASE WHEN sum(octet_length(line)) OVER (ROWS UNBOUNDED PRECEDING) <= {size} THEN line END
FROM (SELECT to_json(ARRAY[{values}]::text[])::text AS line FROM (
{query}
) AS query {names} LIMIT {rows}) AS lines)"""
# An error or a notice can quote a value of any length. OTHERS does not catch a cancel.
_RUN = """
DECLARE
    answer refcursor := 'answer'; lines text[]; detail text; hint text;
BEGIN
    SET LOCAL client_min_messages = error;
    EXECUTE {query} INTO lines;
    OPEN answer NO SCROLL FOR SELECT unnest(lines);
EXCEPTION WHEN OTHERS THEN
    GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL, hint = PG_EXCEPTION_HINT;
    RAISE USING ERRCODE = SQLSTATE,
        MESSAGE = left(SQLERRM, {length}), DETAIL = left(detail, {length}), HINT = left(hint, {length});
END"""


class QueryError(Exception):
    """The query is at fault. The message is for whoever wrote it."""

    def __init__(self, said: str) -> None:
        super().__init__(said)
        self.said = said


class TooSlowError(QueryError):
    def __init__(self, seconds: float) -> None:
        super().__init__(QueryRefusals.TOO_SLOW(seconds=seconds))


class Kind(Enum):
    TEXT = auto()
    NUMBER = auto()
    BOOLEAN = auto()


_KINDS = {psycopg.postgres.types["bool"].oid: Kind.BOOLEAN, **dict.fromkeys(NUMBER_TYPES, Kind.NUMBER)}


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
    cuts: list[str]
    """What was left out, in sentences."""

    @property
    def cut(self) -> str | None:
        return " ".join(self.cuts) or None

    def rows(self) -> Iterator[list[str | None]]:
        for line in self.lines:
            yield [_shortened(value, LONGEST_VALUE) if value else value for value in json.loads(line)]


def answer(connection: psycopg.Connection[Any], query: str, limits: Limits) -> Answer:
    """Run a visitor's query. `connection` must be in a read-only transaction, and is of no further use."""
    if len(query) > LONGEST_QUERY:
        raise QueryError(QueryRefusals.TOO_LONG(longest=LONGEST_QUERY))
    if "\0" in query:  # libpq would take it for the end.
        raise QueryError(QueryRefusals.NUL())
    query = query.encode(errors="replace").decode()
    connection.execute(f"SET LOCAL statement_timeout = {round(limits.seconds * 1000)}")
    try:
        with _cancelled_after(connection, limits.seconds):
            columns = _describe(connection, query)
            _run(connection, _cut(connection, query, len(columns), limits))
            fetched = connection.execute("FETCH ALL FROM answer", binary=True).pgresult
    except errors.QueryCanceled:
        raise TooSlowError(limits.seconds) from None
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
    """Cancel whatever runs once the block has taken this long. The server's own timeout is for each statement alone."""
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


def _parse(connection: psycopg.Connection[Any], statement: str) -> None:
    """Have the server parse a statement, which refuses a second one. Nothing is planned, so no error can quote a value."""
    parsed = connection.pgconn.prepare(b"", statement.encode())
    if parsed.status != pq.ExecStatus.COMMAND_OK:
        raise errors.error_from_result(parsed)


def _describe(connection: psycopg.Connection[Any], query: str) -> list[tuple[str, int]]:
    """Names and types of the columns. This proves the text to be one whole query, so that it can be put in brackets."""
    _parse(connection, _ONLY_A_QUERY + query)
    _parse(connection, query)
    found = connection.pgconn.describe_prepared(b"")
    if found.status != pq.ExecStatus.COMMAND_OK:
        raise errors.error_from_result(found)
    return [((found.fname(at) or b"").decode(errors="replace"), found.ftype(at)) for at in range(found.nfields)]


def _cut(connection: psycopg.Connection[Any], query: str, width: int, limits: Limits) -> str:
    """A query for as much of the answer as `limits` allow."""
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
        _parse(connection, before + query + after)
    except errors.SyntaxError as error:
        # Only PostgreSQL can tell a closing semicolon from one in a string or a comment, and it points at it.
        end = int(error.diag.statement_position or 0) - 1 - len(before)
        if end < 0 or query[end : end + 1] != ";":
            raise
        connection.execute("ROLLBACK TO whole")
        query = query[:end]
    return before + query + after


def _run(connection: psycopg.Connection[Any], query: str) -> None:
    """Run the query inside our block, and leave its lines in the cursor `answer`."""
    block = sql.SQL(_RUN).format(query=query, length=_LONGEST_MESSAGE + 1)
    connection.execute(sql.SQL("DO {}").format(block.as_string(connection)))


def _what_is_cut(lines: list[str], found: int, limits: Limits) -> list[str]:
    cuts: list[str] = []
    if found > len(lines):
        has_most_rows = len(lines) == limits.rows
        cuts.append(AnswerCuts.ROWS(rows=limits.rows) if has_most_rows else AnswerCuts.SIZE(megabytes=limits.megabytes))
    values = (value for line in lines if len(line) > LONGEST_VALUE for value in json.loads(line))
    if any(value and len(value) > LONGEST_VALUE for value in values):
        cuts.append(AnswerCuts.VALUES(longest=LONGEST_VALUE))
    return cuts


def _in_words(error: psycopg.Error) -> str:
    if (error.sqlstate or "XX").startswith("XX"):  # An internal error can name a file too.
        return QueryRefusals.INTERNAL()
    parts = error.diag.message_primary, error.diag.message_detail, error.diag.message_hint
    return "\n".join(_shortened(part, _LONGEST_MESSAGE) for part in parts if part)


def _shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[:length] + "…"
