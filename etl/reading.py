"""How a file was read, as a value: to print, to store with the import, and to save as a mapping."""

from dataclasses import dataclass, field
from enum import StrEnum, auto
from typing import Any

from store.errors import SunspotError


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
    """Where a row is one group: its number within the drawing. The next six belong to such a row too."""
    LATITUDE = auto()
    LONGITUDE = auto()
    """From the central meridian."""
    POSITION = auto()
    """Both, as in N18W53."""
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
    """What holds for all rows, from an option, the file's name or a line such as `Observer: B`."""


@dataclass(frozen=True)
class Reading:
    tables: list[TableReading] = field(default_factory=list)
    understood: dict[str, str] = field(default_factory=dict)
    """In words, how dates, times, the zone, the seeing and the like are taken."""
    mapping: dict[str, Any] = field(default_factory=dict)
    """The options that give this reading again."""
    first_rows: list[dict[str, str]] = field(default_factory=list)
    """The first drawings or values, as they will be stored."""

    def layout(self) -> list[str]:
        """In words, what files that are read alike have in common."""
        columns = dict.fromkeys(_columns_in_words(table.columns) for table in self.tables)
        understood = "; ".join(f"{what}: {how}" for what, how in self.understood.items())
        return [line for lines in (*columns, [understood]) for line in lines if line]

    def places(self) -> list[str]:
        """Where each table is, and what holds for all of it."""
        places = []
        for table in self.tables:
            sheet = f"sheet {table.sheet}, " if table.sheet else ""
            given = "".join(f"; {role}: {text}" for role, text in table.given.items())
            places.append(f"{sheet}lines {table.first_line} to {table.last_line}{given}")
        return places

    def first_rows_in_words(self) -> list[str]:
        return [_row_in_words(row) for row in self.first_rows]


def _columns_in_words(columns: list[ColumnReading]) -> tuple[str, str]:
    def name(column: ColumnReading) -> str:
        return repr(column.title[:40]) if column.title else f"column {column.number}"

    read = ", ".join(f"{name(column)} → {column.role.replace('_', ' ')}" for column in columns if column.role)
    unread = ", ".join(name(column) for column in columns if not column.role)[:500]
    return f"columns: {read}", unread and f"left unread: {unread}"


def _row_in_words(row: dict[str, str]) -> str:
    when = " ".join([row["day"], *([row["time"], "UT"] if "time" in row else [])])
    rest = [
        f"{name.replace('_', ' ')} {row[name]}"
        for name in ("groups", "spots", "groups_north", "spots_north", "quality", "value")
        if name in row
    ]
    return ", ".join(filter(None, [row.get("observer"), when, *rest]))


def shared_mapping(readings: list[Reading]) -> dict[str, Any]:
    """The one mapping that serves all these files."""
    shared: dict[str, Any] = {}
    for reading in readings:
        if any(shared.get(name, value) != value for name, value in reading.mapping.items()):
            raise SunspotError("The files are not read alike, so no mapping was saved. Save it from one of them.")
        shared |= reading.mapping
    if not readings:
        raise SunspotError("No file was read, so no mapping was saved.")
    return shared
