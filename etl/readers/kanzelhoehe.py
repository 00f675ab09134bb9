"""Kanzelhöhe Observatory's list: one drawing a day, counted by hemisphere."""

from etl.content import (
    WRITTEN_DRAWINGS,
    Identity,
    WrittenDrawings,
)
from etl.files.document import Document
from etl.notation.values import QualityScale
from etl.readers.columns import joined, rows_of, whole_number

_STATION = "Kanzelhöhe"
_TITLES = {"ymd", "gn", "sn", "gs", "ss", "qu", "obs"}


def read(document: Document) -> WrittenDrawings | None:
    tables = document.tables(_TITLES.issubset)
    if not tables:
        return None
    rows = rows_of(
        WRITTEN_DRAWINGS,
        tables,
        lambda table: {
            "observer": whole_number(table["obs"]),
            "station": _STATION,
            "day": table["ymd"],
            "time": table["hhmm"],
            "quality": table["qu"],
            "groups": joined([table["gn"], table["gs"]], "+"),
            "spots": joined([table["sn"], table["ss"]], "+"),
            "sunspot_number": table["r"],
        },
    )
    scale = QualityScale(worst=5, best=1)
    return WrittenDrawings(rows, scale=scale, network=_STATION, identity=Identity.STATION_AND_DAY)
