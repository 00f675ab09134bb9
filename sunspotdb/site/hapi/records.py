"""A dataset's records as CSV or JSON. PostgreSQL writes each line, with every digit that it has."""

import json
from datetime import date
from typing import Any

from flask import Response
from sqlalchemy import (
    ColumnElement,
    Connection,
    DateTime,
    Integer,
    Text,
    cast,
    column,
    func,
    literal,
    select,
    table,
)

from sunspotdb.site.hapi import info
from sunspotdb.site.hapi.datasets import Dataset
from sunspotdb.site.hapi.requests import DataRequest, Format
from sunspotdb.site.hapi.statuses import Status


def response(connection: Connection, dataset: Dataset, asked: DataRequest) -> Response:
    lines = _lines(connection, dataset, asked)
    status = Status.OK if lines else Status.NO_DATA
    if asked.format is Format.JSON:
        # The records are JSON already, and go in before the header's closing brace.
        opening = _header(connection, dataset, asked, status).removesuffix("\n}")
        records = ",\n".join(lines)
        return Response(f'{opening},\n  "data": [\n{records}\n]}}\n', status.line(), mimetype="application/json")
    header = _header(connection, dataset, asked, status).split("\n") if asked.with_header else []
    return Response("\n".join([*(f"#{line}" for line in header), *lines, ""]), status.line(), mimetype="text/csv")


def _header(connection: Connection, dataset: Dataset, asked: DataRequest, status: Status) -> str:
    return json.dumps(status.heading(info.of_dataset(connection, dataset) | {"format": asked.format}), indent=2)


def _lines(connection: Connection, dataset: Dataset, asked: DataRequest) -> list[str]:
    day = dataset.series.first_day
    query = (
        select(_line(dataset, asked.format))
        .select_from(table(dataset.series.view))
        .where(column("run_id") == dataset.release.run.run_id)
        .where(day >= _as_date(asked.start.next_midnight), day < _as_date(asked.stop.next_midnight))
        .order_by(day)
    )
    return list(connection.scalars(query).all())


def _as_date(ordinal: int) -> ColumnElement[Any]:
    """PostgreSQL works the date out, since the day after 9999-12-31 is no Python date."""
    return literal(date.min).op("+")(cast(ordinal - 1, Integer))


def _line(dataset: Dataset, output: Format) -> ColumnElement[str]:
    """The expression for one record's text. JSON has no NaN, so there the fill is null."""
    time = func.to_char(cast(dataset.series.first_day, DateTime), 'YYYY-MM-DD"T00:00:00Z"')
    numbers = [each.as_number for each in dataset.columns]
    if output is Format.JSON:
        return cast(func.json_build_array(time, *numbers), Text)
    return func.concat_ws(",", time, *(func.coalesce(cast(number, Text), info.FILL) for number in numbers))
