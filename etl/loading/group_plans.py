"""Unite the rows of groups that make one drawing, across files and imports."""

from collections.abc import Iterable
from dataclasses import replace

import pandas as pd
from sqlalchemy import Connection, text

from etl.checks import single_rows
from etl.findings import NOTE, Finding
from etl.loading import drawing_plans
from etl.loading.plan import Plan
from etl.options import ImportOptions
from etl.readers import usaf
from etl.readers.content import WrittenGroups
from store import bulk
from store.tables import archive

_STORED = text("""
    SELECT change_id, line, report, label, text, replaces
    FROM core.group_rows JOIN core.standing_changes USING (change_id) WHERE report = ANY (:reports)
""")


def plan(connection: Connection, written: WrittenGroups, options: ImportOptions, source: str) -> Plan:
    rows = written.rows
    first_line = rows.groupby("text").line.transform("min")
    repeats = rows.line != first_line
    findings = [
        Finding(NOTE, "repeated row", f"The row repeats line {first}, and counts once.", int(line))
        for line, first in zip(rows.line[repeats], first_line[repeats], strict=True)
    ]
    rows = rows[~repeats]
    stored = _stored(connection, rows.report)
    new = rows[(rows.report != "") & ~rows.text.isin(stored.text)]
    new = new.assign(replaces=_replaced(new, rows, stored))

    gone = pd.concat([stored.replaces, new.replaces]).dropna()
    elsewhere = stored[~stored.text.isin(rows.text)].assign(line=None)
    united = pd.concat([rows, elsewhere[rows.columns].astype({"line": float})], ignore_index=True)
    # A report whose only row here was replaced still needs a line of this file.
    united["line"] = united.line.mask(
        ~united.report.isin(rows.report[~rows.text.isin(gone)]), united.groupby("report").line.transform("min")
    )
    assembled = usaf.assemble(united[~united.text.isin(gone)])
    assembled = replace(assembled, findings=findings + assembled.findings)
    planned = drawing_plans.plan(connection, single_rows.check(assembled, options), source)

    def apply(change_id: int) -> None:
        bulk.copy_in(connection, archive.group_rows, new.assign(change_id=change_id))
        if planned.apply:
            planned.apply(change_id)

    return replace(planned, apply=apply if len(new) or planned.apply else None)


def reassemble(connection: Connection, import_id: int, change_id: int) -> None:
    """After an undo, build again the drawings that the undone file shared with others."""
    undone = text("SELECT DISTINCT report FROM core.group_rows WHERE change_id = :id")
    left = _stored(connection, connection.scalars(undone, {"id": import_id}))
    left = left[~left.text.isin(left.replaces)]
    for origin, rows in left.groupby(left.groupby("report").change_id.transform("max")):
        assembled = usaf.assemble(rows.assign(line=rows.line.where(rows.change_id == origin)))
        planned = drawing_plans.plan(connection, single_rows.check(assembled, ImportOptions()), None, int(origin))
        if planned.apply:
            planned.apply(change_id)


def _stored(connection: Connection, reports: Iterable[str]) -> pd.DataFrame:
    result = connection.execute(_STORED, {"reports": list(set(reports))})
    frame = pd.DataFrame(result.all(), columns=list(result.keys()))
    return frame.astype(dict.fromkeys(["report", "label", "text", "replaces"], "str"))


def _replaced(new: pd.DataFrame, rows: pd.DataFrame, stored: pd.DataFrame) -> pd.Series:
    """In a mended copy of a file, a new row takes the place of the missing one of the same group."""
    repeated = stored.text.isin(rows.text)
    missing = stored[~repeated & stored.change_id.isin(stored.change_id[repeated]) & ~stored.text.isin(stored.replaces)]
    by_group = missing.set_index(missing.report + missing.label).text
    return (new.report + new.label).map(by_group[~by_group.index.duplicated()]).astype("str")
