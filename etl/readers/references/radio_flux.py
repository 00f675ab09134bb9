"""The 10.7 cm radio flux, adjusted to 1 AU, from CelesTrak's `SW-All.csv`."""

from typing import Any

from etl.content import WrittenSeries
from etl.files.document import Document
from etl.files.grids import Grid
from etl.frames import WRITTEN_SERIES
from etl.readers.fixed_formats import reading_of, rows_of
from etl.reading import Role
from etl.wording.reading.formats import FormatReadings

NAME = "f10.7"
_TITLES = {"date", "f107adj", "f107datatype"}
_ROLES = {"date": Role.DATE, "f107adj": Role.VALUE}


def read(document: Document) -> WrittenSeries | None:
    tables = document.tables(_TITLES)
    if not tables:
        return None
    reading = reading_of(tables, _ROLES, value=FormatReadings.RADIO_FLUX())
    return WrittenSeries(
        document.options.series or NAME, "other", "day", rows_of(WRITTEN_SERIES, tables, _cells), reading=reading
    )


def _cells(table: Grid) -> dict[str, Any]:
    """Each day with its observed flux. Rows of other types are interpolations and forecasts, and are left blank."""
    typed = zip(table["f107adj"], table["f107datatype"], strict=True)
    return {"day": table["date"], "value": [flux if kind.upper() == "OBS" else "" for flux, kind in typed]}
