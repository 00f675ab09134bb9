"""Reports to the AAVSO Solar Section."""

from etl.content import (
    WRITTEN_DRAWINGS,
    WrittenDrawings,
)
from etl.files.document import Document
from etl.notation.values import QualityScale
from etl.readers.columns import date_from_parts, rows_of

_TITLES = {"jd", "year", "month", "day", "obs", "see", "g", "s"}
_SEEING = QualityScale(grades={"e": 5, "g": 4, "f": 3, "p": 2})  # Excellent, good, fair, poor.


def read(document: Document) -> WrittenDrawings | None:
    tables = document.tables(_TITLES.issubset)
    if not tables:
        return None
    rows = rows_of(
        WRITTEN_DRAWINGS,
        tables,
        lambda table: {
            "observer": table["obs"],
            "day": date_from_parts(table["year"], table["month"], table["day"]),
            "quality": table["see"],
            "groups": table["g"],
            "spots": table["s"],
            "sunspot_number": table["w"],
        },
    )
    return WrittenDrawings(rows, scale=_SEEING, network="AAVSO")
