"""The last step of every reader: infer how the file writes its dates, times and numbers, and put that in words."""

import re
from collections import defaultdict
from dataclasses import replace
from typing import Any

from etl.content import Cells, WrittenDrawings, WrittenSeries
from etl.files.document import Document
from etl.findings import Finding, Kind
from etl.notation import thousands
from etl.notation.moments import date_styles, months, swapped_dates, time_styles, zones
from etl.notation.moments.dates import DateStyle
from etl.notation.moments.times import TimeFormat
from etl.notation.parsing import parse
from etl.notation.seeing import QualityScale
from etl.options import ImportOptions
from etl.readers.any_table import facts
from etl.readers.any_table.lines.calendars import CALENDAR
from etl.reading import Reading, Role
from etl.wording.reading.moments import Dates
from etl.wording.reading.readings import ReadAs
from store import days
from store.sayings import Saying

# The end of a time with its offset from UT: `10:30Z`, `10:30+02:00`, `T10:30-05:00`.
_ENDS_IN_AN_OFFSET = re.compile(r":\d\d ?(Z|\+\d\d:?\d\d)$|T[\d:.]+-\d\d:?\d\d$")
_MOST_TYPED_ROWS = 50_000
"""A longer file is no log that someone has typed into a spreadsheet."""


def of_drawings(written: WrittenDrawings, document: Document) -> WrittenDrawings:
    """The drawings with the styles of their dates and times, and with swapped days and months mended."""
    rows, options = written.rows, document.options
    is_old_style = written.dates.julian or _stated_as_old_style(written.reading, options)
    date_style = _dates(rows, replace(written.dates, julian=is_old_style), document)
    swaps = _put_in_order(rows, date_style) if options.date_order != "ymd" and written.reading.mapping else []
    told = TimeFormat(options.time_format) if options.time_format else written.times.format
    time_style = time_styles.infer(rows["time"], rows.lines, told) if "time" in rows.columns else written.times
    if options.quality_scale:
        rows.columns["scale"] = [options.quality_scale] * len(rows)
    understood = {"dates": str(date_style)}
    if any(rows["time"]):
        understood["times"] = str(time_style)
    understood["zone"] = ", ".join(sorted({zone or zones.UT for zone in set(rows["zone"])})[:5]) or zones.UT
    if any(rows["quality"]):
        scales = [QualityScale.parse(scale).said for scale in sorted(set(rows["scale"]))]
        understood["seeing"] = ReadAs.CLAUSES(clauses=scales)
    # A mapping serves later files too, so it holds only what this one has proved.
    proved = {"date_order": date_style.order, "time_format": None if time_style.doubt else time_style.format}
    findings = written.findings + swaps + _doubts(date_style.doubt, time_style.doubt)
    reading = replace(_completed(written.reading, understood, proved, document), assumes_ut=_lacks_a_zone(rows))
    return replace(written, findings=findings, dates=date_style, times=time_style, reading=reading)


def _lacks_a_zone(rows: Cells) -> bool:
    """Whether a time will be taken as UT for want of a zone.

    The first time with no zone beside it decides. It may stand in the date's cell, and may carry its own zone, as
    `10:30Z` does.
    """
    for date_cell, time_cell, zone in zip(rows["day"], rows["time"], rows["zone"], strict=True):
        if not zone and (time_cell or ":" in date_cell):
            written = time_cell or date_cell
            return not (zones.named_in(written)[0] or _ENDS_IN_AN_OFFSET.search(written))
    return False


def of_series(written: WrittenSeries, document: Document) -> WrittenSeries:
    """The series with the style of its dates and its decimal mark."""
    rows, options = written.rows, document.options
    date_style = _dates(rows, written.dates, document)
    quoted = not document.container and any(re.search(r'(^|,)"\d+,\d', line) for line in document.head)
    mark = thousands.MARKS.get(options.decimal_mark or "") or thousands.decimal_mark(rows["value"], rows.lines, quoted)
    reading = _completed(written.reading, {"dates": str(date_style)}, {"date_order": date_style.order}, document)
    findings = written.findings + _doubts(date_style.doubt)
    return replace(written, findings=findings, dates=date_style, decimal_mark=mark, reading=reading)


def _dates(rows: Cells, titled: DateStyle, document: Document) -> DateStyle:
    """The style of the dates. The options come first, then what the column's title says, then what the values show."""
    options = document.options
    told = options.dates
    told = replace(told, format=told.format or titled.format, order=told.order or titled.order)
    told = told if options.calendar else replace(told, julian=titled.julian)
    return date_styles.infer(rows["day"], rows.lines, told, _named_years(document))


def _named_years(document: Document) -> set[int]:
    """The years in the file's name, and in headings such as `March 2023`."""
    in_the_name = re.findall(rf"(?<!\d){months.YEAR}(?!\d)", document.source.file_name)
    lines = [] if document.container else [line.strip(",;\t \r\n") for line in document.head[:10]]
    with_a_year = [line for line in lines if re.search(r"\d{4}", line)]
    headed = [fact.text for line in with_a_year for fact in facts.in_row(0, [line]) if fact.role is Role.YEAR]
    return {int(year) for year in (*in_the_name, *headed) if len(year) == 4}


def _stated_as_old_style(reading: Reading, options: ImportOptions) -> bool:
    return not options.calendar and any(CALENDAR in table.given for table in reading.tables)


def _put_in_order(rows: Cells, style: DateStyle) -> list[Finding]:
    """Rewrite the dates whose day and month have changed places, in each observer's log of each sheet."""
    if len(rows) > _MOST_TYPED_ROWS or style.julian or style.format:
        return []
    cells, logs = list(rows["day"]), defaultdict(list)
    moments = parse(cells, style.moment).objects()
    for at, key in enumerate(zip(rows["sheet"], rows["observer"], strict=True)):
        if moments[at]:
            logs[key].append(at)
    findings = []
    for log in logs.values():
        written = [days.to_date(moments[at].day) for at in log]
        mended = swapped_dates.mended(written, [bool(re.match(r"\d{4}-", cells[at])) for at in log]) or written
        changed = {at: new for at, old, new in zip(log, written, mended, strict=True) if new != old}
        if changed:
            first = min(changed)
            message = Dates.SWAPPED(n=len(changed), text=cells[first], day=changed[first])
            findings.append(Kind.DOUBTFUL_READING.at(rows.row(first), message))
        for at, day in changed.items():
            cells[at] = f"{day} {moments[at].time}".strip()
    if findings:
        rows.columns["day"] = cells
    return findings


def _doubts(*doubts: Saying | None) -> list[Finding]:
    return [Kind.DOUBTFUL_READING.found(doubt) for doubt in doubts if doubt]


def _completed(reading: Reading, understood: dict[str, str], proved: dict[str, Any], document: Document) -> Reading:
    """The reading with what was `understood`, and with a mapping: the options that would read the next such file alike."""
    given = replace(document.options, month=None).given()  # The next file is of another month.
    mapping = {name: value for name, value in proved.items() if value} | given
    if columns := given.get("columns", {}) | reading.mapping.get("columns", {}):
        mapping["columns"] = columns
    if document.code_page:
        understood["encoding"] = document.code_page
    return replace(reading, understood=reading.understood | understood, mapping=mapping)
