"""SILSO's sunspot number, total or by hemisphere: daily, monthly, 13-month smoothed and yearly, with semicolons or spaces."""

import re
import statistics
from typing import Any

import numpy as np

from etl.content import Cells, WrittenSeries
from etl.errors import Answer, QuestionError
from etl.files.document import Document
from etl.files.grids import Grid, column_key
from etl.frames import WRITTEN_SERIES
from etl.notation import values
from etl.notation.majority import most
from etl.notation.parsing import each
from etl.readers.any_table import titles
from etl.readers.fixed_formats import rows_of
from etl.readers.parts import date_from_parts, whole_number
from etl.reading import Reading, Role
from etl.wording.reading.formats import FormatReadings, Formats, SilsoFiles

_YEAR = re.compile(r"\d{4}")
# The decimals that date a yearly mean: `2020.5`.
_MID_YEAR = re.compile(r"[.,]50*$")
# What follows the date: the value, its σ, the number of observations, and perhaps the mark of a provisional value.
_NUMBERS = r" -?[\d.,]+ -?[\d.,]+ -?\d+( [01*])?"
_BY_HEMISPHERE = r"( -?[\d.,]+){6}( -?\d+){3}( [01*])?"  # Total, north and south: numbers, σ, observations.
# For each period, the fields of its date, and how many they are: `2020 3 5 2020.176`, `2020 3 2020.206`, `2020.5`.
_PERIODS = {
    "day": (r"(\d{4}) \d\d? \d\d? \1[.,]\d+", 4),
    "month": (r"(\d{4}) \d\d? \1[.,]\d+", 3),
    "year": (r"\d{4}[.,]50*", 1),
}
_UNSMOOTHED_ROUGHNESS = 0.1
# SILSO's names of files, with the period and the version: `SN_d_tot_V2.0.csv`, `SN_ms_hem`.
_ITS_NAME = re.compile(r"SN_(d|ms?|y)_(?:tot|hem)(?:_V([\d.]*\d))?|silso", re.IGNORECASE)
_ITS_VERSION = "2.0"
# Before its network began, SILSO has one observation a day, or gives no number of them.
_NETWORK_SINCE = "1981"
_DAYS = {"day": 1, "month": 28, "year": 365}
_FEWEST_STATIONS = 6


def read(document: Document) -> WrittenSeries | None:
    if not any(_YEAR.match(cells[0]) for _, cells in document.first_rows):
        return None
    rows = [" ".join(re.sub(r"[.,]0\b", "", " ".join(cells)).split()) for _, cells in document.first_rows]
    for period, (start, leading) in _PERIODS.items():
        if most(re.fullmatch(start + _BY_HEMISPHERE, row) for row in rows):
            return _hemispheres(document, period, leading)
        if most(re.fullmatch(start + _NUMBERS, row) for row in rows):
            return None if _has_titles_of_its_own(document) else _series(document, period, leading)
    return None


def _has_titles_of_its_own(document: Document) -> bool:
    """Whether the file has a header that says what its values are, such as groups. SILSO's files have no header."""
    _, header = document.first_rows[0]
    claimed = {titles.read(cell).role for cell in header}
    names_its_values = Role.YEAR in claimed and not claimed.isdisjoint({Role.GROUPS, Role.VALUE})
    return names_its_values or "gn" in map(column_key, header)


def _rows(tables: list[Grid], period: str, first_field: int, step: int = 1, flag_field: int | None = None) -> Cells:
    """The written rows of one series.

    Its value is in `first_field`, and its σ and observations are each a `step` further on.
    """

    def cells_of(table: Grid) -> dict[str, Any]:
        value, sigma, observations = (each(whole_number, table.at(first_field + step * at)) for at in range(3))
        flags = each(whole_number, table.at(flag_field or first_field + 3))
        first = ["1"] * len(table.lines)
        months, days = (first if period == "year" else table.at(1)), (table.at(2) if period == "day" else first)
        return {
            "day": each(date_from_parts, [_MID_YEAR.sub("", year) for year in table.at(0)], months, days),
            "value": value,
            "sigma": sigma,
            "observations": observations,
            "provisional": [flag if flag in ("0", "*") else "" for flag in flags],
            "fault": ["" if number else Formats.CUT_SHORT() for number in observations],
        }

    return rows_of(WRITTEN_SERIES, tables, cells_of)


