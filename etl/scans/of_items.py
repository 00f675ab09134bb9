"""Which scans help a person to judge an item of the list Mend."""

from collections.abc import Collection
from datetime import date

from sqlalchemy import Connection, text

from etl.edits.attention import Item, Need
from etl.edits.months import grid
from etl.scans import records
from etl.scans.records import Scan
from store import names

_PERSON = text("""
    SELECT person_id FROM core.observers_at(core.latest()) JOIN core.observers USING (observer_id) WHERE key = :key
""")


def scans_of(connection: Connection, item: Item) -> list[Scan]:
    """The scans of the item's drawing or month. A row that is set aside has the scans of its observer and day."""
    if item.drawing:
        return of_drawings(connection, [item.drawing.drawing_id])
    if item.need is Need.MONTH:
        rows = grid.stored(connection, grid.Month(item.fields["observer"], grid.first_day(item.fields["month"])))
        return of_drawings(connection, [row.drawing_id for row in rows if row.drawing_id])
    try:
        day = date.fromisoformat(item.fields.get("day", ""))
    except ValueError:
        return []
    scans = records.of_day(connection, day)
    person_id = connection.scalar(_PERSON, {"key": names.key(item.fields.get("observer", ""))}) if scans else None
    return [scan for scan in scans if scan.person_id == person_id]


def of_drawings(connection: Connection, drawing_ids: Collection[int]) -> list[Scan]:
    """The scans of several drawings in one list, in the order of the drawings."""
    found = records.of_drawings(connection, drawing_ids)
    return [scan for drawing_id in drawing_ids for scan in found.get(drawing_id, [])]
