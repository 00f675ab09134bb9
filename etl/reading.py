"""How a file was read, as a value: to print, to store with the import, and to save as a mapping."""

from dataclasses import dataclass, field
from enum import StrEnum, auto
from typing import Any

from etl.wording.reading.readings import ReadAs
from etl.wording.reading.settings import BadOptions
from etl.wording.terms import Quoting, quoted, term
from store.errors import SunspotError
from store.sayings import Saying

_UNREAD_NAMED = 40


class Role(StrEnum):
    """What a column can hold."""

    OBSERVER = auto()
    DATE = auto()
    YEAR = auto()
    MONTH = auto()
    DAY = auto()
    JULIAN_DATE = auto()
    TIME = auto()
    HOUR = auto()
    MINUTE = auto()
    ZONE = auto()
    QUALITY = auto()
    SECOND_QUALITY = auto()
    GROUPS = auto()
    SPOTS = auto()
    GROUPS_NORTH = auto()
    GROUPS_SOUTH = auto()
    SPOTS_NORTH = auto()
    SPOTS_SOUTH = auto()
    COUNTS = auto()
    """Groups and spots in Wolf's notation, as in 3.12."""
    HEMISPHERE = auto()
    """The half of the disc that the row counts."""
    SUNSPOT_NUMBER = auto()
    STATION = auto()
    INSTRUMENT = auto()
    GROUP = auto()
    """Where a row is one group: its number within the drawing. The next seven belong to such a row too."""
    LATITUDE = auto()
    LONGITUDE = auto()
    """From the central meridian."""
    POSITION = auto()
    """Both, as in N18W53."""
    CARRINGTON_LONGITUDE = auto()
    AREA = auto()
    CLASS = auto()
    REGION = auto()
    VALUE = auto()
    SIGMA = auto()


@dataclass(frozen=True)
class ColumnReading:
    number: int
    """Counted from 1."""
    title: str
    role: Role | None
    """None for a filled column that is left unread."""


@dataclass(frozen=True)
class TableReading:
    sheet: str | None
    first_line: int
    last_line: int
    columns: list[ColumnReading]
    given: dict[str, str] = field(default_factory=dict)
    """Values that hold for all rows, from an option, the file's name or a line such as `Observer: B`."""


@dataclass(frozen=True)
class Reading:
    tables: list[TableReading] = field(default_factory=list)
    understood: dict[str, str] = field(default_factory=dict)
    """In words, how dates, times, the zone, the seeing and the like are taken."""
    mapping: dict[str, Any] = field(default_factory=dict)
    """The options that give this reading again."""
    first_rows: list[dict[str, str]] = field(default_factory=list)
    """The first drawings or values, as they will be stored."""
    assumes_ut: bool = False
    """Whether the file has times whose zone neither it nor an option gives."""

    def layout(self) -> list[Saying]:
        """The columns and notations in words. Files that are read alike have the same layout."""
        columns = dict.fromkeys(_columns_in_words(table.columns) for table in self.tables)
        understood = [ReadAs.CLAUSES(clauses=_taken(self.understood))] if self.understood else []
        return [line for lines in (*columns, understood) for line in lines]

    def places(self) -> list[Saying]:
        """For each table, its lines and the values that hold for all its rows, in words."""
        return [ReadAs.CLAUSES(clauses=[_place(table), *_taken(table.given)]) for table in self.tables]

    def first_rows_in_words(self) -> list[Saying]:
        return [_row_in_words(row) for row in self.first_rows]


def _taken(ways: dict[str, str]) -> list[Saying]:
    return [ReadAs.TAKEN(term=term(what), how=how) for what, how in ways.items()]


def _place(table: TableReading) -> Saying:
    lines = {"first": table.first_line, "last": table.last_line}
    return ReadAs.LINES_OF_A_SHEET(sheet=table.sheet, **lines) if table.sheet else ReadAs.LINES(**lines)


def _columns_in_words(columns: list[ColumnReading]) -> tuple[Saying, ...]:
    def name(column: ColumnReading) -> Saying:
        return ReadAs.TITLED(title=column.title[:40]) if column.title else ReadAs.NUMBERED(number=column.number)

    roles = [ReadAs.ROLE(column=name(column), role=term(column.role)) for column in columns if column.role]
    unread = [name(column) for column in columns if not column.role][:_UNREAD_NAMED]
    read = ReadAs.COLUMNS(columns=roles)
    return (read, ReadAs.UNREAD(columns=unread)) if unread else (read,)


def _row_in_words(row: dict[str, str]) -> Saying:
    who = [row["observer"]] if row.get("observer") else []
    day = quoted("day", row["day"])
    when = ReadAs.MOMENT(day=day, time=row["time"]) if "time" in row else day
    rest = [
        Quoting.NAMED(term=term(name), written=quoted(name, row[name]))
        for name in ("groups", "spots", "groups_north", "spots_north", "quality", "value")
        if name in row
    ]
    return Quoting.IN_A_ROW(items=[*who, when, *rest])


def shared_mapping(readings: list[Reading]) -> dict[str, Any]:
    """The one mapping that serves all these files."""
    shared: dict[str, Any] = {}
    for reading in readings:
        if any(shared.get(name, value) != value for name, value in reading.mapping.items()):
            raise SunspotError(BadOptions.NOT_READ_ALIKE())
        shared |= reading.mapping
    if not readings:
        raise SunspotError(BadOptions.NOTHING_READ())
    return shared
