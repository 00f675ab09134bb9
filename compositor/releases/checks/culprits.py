"""Find the drawings behind a fault, and name them so that a person can look them up."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from sqlalchemy import Connection, Row, TextClause, text

from compositor.numerics.unused import Unused
from compositor.runs.reading import Run
from compositor.wording.faults import Culprits

NAMED = 5
Drawing = Row[Any]
"""A row of the view `drawings`."""

_BEYOND = text("""
    SELECT d.* FROM drawings_at(:state) d, core.unused_drawings u
    WHERE u.run_id = :run AND u.reason = :reason AND u.drawing_ids @> d.drawing_id
      AND (d.day > (SELECT max(day) FROM core.series WHERE run_id = :run)) = :forward
    ORDER BY d.drawing_id IN (SELECT drawing_id FROM core.drawing_revisions WHERE change_id > :since) DESC,
             CASE WHEN :forward THEN d.day END DESC, d.day, d.drawing_id LIMIT :most
""")
_FORMERLY_ON = text("""
    SELECT d.* FROM drawings_at(:since) d WHERE d.day = ANY (:days) ORDER BY d.day, d.drawing_id LIMIT :most
""")
_NEW_ON = text("""
    SELECT d.* FROM drawings_at(:state) d JOIN unnest(CAST(:days AS date[])) WITH ORDINALITY wanted (day, place) USING (day)
    WHERE d.drawing_id IN (SELECT drawing_id FROM core.drawing_revisions WHERE change_id > :since)
    ORDER BY place, d.drawing_id LIMIT :most
""")
_SUSPECT_IN_THE_FLAGGED_YEARS = text("""
    SELECT d.* FROM drawings_at(:state) d
    WHERE d.observer = :observer AND d.drawing_id IN (SELECT drawing_id FROM core.drawing_revisions WHERE change_id > :since)
      AND d.drawing_id IN (SELECT drawing_id FROM core.revisions_at(:since)
                           UNION SELECT drawing_id FROM core.doubts_at(:state))
      AND extract(year FROM d.day) IN (SELECT unnest(ARRAY[from_year, to_year]) FROM run_health
                                       WHERE run_id = :run AND observer = :observer AND flagged)
    ORDER BY d.day, d.drawing_id LIMIT :most
""")


class Search:
    """Searches among the drawings of a run and of the last release.

    Each returns at most `NAMED` + 1 drawings: the extra one shows that there are more than a message names.
    """

    def __init__(self, connection: Connection, run: Run, last: Run) -> None:
        self._connection = connection
        self._runs = {"run": run.run_id, "state": run.change_id, "since": last.change_id}

    def beyond_the_pass(self, *, forward: bool) -> Sequence[Drawing]:
        """The drawings that an iterative pass did not reach: new ones first, and of those the farthest."""
        return self._first(_BEYOND, forward=forward, reason=Unused.BEYOND_THE_PASSES.value)

    def formerly_on(self, days: list[date]) -> Sequence[Drawing]:
        """The drawings that the last release had on these days."""
        return self._first(_FORMERLY_ON, days=days)

    def new_on(self, days: list[date]) -> Sequence[Drawing]:
        """The drawings on these days that are new or revised since the last release, in the order of the days given."""
        return self._first(_NEW_ON, days=days)

    def suspect_in_the_flagged_years(self, observer: str | None) -> Sequence[Drawing]:
        """An observer's drawings of the flagged years that were revised since the last release, or are new and in
        doubt.
        """
        return self._first(_SUSPECT_IN_THE_FLAGGED_YEARS, observer=observer)

    def _first(self, query: TextClause, **parameters: object) -> Sequence[Drawing]:
        return self._connection.execute(query, self._runs | parameters | {"most": NAMED + 1}).all()


def named(drawing: Drawing) -> str:
    """A drawing in words: its id, observer, day, and the place in its file."""
    phrase = Culprits.DRAWING_ON_A_SHEET if drawing.sheet else Culprits.DRAWING
    place = {"source": drawing.source, "sheet": drawing.sheet, "line": drawing.line}
    return phrase(id=drawing.drawing_id, observer=drawing.observer, day=drawing.day, **place)


def listed(items: Sequence[str]) -> str:
    """The first `NAMED` items as a list, which says so if there are more."""
    return (Culprits.THE_FIRST if len(items) > NAMED else Culprits.ALL)(items=items[:NAMED])


def ids(drawings: Sequence[Drawing]) -> tuple[int, ...]:
    """The ids of the drawings that `listed` names."""
    return tuple(drawing.drawing_id for drawing in drawings[:NAMED])
