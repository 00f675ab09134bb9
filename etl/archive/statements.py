"""Read and write statements.

Most statements need no row of their own. A revision shows what the import, mend or person that made it said; and an
import that only confirmed a drawing said what the drawing was at that time. The table `statements` has the rest, and
overrides those two sources: a row that gave fewer or other values than its drawing came to have, and a row that was
read again or moved.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import pandas as pd
from sqlalchemy import Boolean, Connection, Date, Integer, Table, text

from etl.archive import measurements
from etl.archive.marking import Marking
from etl.archive.registry import Names
from etl.archive.values import Line, Statement, Values
from etl.content import Identity
from store import days
from store.arrays import bulk
from store.tables import archive
from store.tables.archive import DRAWING_VALUES

# An import's identity is not stored, since its format tells it.
_IDENTITY_OF = {
    "Kanzelhöhe": Identity.STATION_AND_DAY,
    "USAF": Identity.SHARED_REPORT,
    "Greenwich": Identity.RESTATED_DAY,
    "Solar Region Summary": Identity.STATION_AND_DAY,
}
_VALUE_COLUMNS = [archive.drawing_revisions.c[name] for name in DRAWING_VALUES]
_WHOLE_NUMBERS = {column.name for column in _VALUE_COLUMNS if isinstance(column.type, Integer | Date)}
_FLAGS = {column.name for column in _VALUE_COLUMNS if isinstance(column.type, Boolean)}

_VALUES = ", ".join(DRAWING_VALUES)
_STATEMENTS = f"""
    WITH spans AS (SELECT lower(ids) AS first, upper(ids) - 1 AS last FROM unnest(%(ids)s::int4multirange) ids),
    said AS (
        SELECT drawing_id, origin_id AS said_by, change_id AS priority, number, held,
               origin_id, sheet, line, {_VALUES}
        FROM spans, LATERAL (SELECT * FROM core.statements WHERE drawing_id BETWEEN first AND last OFFSET 0) noted
        WHERE change_id = origin_id OR change_id IN (TABLE core.standing_changes)
        UNION ALL
        SELECT drawing_id, change_id, 0, 1, true, origin_id, sheet, line, {_VALUES}
        FROM spans, LATERAL (SELECT * FROM core.drawing_revisions WHERE drawing_id BETWEEN first AND last OFFSET 0) made
        JOIN core.changes USING (change_id)
        WHERE kind IN ('import', 'mend', 'correction', 'withdrawal', 'move', 'measurement')
        UNION ALL
        SELECT drawing_id, i.change_id, -1, 1, true, origin_id, sheet, line, {_VALUES}
        FROM core.imports i, unnest(confirmed * %(ids)s::int4multirange) ids,
             generate_series(lower(ids), upper(ids) - 1) id,
             LATERAL (SELECT * FROM core.drawing_revisions WHERE drawing_id = id AND change_id <= i.change_id
                      ORDER BY revision DESC LIMIT 1) confirmed)
    SELECT drawing_id, said_by, origin_id, sheet, line, {bulk.selection(_VALUE_COLUMNS)}
    FROM (SELECT *, rank() OVER (PARTITION BY drawing_id, said_by ORDER BY priority DESC) FROM said
          WHERE %(changes)s::integer[] IS NULL OR said_by = ANY (%(changes)s::integer[])) ranked
    WHERE rank = 1 AND held ORDER BY drawing_id, said_by, number
"""
_SPEAKERS = text("""
    SELECT c.change_id, c.kind, c.cells, i.change_id AS import_id, i.format, struck.undo_id, struck.replaced_by
    FROM core.changes c
    LEFT JOIN core.imports i ON i.change_id = coalesce(c.rests_on, c.change_id)
    LEFT JOIN core.struck_changes struck ON struck.change_id = c.change_id
    WHERE c.change_id = ANY (:changes)
