"""What passes from stage to stage. Readers make what is `Written`, as text; checks make what is `Checked`."""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

import numpy as np
import pandas as pd

from etl.findings import Finding
from etl.notation.moments.dates import DateStyle
from etl.notation.moments.times import TimeStyle
from etl.reading import Reading
from store.arrays.frames import Column, Frame
from store.arrays.rows import Rows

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
    zone=_text("The zone of the time, unless the cell names its own; empty for UT."),
    quality=_text("The seeing, on the source's scale."),
    scale=_text("That scale, as --quality-scale takes it; empty for ours."),
    second_quality=_text("A second seeing index."),
    groups=_text("g, or a sum such as 3+2."),
    spots=_text("f, or a sum."),
    groups_north=_text("g in the north. Where g itself is empty, the halves add up to it."),
    groups_south=_text("g in the south."),
    spots_north=_text("f in the north."),
    spots_south=_text("f in the south."),
    hemisphere=_text("north or south, if the row counts only that half."),
    sunspot_number=_text("R, which is only compared with 10g + f."),
    station=_text("The observatory or other place."),
    instrument=_text("The telescope."),
    remark=_text("A cell of the row that speaks of clouds, a spotless Sun or the like."),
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
    groups_north=Column("float64", "g in the north. Both halves are known and add up to g, or neither is."),
    groups_south=Column("float64", "g in the south."),
    spots_north=Column("float64", "f in the north; likewise, and only where the groups' halves are known."),
    spots_south=Column("float64", "f in the south."),
    station=Column("str", "The observatory or other place."),
    instrument=Column("str", "The telescope."),
)
WRITTEN_GROUPS = Frame(
    "A single group's cells as they were written.",
    line=_LINE,
    sheet=_SHEET,
    origin_id=_text("The earlier import whose file has it; empty for the file at hand."),
    group=_text("Its number within the drawing; 0 says that there is none."),
    spots=_text("Its number of spots."),
    day_spots=_text("The spots of its whole drawing, where the source gives those instead."),
    latitude=_text("Such as N5, S13~16 or -9."),
    longitude=_text("From the central meridian, such as E46~56."),
    carrington_longitude=_text("In degrees."),
    hemisphere=_text("north or south, where a column of its own says so."),
    area=_text("Its area."),
    group_class=_text("Its class."),
    region=_text("Its region's number."),
)
CHECKED_GROUPS = Frame(
    "The single groups of checked drawings, where the source has a row for each.",
    row=Column("int64", "The position of its drawing among the checked ones."),
    origin_id=Column("float64", "The earlier import whose file has it; missing for the file at hand."),
    line=_LINE,
    sheet=_SHEET,
    spots=Column("float64", "Its number of spots."),
    latitude=Column("float64", "Degrees, north positive."),
    central_meridian_distance=Column("float64", "Degrees from the central meridian, west positive."),
    carrington_longitude=Column("float64", "Degrees from 0 to 360."),
    hemisphere=Column("str", "north or south. A letter tells it even at latitude 0."),
    area=Column("float64", "Millionths of the hemisphere."),
    group_class=Column("str", "Its Zurich or McIntosh class."),
    region=Column("str", "Its region's number, perhaps with a letter."),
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
    provisional=_text("Not empty if the publisher may still revise it."),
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


@dataclass(frozen=True)
class Cells:
    """Rows of text. They are plain lists, since a data frame costs more than a month's log does to read."""

    kind: Frame
    lines: list[int]
    columns: dict[str, list[str]]
    """Those that are left out are empty."""

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, name: str) -> list[str]:
        return self.columns.get(name) or [self.kind.columns[name].default] * len(self)

    def row(self, at: int) -> dict[str, Any]:
        given = {name: column[at] for name, column in self.columns.items()}
        return dict.fromkeys(self.kind.columns, "") | given | {"line": self.lines[at]}

    def only(self, rows: Sequence[int]) -> "Cells":
        columns = {name: [column[at] for at in rows] for name, column in self.columns.items()}
        return Cells(self.kind, [self.lines[at] for at in rows], columns)

    @staticmethod
    def joined(parts: Sequence["Cells"]) -> "Cells":
        if len(parts) == 1:
            return parts[0]
        names = {name for part in parts for name in part.columns}
        columns = {name: list(itertools.chain.from_iterable(part[name] for part in parts)) for name in names}
        return Cells(parts[0].kind, [line for part in parts for line in part.lines], columns)


