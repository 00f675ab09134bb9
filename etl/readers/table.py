"""Any table with a date, an observer and a number of groups."""

from collections.abc import Collection

import pandas as pd

from etl.content import (
    WRITTEN_DRAWINGS,
    WrittenDrawings,
    written_rows,
)
from etl.errors import UnreadableError
from etl.files.document import Document
from etl.findings import Finding, Kind, Severity
from etl.readers.columns import Columns, Layout

_AS_THEY_STAND = ("observer", "quality", "second_quality", "groups", "spots", "sunspot_number", "station", "instrument")


def read(document: Document) -> WrittenDrawings | None:
    def suffices(roles: Collection[str]) -> bool:
        return "date" in roles and "groups" in roles and ("observer" in roles or bool(document.options.observer))

    if document.options.series:
        return None
    tables = Layout(document).tables(suffices)
    return _from_columns(tables) if tables else None


def _from_columns(tables: list[Columns]) -> WrittenDrawings:
    rows, findings = [], []
    for columns in tables:
        table = columns.table
        cells = {role: columns[role] for role in _AS_THEY_STAND}
        cells |= {"day": columns.dates(), "time": columns.times(), "sheet": table.sheet, "fault": table.faults}
        rows.append(written_rows(WRITTEN_DRAWINGS, table.cells.index, cells))
        if unread := columns.unread():
            severity, advice = Severity.NOTE, ""
            if "spots" not in columns:
                severity, advice = (
                    Severity.WARNING,
                    " No column of spots was found; if one is, give --column spots=TITLE.",
                )
            message = f"These columns were not read: {', '.join(unread)[:500]}.{advice}"
            findings.append(Finding(severity, Kind.UNREAD_COLUMNS, message, table.header_line or None, table.sheet))
    return WrittenDrawings(pd.concat(rows, ignore_index=True), findings)


def explain(document: Document) -> UnreadableError:
    """Why a document is no table of drawings."""
    layout = Layout(document)
    if found := layout.tables(lambda roles: "date" in roles and "groups" in roles):
        return UnreadableError(
            "no column names the observer. Give --observer NAME, or --column observer=TITLE.",
            found[0].table.header_line or None,
        )
    line, cells = document.likely_header()
    return UnreadableError(
        f"the format is not recognised: no header names a date, an observer and groups. The row here is "
        f"{' | '.join(cells)[:200]!r}. Say which column is which, by title or number, as in --column date=1 "
        "--column observer=Who --column groups=3, or start from `sunspotdb template`.",
        line,
    )
