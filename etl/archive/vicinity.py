"""What the archive has on and around some days, read as arrays."""

from dataclasses import dataclass

import numpy as np
from sqlalchemy import Connection

from etl.archive.registry import PERSON_ID
from etl.archive.values import COMPARED
from store.arrays import bulk
from store.arrays.rows import Array, Rows

_CELLS = ", ".join(["drawing_id", *COMPARED])
_COLUMNS = {name: name for name in ("drawing_id", *COMPARED)} | {
    "day": "day - DATE '1970-01-01'",
    "person_id": PERSON_ID,
}
# The subqueries in unnest hide how many spans there are, so that the server keeps one plan for all files.
# OFFSET keeps the lateral subquery apart, so that each span is looked up in the index, whatever the statistics say.
_ON_THE_DAYS = bulk.Numbers(
    _COLUMNS | {"disputed": "disputed::integer"},
    f"""FROM unnest((SELECT %(firsts)s::integer[]), (SELECT %(lasts)s::integer[])) span (first, last), LATERAL (
            SELECT {_CELLS}, EXISTS (SELECT FROM core.drawing_revisions later
                                     WHERE later.revision > 1 AND later.drawing_id = r.drawing_id) AS disputed
            FROM core.drawing_revisions r
            WHERE day BETWEEN DATE '1970-01-01' + span.first AND DATE '1970-01-01' + span.last
            UNION ALL
            SELECT {_CELLS}, true FROM core.statements
            WHERE day BETWEEN DATE '1970-01-01' + span.first AND DATE '1970-01-01' + span.last OFFSET 0) r""",
)
_LATEST = bulk.Numbers(
    _COLUMNS | {"withdrawn": "withdrawn::integer"},
    """FROM unnest(%(ids)s::integer[]) id,
            LATERAL (SELECT * FROM core.latest_revisions WHERE drawing_id = id OFFSET 0) r WHERE NOT dropped""",
)


@dataclass(frozen=True)
class Spans:
    """Stretches of days that do not overlap, as SQL arrays of their first and last days."""

    firsts: str
    lasts: str

    @classmethod
    def around(cls, days: Array, margin: int) -> "Spans":
        """The fewest spans that cover these days, and `margin` days on either side of each."""
        ordered = sorted(set(days.tolist()))
        steps = list(zip([-np.inf, *ordered], [*ordered, np.inf], strict=True))
        gaps = [(before, after) for before, after in steps if after - before > 2 * margin + 1]
        firsts, lasts = [after - margin for _, after in gaps[:-1]], [before + margin for before, _ in gaps[1:]]
        return cls(bulk.as_array(firsts), bulk.as_array(lasts))


@dataclass(frozen=True)
class Nearby:
    """What the archive has on some days. Each row has a `drawing_id`, a `person_id` and the values that are numbers."""

    places: Rows
    """Each drawing at every place where it is or was said to be.

    `disputed` says that the drawing has a second revision, or a statement that differs from its first.
    """
    in_use: Rows
    """The drawings that are not withdrawn, with their present values."""


def around(connection: Connection, days: Array, margin: int = 0) -> Nearby:
    """The drawings within `margin` days of these days. The cost does not grow with the rest of the archive."""
    spans = Spans.around(days, margin)
    found = _ON_THE_DAYS.read(connection, firsts=spans.firsts, lasts=spans.lasts)
    if not found.disputed.any():
        return Nearby(found.assign(disputed=False), found)
    disputed_ids = np.unique(found.drawing_id[found.disputed == 1])
    latest = _LATEST.read(connection, ids=bulk.as_array(disputed_ids.tolist()))
    disputed = np.isin(found.drawing_id, disputed_ids)
    places = found.assign(disputed=disputed).take(~disputed | np.isin(found.drawing_id, latest.drawing_id))
    return Nearby(places, found.only(*_COLUMNS).take(~disputed).followed_by(latest.take(latest.withdrawn == 0)))
