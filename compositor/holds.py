"""What holds the next release back, as the last check found it, whoever asked for that check."""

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
    faults: tuple[Notice, ...]
    checked_at: datetime
    is_stale: bool
    """The archive or the recipe has changed since, so the cause may be mended."""

    @property
    def drawings(self) -> list[int]:
        return list(dict.fromkeys(drawing_id for fault in self.faults for drawing_id in fault.drawings))


def current(connection: Connection) -> Hold | None:
    rows = connection.execute(select(holds).order_by(holds.c.place)).all()
    if not rows:
        return None
    has_a_new_recipe = connection.scalar(select(exists().where(recipe_settings.c.set_at > rows[0].checked_at)))
    is_stale = has_a_new_recipe or snapshots.latest_change(connection) > rows[0].change_id
    return Hold(tuple(_fault(row) for row in rows), rows[0].checked_at, is_stale)


def record(connection: Connection, faults: Sequence[Notice], change_id: int) -> None:
    """What a check of that state of the archive found. Without faults, nothing is held any more."""
    forget(connection)
    for place, fault in enumerate(faults):
        said = sayings.to_json(fault.message)
        row = {"place": place, "change_id": change_id, "said": said, "drawing_ids": list(fault.drawings)}
        connection.execute(insert(holds).values(row | fault.to_json()))


def forget(connection: Connection) -> None:
    connection.execute(delete(holds))


def drawings_behind(connection: Connection, faults: Sequence[Notice]) -> dict[int, Row[Any]]:
    """By their ids, as they stand now, withdrawn ones too."""
    ids = [drawing_id for fault in faults for drawing_id in fault.drawings]
    rows = connection.execute(_DRAWINGS, {"ids": ids, "state": snapshots.latest_change(connection)})
    return {row.drawing_id: row for row in rows}


def _fault(row: Row[Any]) -> Notice:
    fault = Notice.from_json({"kind": row.kind, "message": sayings.from_json(row.said, row.message)})
    return replace(fault, drawings=tuple(row.drawing_ids))
