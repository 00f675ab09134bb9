"""A dataset's records as CSV or JSON. PostgreSQL writes each line, with every digit that it has."""

import json

from flask import Response
from sqlalchemy import Connection, text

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
    # Days go in as numbers, since the day after 9999-12-31 is no Python date.
    query = text(f"""
        SELECT {_line(dataset, asked.format)} FROM {dataset.series.view}
        WHERE run_id = :run AND {day} >= DATE '0001-01-01' + CAST(:start AS integer) - 1
                            AND {day} < DATE '0001-01-01' + CAST(:stop AS integer) - 1
        ORDER BY {day}
    """)
    values = {"run": dataset.release.run.run_id, "start": asked.start.next_midnight, "stop": asked.stop.next_midnight}
    return list(connection.scalars(query, values).all())


def _line(dataset: Dataset, output: Format) -> str:
    """SQL for one record. JSON has no NaN, so there the fill is null."""
    time = f"to_char({dataset.series.first_day}::timestamp, 'YYYY-MM-DD') || 'T00:00:00Z'"
    names = [column.as_number for column in dataset.columns]
    if output is Format.JSON:
        return f"json_build_array({', '.join([time, *names])})::text"
    filled = [f"coalesce({name}::text, '{info.FILL}')" for name in names]
    return f"concat_ws(',', {', '.join([time, *filled])})"
