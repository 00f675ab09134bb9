"""What a reader makes of a file: its cells as they were written, under our names for them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

import pandas as pd

from etl.findings import Finding
from etl.values import QualityScale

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
    return frame.reset_index()
