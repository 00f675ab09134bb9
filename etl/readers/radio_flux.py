"""The 10.7 cm radio flux, adjusted to 1 AU, from CelesTrak's `SW-All.csv`."""

from etl.content import WRITTEN_SERIES, WrittenSeries
from etl.files.document import Document
from etl.readers.columns import rows_of

_TITLES = {"date", "f107adj", "f107datatype"}


def read(document: Document) -> WrittenSeries | None:
    tables = document.tables(_TITLES.issubset)
    if not tables:
        return None
    # The other types are interpolations and forecasts.
    rows = rows_of(
        WRITTEN_SERIES,
        tables,
        lambda t: {"day": t["date"], "value": t["f107adj"].where(t["f107datatype"].str.upper() == "OBS", "")},
    )
    return WrittenSeries(document.options.series or "f10.7", "other", "day", rows)
