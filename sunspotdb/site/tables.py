"""A page's table, which `?format=csv` and `?format=json` give as data."""

import io
import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self
from urllib.parse import urlencode

import numpy as np
import pandas as pd
from flask import Response, abort, request
from sqlalchemy import Executable, Result, Row

from store.files import spreadsheet
from store.querying.query import for_json
from sunspotdb.site import context
from sunspotdb.site.wording import ErrorCauses

FORMATS = "html", "csv", "json"


@dataclass(frozen=True)
class Table:
    """The columns and rows of one of the site's own queries."""

    columns: list[str]
    rows: Sequence[Row[Any]]

    @classmethod
    def read(cls, query: Executable, **parameters: object) -> Self:
        """Run a query on the request's connection."""
        return cls.from_result(context.connection().execute(query, parameters))

    @classmethod
    def from_result(cls, result: Result[Any]) -> Self:
        return cls(list(result.keys()), result.all())

    def has(self, column: str) -> bool:
        return any(getattr(row, column) is not None for row in self.rows)

    def with_rows(self, rows: Sequence[Row[Any]]) -> "Table":
        """A table with the same columns and the given rows."""
        return Table(self.columns, rows)

    def by_day(self) -> pd.DataFrame:
        """The table's columns as numbers, indexed by the number of each row's `day`."""
        frame = pd.DataFrame(self.rows, columns=self.columns)
        day = np.array(list(frame.pop("day")), dtype="datetime64[D]").astype(int)
        return frame.apply(pd.to_numeric, errors="coerce").astype(float).set_index(day)

    def as_data(self, file_name: str) -> Response:
        return as_data(self.columns, self.rows, file_name)


def as_data(columns: list[str], rows: Sequence[Sequence[Any]], file_name: str) -> Response:
    """Rows as CSV or JSON, as the request asks. `file_name` goes into a header, so it is never a user's text."""
    if asked_format() == "json":
        records = [dict(zip(columns, map(for_json, row), strict=True)) for row in rows]
        return Response(json.dumps(records, default=str, ensure_ascii=False), mimetype="application/json")
    file = io.StringIO()
    spreadsheet.write_csv(file, columns, rows)
    return csv_download(file.getvalue(), file_name)


def csv_download(content: str, file_name: str) -> Response:
    disposition = {"Content-Disposition": f'attachment; filename="{file_name}.csv"'}
    return Response(content, mimetype="text/csv", headers=disposition)


def asked_format() -> str:
    asked = request.values.get("format", "html")
    if asked not in FORMATS:
        abort(400, ErrorCauses.FORMAT())
    return asked


def wants_data() -> bool:
    return asked_format() != "html"


def address_in_format(name: str, table: str | None = None) -> str:
    """The present page's address as "csv" or "json". `table` names a table other than the page's first."""
    return "?" + urlencode(request.args.to_dict() | {"format": name} | ({"table": table} if table else {}))
