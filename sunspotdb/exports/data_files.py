"""A run's series and coefficients, as CSV and as Parquet."""

import io
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet
from psycopg import sql
from sqlalchemy import Connection

from store.connections.driver import driver
from store.files import spreadsheet

Tables = Mapping[str, tuple[str, str, str]]
"""For each file: its view, the columns that order it, and its other columns. A column added to a view stays out."""
_TYPES = {
    "bool": ("boolean", pa.bool_()),
    "date": ("date", pa.date32()),
    "int4": ("integer", pa.int32()),
    "text": ("string", pa.string()),
}
_NUMBER = "number", pa.float64()
_DECIMALS = 6  # Far below any uncertainty, and above what the order of a sum can change.
_ONE_PROCESS = "SET LOCAL max_parallel_workers_per_gather = 0"
_ROWS = sql.SQL("SELECT {columns} FROM {view} WHERE run_id = %(run)s")


@dataclass(frozen=True)
class DataFile:
    rows: pd.DataFrame
    key: list[str]
    types: dict[str, tuple[str, pa.DataType]]
    """Each column's type in Frictionless' words and in Arrow's."""

    def schema(self) -> dict[str, Any]:
        return {
            "fields": [{"name": name, "type": kind} for name, (kind, _) in self.types.items()],
            "primaryKey": self.key,
        }

    def as_csv(self) -> bytes:
        text = io.StringIO()
        cells = self.rows.astype(object).where(self.rows.notna(), None)
        spreadsheet.write_csv(text, list(self.rows), cells.to_numpy().tolist())
        return text.getvalue().encode()

    def as_parquet(self) -> bytes:
        columns = {name: pa.array(self.rows[name], kind, from_pandas=True) for name, (_, kind) in self.types.items()}
        file = io.BytesIO()
        pyarrow.parquet.write_table(pa.table(columns), file, compression="zstd")
        return file.getvalue()


def read(connection: Connection, run_id: int, tables: Tables) -> dict[str, DataFile]:
    found = {}
    # The driver's own cursor names each column's type, and in binary gives floats to the last bit.
    with driver(connection).cursor(binary=True) as cursor:
        # One process adds the days up, in their order, so that sums come out the same to the last bit.
        cursor.execute(_ONE_PROCESS)
        for name, (view, key, columns) in tables.items():
            names = sql.SQL(", ").join(map(sql.Identifier, [*key.split(", "), *columns.split(", ")]))
            cursor.execute(_ROWS.format(columns=names, view=sql.Identifier(view)), {"run": run_id})
            types = {column.name: _TYPES.get(column.type_display, _NUMBER) for column in cursor.description or []}
            rows = pd.DataFrame(cursor.fetchall(), columns=list(types))
            for column in (column for column, kind in types.items() if kind == _NUMBER):
                rows[column] = rows[column].astype(float).round(_DECIMALS + 3).round(_DECIMALS)
            found[name] = DataFile(rows.sort_values(key.split(", "), ignore_index=True), key.split(", "), types)
    return found


def files(tables: dict[str, DataFile]) -> dict[str, bytes]:
    as_csv = {f"{name}.csv": table.as_csv() for name, table in tables.items()}
    return as_csv | {f"{name}.parquet": table.as_parquet() for name, table in tables.items()}
