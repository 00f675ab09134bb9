"""Store typed drawings as an import of a small file, so that each has a line, and all can be undone."""

import io
from datetime import date

import numpy as np
from sqlalchemy import Connection

from etl import origins, readers
from etl.archive import ledger, undisputed
from etl.archive.values import COUNTS, GROUP_HALVES, SPOT_HALVES
from etl.checks import drawing_rows
from etl.content import CheckedDrawings, WrittenDrawings
from etl.edits.months.grid import TITLES, Month, Values
from etl.errors import UnreadableError
from etl.files.document import Document
from etl.files.sources import Source
from etl.loading import incoming, records
from etl.loading.doubts import months, similar_names
from etl.options import ImportOptions
from etl.wording.archive.months import TypedMonths
from store import days, names
from store.errors import SunspotError
from store.files import spreadsheet

FILE_PREFIX = "Typed "
_OPTIONS = ImportOptions(encoding="utf-8", separator=",", quality_scale="1..5", rows="drawings")
_TYPED = "minute", "quality", *COUNTS, *GROUP_HALVES, *SPOT_HALVES
Drawings = list[tuple[date, Values]]


def add(connection: Connection, month: Month, drawings: Drawings, scan_id: int | None = None) -> int:
    """Store the drawings as one import, and return its number. `scan_id` is the sheet that a single drawing was typed from.

    The caller has found their places free. So these are new drawings, even where one has the counts of a row whose
    drawing a person has moved away.
    """
    source = _file(month, drawings, scan_id)
    format_name, checked = _read_back(source, month, drawings)
    file = incoming.prepare(connection, checked)
    added = file.rows.assign(drawing_id=ledger.next_drawing(connection) + np.arange(len(file.rows)))
    judgement = months.judge(connection, added, months.surrounding(connection, added.day).in_use)
    findings = [*judgement.findings, *similar_names.find(connection, added, file.new_names)]

    import_id = ledger.open_change(connection, "import", cells=_TYPED)
    counts = {"added": len(added), "unchanged": 0, "revised": 0, "quarantined": 0}
    origin = {"source": source.name, "place": origins.place(source), "folders": [], "delivery_id": import_id}
    reading = {"format": format_name, "options": _OPTIONS.given(), "reading": checked.reading}
    records.store_import(connection, import_id, source.data, [], counts | origin | reading)
    records.store_findings(connection, import_id, findings)
    undisputed.add(connection, import_id, added)
    judgement.store_verdicts(connection, import_id)
    return import_id


def _file(month: Month, drawings: Drawings, scan_id: int | None) -> Source:
    used = [name for name in Values._fields if any(getattr(values, name) for _, values in drawings)]
    lines = [(month.spelling, day.isoformat(), *(getattr(values, name) for name in used)) for day, values in drawings]
    file = io.StringIO()
    spreadsheet.write_csv(file, ["Observer", "Date", *(TITLES[name] for name in used)], lines)
    who = "".join(character if character.isalnum() else " " for character in month.observer)
    what = f"{drawings[0][0]} from sheet {scan_id}" if scan_id else month.first.isoformat()[:7]
    return Source(names.tidy(f"{FILE_PREFIX}{who} {what}.csv"), file.getvalue().encode())


def _read_back(source: Source, month: Month, drawings: Drawings) -> tuple[str, CheckedDrawings]:
    """Read the file that was just made as any file is read, and refuse unless that gives the typed values.

    `reread` will read it in the same way one day, and must then change nothing.
    """
    try:
        format_name, written = readers.read(Document(source, _OPTIONS))
        assert isinstance(written, WrittenDrawings)
        checked = drawing_rows.check(written, _OPTIONS)
    except UnreadableError as error:
        raise SunspotError(TypedMonths.NOT_A_FILE(observer=month.observer, cause=error.said)) from None
    read = [(row["observer"], days.to_date(row["day"]), Values.of(row)) for row in checked.rows.records()]
    if read != [(month.spelling, *drawing) for drawing in drawings]:
        raise SunspotError(TypedMonths.NOT_READ_BACK(observer=month.observer))
    return format_name, checked
