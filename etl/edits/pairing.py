"""Find the drawing that each row of a stored file was, and is, when the file is read again."""

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from etl.content import Identity
from etl.loading import history, ledger, pasts, replaying
from etl.loading.frames import HISTORY
from etl.loading.identifying import identify
from store.rows import Rows
from store.tables import archive

WHO_AND_WHEN = ["person_id", "day", "minute"]
# The surest first. A drawing that the file only confirmed has no line of it, but may have had the same in a copy.
_TELLING = (
    ["sheet", "line", *WHO_AND_WHEN],
    [*WHO_AND_WHEN, *replaying.COUNTS],
    ["sheet", "line"],
    WHO_AND_WHEN,
    ["sheet", "last_line", *replaying.COUNTS],
)


def with_their_former(today: pd.DataFrame, former: pd.DataFrame) -> pd.Series:
    """For rows of `today`, the label of what the same file said of their drawing before."""
    today = today.assign(last_line=today.line)
    found = []
    for columns in _TELLING:
        key = ["origin_id", *columns]
        new, old = (
            rows[key].assign(nth=rows.groupby(key, dropna=False).cumcount(), label=rows.index)
            for rows in (today, former)
        )
        pairs = new.merge(old, on=[*key, "nth"], suffixes=("", "_former"))
        found.append(pairs.set_index("label").label_former)
        today, former = today.drop(index=pairs.label), former.drop(index=pairs.label_former)
    return pd.concat(found).sort_index()


def moves(now: pd.DataFrame, before: pd.DataFrame) -> pd.Series:
    return replaying.differ(now, before, WHO_AND_WHEN).any(axis=1)


def onto_others(moving: pd.DataFrame, current: pd.DataFrame) -> pd.Index:
    """The rows that would move their drawing to where another is. They are that other one."""
    staying = current[(current.dropped == 0) & ~current.index.isin(moving.drawing_id)].reset_index()
    places = pd.concat([staying, moving])[[*WHO_AND_WHEN, "drawing_id"]]
    first_there = places.groupby(WHO_AND_WHEN, dropna=False).drawing_id.transform("first")
    return moving.index[(first_there != places.drawing_id).to_numpy()[len(staying) :]]


class Newcomers:
    """Places the rows that their file did not hold before, among the drawings as the reread leaves them."""

    def __init__(self, connection: Connection, moved: pd.DataFrame) -> None:
        self._connection = connection
        self._moved = moved.drawing_id.to_numpy()
        self._unstored = self._as_history(moved.drop_duplicates("drawing_id"))
        self._next_id = ledger.next_numbers(connection, archive.drawing_revisions.c.drawing_id, 1).start

    def place(self, rows: pd.DataFrame, identity: Identity) -> pd.Series:
        """Each row's drawing, which may be a new one; missing if it could be one of several."""
        stored = pasts.without_the_undone(self._connection, history.around(self._connection, rows.day.to_numpy()))
        known = stored.take(~np.isin(stored.drawing_id, self._moved))
        known = known.followed_by(self._unstored.take(np.isin(self._unstored.day, rows.day)))
        drawing_ids, ambiguous = identify(Rows.of(rows), known, identity)
        new = np.isnan(drawing_ids) & ~ambiguous
        drawing_ids[new] = self._next_id + np.arange(new.sum())
        self._next_id += int(new.sum())
        self._unstored = self._unstored.followed_by(self._as_history(rows.assign(drawing_id=drawing_ids)[new]))
        return pd.Series(drawing_ids, index=rows.index)

    @staticmethod
    def _as_history(rows: pd.DataFrame) -> Rows:
        return HISTORY.rows(Rows.of(rows).assign(revision=1.0, current=True, withdrawn=False))
