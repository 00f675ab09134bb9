"""What passes from stage to stage. Readers make what is `Written`, as text; checks make what is `Checked`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

import pandas as pd

from etl.findings import Finding
from etl.notation.values import QualityScale
from etl.reading import Reading
from store.frames import Column, Frame

_LINE = Column("int64", "The line of the file, or the row of the sheet.")
_SHEET = Column("str", "The workbook's sheet; empty for text.", "")
_FAULT = Column("str", "Why the row's cells may be in the wrong columns; mostly empty.", "")


def _text(meaning: str) -> Column:
    return Column("str", meaning, "")


WRITTEN_DRAWINGS = Frame(
    "A drawing's cells as they were written.",
    line=_LINE,
    sheet=_SHEET,
    fault=_FAULT,
    observer=_text("A name, or a code."),
    day=_text("The date, perhaps with a time."),
    time=_text("The time of day."),
    quality=_text("The seeing, on the source's scale."),
    second_quality=_text("A second seeing index."),
    groups=_text("g, or a sum such as 3+2."),
    spots=_text("f, or a sum."),
    sunspot_number=_text("R, which is only compared with 10g + f."),
    station=_text("The observatory or other place."),
    instrument=_text("The telescope."),
)
CHECKED_DRAWINGS = Frame(
    "Drawings that passed the checks. What is unknown is missing.",
    line=_LINE,
    sheet=_SHEET,
    observer=Column("str", "The name; a code has its network in brackets."),
    day=Column("float64", "Days since 1970, in UT."),
    minute=Column("float64", "Minutes after midnight UT."),
    quality=Column("float64", "The seeing, from 1 to 5."),
    quality_written=Column("str", "The seeing as the source gives it."),
    second_quality=Column("float64", "A second seeing index, on its own scale."),
    groups=Column("float64", "g."),
    spots=Column("float64", "f."),
    station=Column("str", "The observatory or other place."),
    instrument=Column("str", "The telescope."),
)
GROUP_LINES = Frame(
    "Lines that each hold one sunspot group.",
    line=_LINE,
    text=_text("The line as written."),
    report=_text("Equal for the lines of one drawing; empty for a line that is out of its columns."),
    label=_text("Names the group within its drawing."),
)
KEPT_GROUP_LINES = GROUP_LINES.plus(
    "Such lines as the archive keeps them.",
    change_id=Column("float64", "The import that brought the line; missing until it is stored."),
    replaces=Column("str", "The text of the earlier line that this one mends."),
)
WRITTEN_SERIES = Frame(
    "A reference series' cells as they were written.",
    line=_LINE,
    fault=_FAULT,
    day=_text("The day, or the first of the month or year."),
    value=_text("The value."),
    sigma=_text("Its standard deviation."),
    observations=_text("The number of observations behind it."),
    provisional=Column("bool", "Whether the publisher may still revise it.", False),
)
CHECKED_SERIES = Frame(
    "A reference series' values, one for each day.",
    line=_LINE,
    day=Column("float64", "Days since 1970."),
    value=Column("float64", "The value."),
    sigma=Column("float64", "Its standard deviation."),
    observations=Column("float64", "The number of observations behind it."),
    provisional=Column("float64", "1 if the publisher may still revise it, else 0."),
)
OBSERVER_NAMES = Frame(
    "Who the codes of a network are.",
    line=_LINE,
    fault=_FAULT,
    code=_text("The observer's number."),
    name=_text("The observer's name."),
)


class Identity(Enum):
    """What makes two rows the same drawing."""

    OBSERVER_AND_TIME = auto()
    """The same observer, day and minute. An unknown time matches the observer's only drawing of the day."""
    STATION_AND_DAY = auto()
    """The station makes one drawing a day."""
    REPORT = auto()
    """Assembled from rows of groups: the same observer, day and minute, exactly."""


@dataclass(frozen=True)
class WrittenDrawings:
    rows: pd.DataFrame
    """`WRITTEN_DRAWINGS`."""
    findings: list[Finding] = field(default_factory=list)
    scale: QualityScale = field(default_factory=QualityScale)
    network: str | None = None
    """Set when observers are codes, which mean something only in this network."""
    identity: Identity = Identity.OBSERVER_AND_TIME


@dataclass(frozen=True)
class CheckedDrawings:
    rows: pd.DataFrame
    """`CHECKED_DRAWINGS`."""
    findings: list[Finding]
    skipped: int
    """Rows that hold no observation."""
    identity: Identity
    reading: Reading = field(default_factory=Reading)


@dataclass(frozen=True)
class WrittenGroups:
    """The lines of a report are one drawing, whichever files they stand in."""

    rows: pd.DataFrame
    """`GROUP_LINES`."""


@dataclass(frozen=True)
class WrittenSeries:
    name: str
    quantity: str
    """sunspot_number, groups or other."""
    period: str
    """day, month or year. A month or a year is dated at its first day."""
    rows: pd.DataFrame
    """`WRITTEN_SERIES`."""


@dataclass(frozen=True)
class CheckedSeries:
    name: str
    quantity: str
    period: str
    rows: pd.DataFrame
    """`CHECKED_SERIES`."""
    findings: list[Finding]
    skipped: int
    reading: Reading = field(default_factory=Reading)


@dataclass(frozen=True)
class WrittenNames:
    network: str
    rows: pd.DataFrame
    """`OBSERVER_NAMES`."""


@dataclass(frozen=True)
class CheckedNames:
    network: str
    rows: pd.DataFrame
    """`OBSERVER_NAMES`, each with a code and a name of its own."""
    findings: list[Finding]
    reading: Reading = field(default_factory=Reading)


Checked = CheckedDrawings | CheckedSeries | CheckedNames
Written = WrittenDrawings | WrittenGroups | WrittenSeries | WrittenNames


def written_rows(kind: Frame, lines: Any, cells: Mapping[str, Any]) -> pd.DataFrame:
    """A row of text for each of `lines`. Cells that are not given are empty."""
    index = pd.Index(lines, dtype="int64")
    given = {name: column for name, column in cells.items() if column is not None}
    return kind.of(given | {"line": index}, index).fillna("").reset_index(drop=True)
