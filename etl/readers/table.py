"""Any table with a date, an observer and a number of groups."""

import re
from collections.abc import Collection

from etl.content import Cells, WrittenDrawings
from etl.errors import UnreadableError
from etl.files.document import Document
from etl.findings import Finding
from etl.notation.dates import DateFormat, DateStyle
from etl.notation.times import TimeFormat, TimeStyle
from etl.notation.vocabulary import ranked, words_of
from etl.readers.any_table import drawing_cells, evidence, titles
from etl.readers.any_table.blocks import Finder
from etl.readers.any_table.columns import Columns
from etl.readers.any_table.context import Table
from etl.readers.parts import added
from etl.reading import Reading, Role

_WHEN = {Role.DATE, Role.DAY, Role.JULIAN_DATE, Role.TIME}
_COUNTS = {Role.GROUPS, Role.GROUPS_NORTH, Role.GROUPS_SOUTH, Role.COUNTS}
_TIME_FORMATS = {
    r"\bhh?[.,]mm?\b": TimeFormat.CLOCK,
    r"\bhhmm\b": TimeFormat.HHMM,
    r"\bdecimal|\bdezimal|\bdec\b|\bh+[.,]hh": TimeFormat.HOURS,
    r"\bfraction": TimeFormat.FRACTION,
}


def _has_counts(roles: Collection[Role]) -> bool:
    return not _WHEN.isdisjoint(roles) and not _COUNTS.isdisjoint(roles)


def read(document: Document) -> WrittenDrawings | None:
    options = document.options
    if options.series:
        return None
    finder = Finder(document, lambda roles: _has_counts(roles) and (Role.OBSERVER in roles or bool(options.observer)))
    findings: list[Finding] = []
    tables = [Table(Columns(block, finder.named, findings), options, finder.from_name) for block in finder.blocks()]
    if not tables:
        return None
    for table in tables:
        evidence.settle_drawings(table.columns)
    rows = Cells.joined([drawing_cells.drawings(table, bool(document.container)) for table in tables])
    mappings = [table.columns.mapping() for table in tables]
    reading = Reading(
        tables=[table.columns.reading(table.given) for table in tables],
        mapping={"columns": mappings[0]} if all(mapping == mappings[0] for mapping in mappings) else {},
    )
    first = tables[0].columns
    return WrittenDrawings(
        _halves_united(rows), findings, dates=titled_dates(first), times=_titled_times(first), reading=reading
    )


def titled_dates(columns: Columns) -> DateStyle:
    """What the title itself says of the dates: MJD, or dd/mm/yyyy."""
    [position, *_] = (
        columns.positions.get(Role.JULIAN_DATE) or columns.positions.get(Role.DATE) or [len(columns.claims)]
    )
    title = columns.title(position).casefold()
    if Role.JULIAN_DATE in columns:
        modified = "m" in title or all(len(re.split("[.,]", cell)[0]) < 6 for cell in columns.sample(position))
        return DateStyle(DateFormat.MJD if modified else DateFormat.JD)
    old_style = any(word in ranked("old_style") for word in words_of(title.replace(".", "")))
    spelled = re.search(r"\b(dd?\Wmm?|mm?\Wdd?)\Wy", title)
    return DateStyle(order={"d": "dmy", "m": "mdy"}[spelled[1][0]] if spelled else None, julian=old_style)


def _titled_times(columns: Columns) -> TimeStyle:
    timing = [*columns.positions.get(Role.TIME, []), *columns.positions.get(Role.HOUR, [])]
    title = " ".join(map(columns.title, timing)).casefold()
    return TimeStyle(next((kind for pattern, kind in _TIME_FORMATS.items() if re.search(pattern, title)), None))


def _halves_united(rows: Cells) -> Cells:
    """Where a row counts one hemisphere, it and its partner are one drawing. A row of their total replaces both."""
    sides = rows["hemisphere"]
    if not {titles.NORTH, titles.SOUTH} & set(sides):
        return rows
    drawings: dict[tuple[object, ...], dict[str, int]] = {}
    for at, key in enumerate(zip(rows["observer"], rows["day"], rows["time"], strict=True)):
        side = sides[at] or titles.WHOLE
        repeated = side in drawings.get(key, {})
        drawings.setdefault((*key, at) if repeated else key, {})[side] = at
    united = rows.only([parts.get(titles.WHOLE, min(parts.values())) for parts in drawings.values()])
    for name in ("groups", "spots", "sunspot_number"):
        column = rows[name]
        halves = [
            [column[parts[side]] if side in parts else "" for side in (titles.NORTH, titles.SOUTH)]
            for parts in drawings.values()
        ]
        sums = [
            column[parts[titles.WHOLE]] if titles.WHOLE in parts else added(*own)
            for parts, own in zip(drawings.values(), halves, strict=True)
        ]
        united.columns[name] = sums
    return united


def explain(document: Document) -> UnreadableError:
    """Why a document is no table of drawings."""
    if found := Finder(document, _has_counts).blocks():
        return UnreadableError(
            "no column names the observer. Give --observer NAME, or --column observer=TITLE.",
            found[0].grid.header_line or None,
        )
    line, cells = document.likely_header()
    return UnreadableError(
        f"the format is not recognised: no header names a date, an observer and groups. The row here is "
        f"{' | '.join(cells)[:200]!r}. Say which column is which, by title or number, as in --column date=1 "
        "--column observer=Who --column groups=3, or start from `sunspotdb template`.",
        line,
    )