""")
_TOUCHED = bulk.Numbers(
    {"drawing_id": "drawing_id"},
    """FROM (SELECT drawing_id FROM core.drawing_revisions WHERE change_id = ANY (%(changes)s)
             UNION SELECT drawing_id FROM core.statements
                   WHERE origin_id = ANY (%(changes)s) OR change_id = ANY (%(changes)s)
             UNION SELECT generate_series(lower(ids), upper(ids) - 1) FROM core.imports, unnest(confirmed) ids
                   WHERE change_id = ANY (%(changes)s)) touched""",
)


class _Speaker(NamedTuple):
    """A change that makes statements."""

    change_id: int
    kind: str
    cells: list[str] | None
    import_id: int | None
    format: str | None
    undo_id: int | None
    replaced_by: int | None


def touched_by(connection: Connection, change_ids: Iterable[int]) -> list[int]:
    """The ids of the drawings about which these changes said anything."""
    ids: list[int] = _TOUCHED.read(connection, changes=list(change_ids)).drawing_id.astype(int).tolist()
    return ids


def of_imports(connection: Connection, import_ids: list[int]) -> pd.DataFrame:
    """All that these imports say, as a table: `said_by`, `drawing_id`, `sheet`, `line` and the values.

    A row that only confirmed its drawing has the line of the file that the drawing came from.
    """
    parameters = {"ids": bulk.as_multirange(touched_by(connection, import_ids)), "changes": bulk.as_array(import_ids)}
    rows = bulk.read_frame(connection, _STATEMENTS, parameters, texts=("sheet", "quality_written"))
    return rows.assign(sheet=rows.sheet.fillna(""))


def of_drawings(connection: Connection, drawing_ids: Iterable[int], names: Names) -> Iterator[tuple[int, Statement]]:
    """Every statement about these drawings, struck ones too, in order and each with its drawing's id."""
    parameters = {"ids": bulk.as_multirange(drawing_ids), "changes": None}
    # The statement has the driver's placeholders, because `of_imports` reads it with COPY.
    rows = [row._asdict() for row in connection.exec_driver_sql(_STATEMENTS, parameters)]
    found = connection.execute(_SPEAKERS, {"changes": list({row["said_by"] for row in rows})})
    speakers = {row.change_id: _Speaker(*row) for row in found}
    measured = [number for number, speaker in speakers.items() if speaker.kind == "measurement"]
    markings = measurements.of_changes(connection, measured)
    for row in rows:
        yield row["drawing_id"], _statement(row, speakers[row["said_by"]], names, markings.get(row["said_by"]))


def _statement(row: Mapping[str, Any], speaker: _Speaker, names: Names, marking: Marking | None) -> Statement:
    values, given = known(row), frozenset(speaker.cells or ())
    if speaker.import_id is None:
        withdraws = speaker.kind == "withdrawal"
        return Statement(
            speaker.change_id, values, given=given, withdraws=withdraws, undo_id=speaker.undo_id, marking=marking
        )
    identity = Identity.REPORT if values.get("assembled") else Identity.OBSERVER_AND_TIME
    line_of = speaker.import_id if row["origin_id"] == speaker.change_id else row["origin_id"]
    return Statement(
        speaker.change_id,
        values,
        speaker.import_id,
        None if row["line"] is None else Line(line_of, row["sheet"], row["line"]),
        given.intersection(values),
        identity=_IDENTITY_OF.get(speaker.format or "", identity),
        spellings=names.spellings_at(values["observer_id"], speaker.change_id),
        undo_id=speaker.undo_id,
        replaced_by=speaker.replaced_by,
    )


def known(row: Mapping[str, Any]) -> dict[str, Any]:
    """The known values of a stored or checked row. None and NaN are left out, and whole numbers become `int`."""
    values = {}
    for name in DRAWING_VALUES:
        if (value := row.get(name)) is not None and value == value:
            values[name] = int(value) if name in _WHOLE_NUMBERS else bool(value) if name in _FLAGS else value
    return values


def append(connection: Connection, table: Table, rows: list[Values]) -> None:
    """Store rows of `statements` or `drawing_revisions`."""
    if rows:
        columns = [column.name for column in table.c]
        dated = ({**row, "day": days.to_date(row["day"])} for row in rows)
        bulk.copy_records(connection, table, columns, (list(map(row.get, columns)) for row in dated))
