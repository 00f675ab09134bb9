"""Move many rows between PostgreSQL and pandas without a Python object for each.

In frames, a date is a whole number of days since 1970-01-01, and NULL is NaN.
"""

import io
import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute
import pyarrow.csv
from sqlalchemy import (
    ARRAY,
    Boolean,
    Column,
    ColumnElement,
    Connection,
    Date,
    Double,
    Integer,
    Select,
    Table,
    cast,
    func,
    literal_column,
    select,
)
from sqlalchemy.dialects.postgresql import Range

from store import days
from store.arrays.rows import Array, Rows
from store.connections.driver import driver

_ROWS_PER_WRITE = 50_000
_FEW_ROWS = 100  # Up to here, Python writes them sooner than Arrow is set up.
_ARRAY_HEADER = 20  # Bytes before the first element of a one-dimensional array in binary form.
_ARRAY_ELEMENT = np.dtype([("length", ">i4"), ("value", ">f8")])


def copy_in(connection: Connection, table: Table, frame: pd.DataFrame | Rows) -> None:
    """Append to `table` those columns of `frame` that it has."""
    if not len(frame):
        return
    types = {name: table.c[name].type for name in frame.columns if name in table.c}
    if isinstance(frame, Rows) and len(frame) <= _FEW_ROWS:
        known = {name: kind for name, kind in types.items() if not _is_all_missing(frame[name])}
        _insert(connection, table, {name: _to_json(frame[name].tolist(), kind) for name, kind in known.items()})
        return
    arrays = {name: _to_arrow(frame[name], kind) for name, kind in types.items()}
    # Columns without any value are left out, which spares both sides a million empty fields for each.
    rows = pa.table({name: array for name, array in arrays.items() if array.null_count < len(array)})
    statement = _copy_statement(table, rows.column_names) + b" (FORMAT csv)"
    with driver(connection).cursor() as cursor, cursor.copy(statement) as copy:
        for batch in rows.to_batches(_ROWS_PER_WRITE):
            buffer = pa.BufferOutputStream()
            pyarrow.csv.write_csv(batch, buffer, pyarrow.csv.WriteOptions(include_header=False))
            copy.write(buffer.getvalue().to_pybytes())


def copy_records(connection: Connection, table: Table, names: Sequence[str], records: Iterable[Sequence[Any]]) -> None:
    """Append rows of Python values, with COPY."""
    with driver(connection).cursor() as cursor, cursor.copy(_copy_statement(table, names)) as copy:
        for record in records:
            copy.write_row(record)


def _insert(connection: Connection, table: Table, columns: Mapping[str, list[Any]]) -> None:
    """Insert a few rows as JSON. That takes one exchange with the server, where COPY takes three."""
    records = [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]
    driver(connection).execute(_insert_statement(table, tuple(columns)), [json.dumps(records)])


@cache
def _insert_statement(table: Table, names: tuple[str, ...]) -> bytes:
    source = f"json_populate_recordset(NULL::{table.fullname}, %s::json)"
    return (
        f"INSERT INTO {table.fullname} ({_listed(table, names)}) SELECT {_listed(table, names)} FROM {source}".encode()
    )


def _is_all_missing(column: Array) -> bool:
    return all(value is None or value != value for value in column.tolist())


def _copy_statement(table: Table, names: Iterable[str]) -> bytes:
    return f"COPY {table.fullname} ({_listed(table, names)}) FROM STDIN".encode()


def _listed(table: Table, names: Iterable[str]) -> str:
    """Column names for a statement. Each is looked up in the declared table, so no user's text gets into SQL."""
    return ", ".join(f'"{table.c[name].name}"' for name in names)


def pack(table: Table, frame: pd.DataFrame) -> pd.DataFrame:
    """Fold a sorted frame for a table of arrays: rows that agree in its other columns become one."""
    names = [name for name in frame.columns if name in table.c]
    arrays = {name: kind for name in names if isinstance(kind := table.c[name].type, ARRAY)}
    keys = frame[[name for name in names if name not in arrays]]
    starts = np.flatnonzero(~keys.duplicated())
    packed = keys.iloc[starts].reset_index(drop=True)
    for name, kind in arrays.items():
        elements = _to_arrow(frame[name], kind.item_type).cast(pa.string()).fill_null("NULL")
        lists = pa.ListArray.from_arrays(np.r_[starts, len(frame)].astype(np.int32), elements)
        packed[name] = "{" + pyarrow.compute.binary_join(lists, ",").to_pandas() + "}"
    return packed


def unpacked(table: Table) -> Select[*tuple[Any, ...]]:
    """The reverse of `pack`, as a query."""
    return select(
        *(func.unnest(c, type_=c.type.item_type).label(c.name) if isinstance(c.type, ARRAY) else c for c in table.c)
    )


