"""The quick way for undisputed drawings: those with one revision, which every row of theirs says exactly.

Most drawings are undisputed. Where a day has no others, `identity` and `adding_up` have nothing to decide about a row
that is new or an exact repeat. So a million such rows are handled as arrays, and never enter a draft.
"""

from collections.abc import Iterable

import numpy as np
from sqlalchemy import Connection, text

from etl.archive.keys import day_keys, time_keys
from etl.archive.values import COMPARED
from etl.archive.vicinity import Nearby
from etl.content import Identity
from store.arrays import bulk
from store.arrays.rows import Array, Rows, is_shared, join
from store.tables import archive

_KEPT = ", ".join(["drawing_id", "origin_id", "sheet", "line", *archive.DRAWING_VALUES])
_DROP_THE_UNHELD = text(f"""
    WITH touched AS MATERIALIZED (
        SELECT r.* FROM unnest(CAST(:ids AS int4multirange)) ids, LATERAL (
            SELECT *, EXISTS (SELECT FROM core.drawing_revisions later WHERE later.revision > 1 AND later.drawing_id = r.drawing_id)
                      OR EXISTS (SELECT FROM core.statements s WHERE s.drawing_id = r.drawing_id) AS disputed
            FROM core.drawing_revisions r WHERE drawing_id >= lower(ids) AND drawing_id < upper(ids) AND revision = 1
            OFFSET 0) r),
    dropped AS (
        INSERT INTO core.drawing_revisions (revision, change_id, withdrawn, dropped, {_KEPT})
        SELECT 2, :change_id, true, true, {_KEPT} FROM touched
        WHERE NOT disputed AND change_id IN (SELECT change_id FROM core.struck_changes)
          AND NOT drawing_id <@ (SELECT coalesce(range_agg(ids), '{{}}')
                                 FROM core.imports JOIN core.standing_changes USING (change_id), unnest(confirmed) ids))
    SELECT drawing_id FROM touched WHERE disputed
""")


def match(rows: Rows, nearby: Nearby, identity: Identity) -> tuple[Array, Array]:
    """For each row of a file, the undisputed drawing that it repeats exactly, or NaN; and whether it needs a draft.

    If one row of an owner's day needs a draft, all of them do, since one row's drawing can depend on another's.
    """
    drawing_ids, days = np.full(len(rows), np.nan), day_keys(rows, identity)
    doubtful = np.zeros(len(rows), dtype=bool)
    if (rows.observer_id != rows.person_id).any():
        doubtful = _share_a_day_with_another_spelling(rows, days)
    places = nearby.places
    if not set(places.day.tolist()).isdisjoint(rows.day.tolist()):
        row, drawing = join(time_keys(rows, identity), time_keys(places, identity))
        equal = ~is_shared(row)
        for name in COMPARED:
            said, stored = rows[name][row], places[name][drawing]
            equal &= (said == stored) | (np.isnan(said) & np.isnan(stored))
        drawing_ids[row[equal]] = places.drawing_id[drawing[equal]]
        stored_days = day_keys(places, identity)
        doubtful |= np.isin(days, stored_days[places.disputed]) | (np.isnan(drawing_ids) & np.isin(days, stored_days))
    needs_a_draft = np.isin(days, days[doubtful]) if doubtful.any() else doubtful
    return np.where(needs_a_draft, np.nan, drawing_ids), needs_a_draft


def _share_a_day_with_another_spelling(rows: Rows, days: Array) -> Array:
    _, first, day = np.unique(days, return_index=True, return_inverse=True)
    others: Array = rows.observer_id != rows.observer_id[first][day]
    return others


def add(connection: Connection, import_id: int, rows: Rows) -> None:
    """Store rows of an import as new drawings. Each row must have its `drawing_id` already."""
    sheet = np.where(rows.sheet == "", np.array(None), rows.sheet)
    first = rows.assign(change_id=import_id, origin_id=import_id, sheet=sheet, revision=1, withdrawn=False)
    bulk.copy_in(connection, archive.drawing_revisions, first)


def drop_the_unheld(connection: Connection, change_id: int, drawing_ids: Iterable[int]) -> list[int]:
    """After an undo, drop the undisputed drawings among these that no row holds any more.

    Returns the ids of the disputed drawings, which the caller has to work on in a draft.
    """
    parameters = {"ids": bulk.as_multirange(drawing_ids), "change_id": change_id}
    return list(connection.scalars(_DROP_THE_UNHELD, parameters))
