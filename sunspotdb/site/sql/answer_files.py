"""A query's answer as CSV or JSON. One that was cut says so in the file itself, where no script can miss it."""

import io
import json
import re
from collections.abc import Iterator

from flask import Response

from store.files import spreadsheet
from store.visitors.answers import Answer, Kind
from sunspotdb.site import tables

_JSON_NUMBER = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?")
_NOT_FINITE = "NaN", "Infinity", "-Infinity"


def as_data(answer: Answer, file_name: str) -> Response:
    """A query's answer in the format that was asked for. `file_name` goes into a header, so is never a user's text."""
    if tables.asked_format() == "json":
        return Response(_as_json(answer), mimetype="application/json")
    file = io.StringIO()
    numbers = {at for at, kind in enumerate(answer.kinds) if kind is Kind.NUMBER}
    spreadsheet.write_csv(file, answer.columns, answer.rows(), unguarded=numbers)
    if answer.cut:
        file.write(f"# {answer.cut.replace(',', '')}\n")  # Without commas it is one cell.
    return tables.csv_download(file.getvalue(), file_name)


def failure(message: str) -> Response:
    if tables.asked_format() == "json":
        return Response(json.dumps({"error": message}), mimetype="application/json")
    return Response(message + "\n", mimetype="text/plain")


def _as_json(answer: Answer) -> Iterator[str]:
    """Write JSON row by row, since it can be large. Numbers keep PostgreSQL's digits, which a float could not hold."""
    names = _distinct(answer.columns)
    keys = [json.dumps(name) for name in names]
    yield f'{{"columns": {json.dumps(names)}, "cut": {json.dumps(answer.cut)}, "rows": ['
    for number, row in enumerate(answer.rows()):
        fields = (f"{key}: {_literal(value, kind)}" for key, value, kind in zip(keys, row, answer.kinds, strict=True))
        yield f"{',' if number else ''}\n{{{', '.join(fields)}}}"
    yield "]}\n"


def _literal(value: str | None, kind: Kind) -> str:
    if value is None or (kind is Kind.NUMBER and value in _NOT_FINITE):
        return "null"
    if kind is Kind.BOOLEAN or (kind is Kind.NUMBER and _JSON_NUMBER.fullmatch(value)):
        return value
    return json.dumps(value)


def _distinct(names: list[str]) -> list[str]:
    """Make column names unique: a second `day` becomes `day_2`, or a JSON record would lose one of the two."""
    taken: dict[str, None] = {}
    for name in names:
        free, number = name, 1
        while free in taken:
            number += 1
            free = f"{name}_{number}"
        taken[free] = None
    return list(taken)
