"""The Kislovodsk Mountain Station's list. It gives W = 10g + f and the groups; its S is the area."""

from typing import Any

from etl.content import WrittenDrawings
from etl.files.document import Document
from etl.files.grids import Grid
from etl.frames import WRITTEN_DRAWINGS
from etl.notation import values
from etl.notation.parsing import each
from etl.readers.fixed_formats import reading_of, rows_of
from etl.readers.parts import date_from_parts
from etl.reading import Role
from etl.wording.reading.formats import FormatReadings, Formats

_STATION = "Kislovodsk"
_TITLES = {"yr", "m", "d", "w", "wn", "ws", "s", "ng", "ngn", "ngs"}
_ROLES = {
    "yr": Role.YEAR,
    "m": Role.MONTH,
    "d": Role.DAY,
    "w": Role.SUNSPOT_NUMBER,
    "ng": Role.GROUPS,
    "ngn": Role.GROUPS_NORTH,
    "ngs": Role.GROUPS_SOUTH,
    "wn": Role.SPOTS_NORTH,
    "ws": Role.SPOTS_SOUTH,
}
_DATE_AND_W = 4  # The cells of a spotless day, whose W is 0, or of one without an observation.


def read(document: Document) -> WrittenDrawings | None:
    tables = document.tables(_TITLES, shortest=_DATE_AND_W)
    if not tables:
        return None
    reading = reading_of(tables, _ROLES, spots=FormatReadings.KISLOVODSK())
    return WrittenDrawings(rows_of(WRITTEN_DRAWINGS, tables, _cells), reading=reading)


def _cells(table: Grid) -> dict[str, Any]:
    groups = each(_groups, table["w"], table["ng"])
    lacks_cells = [width < len(table.header) for width in table.widths]
    return {
        "observer": _STATION,
        "station": _STATION,
        "day": each(date_from_parts, table["yr"], table["m"], table["d"]),
        "groups": groups,
        "spots": each(_spots, table["w"], groups),
        "groups_north": table["ngn"],
        "groups_south": table["ngs"],
        "spots_north": each(_spots, table["wn"], table["ngn"]),
        "spots_south": each(_spots, table["ws"], table["ngs"]),
        "sunspot_number": table["w"],
        "fault": [
            fault or (Formats.LACKS_CELLS() if lacks else "")
            for fault, lacks in zip(table.faults, lacks_cells, strict=True)
        ],
    }


def _groups(number: str, groups: str) -> str:
    return "0" if not groups and values.number_or_none(number) == 0 else groups


def _spots(number: str, groups: str) -> str:
    """The spots as W − 10g."""
    w, g = values.number_or_none(number), values.number_or_none(groups)
    if w is None or g is None:
        return number if w is None else ""  # A W that is no number is left for the checks to name.
    return f"{w - 10 * g:g}"
