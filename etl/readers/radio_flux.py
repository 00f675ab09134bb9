"""The 10.7 cm radio flux, adjusted to 1 AU, from CelesTrak's `SW-All.csv`."""

import pandas as pd

from etl.files.document import Document
from etl.readers.content import WrittenSeries

_TITLES = {"date", "f107adj", "f107datatype"}


def read(document: Document) -> WrittenSeries | None:
    tables = document.tables(_TITLES.issubset)
    if not tables:
        return None
    # The other types are interpolations and forecasts.
    observed = [
        {"day": t["date"], "value": t["f107adj"].where(t["f107datatype"].str.upper() == "OBS", ""), "fault": t.faults}
        for t in tables
    ]
    rows = pd.concat(map(pd.DataFrame, observed)).rename_axis("line").reset_index()
    return WrittenSeries(document.options.series or "f10.7", "other", "day", rows)
