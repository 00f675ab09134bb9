"""Any table with a date, an observer and a number of groups."""

import re
from collections.abc import Callable, Collection
from dataclasses import replace

from etl.content import Cells, Identity, WrittenDrawings
from etl.errors import UnreadableError
from etl.files.document import Document
from etl.findings import Finding
from etl.notation.moments.dates import DateFormat, DateStyle
from etl.notation.moments.times import TimeFormat, TimeStyle
from etl.notation.vocabulary import ranked, words_of
from etl.readers import questions
from etl.readers.any_table import drawing_cells, group_rows, titles
from etl.readers.any_table.block import Block
from etl.readers.any_table.cells import assembling, footnotes
from etl.readers.any_table.columns import Columns
from etl.readers.any_table.context import Table
from etl.readers.any_table.evidence import circumstances, counts
from etl.readers.any_table.finding.finder import Finder
from etl.readers.any_table.roles import DAYS, NamedColumns
from etl.readers.layouts import straightening
from etl.reading import Reading, Role
from etl.wording.reading.formats import FormatReadings
from etl.wording.reading.layouts import Unrecognised

_WHEN = {*DAYS, Role.TIME}
_COUNTS = {Role.GROUPS, Role.GROUPS_NORTH, Role.GROUPS_SOUTH, Role.COUNTS}
_ABOUT_A_GROUP = {Role.GROUPS, Role.GROUP, Role.SPOTS, *group_rows.OF_A_GROUP}
# What a title says of its times: `Time (hh.mm)`, `UT hhmm`, `decimal hours`, `fraction of day`.
_TIME_FORMATS = {
    r"\bhh?[.,]mm?\b": TimeFormat.CLOCK,
    r"\bhhmm\b": TimeFormat.HHMM,
    r"\bdecimal|\bdezimal|\bdec\b|\bh+[.,]hh": TimeFormat.HOURS,
    r"\bfraction": TimeFormat.FRACTION,
}


def _has_counts(roles: Collection[Role]) -> bool:
    """Whether a table with these roles can have a drawing on each row."""
    return not _WHEN.isdisjoint(roles) and not _COUNTS.isdisjoint(roles)


def _has_groups(roles: Collection[Role]) -> bool:
    """Whether a table with these roles can have a single group on each row, if the user says so."""
    return not _WHEN.isdisjoint(roles) and not _ABOUT_A_GROUP.isdisjoint(roles)


def _surely_has_groups(roles: Collection[Role]) -> bool:
    """Whether the roles themselves suggest a single group on each row, as a latitude or a class does."""
    is_described = not {Role.LATITUDE, Role.POSITION, Role.REGION, Role.CLASS}.isdisjoint(roles)
    return not _WHEN.isdisjoint(roles) and (is_described or {Role.GROUP, Role.SPOTS} <= set(roles))


def read(document: Document) -> WrittenDrawings | None:
    options = document.options
    straightening.straighten(document)
    if options.series:
        return None
    findings: list[Finding] = []
    by_group = options.rows == "groups"
    found = _tables(document, _has_groups if by_group else _has_counts, findings)
    if options.rows is None:
        placed = found or _tables(document, _surely_has_groups, findings)
        if placed and all(group_rows.are_shown_by(table.columns) for table, _ in placed):
            found, by_group = placed, True
    tables = [table for table, _ in found]
    if not tables:
        return None
    for table, block in found:
        footnotes.drop_marks(table.columns)
        circumstances.assign(table.columns)
        if by_group:
            group_rows.assign_columns(table.columns)
        else:
            counts.assign(table.columns, rows_are_drawings=options.rows == "drawings")
        fault_the_struck(table.columns, block)
    parts = [drawing_cells.drawings(table, bool(document.container)) for table in tables]
    first = tables[0].columns
    written = WrittenDrawings(
        Cells.joined(parts),
        findings,
        dates=titled_dates(first),
        times=_titled_times(first),
        reading=_reading(tables, by_group),
    )
    lacks_a_zone = any(written.rows["time"]) and not any(written.rows["zone"]) and not options.time_zone
    if lacks_a_zone and (question := questions.which_zone(document)):
        raise question
    if not by_group:
        return replace(written, rows=_halves_united(written.rows))
    single = Cells.joined([group_rows.cells(table.columns, part) for table, part in zip(tables, parts, strict=True)])
    rows, groups = assembling.assemble(written.rows, single, findings)
    return replace(written, rows=rows, groups=groups, identity=Identity.REPORT)


def _tables(
    document: Document, fits: Callable[[Collection[Role]], bool], findings: list[Finding]
) -> list[tuple[Table, Block]]:
    """The tables whose roles fit and whose observer is known.

    Each comes with its block, which still shows what is struck out.
    """
    options = document.options
    finder = Finder(document, lambda roles: fits(roles) and (Role.OBSERVER in roles or bool(options.observer)))
    return [
        (Table(Columns(unstruck(block), finder.named, findings), options, finder.from_name), block)
        for block in finder.blocks()
    ]


def unstruck(block: Block) -> Block:
    """The block with struck-out text made plain, since such cells show what their column holds as well as any."""
    return replace(block, grid=block.grid.without_strokes(read=()))


def fault_the_struck(columns: Columns, block: Block) -> None:
    """Fault the rows that have struck-out text in a column that is read.

    Call this once the columns have their roles.
    """
    read = {position for positions in columns.positions.values() for position in positions}
    columns.grid = replace(columns.grid, faults=block.grid.without_strokes(read).faults)


def _reading(tables: list[Table], by_group: bool) -> Reading:
    mappings = [table.columns.mapping() for table in tables]
    return Reading(
        tables=[table.columns.reading(table.given) for table in tables],
        understood={"rows": FormatReadings.BY_GROUP()} if by_group else {},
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
    """What the title itself says of the times, as `Time (hh.mm)` does."""
    timing = [*columns.positions.get(Role.TIME, []), *columns.positions.get(Role.HOUR, [])]
    title = " ".join(map(columns.title, timing)).casefold()
    return TimeStyle(next((kind for pattern, kind in _TIME_FORMATS.items() if re.search(pattern, title)), None))


def _halves_united(rows: Cells) -> Cells:
    """Join a row for the north and one for the south into one drawing, with the row of their total if there is one."""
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
        return questions.whose(document, found[0].grid.header_line)
    if not by_group and (found := Finder(document, _surely_has_groups).blocks()):
        columns = Columns(found[0], NamedColumns(document.options.columns), [])
        if document.options.rows is None and group_rows.are_shown_by(columns):
            return questions.whose(document, found[0].grid.header_line)
        return columns.ask(Unrecognised.ROWS_OF_GROUPS(), [counts.ROWS_OF_GROUPS])
    if refusal := questions.counts_in_words(document):
        return refusal
    finder = Finder(
        document, lambda roles: not _WHEN.isdisjoint(roles) and Role.OBSERVER not in roles, with_facts=False
    )
    for block in [] if by_group or document.options.columns else finder.blocks()[:1]:
        columns = Columns(block, finder.named, [])
        if question := questions.which_columns(columns) or questions.is_it_a_series(document, columns):
            return question
    line, cells = document.likely_header()
    return UnreadableError(Unrecognised.NO_HEADER(row=" | ".join(cells)[:200]), line)