def read_numbers(connection: Connection, query: Select[*tuple[Any, ...]]) -> pd.DataFrame:
    """The result of a query of numbers, dates and booleans, as floats and in no set order."""
    rows = query.subquery()
    packed = []
    for column in rows.c:
        packed.append(func.array_send(func.array_agg(func.coalesce(cast(_as_number(column), Double), float("nan")))))
    # SQLAlchemy would fetch the bytes as hexadecimal text, which takes twice as long.
    compiled = select(*packed).compile(connection)
    return _fetch(connection, str(compiled).encode(), compiled.params, rows.c.keys()).to_frame()


class Numbers:
    """As `read_numbers`, for a query that is run often: its text is built once, and the server keeps its plan."""

    def __init__(self, columns: Mapping[str, str], source: str) -> None:
        """`columns` gives each column's name and SQL expression, and `source` the query from FROM on."""
        packed = (f"array_send(array_agg(coalesce(({value})::float8, 'NaN')))" for value in columns.values())
        self._names, self._statement = list(columns), f"SELECT {', '.join(packed)} {source}".encode()

    def read(self, connection: Connection, **parameters: Any) -> Rows:
        return _fetch(connection, self._statement, parameters, self._names)


def _fetch(connection: Connection, statement: bytes, parameters: Any, names: Iterable[str]) -> Rows:
    [arrays] = driver(connection).execute(statement, parameters, binary=True).fetchall()
    elements = (np.frombuffer(memoryview(array or b"")[_ARRAY_HEADER:], _ARRAY_ELEMENT) for array in arrays)
    return Rows({name: column["value"].astype(float) for name, column in zip(names, elements, strict=True)})


def as_array(numbers: Iterable[float]) -> str:
    """Whole numbers as the text of an SQL array, which is sent sooner than a list."""
    return "{" + ",".join(str(int(number)) for number in numbers) + "}"


def as_ranges(ids: Iterable[float]) -> list[Range[int]]:
    """A set of ids as a multirange, which is tiny when they are mostly consecutive."""
    ordered = np.sort(np.fromiter(ids, dtype=np.int64))
    if not len(ordered):
        return []
    breaks = np.flatnonzero(np.diff(ordered) > 1)
    firsts, lasts = ordered[np.append(0, breaks + 1)].tolist(), ordered[np.append(breaks, -1)].tolist()
    return [Range(first, last + 1) for first, last in zip(firsts, lasts, strict=True)]


def as_multirange(ids: Iterable[float]) -> str:
    """As `as_ranges`, but as text like {[1,4),[7,8)}, for a statement that goes past SQLAlchemy."""
    return "{" + ",".join(f"[{each.lower},{each.upper})" for each in as_ranges(ids)) + "}"


def selection(columns: Iterable[Column[Any]]) -> str:
    """The columns for a SELECT, with dates and flags as whole numbers."""
    forms = {Date: "{0} - DATE '1970-01-01' AS {0}", Boolean: "{0}::integer"}
    return ", ".join(forms.get(type(column.type), "{0}").format(column.name) for column in columns)


def read_frame(
    connection: Connection, query: str, parameters: Mapping[str, Any], texts: Collection[str] = ()
) -> pd.DataFrame:
    """The result of a query in its order. The columns that are not `texts` are floats."""
    buffer = io.BytesIO()
    statement = f"COPY ({query}) TO STDOUT (FORMAT csv, HEADER)".encode()
    with driver(connection).cursor() as cursor, cursor.copy(statement, parameters) as copy:
        for row in copy:
            buffer.write(row)
    buffer.seek(0)
    titles = buffer.readline().decode().strip().split(",")
    buffer.seek(0)
    kinds = {title: pa.string() if title in texts else pa.float64() for title in titles}
    options = pyarrow.csv.ConvertOptions(column_types=kinds, null_values=[""], strings_can_be_null=True)
    parsing = pyarrow.csv.ParseOptions(newlines_in_values=True)
    rows: pd.DataFrame = pyarrow.csv.read_csv(buffer, parse_options=parsing, convert_options=options).to_pandas()
    return rows


def _as_number(column: ColumnElement[Any]) -> ColumnElement[Any]:
    if isinstance(column.type, Date):
        return column - literal_column("DATE '1970-01-01'")
    return cast(column, Integer) if isinstance(column.type, Boolean) else column


def _to_json(values: list[Any], column_type: object) -> list[Any]:
    """NaN, which alone does not equal itself, becomes None."""
    if isinstance(column_type, Date):
        return [None if day is None or day != day else days.to_date(day).isoformat() for day in values]
    if isinstance(column_type, Integer):
        return [None if value is None or value != value else int(value) for value in values]
    return [None if value != value else value for value in values]


def _to_arrow(values: pd.Series | Array, column_type: object) -> pa.Array:
    array = pa.array(values, from_pandas=True)
    if isinstance(column_type, Date):
        return array.cast(pa.int32()).cast(pa.date32())
    return array.cast(pa.int64()) if isinstance(column_type, Integer) else array
