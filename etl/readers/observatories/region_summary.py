"""NOAA's Solar Region Summary: a day's groups, issued half an hour after that day has ended."""

import itertools
import re
from datetime import date, timedelta

from etl.content import Identity, WrittenDrawings
from etl.files.document import Document
from etl.findings import Finding, Kind
from etl.readers.observatories import daily_groups
from etl.readers.observatories.daily_groups import Day
from etl.reading import Reading
from etl.wording.reading.formats import FormatReadings, GroupLists

Lines = list[tuple[int, str]]

_MONTHS = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"]
# Lines are matched in capitals, with single spaces.
_START = "SRS NUMBER "
# `SRS NUMBER 65 ISSUED AT 0030Z ON 05 MAR 2020`.
_ISSUE = re.compile(r"SRS NUMBER \d+ ISSUED AT \d{4} ?Z ON (\d\d?) ([A-Z]{3}) (\d{4})")
# `I. REGIONS WITH SUNSPOTS. LOCATIONS VALID AT 04/2400Z`.
_WITH_SPOTS = re.compile(r"I\. ?REGIONS WITH SUNSPOTS\. ?LOCATIONS VALID AT (\d\d?)/2400Z(?: [A-Z]{3})?")
# `IA. H-ALPHA PLAGES` or `II. REGIONS DUE TO RETURN`.
_NEXT_SECTION = re.compile(r"(IA|II)\. ?[A-Z]")
_TITLES = "NMBR LOCATION LO AREA Z LL NN MAG TYPE"
# A row under `_TITLES`: `2758 S29W12 102 0010 BXO 03 02 BETA`. Where a row has only one of the extent (LL) and the
# spots (NN), nothing says which it is.
_GROUP = re.compile(
    r"(?P<region>\d{4,5}) (?P<latitude>[NS]\d\d)(?P<side>[EW])(?P<distance>\d{2,3}) (?P<carrington_longitude>-?\d{1,3})"
    r" (?P<area>\d{1,4}) (?P<group_class>[A-Z]{3})(?: \d{1,2} (?P<spots>\d{1,3})| \d{1,3})?(?: [A-Z][A-Z-]*)?",
    re.ASCII,
)
_READING = Reading(understood={"rows": FormatReadings.REGION_SUMMARY()})


def read(document: Document) -> WrittenDrawings | None:
    if document.container or not any(_in_capitals(text).startswith(_START) for text in document.head):
        return None
    summaries: list[Lines] = []
    for line, written in enumerate(document.text.split("\n"), 1):
        text = _in_capitals(written)
        if text.startswith(_START):
            summaries.append([])
        if text and summaries:
            summaries[-1].append((line, text))
    findings: list[Finding] = []
    days = [_day(summary, findings) for summary in summaries]
    return daily_groups.drawings(days, findings, Identity.STATION_AND_DAY, _READING)


def _in_capitals(text: str) -> str:
    return " ".join(text.upper().split())


def _day(summary: Lines, findings: list[Finding]) -> Day:
    line, issue = summary[0]
    section = list(itertools.dropwhile(lambda row: not _WITH_SPOTS.fullmatch(row[1]), summary))
    observed = _day_observed(issue, section[0][1]) if section else None
    if observed is None:
        return Day(line, daily_groups.NOAA, "", fault=GroupLists.SUMMARY_UNDATED())
    day = Day(line, daily_groups.NOAA, observed.isoformat())
    end = next((at for at, (_, text) in enumerate(section) if _NEXT_SECTION.match(text)), 0)
    rows = [row for row in section[1:end] if row[1] != _TITLES]
    if not rows:
        day.fault = GroupLists.SUMMARY_CUT_OFF()
        return day
    if [text for _, text in rows] != ["NONE"]:
        _add_groups(day, rows, findings)
    counts = [int(group["spots"] or 0) for _, group in day.groups]
    day.spots = str(sum(counts)) if all(counts) and not day.fault else ""
    return day


def _day_observed(issue: str, heading: str) -> date | None:
    """The day before the summary's issue, if the heading's day of the month agrees.

    The line `:Issued:` is not used: it tells when the file was sent, which may be early.
    """
    issued, valid = _ISSUE.fullmatch(issue), _WITH_SPOTS.fullmatch(heading)
    if not (issued and valid):
        return None
    try:
        eve = date(int(issued[3]), _MONTHS.index(issued[2]) + 1, int(issued[1])) - timedelta(days=1)
    except (ValueError, OverflowError):
        return None
    return eve if eve.day == int(valid[1]) else None


def _add_groups(day: Day, rows: Lines, findings: list[Finding]) -> None:
    for line, text in daily_groups.without_repeats(rows, findings):
        if not (row := _GROUP.fullmatch(text)):
            day.spoil(line, text)
            continue
        if row["spots"] is None:
            findings.append(Kind.SPOTS_PARTLY_MISSING.found(GroupLists.WITHOUT_A_COUNT(), line))
        elif not int(row["spots"]):
            findings.append(Kind.GROUP_WITHOUT_SPOTS.found(GroupLists.NOT_COUNTED(), line))
        cells = row.groupdict("") | {"label": row["region"]}
        cells["longitude"] = ("-" if row["side"] == "E" else "") + row["distance"]
        cells["group_class"] = row["group_class"].capitalize()
        day.groups.append((line, cells))
