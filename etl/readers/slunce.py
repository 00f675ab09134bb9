"""The monthly export of Slunce, the ČESLOPOL network's digitising program, in station/year/ folders."""

from typing import Any

import pandas as pd

from etl.content import (
    WRITTEN_DRAWINGS,
    WrittenDrawings,
)
from etl.errors import UnreadableError
from etl.files.document import Document
from etl.files.grids import CUT_OFF, Grid
from etl.findings import Finding, Kind
from etl.readers.columns import date_from_parts, rows_of, time_from_parts, whole_number

_TITLES = {"den", "u", "t", "cpoz", "g", "f"}
# The 20th column holds facts about the whole month, on the rows of these days.
_FACTS = 19
_MONTH, _YEAR, _INSTRUMENT, _FIRST_OBSERVER = 3, 4, range(5, 10), 10


def read(document: Document) -> WrittenDrawings | None:
    tables = document.tables(_TITLES.issubset)
    if not tables:
        return None
    folders = document.source.folders
    in_tree = len(folders) > 1 and len(folders[-1]) == 4 and folders[-1].isdigit()
    station = folders[-2] if in_tree and not document.options.station else None
    findings: list[Finding] = []
    rows = rows_of(WRITTEN_DRAWINGS, tables, lambda table: _cells(table, findings) | {"station": station})
    return WrittenDrawings(rows[(rows.time != "") | (rows.fault != "")], findings)


def _cells(table: Grid, findings: list[Finding]) -> dict[str, Any]:
    day = whole_number(table["den"])
    # The row after the header is no day, unless it was empty and has been deleted.
    is_day = (day.index != table.header_line + 1) | (not (day.iloc[1:] == "1").any())
    column = table.cells.get(_FACTS, pd.Series("", index=day.index))
    facts = {int(n): fact for n, fact in zip(day[is_day], column[is_day], strict=True) if n.isdecimal()}
    if not (facts.get(_MONTH) and facts.get(_YEAR)):
        raise UnreadableError("column 20 lacks the month or the year, on the rows of days 3 and 4.", table.header_line)
    observers = {str(n - _FIRST_OBSERVER + 1): name for n, name in facts.items() if n >= _FIRST_OBSERVER}
    drawn = is_day & (table["u"] != "")
    for line in day.index[is_day & ~drawn & ~table["g"].isin(["", "0"])]:
        message = "The row has counts but no hour (U), which here means no drawing. It was skipped."
        findings.append(Kind.NO_HOUR.found(message, int(line), table.sheet))
    year, month = (pd.Series(facts[fact], index=day.index, dtype="str") for fact in (_YEAR, _MONTH))
    return {
        "observer": whole_number(table["cpoz"]).map(observers),
        "day": date_from_parts(year, month, day),
        "time": time_from_parts(table["u"], table["t"]).where(drawn, ""),
        "quality": table["q"],
        "second_quality": table["obr"],
        "groups": table["g"],
        "spots": table["f"],
        "sunspot_number": table["r"],
        "instrument": " ".join(facts.get(fact, "") for fact in _INSTRUMENT),
        "fault": table.faults.where(drawn & (table.faults == CUT_OFF), ""),  # Column 20 may well have no title.
    }
