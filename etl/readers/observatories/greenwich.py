"""The Greenwich catalogue of groups, as D. Hathaway continued it: 74 fixed columns, a row for each group."""

import re
from collections import defaultdict
from collections.abc import Iterator

from etl.content import Identity, WrittenDrawings
from etl.files.document import Document
from etl.findings import Finding, Kind
from etl.notation.moments.times import MINUTES_A_DAY, clock_time
from etl.readers.observatories import daily_groups
from etl.readers.observatories.daily_groups import Day
from etl.reading import Reading
from etl.wording.reading.formats import FormatReadings, GroupLists

_OBSERVATORY = "Royal Greenwich Observatory"
_ITS_LAST_YEAR = "1976"  # Later rows restate NOAA's summaries.
# A row's start: year, month and day in fixed columns, before the day's fraction, as in `1947 4 8.396`.
_DATE = re.compile(r"(\d{4})([ \d]\d)([ \d]\d)(?=\.\d)", re.ASCII)
# A whole row. Of its fields, the named ones are read.
_ROW = re.compile(
    r"\d{4}[ \d]\d[ \d]\d(?P<fraction>\.\d{3})(?P<region>[ \d]{8})(?P<suffix>.{3}).{16}(?P<area>[ \d-]{4}\d) \d\.\d{3}.{6}"
    r"(?P<carrington_longitude>[ \d-]{4}\.\d)(?P<latitude>[ \d-]{4}\.\d)(?P<longitude>[ \d-]{4}\.\d)",
    re.ASCII,
)
# Groups of one number differ in what follows it: two digits, a letter, or both.
_SUFFIX = re.compile(r"(\d\d)?([A-Z])?")
_FIELDS_OF_A_ROW = 8
_READING = Reading(understood={"rows": FormatReadings.GREENWICH()})


def read(document: Document) -> WrittenDrawings | None:
    if document.container or not any(map(_ROW.fullmatch, document.head)):
        return None
    findings: list[Finding] = []
    lines = document.lines()
    rows_by_date, undated = defaultdict(list), []
    for line, text in daily_groups.without_repeats(zip(lines.index.tolist(), lines.tolist(), strict=True), findings):
        if date := _DATE.match(text.lstrip()):
            rows_by_date["-".join(part.replace(" ", "0") for part in date.groups())].append((line, text.lstrip()))
        elif len(re.findall(r"\d+", text)) >= _FIELDS_OF_A_ROW:
            undated.append(Day(line, "", "", fault=GroupLists.LEFT_OUT(written=text[:100])))
        else:
            findings.append(Kind.NOT_A_DRAWING.found(GroupLists.REMARK(written=text[:80]), line))
    days = [_day(date, rows) for date, rows in rows_by_date.items()]
    findings += _unlikely_spotless_days(days)
    return daily_groups.drawings(days + undated, findings, Identity.RESTATED_DAY, _READING)


def _day(date: str, rows: list[tuple[int, str]]) -> Day:
    is_its_own = date[:4] <= _ITS_LAST_YEAR
    day = Day(rows[0][0], _OBSERVATORY if is_its_own else daily_groups.NOAA, date)
    fractions = set()
    for line, text in rows:
        if not (row := _ROW.fullmatch(text)):
            day.spoil(line, text)
        elif text[row.end("fraction") :].strip(" 0."):  # A row of zeros is a spotless day.
            fractions.add(float(row["fraction"]))
            day.groups.append((line, _group(row)))
    # After the observatory's last year the fraction is a constant, and no time of observation.
    if is_its_own and len(fractions) == 1:
        day.time = clock_time(round(fractions.pop() * MINUTES_A_DAY))
    return day


def _unlikely_spotless_days(days: list[Day]) -> Iterator[Finding]:
    """Warn of spotless days that groups outlast. The catalogue also has rows of zeros for days without a photograph."""
    for before, day, after in zip(days, days[1:], days[2:], strict=False):
        if not day.groups and not day.fault and (lasting := _numbers(before) & _numbers(after)):
            yield Kind.FAR_FROM_THE_DAYS_AROUND.found(GroupLists.HARDLY_SPOTLESS(n=len(lasting)), day.line)


def _numbers(day: Day) -> set[str]:
    return {group["region"] for _, group in day.groups} - {""}


def _group(row: re.Match[str]) -> dict[str, str]:
    """The cells of a row's group. A number or an area of 0 is unknown, and left blank."""
    number, suffix = row["region"].strip().lstrip("0"), _SUFFIX.match(row["suffix"])
    digits, letter = suffix.groups("") if suffix and number else ("", "")
    cells = {name: row[name].strip() for name in ("carrington_longitude", "latitude", "longitude")}
    return cells | {
        "region": number + letter,
        "label": number + digits + letter,
        "area": row["area"].strip().lstrip("0"),
    }
