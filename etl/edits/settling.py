"""Bring drawings in line with what is said of them, after a file was taken back or read anew."""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd
from sqlalchemy import Connection

from etl.loading import details, doubts, replaying, statements
from etl.loading.replaying import COMPARED, COUNTS, PROVENANCE
from store.tables import archive


@dataclass(frozen=True)
class Settled:
    """The new revisions, by `drawing_id`. Drawings that a person has withdrawn are left out."""

    added: pd.DataFrame
    revised: pd.DataFrame
    removed: pd.DataFrame
    former: pd.DataFrame
    """The revisions that they follow."""


class Settlement:
    """Made before the change. Only values that the change affects are then revised; all others stay as stored."""

    def __init__(self, connection: Connection, drawing_ids: Iterable[float]) -> None:
        self._connection = connection
        self._revisions = statements.revisions(connection, drawing_ids)
        self.current = self._revisions.drop_duplicates("drawing_id", keep="last").set_index("drawing_id")
        self.said = statements.of_drawings(connection, self._revisions)

    def revised_by(self, change_id: int) -> pd.Index:
        return pd.Index(self._revisions.drawing_id[self._revisions.change_id == change_id])

    def settle(self, change_id: int, among: Iterable[float] | None = None) -> Settled:
        """`among` narrows the work to these drawings, and may name new ones."""
        ids = self.current.index if among is None else pd.Index(among, dtype="float64").unique()
        stored = self._revisions[self._revisions.drawing_id.isin(ids)]
        before = replaying.replay(self.said[self.said.drawing_id.isin(ids)])
        after = replaying.replay(statements.of_drawings(self._connection, stored, ids.difference(self.current.index)))
        current = self.current[self.current.index.isin(ids)]
        alive = current[current.dropped == 0]

        removed = alive[~alive.index.isin(after.index)].assign(withdrawn=1.0, dropped=1.0)
        added = after[~after.index.isin(alive.index)].assign(dropped=0.0)
        added = added.fillna(current[PROVENANCE].reindex(added.index))
        staying = alive.index.intersection(after.index)
        revised = _revised(alive.loc[staying], before.reindex(staying), after.loc[staying])
        for rows in (added, revised, removed):
            numbers = current.revision.reindex(rows.index, fill_value=0) + 1
            stamped = rows.assign(revision=numbers, change_id=change_id).rename_axis("drawing_id").reset_index()
            statements.store(self._connection, archive.drawing_revisions, stamped)
        doubts.review(self._connection, change_id)
        in_use = alive.index[alive.withdrawn == 0]
        return Settled(
            added[added.withdrawn == 0],
            revised[revised.withdrawn == 0],
            removed[removed.index.isin(in_use)],
            current,
        )


def _revised(current: pd.DataFrame, before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    moved = replaying.differ(before, after)
    revised = current.copy()
    for name in COMPARED:
        for column in replaying.with_carried(name):
            revised[column] = revised[column].mask(moved[name], after[column])
    revised[COUNTS] = revised[COUNTS].mask(replaying.is_impossible(revised), after[COUNTS], axis=0)
    revised = revised.assign(**details.fitted(revised, after))
    for column in PROVENANCE:
        revised[column] = revised[column].mask(after.line.notna(), after[column])
    return revised[replaying.differ(current, revised).any(axis=1)]
