"""The faults that hold the next release back, as the most recent check found them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, Row, delete, exists, insert, select, text

from compositor import snapshots
from compositor.numerics.notices import Notice
from store import sayings
from store.tables.publishing import holds, recipe_settings

_DRAWINGS = text("""
    SELECT DISTINCT ON (drawing_id) drawing_id, o.observer, r.day, r.groups, r.spots, r.withdrawn
    FROM core.drawing_revisions r JOIN core.observers_at(:state) o USING (observer_id)
    WHERE drawing_id = ANY (:ids) ORDER BY drawing_id, r.revision DESC
""")


@dataclass(frozen=True)
class Hold:
    """The faults that keep the next release from being published, and when they were found."""

    faults: tuple[Notice, ...]
    checked_at: datetime
    is_stale: bool
    """The archive or the recipe has changed since the check, so the cause may be mended by now."""

    @property
    def drawings(self) -> list[int]:
        """The ids of the drawings that the faults name, each once."""
        return list(dict.fromkeys(drawing_id for fault in self.faults for drawing_id in fault.drawings))


def current(connection: Connection) -> Hold | None:
    """What holds the next release back, or None if the last check found nothing."""
    rows = connection.execute(select(holds).order_by(holds.c.place)).all()
    if not rows:
        return None
    has_a_new_recipe = connection.scalar(select(exists().where(recipe_settings.c.set_at > rows[0].checked_at)))
    is_stale = has_a_new_recipe or snapshots.latest_change(connection) > rows[0].change_id
    return Hold(tuple(_fault(row) for row in rows), rows[0].checked_at, is_stale)


def record(connection: Connection, faults: Sequence[Notice], change_id: int) -> None:
    """Store the faults that a check of the archive's state `change_id` found. An empty list ends the hold."""
    forget(connection)
    for place, fault in enumerate(faults):
        said = sayings.to_json(fault.message)
        row = {"place": place, "change_id": change_id, "said": said, "drawing_ids": list(fault.drawings)}
        connection.execute(insert(holds).values(row | fault.to_json()))


def forget(connection: Connection) -> None:
    connection.execute(delete(holds))


def drawings_behind(connection: Connection, faults: Sequence[Notice]) -> dict[int, Row[Any]]:
    """The drawings that the faults name, by id and as they stand now. Withdrawn ones are included."""
    ids = [drawing_id for fault in faults for drawing_id in fault.drawings]
    rows = connection.execute(_DRAWINGS, {"ids": ids, "state": snapshots.latest_change(connection)})
    return {row.drawing_id: row for row in rows}


def _fault(row: Row[Any]) -> Notice:
    fault = Notice.from_json({"kind": row.kind, "message": sayings.from_json(row.said, row.message)})
    return replace(fault, drawings=tuple(row.drawing_ids))
