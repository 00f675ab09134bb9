"""What a reader makes of a file: its cells as they were written, under our names for them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

import pandas as pd

from etl.files.grids import Table
from etl.findings import Finding
from etl.notation.values import QualityScale

_CELLS = (
    *("observer", "day", "time", "quality", "second_quality", "groups", "spots", "sunspot_number"),
    *("station", "instrument"),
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
    """Made by `written_rows`."""
    findings: list[Finding] = field(default_factory=list)
    scale: QualityScale = field(default_factory=QualityScale)
    network: str | None = None
    """Set when observers are codes, which mean something only in this network."""
    identity: Identity = Identity.OBSERVER_AND_TIME


def written_rows(lines: Any, cells: Mapping[str, Any]) -> pd.DataFrame:
    """A row of text for each of `lines`. Besides the cells it has `sheet`, and `fault` for a misshapen row."""
    text = dict.fromkeys((*_CELLS, "sheet", "fault"), "") | {k: v for k, v in cells.items() if v is not None}
    frame = pd.DataFrame(text, index=pd.Index(lines, name="line", dtype="int64"), dtype="str")
    return frame.fillna("").reset_index()


def table_rows(tables: list[Table], cells_of: Callable[[Table], dict[str, Any]]) -> pd.DataFrame:
    """The `written_rows` of all sheets."""
    parts = [written_rows(t.cells.index, {"sheet": t.sheet, "fault": t.faults} | cells_of(t)) for t in tables]
    return pd.concat(parts, ignore_index=True)


@dataclass(frozen=True)
class WrittenGroups:
    """A row for each sunspot group. The rows of a report are one drawing, whichever files they stand in."""

    rows: pd.DataFrame
    """line; text; report, equal for the rows of one drawing; and label, which names a group within it."""


@dataclass(frozen=True)
class WrittenSeries:
    """A reference series."""

    name: str
    quantity: str
    """sunspot_number, groups or other."""
    period: str
    """day, month or year. A month or a year is dated at its first day."""
    rows: pd.DataFrame
    """line, fault, day, value, and perhaps sigma, observations and provisional."""


@dataclass(frozen=True)
class WrittenNames:
    """Who the codes of a network are."""

    network: str
    rows: pd.DataFrame
    """line, code and name."""


Content = WrittenDrawings | WrittenGroups | WrittenSeries | WrittenNames
