"""What the readers of tables with known titles share: their written rows, and the account of what was read."""

from collections.abc import Callable, Mapping
from typing import Any

from etl.content import Cells, written_rows
from etl.files.grids import Grid
from etl.reading import ColumnReading, Reading, Role, TableReading
from store.arrays.frames import Frame


def rows_of(kind: Frame, tables: list[Grid], cells_of: Callable[[Grid], dict[str, Any]]) -> Cells:
    """The written rows of all sheets."""
    return Cells.joined(
        [written_rows(kind, t.lines, {"sheet": t.sheet, "fault": t.faults} | cells_of(t)) for t in tables]
    )


def reading_of(tables: list[Grid], roles: Mapping[str, Role], **understood: str) -> Reading:
    """The account of how these tables were read. `roles` gives the role of each column by its key."""
    read = []
    for table in tables:
        titled = enumerate(zip(table.header, table.keys, strict=True))
        columns = [ColumnReading(at + 1, title, roles.get(key)) for at, (title, key) in titled if any(table.at(at))]
        read.append(TableReading(table.sheet, table.header_line, max(table.lines, default=table.header_line), columns))
    return Reading(read, understood)
