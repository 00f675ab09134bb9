"""Read where the groups of some drawings stood."""

import numpy as np
from sqlalchemy import Connection, Date, column, select, table

from compositor.numerics.drawings import Drawings, Floats, Ints
from store import bulk

_groups = table("sunspot_groups", column("drawing_id"), column("day", Date), column("latitude"))


def of(connection: Connection, drawings: Drawings) -> tuple[Ints, Floats]:
    """Each group's day and latitude, as the archive has them now."""
    rows = bulk.read_numbers(connection, select(_groups).where(_groups.c.latitude.is_not(None)))
    rows = rows[np.isin(rows.drawing_id, drawings.ids)]
    return rows.day.to_numpy(np.int64), rows.latitude.to_numpy()
