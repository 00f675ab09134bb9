"""Read what the archive holds around a file's days, at a cost that does not depend on the rest of it."""

from dataclasses import dataclass

import numpy as np
from sqlalchemy import Connection

from etl.loading import ledger
from etl.loading.frames import HALVES, HISTORY
from store import bulk
from store.rows import Array, Rows

_NUMBERS = (
    *("drawing_id", "revision", "observer_id", "station_id", "instrument_id", "minute"),
    *("groups", "spots", "quality", "second_quality", "group_set", *HALVES),
)
_COLUMNS = {
    **{name: name for name in _NUMBERS},
    "person_id": ledger.PERSON_ID,
    "day": "day - DATE '1970-01-01'",
    "assembled": "assembled::integer",
    "withdrawn": "withdrawn::integer",
}
SPANS = "unnest(%(firsts)s::integer[], %(lasts)s::integer[]) span (first, last)"
WITHIN_SPAN = "day BETWEEN DATE '1970-01-01' + span.first AND DATE '1970-01-01' + span.last"
# OFFSET keeps the subquery apart, so that each span is looked up in the index, whatever the statistics say.
_ON_THE_DAYS = bulk.Numbers(
    _COLUMNS | {"edited": "edited::integer"},
    f"""FROM {SPANS}, LATERAL (
            SELECT *, EXISTS (SELECT FROM core.drawing_revisions later
                              WHERE later.revision > 1 AND later.drawing_id = r.drawing_id) AS edited
            FROM core.drawing_revisions r WHERE {WITHIN_SPAN} OFFSET 0) r""",
)
_STATES = bulk.Numbers(
    _COLUMNS | {"standing": "standing::integer", "supports": "supports::integer"},
    "FROM core.revision_states r WHERE drawing_id = ANY (%(ids)s::integer[])",
)


@dataclass(frozen=True)
class Spans:
    """Stretches of days that do not overlap, as the parameters of `SPANS`."""

    firsts: str
    lasts: str

    @classmethod
    def around(cls, days: Array, margin: int) -> "Spans":
        ordered = np.unique(days)
        starts = np.diff(ordered, prepend=-np.inf) > 2 * margin + 1
        ends = np.diff(ordered, append=np.inf) > 2 * margin + 1
        return cls(bulk.as_array(ordered[starts] - margin), bulk.as_array(ordered[ends] + margin))


def around(connection: Connection, days: Array, margin: int = 0) -> Rows:
    """The `HISTORY` of each drawing that was ever within `margin` of one of the days, and was not undone."""
    spans = Spans.around(days, margin)
    found = _ON_THE_DAYS.read(connection, firsts=spans.firsts, lasts=spans.lasts)
    # An undo that takes a drawing away adds a revision. So one that has only its first stands, without asking.
    edited = found.edited == 1
    rows = found.only(*_COLUMNS).take(~edited).assign(current=True)
    if edited.any():
        rows = rows.followed_by(_revisions_that_count(connection, np.unique(found.drawing_id[edited])))
    # `quality_written` is left missing, and filled in by `ledger.append` where needed.
    return HISTORY.rows(rows.assign(assembled=rows.assembled == 1, withdrawn=rows.withdrawn == 1))


def _revisions_that_count(connection: Connection, drawing_ids: Array) -> Rows:
    rows = _STATES.read(connection, ids=bulk.as_array(drawing_ids.tolist()))
    rows = rows.take(np.lexsort((rows.revision, rows.drawing_id)))
    current = np.diff(rows.drawing_id, append=np.inf) != 0
    supported = np.isin(rows.drawing_id, rows.drawing_id[rows.supports == 1])
    return rows.assign(current=current).take(((rows.standing == 1) | current) & supported)
