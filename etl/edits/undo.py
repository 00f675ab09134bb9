"""Take a whole import back. Nothing is deleted: new revisions restore what the other changes left."""

from dataclasses import dataclass

from sqlalchemy import Connection, text

from etl.checks import drawing_rows
from etl.edits import merging
from etl.loading import drawing_plans, group_lines, ledger
from etl.options import ImportOptions
from etl.readers import usaf
from store.errors import SunspotError

_VALUES = (
    "observer_id, station_id, instrument_id, day, minute, groups, spots, assembled, quality, second_quality, "
    "quality_written"
)
_TOUCHED = """
    SELECT drawing_id FROM core.drawing_revisions WHERE origin_id = :import_id
    UNION SELECT generate_series(lower(ids), upper(ids) - 1) FROM core.imports, unnest(confirmed) ids
          WHERE change_id = :import_id
"""
# Each drawing returns to its last revision that still stands, or goes if no file supports it any more.
_RESTORE = text(f"""
    WITH states AS (
        SELECT *, bool_or(supports) OVER drawing AS alive, max(revision) OVER drawing AS latest,
               max(revision) FILTER (WHERE standing) OVER drawing AS last_standing
        FROM core.revision_states WHERE drawing_id IN ({_TOUCHED})
        WINDOW drawing AS (PARTITION BY drawing_id))
    INSERT INTO core.drawing_revisions (drawing_id, revision, change_id, origin_id, line, sheet, withdrawn, {_VALUES})
    SELECT drawing_id, latest + 1, :change_id, origin_id, line, sheet, withdrawn OR NOT alive, {_VALUES}
    FROM states
    WHERE CASE WHEN alive THEN revision = last_standing AND revision < latest
               ELSE revision = latest AND NOT withdrawn END
""")
_OUTCOME = text("""
    SELECT count(*) FILTER (WHERE undone AND NOT in_use), count(*) FILTER (WHERE undone AND in_use),
           count(*) FILTER (WHERE in_use AND NOT undone)
    FROM (SELECT drawing_id, bool_or(change_id = :change_id) AS undone
          FROM core.drawing_revisions WHERE change_id IN (:change_id, :import_id) GROUP BY drawing_id) touched
    LEFT JOIN (SELECT drawing_id FROM core.revisions_at(core.latest())) used USING (drawing_id),
    LATERAL (SELECT used.drawing_id IS NOT NULL AS in_use) state
""")


@dataclass(frozen=True)
class Undone:
    source: str
    removed: int
    restored: int
    kept: int
    """Drawings of the import that a later file holds too, or that a later change revised."""


def undo(connection: Connection, import_id: int, reason: str | None) -> Undone:
    ledger.begin(connection)
    found = connection.execute(text("SELECT * FROM imports WHERE import_id = :id"), {"id": import_id}).first()
    if found is None:
        raise SunspotError(f"There is no import {import_id}. `sunspotdb imports` lists them.")
    if found.undone_at:
        raise SunspotError(f"Import {import_id} was undone already. To have it back, import the file again.")
    change_id = ledger.open_change(connection, "undo", reason, undoes=import_id)
    numbers = {"import_id": import_id, "change_id": change_id}
    connection.execute(_RESTORE, numbers)
    _reassemble(connection, import_id, change_id)
    merging.take_back(connection, import_id, change_id)
    return Undone(found.source, *connection.execute(_OUTCOME, numbers).one())


def _reassemble(connection: Connection, import_id: int, change_id: int) -> None:
    """Build again the drawings that the undone file shared with others."""
    undone = text("SELECT DISTINCT report FROM core.group_rows WHERE change_id = :id")
    left = group_lines.of_reports(connection, connection.scalars(undone, {"id": import_id}))
    left = left[~left.text.isin(left.replaces)]
    for origin, rows in left.groupby(left.groupby("report").change_id.transform("max")):
        assembled = usaf.assemble(rows.assign(line=rows.line.where(rows.change_id == origin)))
        planned = drawing_plans.plan(connection, drawing_rows.check(assembled, ImportOptions()), None, int(origin))
        if planned.apply:
            planned.apply(change_id)
