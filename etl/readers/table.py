"""Any table with a date, an observer and a number of groups."""

import re
from collections.abc import Collection
from dataclasses import replace

from etl.content import Cells, Identity, WrittenDrawings
from etl.errors import QuestionError, UnreadableError
from etl.files.document import Document
from etl.findings import Finding
from etl.notation.dates import DateFormat, DateStyle
from etl.notation.times import TimeFormat, TimeStyle
from etl.notation.vocabulary import ranked, words_of
from etl.readers.any_table import drawing_cells, evidence, group_rows, titles
from etl.readers.any_table.blocks import Finder
from etl.readers.any_table.columns import Columns
from etl.readers.any_table.context import Table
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


def _has_groups(roles: Collection[Role]) -> bool:
    return not _WHEN.isdisjoint(roles) and not {Role.GROUPS, Role.GROUP, Role.SPOTS, *group_rows.OF_A_GROUP}.isdisjoint(
        roles
    )


def _surely_has_groups(roles: Collection[Role]) -> bool:
    is_described = not {Role.LATITUDE, Role.POSITION, Role.REGION, Role.CLASS}.isdisjoint(roles)
    return not _WHEN.isdisjoint(roles) and (is_described or {Role.GROUP, Role.SPOTS} <= set(roles))


def read(document: Document) -> WrittenDrawings | None:
    options = document.options
    if options.series:
        return None
    by_group = options.rows == "groups"
    fits = _has_groups if by_group else _has_counts
    finder = Finder(document, lambda roles: fits(roles) and (Role.OBSERVER in roles or bool(options.observer)))
    findings: list[Finding] = []
    tables = [Table(Columns(block, finder.named, findings), options, finder.from_name) for block in finder.blocks()]
    if not tables:
        return None
    for table in tables:
        if by_group:
            group_rows.settle(table.columns)
        else:
            evidence.settle_drawings(table.columns, options.rows == "drawings")
    parts = [drawing_cells.drawings(table, bool(document.container)) for table in tables]
    first = tables[0].columns
    written = WrittenDrawings(
        Cells.joined(parts),
        findings,
        dates=titled_dates(first),
        times=_titled_times(first),
        reading=_reading(tables, by_group),
    )
    if not by_group:
        return replace(written, rows=_halves_united(written.rows))
    single = Cells.joined([group_rows.cells(table.columns, part) for table, part in zip(tables, parts, strict=True)])
    rows, groups = group_rows.assemble(written.rows, single, findings)
    return replace(written, rows=rows, groups=groups, identity=Identity.REPORT)


def _reading(tables: list[Table], by_group: bool) -> Reading:
    mappings = [table.columns.mapping() for table in tables]
    return Reading(
        tables=[table.columns.reading(table.given) for table in tables],
        understood={"rows": "one for each group"} if by_group else {},
        mapping={"columns": mappings[0]} if all(mapping == mappings[0] for mapping in mappings) else {},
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
    """Where a row counts one hemisphere, it and its partner are one drawing. A row of their total may join them."""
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
        for side, suffix in ((titles.WHOLE, ""), (titles.NORTH, "_north"), (titles.SOUTH, "_south")):
            if name + suffix in rows.kind.columns:
                united.columns[name + suffix] = [
                    column[parts[side]] if side in parts else "" for parts in drawings.values()
                ]
    return united


def explain(document: Document) -> UnreadableError:
    """Why a document is no table of drawings."""
    by_group = document.options.rows == "groups"
    if found := Finder(document, _has_groups if by_group else _has_counts).blocks():
        return UnreadableError(
            "no column names the observer. Give --observer NAME, or --column observer=TITLE.",
            found[0].grid.header_line or None,
        )
    if not by_group and (found := Finder(document, _surely_has_groups).blocks()):
        doubt = "no column counts the groups, and a row seems to be one group."
        return QuestionError(doubt, [evidence.ROWS_OF_GROUPS], found[0].grid.header_line or None)
    line, cells = document.likely_header()
    return UnreadableError(
        f"the format is not recognised: no header names a date, an observer and groups. The row here is "
        f"{' | '.join(cells)[:200]!r}. Say which column is which, by title or number, as in --column date=1 "
        "--column observer=Who --column groups=3, or start from `sunspotdb template`.",
        line,
    )
