"""Find the drawings behind a fault, and name them so that a person can look them up."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, text

from compositor.numerics.unused import Unused
from compositor.runs.reading import Run

NAMED = 5
Drawing = Row[Any]
"""A row of the view `drawings`."""

_NEW_OR_REVISED = "d.drawing_id IN (SELECT drawing_id FROM core.drawing_revisions WHERE change_id > :since)"
_BEYOND = f"""
    SELECT d.* FROM drawings_at(:state) d, core.unused_drawings u
    WHERE u.run_id = :run AND u.reason = :reason AND u.drawing_ids @> d.drawing_id
      AND (d.day > (SELECT max(day) FROM core.series WHERE run_id = :run)) = :forward
    ORDER BY {_NEW_OR_REVISED} DESC, CASE WHEN :forward THEN d.day END DESC, d.day, d.drawing_id
"""
_OF_LOST_DAYS = """
    SELECT d.* FROM drawings_at(:since) d
    WHERE d.day IN (SELECT day FROM core.series WHERE run_id = :last AND observers > 0
                    EXCEPT SELECT day FROM core.series WHERE run_id = :run AND observers > 0
                    EXCEPT SELECT day FROM core.slips JOIN core.revisions_at(:state) USING (drawing_id)
                                           JOIN core.series USING (run_id, day) WHERE run_id = :run)
    ORDER BY d.day, d.drawing_id
"""
_OF_THE_FLAGGED_YEARS = f"""
    SELECT d.* FROM drawings_at(:state) d
    WHERE d.observer = :observer AND {_NEW_OR_REVISED}
      AND extract(year FROM d.day) IN (SELECT unnest(ARRAY[from_year, to_year]) FROM run_health
                                       WHERE run_id = :run AND observer = :observer AND flagged)
    ORDER BY d.day, d.drawing_id
"""
_LARGEST_NEWS = (
    f"SELECT d.* FROM drawings_at(:state) d WHERE {_NEW_OR_REVISED}"
    " ORDER BY 10 * d.groups + coalesce(d.spots, 0) DESC, d.drawing_id"
)


class Search:
    """Among the drawings of a run and of the last release's. Each search gives the first few, and one more."""

    def __init__(self, connection: Connection, run: Run, last: Run) -> None:
        self._connection = connection
        self._runs = {"run": run.run_id, "state": run.change_id, "last": last.run_id, "since": last.change_id}

    def beyond_the_pass(self, *, forward: bool) -> Sequence[Drawing]:
        """The new ones first, and of those the farthest."""
        return self._first(_BEYOND, forward=forward, reason=Unused.BEYOND_THE_PASSES.value)

    def of_lost_days(self) -> Sequence[Drawing]:
        return self._first(_OF_LOST_DAYS)

    def new_in_the_flagged_years(self, observer: str | None) -> Sequence[Drawing]:
        return self._first(_OF_THE_FLAGGED_YEARS, observer=observer)

    def largest_new(self) -> Sequence[Drawing]:
        return self._first(_LARGEST_NEWS)

    def _first(self, query: str, **parameters: object) -> Sequence[Drawing]:
        return self._connection.execute(text(f"{query} LIMIT {NAMED + 1}"), self._runs | parameters).all()


def named(drawing: Drawing) -> str:
    place = f"{drawing.source}, sheet {drawing.sheet}" if drawing.sheet else drawing.source
    return f"drawing {drawing.drawing_id} ({drawing.observer}, {drawing.day}; {place}, line {drawing.line})"


def listed(items: Sequence[str]) -> str:
    return "; ".join(items[:NAMED]) + ("; and more" if len(items) > NAMED else "")
