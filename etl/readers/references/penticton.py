"""The 10.7 cm radio flux as Penticton publishes it, in `fluxtable.txt`: three readings a day."""

from typing import Any

from etl.content import WrittenSeries
from etl.files.document import Document
from etl.files.grids import Grid
from etl.frames import WRITTEN_SERIES
from etl.notation import values
from etl.notation.parsing import each
from etl.readers.fixed_formats import reading_of, rows_of
from etl.readers.references.radio_flux import NAME
from etl.reading import Role
from etl.wording.reading.formats import FormatReadings

_TITLES = {"fluxdate", "fluxtime", "fluxadjflux"}
_ROLES = {"fluxdate": Role.DATE, "fluxtime": Role.TIME, "fluxadjflux": Role.VALUE}
_LOCAL_NOON = 200000


def read(document: Document) -> WrittenSeries | None:
    tables = document.tables(_TITLES)
    if not tables:
        return None
    rows = rows_of(WRITTEN_SERIES, tables, _cells)
    # Where a reading was made again, the later one is what the observatory's daily series has.
    at_noon = {day: at for at, (day, flux) in enumerate(zip(rows["day"], rows["value"], strict=True)) if flux}
    faulty = [at for at, fault in enumerate(rows["fault"]) if fault]
    reading = reading_of(tables, _ROLES, value=FormatReadings.PENTICTON())
    chosen = rows.only(sorted({*at_noon.values(), *faulty}))
    return WrittenSeries(document.options.series or NAME, "other", "day", chosen, reading=reading)


def _cells(table: Grid) -> dict[str, Any]:
    return {"day": table["fluxdate"], "value": each(_at_noon, table["fluxtime"], table["fluxadjflux"])}


def _at_noon(time: str, flux: str) -> str:
    """The flux if it was measured at local noon, and else a blank. A flux of 0 is a failed reading."""
    return flux if values.number_or_none(time) == _LOCAL_NOON and values.number_or_none(flux) != 0 else ""
