"""Read and check a file with no database."""

from dataclasses import dataclass

from etl import readers
from etl.checks import drawing_rows, series_rows
from etl.content import WrittenSeries
from etl.files.document import Document
from etl.files.sources import Source
from etl.findings import Severity, fields_of
from etl.options import ImportOptions
from etl.reading import Reading
from store import days
from store.arrays.rows import Rows

CELLS = "observer", "day", "time", "groups", "spots", "quality"


@dataclass
class Read:
    rows: list[str]
    """observer|day|time|groups|spots|quality, or name|day|period|value."""
    loud: str
    """The messages of all warnings and errors."""
    reading: Reading
    checked: object


def read(content, name="log.csv", **options):
    options = ImportOptions(**options)
    document = Document(Source(name, content.encode() if isinstance(content, str) else content), options)
    written = readers.read(document)[1]
    if isinstance(written, WrittenSeries):
        checked = series_rows.check(written)
        records = Rows.of(checked.rows).records()
        rows = [f"{checked.name}|{days.to_date(row['day'])}|{checked.period}|{row['value']:g}" for row in records]
    else:
        checked = drawing_rows.check(written, options)
        records = map(fields_of, Rows.of(checked.rows).records())
        rows = ["|".join(fields.get(cell, "") for cell in CELLS).rstrip("|") for fields in records]
    loud = [finding.message for finding in document.findings + checked.findings if finding.severity != Severity.NOTE]
    return Read(rows, " ".join(loud), checked.reading, checked)
