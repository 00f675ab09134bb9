"""Reports to the AAVSO Solar Section."""

from typing import Any

from etl.content import WrittenDrawings
from etl.files.document import Document
from etl.files.grids import Grid
from etl.frames import WRITTEN_DRAWINGS
from etl.notation import seeing
from etl.notation.parsing import each
from etl.readers.fixed_formats import reading_of, rows_of
from etl.readers.parts import date_from_parts
from etl.reading import Role

_TITLES = {"jd", "year", "month", "day", "obs", "see", "g", "s"}
_ROLES = {
    "year": Role.YEAR,
    "month": Role.MONTH,
    "day": Role.DAY,
    "obs": Role.OBSERVER,
    "see": Role.QUALITY,
    "g": Role.GROUPS,
    "s": Role.SPOTS,
    "w": Role.SUNSPOT_NUMBER,
}


def read(document: Document) -> WrittenDrawings | None:
    tables = document.tables(_TITLES)
    if not tables:
        return None
    return WrittenDrawings(
        rows_of(WRITTEN_DRAWINGS, tables, _cells), network="AAVSO", reading=reading_of(tables, _ROLES)
    )


def _cells(table: Grid) -> dict[str, Any]:
    day = each(date_from_parts, table["year"], table["month"], table["day"])
    return {role: table[key] for key, role in _ROLES.items()} | {"day": day, "scale": seeing.LETTERS}
