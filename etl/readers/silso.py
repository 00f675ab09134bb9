"""SILSO's total sunspot number: daily, monthly, 13-month smoothed and yearly, with semicolons or spaces."""

import re

import pandas as pd

from etl.content import (
    WRITTEN_SERIES,
    WrittenSeries,
    written_rows,
)
from etl.errors import UnreadableError
from etl.files.document import Document
from etl.notation import values
from etl.notation.parsing import parse
from etl.readers.columns import date_from_parts, whole_number

_NUMBERS = r" -?[\d.,]+ -?[\d.,]+ -?\d+( [01*])?"
# Each period's leading fields, and how many there are.
_PERIODS = {
    "day": (r"(\d{4}) \d\d? \d\d? \1[.,]\d+", 4),
    "month": (r"(\d{4}) \d\d? \1[.,]\d+", 3),
    "year": (r"\d{4}[.,]50*", 1),
}
_UNSMOOTHED_ROUGHNESS = 0.1


def read(document: Document) -> WrittenSeries | None:
    rows = [re.sub(r"[.,]0\b", "", " ".join(cells)) for _, cells in document.first_rows]
    for period, (start, leading) in _PERIODS.items():
        if 2 * sum(bool(re.fullmatch(start + _NUMBERS, " ".join(row.split()))) for row in rows) > len(rows):
            return _series(document, period, leading)
    return None


def _series(document: Document, period: str, leading: int) -> WrittenSeries:
    cells = pd.concat([table.cells for table in document.bare_tables()])
    cells = cells.reindex(columns=range(leading + 4), fill_value="").astype("str").apply(whole_number)
    first = pd.Series("1", index=cells.index, dtype="str")
    value, sigma, observations, flag = (cells[leading + offset] for offset in range(4))
    rows = {
        "day": date_from_parts(
            cells[0].str[:4], first if period == "year" else cells[1], cells[2] if period == "day" else first
        ),
        "value": value,
        "sigma": sigma,
        "observations": observations,
        "provisional": flag.isin(["0", "*"]),
        "fault": first.mask(observations != "", "").replace("1", "the row is cut short"),
    }
    name = (
        document.options.series
        or {"day": "silso", "year": "silso-yearly"}.get(period)
        or _monthly_name(document, value)
    )
    return WrittenSeries(name, "sunspot_number", period, written_rows(WRITTEN_SERIES, cells.index, rows))


def _monthly_name(document: Document, written: pd.Series) -> str:
    """The monthly and the smoothed file share a layout. Only the smoothed one has gaps, and it bends slowly."""
    number = parse(written, values.number).values
    if (number == -1).any():
        smoothed = True
    elif len(number) >= 12:
        smoothed = number.diff().diff().abs().sum() < _UNSMOOTHED_ROUGHNESS * number.sum()
    elif named := re.search(r"SN_(ms?)_", document.source.name):
        smoothed = named[1] == "ms"
    else:
        raise UnreadableError(
            "too few months to tell which series this is. Give --series silso-monthly or silso-smoothed."
        )
    return "silso-smoothed" if smoothed else "silso-monthly"
