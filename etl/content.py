"""What passes from stage to stage of an import: readers make the `Written…` classes, and checks the `Checked…`.

The columns of their rows are declared in `frames.py`.
"""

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
from store.arrays.frames import Frame
from store.arrays.rows import Rows


@dataclass(frozen=True)
class Cells:
    """Rows of text. They are plain lists, since a data frame costs more than a month's log does to read."""

    kind: Frame
    lines: list[int]
    columns: dict[str, list[str]]
    """The cells by column. A column of `kind` that is left out is empty in every row."""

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
    """One drawing a day too, but told at second hand. Such a row counts only while no other kind holds its drawing."""
    REPORT = auto()
    """Assembled from rows of groups: the same observer, day and minute, exactly."""
    SHARED_REPORT = auto()
    """Like `REPORT`, but the rows of one report may stand in several files, each of which adds to its drawing."""

    @property
    def is_daily(self) -> bool:
        """Whether the station and the day decide, whatever the observer and the time."""
        return self in (Identity.STATION_AND_DAY, Identity.RESTATED_DAY)


@dataclass(frozen=True)
class SingleGroups:
    rows: Cells
    """`WRITTEN_GROUPS`."""
    drawings: list[int]
    """For each group, the position of its drawing among the written drawings."""
    may_pass_the_limb: bool = False
    """Whether longitudes can exceed 90°: some sources carry them forward to the day's end, when a group may have set.
    """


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
    """A file with a line for each group. The lines of a report are one drawing, whichever files they stand in."""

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
    """The point or the comma, set where the file uses the other of the two to part thousands."""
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
