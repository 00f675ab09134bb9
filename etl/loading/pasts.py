"""The past of drawings that an undo has touched."""

import numpy as np
from sqlalchemy import Connection

from etl.loading import ledger, replaying, statements
from etl.loading.frames import HISTORY
from store.rows import Rows

_WHO_AND_WHEN = ["observer_id", "day", "minute"]


def without_the_undone(connection: Connection, history: Rows) -> Rows:
    """The `HISTORY`, in which the past of these drawings is what still stands of all that was said of them.

    Their revisions will not do. Those after an undone import carry its values along, which would then count as
    superseded, and keep its file from being imported again.
    """
    if not (history.revision > 1).any():
        return history
    _, drawing, standing = np.unique(history.drawing_id, return_inverse=True, return_counts=True)
    ids = history.drawing_id[history.current & (standing[drawing] < history.revision)]
    if not len(ids):
        return history
    said = statements.of_drawings(connection, statements.revisions(connection, ids))
    past = replaying.overruled_only(said)
    placed = past[_WHO_AND_WHEN].notna().any(axis=1)
    past[_WHO_AND_WHEN] = said[_WHO_AND_WHEN]
    # A row that neither a file gave nor a person moved goes where the drawing is now, and so adds no place.
    now = history.take(history.current).only("drawing_id", *_WHO_AND_WHEN).to_frame().set_index("drawing_id")
    past.loc[~placed, _WHO_AND_WHEN] = now.loc[past.drawing_id[~placed]].to_numpy()
    rows = Rows.of(past)
    person_id = ledger.persons(connection, rows.observer_id)
    rows = rows.assign(person_id=person_id, revision=0.0, current=False, withdrawn=False, assembled=rows.assembled == 1)
    return history.take(history.current | ~np.isin(history.drawing_id, ids)).followed_by(HISTORY.rows(rows))
