"""The quick way for plain drawings, which most are: they have one revision, and every row of theirs says just that.

Where a day has only such drawings, `identity` and `values` have nothing to decide about a row that is new or repeats
one exactly. So a million of those can be handled as arrays, and never enter a draft.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from sqlalchemy import Connection

from etl.archive.keys import day_keys, time_keys
from etl.archive.registry import PERSON_ID
from etl.archive.values import COMPARED
from etl.content import Identity
from store.arrays import bulk
from store.arrays.rows import Array, Rows, is_shared, join
from store.connections.driver import driver
from store.tables import archive

# The subqueries hide how many spans there are, so that the server keeps one plan for all files.
SPANS = "unnest((SELECT %(firsts)s::integer[]), (SELECT %(lasts)s::integer[])) span (first, last)"
WITHIN_SPAN = "day BETWEEN DATE '1970-01-01' + span.first AND DATE '1970-01-01' + span.last"

_CELLS = ", ".join(["drawing_id", *COMPARED])
_COLUMNS = {name: name for name in ("drawing_id", *COMPARED)} | {
    "day": "day - DATE '1970-01-01'",
    "person_id": PERSON_ID,
}
_IS_REVISED = (
    "EXISTS (SELECT FROM core.drawing_revisions later WHERE later.revision > 1 AND later.drawing_id = r.drawing_id)"
)
# OFFSET keeps the subquery apart, so that each span is looked up in the index, whatever the statistics say.
_ON_THE_DAYS = bulk.Numbers(
    _COLUMNS | {"disputed": "disputed::integer"},
    f"""FROM {SPANS}, LATERAL (
            SELECT {_CELLS}, {_IS_REVISED} AS disputed FROM core.drawing_revisions r WHERE {WITHIN_SPAN}
            UNION ALL SELECT {_CELLS}, true FROM core.statements WHERE {WITHIN_SPAN} OFFSET 0) r""",
)
_LATEST = bulk.Numbers(
    _COLUMNS | {"withdrawn": "withdrawn::integer"},
    """FROM unnest(%(ids)s::integer[]) id,
            LATERAL (SELECT * FROM core.latest_revisions WHERE drawing_id = id OFFSET 0) r WHERE NOT dropped""",
)
_KEPT = ", ".join(["drawing_id", "origin_id", "sheet", "line", *archive.DRAWING_VALUES])
_DROP_THE_UNHELD = f"""
    WITH touched AS MATERIALIZED (
        SELECT r.* FROM unnest(%(ids)s::int4multirange) ids, LATERAL (
            SELECT *, {_IS_REVISED} OR EXISTS (SELECT FROM core.statements s WHERE s.drawing_id = r.drawing_id) AS disputed
            FROM core.drawing_revisions r WHERE drawing_id >= lower(ids) AND drawing_id < upper(ids) AND revision = 1
            OFFSET 0) r),
    dropped AS (
        INSERT INTO core.drawing_revisions (revision, change_id, withdrawn, dropped, {_KEPT})
        SELECT 2, %(change_id)s, true, true, {_KEPT} FROM touched
        WHERE NOT disputed AND change_id IN (SELECT change_id FROM core.struck_changes)
          AND NOT drawing_id <@ (SELECT coalesce(range_agg(ids), '{{}}')
                                 FROM core.imports JOIN core.standing_changes USING (change_id), unnest(confirmed) ids))
    SELECT drawing_id FROM touched WHERE disputed
""".encode()


@dataclass(frozen=True)
class Spans:
    """Stretches of days that do not overlap, as the parameters of `SPANS`."""

    firsts: str
    lasts: str

    @classmethod
    def around(cls, days: Array, margin: int) -> "Spans":
        ordered = sorted(set(days.tolist()))
        steps = list(zip([-np.inf, *ordered], [*ordered, np.inf], strict=True))
        gaps = [(before, after) for before, after in steps if after - before > 2 * margin + 1]
        firsts, lasts = [after - margin for _, after in gaps[:-1]], [before + margin for before, _ in gaps[1:]]
        return cls(bulk.as_array(firsts), bulk.as_array(lasts))


@dataclass(frozen=True)
class Nearby:
    """What the archive has on some days. Each row has a `drawing_id`, a `person_id` and the values that are numbers."""

    places: Rows
    """Each drawing wherever it is or was said to be, and whether it is `disputed`, which means not plain."""
    in_use: Rows
    """Those of them that are in use, as they are now."""


def around(connection: Connection, days: Array, margin: int = 0) -> Nearby:
    """Its cost does not depend on the rest of the archive."""
    spans = Spans.around(days, margin)
    found = _ON_THE_DAYS.read(connection, firsts=spans.firsts, lasts=spans.lasts)
    if not found.disputed.any():
        return Nearby(found.assign(disputed=False), found)
    disputed_ids = np.unique(found.drawing_id[found.disputed == 1])
    latest = _LATEST.read(connection, ids=bulk.as_array(disputed_ids.tolist()))
    disputed = np.isin(found.drawing_id, disputed_ids)
    places = found.assign(disputed=disputed).take(~disputed | np.isin(found.drawing_id, latest.drawing_id))
    return Nearby(places, found.only(*_COLUMNS).take(~disputed).followed_by(latest.take(latest.withdrawn == 0)))


def match(rows: Rows, nearby: Nearby, identity: Identity) -> tuple[Array, Array]:
    """For each row of a file, the plain drawing that it repeats exactly, or NaN; and whether it needs a draft.

    An owner's day is taken whole or not at all, since its rows can decide each other.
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
    """Store rows of an import as new drawings. Each has its `drawing_id`."""
    sheet = np.where(rows.sheet == "", np.array(None), rows.sheet)
    first = rows.assign(change_id=import_id, origin_id=import_id, sheet=sheet, revision=1, withdrawn=False)
    bulk.copy_in(connection, archive.drawing_revisions, first)


def drop_the_unheld(connection: Connection, change_id: int, drawing_ids: Iterable[int]) -> list[int]:
    """After an undo, drop those of these drawings that are plain and that no row holds. Returns all that are not plain."""
    parameters = {"ids": bulk.as_multirange(drawing_ids), "change_id": change_id}
    return [drawing_id for (drawing_id,) in driver(connection).execute(_DROP_THE_UNHELD, parameters)]