def _series(document: Document, period: str, leading: int) -> WrittenSeries:
    rows = _rows(document.bare_tables(), period, leading)
    name = document.options.series or _own_name(document, period, rows)
    return WrittenSeries(
        name, "sunspot_number", period, rows, reading=Reading(understood={"columns": FormatReadings.SILSO()})
    )


def _hemispheres(document: Document, period: str, leading: int) -> WrittenSeries:
    """The north and the south, each as a series of its own. The total is left to the files that are about it."""
    tables = document.bare_tables()
    total, north, south = (_rows(tables, period, leading + at, 3, leading + 9) for at in range(3))
    name = document.options.series or _own_name(document, period, total)
    reading = Reading(understood={"columns": FormatReadings.SILSO_HEMISPHERES(name=name)})
    companion = WrittenSeries(f"{name}-south", "sunspot_number_south", period, south)
    return WrittenSeries(
        f"{name}-north", "sunspot_number_north", period, north, reading=reading, companions=(companion,)
    )


def _own_name(document: Document, period: str, rows: Cells) -> str:
    """The name of the SILSO series that the file holds.

    Others publish in this layout too, so this asks unless the file's name or its numbers of observations show that it
    is SILSO's.
    """
    name = {"day": "silso", "year": "silso-yearly"}.get(period) or _monthly_name(document, rows["value"])
    file_name = document.source.file_name
    named = _ITS_NAME.search(file_name)
    is_silsos = (named[2] or _ITS_VERSION) == _ITS_VERSION if named else _has_its_observations(rows, period)
    if is_silsos:
        return name
    answers = [
        Answer(SilsoFiles.OF_ITS_OWN(), {"series": file_name.rpartition(".")[0] or file_name}),
        Answer(SilsoFiles.SILSOS(version=_ITS_VERSION), {"series": name}),
    ]
    raise QuestionError(SilsoFiles.IS_IT_SILSOS(), answers)


def _has_its_observations(rows: Cells, period: str) -> bool:
    numbers = zip(rows["day"], map(values.number_or_none, rows["observations"]), strict=True)
    known = [(day, number) for day, number in numbers if number]
    if modern := [number for day, number in known if day >= _NETWORK_SINCE and number > 0]:
        return statistics.median(modern) >= _FEWEST_STATIONS * _DAYS[period]
    return bool(known) and all(number <= 1.11 * _DAYS[period] for _, number in known)


def _monthly_name(document: Document, written: list[str]) -> str:
    """Tell the monthly series from the smoothed, which share a layout.

    Only the smoothed one has gaps, and it bends slowly.
    """
    numbers = np.array([values.number_or_none(cell) for cell in written], dtype=float)
    if (numbers == -1).any():
        smoothed = True
    elif len(numbers) >= 12:
        smoothed = np.nansum(np.abs(np.diff(numbers, 2))) < _UNSMOOTHED_ROUGHNESS * np.nansum(numbers)
    elif named := re.search(r"SN_(ms?)_", document.source.name):
        smoothed = named[1] == "ms"
    else:
        answers = [
            Answer(SilsoFiles.MONTHLY(), {"series": "silso-monthly"}),
            Answer(SilsoFiles.SMOOTHED(), {"series": "silso-smoothed"}),
        ]
        raise QuestionError(SilsoFiles.WHICH_SERIES(), answers)
    return "silso-smoothed" if smoothed else "silso-monthly"
