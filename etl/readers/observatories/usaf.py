"""Region reports of the USAF telescopes: 80 columns, a row for each group. A spotless day has no rows."""

import numpy as np
import pandas as pd

from etl.content import Cells, Identity, SingleGroups, WrittenDrawings, WrittenGroups, written_rows
from etl.files.document import Document
from etl.findings import Finding, Kind
from etl.frames import GROUP_LINES, WRITTEN_DRAWINGS, WRITTEN_GROUPS
from etl.notation.positions import NORTH, SOUTH
from etl.reading import Reading
from etl.wording.reading.formats import FormatReadings, GroupLists

# A row's start: the code 11, the date as yymmdd, the time and the position, as in `11200305 0930 N18W53`.
_LOOKS_LIKE = r"11\d{6}.\d{4}.[NS]\d\d[EW]\d\d"
# A row whose spots, quality and station stand in their columns. Any other has shifted, and is quarantined.
_IN_COLUMNS = r"\d{8}.{34} [ \d]{2} .{29}[ /\d][A-Z]{3,4}"
_DATE, _TIME, _PLACE, _REGION = slice(2, 8), slice(9, 13), slice(14, 20), slice(33, 38)
_SPOTS, _QUALITY, _STATION = slice(43, 45), slice(75, 76), slice(76, 80)
_LATITUDE, _LONGITUDE, _WITH_SUFFIX, _CLASS, _AREA = (
    slice(14, 17),
    slice(17, 20),
    slice(33, 39),
    slice(39, 42),
    slice(48, 52),
)
# Two-digit years from this one on are of the 1900s.
_FIRST_YEAR = "70"
_READING = Reading(understood={"rows": FormatReadings.USAF(), "zone": "UT"})


def read(document: Document) -> WrittenGroups | None:
    if not document.mostly_matches(_LOOKS_LIKE + ".*"):
        return None
    text = document.lines()
    report = text.str[_DATE] + text.str[_TIME] + text.str[_STATION]
    rows = {
        "text": text,
        "report": report.where(text.str.fullmatch(_IN_COLUMNS), ""),
        "label": text.str[_PLACE] + text.str[_REGION],
    }
    return WrittenGroups(GROUP_LINES.of(rows | {"line": text.index}, text.index).reset_index(drop=True))


def assemble(rows: pd.DataFrame) -> WrittenDrawings:
    """One drawing for each report, at the line of its first row.

    Rows of earlier files have no `line`, but their `own_line` and the `change_id` of their import.
    """
    rows = rows.assign(own_line=rows.get("own_line", rows.line), change_id=rows.get("change_id", np.nan))
    shifted, rows = rows[rows.report == ""], rows[rows.report != ""]
    rows = rows.assign(
        written_spots=pd.to_numeric(rows.text.str[_SPOTS].str.strip().replace("", None)),
        # The field has two digits, and the largest groups have 0 in it: they were not counted.
        spots=lambda rows: rows.written_spots.where(rows.written_spots > 0),
        quality=rows.text.str[_QUALITY].replace([" ", "/"], None),
    )
    reports = rows.groupby("report")
    first, groups, counted = reports.text.min(), reports.size(), reports.spots.count()
    # The most frequent quality, and of equally frequent ones the worst.
    votes = rows.groupby(["report", "quality"]).size().sort_values(ascending=False, kind="stable").reset_index()
    cells = _when(first) | {
        "observer": first.str[_STATION],
        "station": first.str[_STATION],
        "groups": groups.astype("str"),
        "spots": reports.spots.sum().astype("int64").astype("str").where(counted == groups, ""),
        "quality": votes.drop_duplicates("report").set_index("report").quality.reindex(first.index),
    }
    drawings = written_rows(WRITTEN_DRAWINGS, reports.line.min(), cells)
    misfits = _when(shifted.text) | {
        "observer": shifted.text.str.extract(r"([A-Z]*)$")[0],
        "fault": [GroupLists.LEFT_OUT(written=text[:100]) for text in shifted.text],
    }
    faulty = written_rows(WRITTEN_DRAWINGS, shifted.line, misfits)
    everything = Cells.joined([drawings, faulty])
    order = np.argsort(everything.lines, kind="stable")
    groups_of = SingleGroups(_single_groups(rows), np.argsort(order)[reports.ngroup()].tolist())
    return WrittenDrawings(
        everything.only(order.tolist()),
        _oddities(rows),
        network="USAF",
        identity=Identity.SHARED_REPORT,
        reading=_READING,
        groups=groups_of,
    )


def _single_groups(rows: pd.DataFrame) -> Cells:
    places = {
        "spots": _SPOTS,
        "latitude": _LATITUDE,
        "longitude": _LONGITUDE,
        "region": _WITH_SUFFIX,
        "group_class": _CLASS,
        "area": _AREA,
    }
    cells = {name: rows.text.str[place].str.strip() for name, place in places.items()}
    cells["hemisphere"] = cells["latitude"].str[0].map({"N": NORTH, "S": SOUTH})
    cells["origin_id"] = rows.change_id.dropna().astype("int64").astype("str").reindex(rows.index)
    return written_rows(WRITTEN_GROUPS, rows.own_line, cells)


def _when(text: pd.Series) -> dict[str, pd.Series]:
    date = text.str[_DATE]
    year = ("20" + date.str[:2]).where(date.str[:2] < _FIRST_YEAR, "19" + date.str[:2])
    return {"day": year + "-" + date.str[2:4] + "-" + date.str[4:], "time": text.str[_TIME].str.replace(" ", "0")}


def _oddities(rows: pd.DataFrame) -> list[Finding]:
    reports = rows.groupby("report")
    first = rows.line == reports.line.transform("min")
    oddities = {
        Kind.GROUP_WITHOUT_SPOTS: (
            rows.written_spots == 0,
            GroupLists.NOT_COUNTED(),
        ),
        Kind.SPOTS_PARTLY_MISSING: (
            rows.written_spots.isna() & (reports.spots.transform("count") > 0),
            GroupLists.WITHOUT_A_COUNT(),
        ),
        Kind.MIXED_QUALITY: (
            first & (reports.quality.transform("nunique") > 1),
            GroupLists.MIXED_QUALITY(),
        ),
        Kind.GROUP_TWICE: (
            rows.duplicated(["report", "label"]),
            GroupLists.PLACE_TWICE(),
        ),
    }
    return [
        kind.found(message, line)
        for kind, (flagged, message) in oddities.items()
        for line in rows.line[flagged].dropna()
    ]
