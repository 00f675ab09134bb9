"""Warnings that a file's new row may double a drawing that was made from a sheet, and has another time there."""

from collections import defaultdict
from typing import Any

from sqlalchemy import Connection, Row, text

from etl.findings import Finding, Kind
from etl.notation.moments.times import clock_time
from etl.wording.archive.counts_and_marks import TypedSheets
from store import days
from store.arrays.rows import Rows

_ANY_FROM_A_SHEET = text("SELECT EXISTS (SELECT FROM core.scan_revisions WHERE drawing_id IS NOT NULL)")
_SHEETS = text("""
    SELECT spelling.observer_id, s.observer, s.day, s.minute, s.drawing_id,
           s.is_pinned AND NOT (SELECT withdrawn FROM core.drawing_revisions
                                WHERE drawing_id = s.drawing_id ORDER BY revision DESC LIMIT 1) AS has_counts
    FROM core.placed_scans s JOIN core.observers_at(core.latest()) spelling USING (person_id)
    WHERE s.day BETWEEN :first AND :last AND s.minute IS NOT NULL AND NOT s.set_aside ORDER BY s.scan_id
""")


def find(connection: Connection, rows: Rows) -> list[Finding]:
    """Warn about the new rows among all of a file's `rows`.

    A row is plainly another drawing if the file also has the sheet's drawing, or if the row has a sheet of its own.
    """
    new = rows.take(rows.is_new)
    if not len(new) or not connection.scalar(_ANY_FROM_A_SHEET):
        return []
    span = {"first": days.to_date(new.day.min()), "last": days.to_date(new.day.max())}
    sheets: dict[tuple[int, int], list[Row[Any]]] = defaultdict(list)
    for sheet in connection.execute(_SHEETS, span):
        sheets[sheet.observer_id, days.to_number(sheet.day)].append(sheet)
    in_the_file = set(rows.drawing_id.tolist())
    findings = []
    for row in new.records() if sheets else ():
        of_the_day = sheets.get((row["observer_id"], row["day"]), [])
        others = [sheet for sheet in of_the_day if sheet.has_counts and sheet.drawing_id not in in_the_file]
        if others and not any(sheet.minute == row["minute"] for sheet in of_the_day):
            other = others[0]
            when = {"day": other.day, "time": clock_time(other.minute)}
            message = TypedSheets.TWIN(observer=other.observer, drawing=other.drawing_id, **when)
            findings.append(Kind.TWIN_OF_A_SHEET.at(row, message))
    return findings
