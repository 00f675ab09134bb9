"""Kanzelhöhe Observatory's list: one drawing a day, counted by hemisphere."""

from typing import Any

from etl.content import Identity, WrittenDrawings
from etl.files.document import Document
from etl.files.grids import Grid
from etl.findings import HALVES
from etl.frames import WRITTEN_DRAWINGS
from etl.notation.parsing import each
from etl.readers.fixed_formats import reading_of, rows_of
from etl.readers.parts import whole_number
from etl.reading import Role

_STATION = "Kanzelhöhe"
_TITLES = {"ymd", "gn", "sn", "gs", "ss", "qu", "obs"}
_ROLES = {
    "ymd": Role.DATE,
    "hhmm": Role.TIME,
    "gn": Role.GROUPS_NORTH,
    "sn": Role.SPOTS_NORTH,
    "gs": Role.GROUPS_SOUTH,
    "ss": Role.SPOTS_SOUTH,
    "r": Role.SUNSPOT_NUMBER,
    "qu": Role.QUALITY,
    "obs": Role.OBSERVER,
}


def read(document: Document) -> WrittenDrawings | None:
    tables = document.tables(_TITLES)
    if not tables:
        return None
    rows = rows_of(WRITTEN_DRAWINGS, tables, _cells)
    return WrittenDrawings(
        rows, network=_STATION, identity=Identity.STATION_AND_DAY, reading=reading_of(tables, _ROLES)
    )


def _cells(table: Grid) -> dict[str, Any]:
    return {
        "observer": each(whole_number, table["obs"]),
        "station": _STATION,
        "day": table["ymd"],
        "time": table["hhmm"],
        "quality": table["qu"],
        "scale": "5..1",
        **{role: table[key] for key, role in _ROLES.items() if role in HALVES},
        "sunspot_number": table["r"],
    }