class Identity(Enum):
    """What makes two rows the same drawing."""

    OBSERVER_AND_TIME = auto()
    """The same observer, day and minute. An unknown time matches the observer's only drawing of the day."""
    STATION_AND_DAY = auto()
    """The station makes one drawing a day."""
    RESTATED_DAY = auto()
    """The same, told at second hand. Such a row counts only while no other kind of row holds its drawing."""
    REPORT = auto()
    """Assembled from rows of groups: the same observer, day and minute, exactly."""
    SHARED_REPORT = auto()
    """The same, but the rows of one report may stand in several files, each of which adds to its drawing."""

    @property
    def is_daily(self) -> bool:
        """Whether the station and the day decide, whatever the observer and the time."""
        return self in (Identity.STATION_AND_DAY, Identity.RESTATED_DAY)


@dataclass(frozen=True)
class SingleGroups:
    rows: Cells
    """`WRITTEN_GROUPS`."""
    drawings: list[int]
    """For each, the position of its drawing's row."""
    may_pass_the_limb: bool = False
    """Longitudes are plain numbers, carried forward to the day's end, when a group may have set."""


@dataclass(frozen=True)
class WrittenDrawings:
    rows: Cells
    """`WRITTEN_DRAWINGS`."""
    findings: list[Finding] = field(default_factory=list)
    network: str | None = None
    """Set when observers are codes, which mean something only in this network."""
    identity: Identity = Identity.OBSERVER_AND_TIME
    dates: DateStyle = field(default_factory=DateStyle)
    times: TimeStyle = field(default_factory=TimeStyle)
    reading: Reading = field(default_factory=Reading)
    groups: SingleGroups | None = None


@dataclass(frozen=True)
class CheckedDrawings:
    rows: Rows
    """`CHECKED_DRAWINGS`."""
    findings: list[Finding]
    skipped: int
    """Rows that hold no observation."""
    identity: Identity
    reading: Reading = field(default_factory=Reading)
    groups: Rows | None = None
    """`CHECKED_GROUPS`. None where a row of the source is a whole drawing."""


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
    rows: Cells
    """`WRITTEN_SERIES`."""
    findings: list[Finding] = field(default_factory=list)
    dates: DateStyle = field(default_factory=DateStyle)
    decimal_mark: str | None = None
    """Set where the other of . and , parts the thousands."""
    reading: Reading = field(default_factory=Reading)
    companions: tuple["WrittenSeries", ...] = ()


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
    companions: tuple["CheckedSeries", ...] = ()
    """Further series of the same file, such as the south beside the north."""


@dataclass(frozen=True)
class WrittenNames:
    network: str
    rows: Cells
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


def written_rows(kind: Frame, lines: Iterable[int], cells: Mapping[str, Any]) -> Cells:
    """A row for each of `lines`. A column is a list, a pandas series, or one text for all rows."""
    numbers = lines if isinstance(lines, list) else np.asarray(lines, dtype=np.int64).tolist()
    columns = {}
    for name, given in cells.items():
        if isinstance(given, pd.Series):
            codes, spellings = pd.factorize(given.fillna(""))
            columns[name] = np.array(spellings.tolist(), dtype=object)[codes].tolist()
        elif given:
            columns[name] = [given] * len(numbers) if isinstance(given, str) else given
    return Cells(kind, numbers, {name: column for name, column in columns.items() if name in kind.columns})
