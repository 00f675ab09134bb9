"""A file as a grid: its cells as the importer parted them, under their roles, and with its findings on them."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from etl.errors import UnreadableError
from etl.files.document import Document, Page
from etl.files.sources import Source
from etl.files.splitting import Row
from etl.findings import Finding, Kind, Severity
from etl.options import ImportOptions
from etl.reading import Reading, Role
from etl.scans import adding
from store import sayings

FIRST_ROWS = 40
FINDINGS = 200
COLUMNS = 60
_SHEETS = 12
_CHARACTERS = 80

_DATE = Role.DATE, Role.JULIAN_DATE, Role.DAY
_TIME = Role.TIME, Role.HOUR
_GROUPS = Role.GROUPS, Role.COUNTS, Role.GROUPS_NORTH, Role.GROUPS_SOUTH
_SPOTS = Role.SPOTS, Role.COUNTS, Role.SPOTS_NORTH, Role.SPOTS_SOUTH
_AT_FAULT: dict[Kind, tuple[Role, ...]] = {
    **dict.fromkeys([Kind.NO_DATE, Kind.BAD_DATE], (*_DATE, Role.MONTH, Role.YEAR)),
    **dict.fromkeys([Kind.NO_HOUR, Kind.BAD_TIME, Kind.BEFORE_MIDNIGHT], (*_TIME, Role.MINUTE)),
    **dict.fromkeys([Kind.NO_OBSERVER, Kind.BAD_OBSERVER], (Role.OBSERVER,)),
    **dict.fromkeys([Kind.SIMILAR_NAMES, Kind.CODE_WITHOUT_A_NETWORK], (Role.OBSERVER,)),
    **dict.fromkeys([Kind.BAD_GROUPS, Kind.SPOTS_WITHOUT_GROUPS], _GROUPS),
    **dict.fromkeys([Kind.BAD_SPOTS, Kind.FEWER_SPOTS_THAN_GROUPS], _SPOTS),
    **dict.fromkeys([Kind.GROUP_WITHOUT_SPOTS, Kind.SPOTS_PARTLY_MISSING], _SPOTS),
    **dict.fromkeys([Kind.BAD_QUALITY, Kind.MIXED_QUALITY], (Role.QUALITY,)),
    Kind.BAD_STATION: (Role.STATION,),
    Kind.BAD_INSTRUMENT: (Role.INSTRUMENT,),
    Kind.WRONG_SUNSPOT_NUMBER: (Role.SUNSPOT_NUMBER,),
    Kind.GROUP_TWICE: (Role.GROUP,),
    Kind.BAD_POSITION: (Role.POSITION, Role.LATITUDE, Role.LONGITUDE, Role.CARRINGTON_LONGITUDE),
}


class WatchedDocument(Document):
    """A document that keeps its rows as the reader split them, since another separator would put roles over the wrong cells."""

    def __init__(self, source: Source, options: ImportOptions) -> None:
        super().__init__(source, options)
        self._taken: list[Page] = []
        self._realigned: dict[int, list[str]] = {}

    def pages(self, find_start: Callable[[Sequence[Row]], int | None]) -> list[Page]:
        pages = super().pages(find_start)
        if pages:
            self._taken, self._realigned = pages, {}
        return pages

    def realigned(self, head: list[Row], body: list[Row]) -> tuple[list[Row], list[Row]] | None:
        if realigned := super().realigned(head, body):
            self._realigned |= dict([*realigned[0], *realigned[1]])
        return realigned

    def as_read(self) -> dict[str | None, list[Row]]:
        if adding.is_picture(self.source):
            return {}
        try:
            pages = self._taken or self.pages(lambda rows: 0)
        except UnreadableError:
            return {}
        return {page.sheet: [(n, self._realigned.get(n, cells)) for n, cells in page.rows] for page in pages}


@dataclass(frozen=True)
class Mark:
    """A finding, as the grid shows it."""

    severity: str
    message: str
    line: int | None
    sheet: str | None
    columns: list[int]
    """The columns at fault, counted from 1. The list is empty if the finding is about the whole row."""


@dataclass(frozen=True)
class GridRow:
    line: int
    cells: list[str]
    marks: list[Mark]
    follows_a_gap: bool


@dataclass
class Section:
    """Rows of one sheet whose columns have the same roles."""

    sheet: str | None
    roles: list[str] = field(default_factory=list)
    """The role of each column; empty text for a column that is not read."""
    rows: list[GridRow] = field(default_factory=list)


@dataclass(frozen=True)
class Grid:
    sections: list[Section]
    unplaced: list[Mark]
    rows_left_out: int
    findings_left_out: int


def grid_of(document: WatchedDocument, reading: Reading | None, findings: list[Finding]) -> Grid:
    """The first rows of each sheet, and every later row that has one of the worst findings."""
    worst = sorted(findings, key=lambda finding: list(Severity).index(finding.severity))[:FINDINGS]
    by_place: dict[tuple[str | None, int | None], list[Finding]] = defaultdict(list)
    for finding in worst:
        by_place[finding.sheet, finding.line].append(finding)
    sections: list[Section] = []
    sheets = document.as_read()
    for number, (sheet, rows) in enumerate(sheets.items()):
        first_rows = FIRST_ROWS if number < _SHEETS else 0
        shown = [at for at, (line, _) in enumerate(rows) if at < first_rows or (sheet, line) in by_place]
        for before, at in zip([-1, *shown], shown, strict=False):
            line, cells = rows[at]
            roles = _roles_at(reading, sheet, line)
            if not sections or sections[-1].sheet != sheet or (roles and sections[-1].roles not in ([], roles)):
                sections.append(Section(sheet))
            marks = [_mark(finding, _at_fault(finding, roles, cells)) for finding in by_place.pop((sheet, line), [])]
            sections[-1].roles = roles or sections[-1].roles
            sections[-1].rows.append(GridRow(line, list(map(_short, cells[:COLUMNS])), marks, at > before + 1))
    for section in sections:
        _make_square(section)
    unplaced = [_mark(finding, []) for others in by_place.values() for finding in others]
    rows_left_out = sum(map(len, sheets.values())) - sum(len(section.rows) for section in sections)
    return Grid(sections, unplaced, rows_left_out, len(findings) - len(worst))


def _roles_at(reading: Reading | None, sheet: str | None, line: int) -> list[str]:
    role_of = {
        column.number: str(column.role or "")
        for table in (reading.tables if reading else [])
        if table.sheet == sheet and table.first_line <= line <= table.last_line
        for column in table.columns
        if column.number <= COLUMNS
    }
    return [role_of.get(number, "") for number in range(1, max(role_of, default=0) + 1)]


def _at_fault(finding: Finding, roles: list[str], cells: list[str]) -> list[int]:
    """The columns to mark: of those that this kind of finding can be about, the ones whose cells it quotes, or else all."""
    suspects = [number for number, role in enumerate(roles, 1) if role in _AT_FAULT.get(finding.kind, ())]
    written = {number: cell for number, cell in enumerate(cells[: len(roles)], 1) if cell and roles[number - 1]}
    quoted = [number for number, cell in written.items() if sayings.quotes(finding.message, cell)]
    if finding.kind in (Kind.FILL_VALUE, Kind.BAD_HEMISPHERES, Kind.BAD_REFERENCE_ROW):
        return quoted
    return [number for number in suspects if number in quoted] or suspects


def _mark(finding: Finding, columns: list[int]) -> Mark:
    return Mark(finding.severity, finding.message, finding.line, finding.sheet, columns)


def _short(cell: str) -> str:
    if isinstance(cell, sayings.Saying):  # A title that the importer added, which a page shows in its language.
        return cell
    text = cell.replace("\0", "")
    return text if len(text) <= _CHARACTERS else text[:_CHARACTERS] + "…"


def _make_square(section: Section) -> None:
    width = max(len(section.roles), *(len(row.cells) for row in section.rows))
    for cells in (section.roles, *(row.cells for row in section.rows)):
        cells.extend([""] * (width - len(cells)))
