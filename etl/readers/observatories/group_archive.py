"""The historical archive of group counts (Hoyt & Schatten 1998; Vaquero et al. 2016), from 1610 on."""

import pandas as pd
import pyarrow as pa
import pyarrow.compute

from etl.content import WrittenDrawings, written_rows
from etl.files.document import Document
from etl.frames import WRITTEN_DRAWINGS
from etl.reading import Reading
from etl.wording.reading.formats import FormatReadings, Formats

NETWORK = "group archive"
# Year, month, day, observer, a flag, and groups: in fixed columns, or apart as in SILSO's release.
_LAYOUTS = (
    r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)(?P<observer>\d{5})\d{3}(?P<groups>[-\d !]{3})",
    r"\s*(?P<year>[12]\d{3})\s+(?P<month>\d\d?)\s+(?P<day>\d\d?)\s+(?P<observer>-?\d+)\s+-?\d+\s+(?P<groups>-?\d+)",
)


def read(document: Document) -> WrittenDrawings | None:
    layout = next((layout for layout in _LAYOUTS if document.mostly_matches(layout)), None)
    if layout is None:
        return None
    lines = document.lines()
    lines = lines[lines.str.contains(r"^\W*\d").cummax()]  # A title may come first.
    parts = pyarrow.compute.extract_regex(pa.array(lines), f"^{layout}$")
    year, month, day, code, groups = (
        pd.Series(pyarrow.compute.struct_field(parts, name), index=lines.index, dtype="str")
        for name in ("year", "month", "day", "observer", "groups")
    )
    code = code.str.lstrip("0")
    faults = [""] * len(lines)
    for at in year.isna().to_numpy().nonzero()[0]:
        faults[at] = Formats.NOT_SIX_FIELDS(written=lines.iloc[at][:100])
    cells = {
        "observer": code.fillna(""),
        "day": (year + "-" + month.str.rjust(2, "0") + "-" + day.str.rjust(2, "0")).fillna(""),
        "groups": groups.mask((groups == "00!") | code.isin(["", "-1"])).fillna(""),
        "fault": faults,
    }
    reading = Reading(understood={"columns": FormatReadings.GROUP_ARCHIVE()})
    return WrittenDrawings(written_rows(WRITTEN_DRAWINGS, lines.index, cells), network=NETWORK, reading=reading)
