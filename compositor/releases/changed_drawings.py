"""Which drawings came, went or changed between two runs: in the archive, or in how a person wants them used."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from sqlalchemy import Connection, Row, bindparam, column, func, select, text

from compositor.numerics.unused import Unused
from compositor.runs.reading import Run
from store import days
from store.tables import archive

FATES = "added", "revised", "removed", "taken in", "left out"
"""What can become of a drawing between two runs.

The first three happen in the archive. The last two are the doing of the recipe, or of the keeper's leave-outs.
"""

BY_CHOICE = Unused.NOT_SELECTED, Unused.TOO_FEW_DRAWINGS, Unused.LEFT_OUT
"""The reasons for not using a drawing that go back to a person's choice, rather than to the method."""
_NOT_COMPARED = ["is_chosen", *(c.name for c in archive.drawing_revisions.c if c.name not in archive.DRAWING_VALUES)]

# A row for each drawing whose part in the series differs between the two runs. A drawing is chosen unless a run left
# it unused for a reason in BY_CHOICE; `old_day` and `new_day` are NULL for a run that did not choose or have it.
_CHANGED = text("""
    WITH old_out AS (
        SELECT coalesce(range_agg(drawing_ids), '{}') AS ids FROM core.unused_drawings
        WHERE run_id = :old_run AND reason = ANY (:by_choice)),
    new_out AS (
        SELECT coalesce(range_agg(drawing_ids), '{}') AS ids FROM core.unused_drawings
        WHERE run_id = :new_run AND reason = ANY (:by_choice)),
    candidates AS (
        SELECT drawing_id FROM core.drawing_revisions
        WHERE change_id > least(:before, :after) AND change_id <= greatest(:before, :after)
        UNION
        SELECT generate_series(lower(span), upper(span) - 1)
        FROM unnest((SELECT (o.ids - n.ids) + (n.ids - o.ids) FROM old_out o, new_out n)) span),
    old_rows AS (
        SELECT *, NOT (SELECT ids FROM old_out) @> drawing_id AS is_chosen
        FROM candidates JOIN core.revisions_at(:before) USING (drawing_id)),
    new_rows AS (
        SELECT *, NOT (SELECT ids FROM new_out) @> drawing_id AS is_chosen
        FROM candidates JOIN core.revisions_at(:after) USING (drawing_id)),
    pairs AS (
        SELECT coalesce(n.observer_id, o.observer_id) AS observer_id,
               CASE WHEN o.is_chosen THEN o.day END AS old_day, CASE WHEN n.is_chosen THEN n.day END AS new_day,
               (o.day, o.observer_id) = (n.day, n.observer_id) AS is_in_place
        FROM old_rows o FULL JOIN new_rows n USING (drawing_id)
        WHERE CASE WHEN o.is_chosen AND n.is_chosen
                   THEN to_jsonb(o) - CAST(:not_compared AS text[]) <> to_jsonb(n) - CAST(:not_compared AS text[])
                   ELSE o.is_chosen OR n.is_chosen END)
    SELECT observer_id, old_day, new_day,
           CASE WHEN old_day IS NULL THEN CASE WHEN is_in_place THEN 'taken in' ELSE 'added' END
                WHEN new_day IS NULL THEN CASE WHEN is_in_place THEN 'left out' ELSE 'removed' END
                ELSE 'revised' END AS fate
    FROM pairs
""")
_changed = _CHANGED.columns(*map(column, ("observer_id", "old_day", "new_day", "fate"))).subquery("changed")
_names = func.core.observers_at(bindparam("after")).table_valued("observer_id", "observer")
_BY_OBSERVER = (
    select(
        _changed.c.fate,
        _names.c.observer,
        func.count().label("drawings"),
        func.min(func.least(_changed.c.old_day, _changed.c.new_day)).label("first_day"),
        func.max(func.greatest(_changed.c.old_day, _changed.c.new_day)).label("last_day"),
    )
    .join_from(_changed, _names, _changed.c.observer_id == _names.c.observer_id)
    .group_by(_changed.c.fate, _names.c.observer)
    .order_by(func.count().desc(), _names.c.observer)
)
_BY_DAY = select(_changed.c.fate, _changed.c.old_day, _changed.c.new_day).distinct()
_FACTS = text("""
    SELECT change_id, kind, person_id, observer, first_day, last_day, now.change_id IS NOT NULL AS stands
    FROM (SELECT change_id FROM core.observer_facts_at(:before)) was
    FULL JOIN (SELECT change_id FROM core.observer_facts_at(:after)) now USING (change_id)
    JOIN core.observer_facts USING (change_id) JOIN core.changes USING (change_id)
    JOIN core.observers_at(:after) USING (observer_id)
    WHERE was.change_id IS NULL OR now.change_id IS NULL
    ORDER BY change_id
""")
_DAYS_DRAWN_SINCE = text("""
    SELECT DISTINCT day FROM core.observers_at(:state) JOIN core.revisions_at(:state) USING (observer_id)
    WHERE person_id = :person AND day >= :first_day
""")


@dataclass(frozen=True)
class Days:
    edited: list[int]
    """The days on which a drawing was added, revised or removed."""
    treated_anew: list[int]
    """The days on which a drawing was taken in, left out or calibrated anew."""


def by_observer(connection: Connection, first: Run, second: Run) -> Sequence[Row[*tuple[Any, ...]]]:
    """A row for each fate and observer, with `drawings`, `first_day` and `last_day`; the most drawings first."""
    return connection.execute(_BY_OBSERVER, _parameters(first, second)).all()


def facts(connection: Connection, first: Run, second: Run) -> Sequence[Row[Any]]:
    """The leave-outs and recalibrations that only one of the runs knew. `stands` is true if that run is the second."""
    return connection.execute(_FACTS, _parameters(first, second)).all()


def by_day(connection: Connection, first: Run, second: Run) -> Days:
    """The days that the changes touch. A drawing that was moved touches its old day and its new one."""
    edited: set[date] = set()
    treated_anew: set[date] = set()
    for fate, *both_days in connection.execute(_BY_DAY, _parameters(first, second)):
        (treated_anew if fate in ("taken in", "left out") else edited).update(day for day in both_days if day)
    for fact in facts(connection, first, second):
        if fact.kind != "leave-out":  # A recalibration changes the k of all the observer's later drawings.
            since = {"state": second.change_id, "person": fact.person_id, "first_day": fact.first_day}
            treated_anew.update(connection.scalars(_DAYS_DRAWN_SINCE, since))
    return Days(sorted(map(days.to_number, edited)), sorted(map(days.to_number, treated_anew)))


def _parameters(first: Run, second: Run) -> dict[str, object]:
    runs = {"before": first.change_id, "after": second.change_id, "old_run": first.run_id, "new_run": second.run_id}
    return runs | {"by_choice": [reason.value for reason in BY_CHOICE], "not_compared": _NOT_COMPARED}
