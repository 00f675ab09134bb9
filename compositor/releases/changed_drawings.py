"""Which drawings came, went or changed between two runs: in the archive, or in how a person wants them used."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Row, text

from compositor.numerics.unused import Unused
from compositor.runs.reading import Run
from store import days
from store.tables import archive

FATES = "added", "revised", "removed", "taken in", "left out"
"""The first three befall a drawing in the archive. The last two are the recipe's doing, or a leave-out's."""

BY_CHOICE = Unused.NOT_SELECTED, Unused.TOO_FEW_DRAWINGS, Unused.LEFT_OUT
_NOT_CHOSEN = """
    (SELECT coalesce(range_agg(drawing_ids), '{{}}') FROM core.unused_drawings
     WHERE run_id = {run} AND reason = ANY (:by_choice))
"""
_AS_IT_STOOD = """
    SELECT *, NOT {out} @> drawing_id AS is_chosen FROM candidates JOIN core.revisions_at({state}) USING (drawing_id)
"""
_OLD_OUT, _NEW_OUT = (_NOT_CHOSEN.format(run=run) for run in (":old_run", ":new_run"))
_OLD, _NEW = (", ".join(f"{side}.{name}" for name in archive.DRAWING_VALUES) for side in ("old", "new"))
_TURNOVER = f"""
    WITH candidates AS (
        SELECT drawing_id FROM core.drawing_revisions
        WHERE change_id > least(:before, :after) AND change_id <= greatest(:before, :after)
        UNION
        SELECT generate_series(lower(ids), upper(ids) - 1)
        FROM unnest(({_OLD_OUT} - {_NEW_OUT}) + ({_NEW_OUT} - {_OLD_OUT})) ids),
    pairs AS (
        SELECT coalesce(new.observer_id, old.observer_id) AS observer_id,
               CASE WHEN old.is_chosen THEN old.day END AS old_day, CASE WHEN new.is_chosen THEN new.day END AS new_day,
               (old.day, old.observer_id) = (new.day, new.observer_id) AS is_in_place,
               ({_OLD}) IS DISTINCT FROM ({_NEW}) AS differs
        FROM ({_AS_IT_STOOD.format(state=":before", out=_OLD_OUT)}) old
        FULL JOIN ({_AS_IT_STOOD.format(state=":after", out=_NEW_OUT)}) new USING (drawing_id)
        WHERE old.is_chosen OR new.is_chosen),
    turnover AS (
        SELECT *, CASE WHEN old_day IS NULL THEN CASE WHEN is_in_place THEN 'taken in' ELSE 'added' END
                       WHEN new_day IS NULL THEN CASE WHEN is_in_place THEN 'left out' ELSE 'removed' END
                       ELSE 'revised' END AS fate
        FROM pairs WHERE differs OR old_day IS NULL OR new_day IS NULL)
"""
_BY_OBSERVER = text(f"""{_TURNOVER}
    SELECT fate, o.observer, count(*) AS drawings,
           min(least(old_day, new_day)) AS first_day, max(greatest(old_day, new_day)) AS last_day
    FROM turnover JOIN core.observers_at(:after) o USING (observer_id)
    GROUP BY 1, 2 ORDER BY 3 DESC, 2
""")
_FACTS = """
    SELECT change_id, kind, person_id, observer, first_day, last_day, now.change_id IS NOT NULL AS stands
    FROM (SELECT change_id FROM core.observer_facts_at(:before)) was
    FULL JOIN (SELECT change_id FROM core.observer_facts_at(:after)) now USING (change_id)
    JOIN core.observer_facts USING (change_id) JOIN core.changes USING (change_id)
    JOIN core.observers_at(:after) USING (observer_id)
    WHERE was.change_id IS NULL OR now.change_id IS NULL
"""
_BY_DAY = text(f"""{_TURNOVER}
    SELECT day, fate NOT IN ('taken in', 'left out') AS is_edited
    FROM turnover, unnest(ARRAY[old_day, new_day]) day WHERE day IS NOT NULL
    UNION
    SELECT d.day, false FROM ({_FACTS}) f JOIN core.observers_at(:after) o USING (person_id)
    JOIN core.revisions_at(:after) d ON d.observer_id = o.observer_id AND d.day >= f.first_day
    WHERE f.kind <> 'leave-out'
""")


@dataclass(frozen=True)
class Days:
    edited: list[int]
    """A drawing of the day was added, revised or removed."""
    treated_anew: list[int]
    """A drawing of the day was taken in, left out or calibrated anew."""


def by_observer(connection: Connection, first: Run, second: Run) -> Sequence[Row[Any]]:
    """Fate, observer, drawings, first_day and last_day; the most drawings first."""
    return connection.execute(_BY_OBSERVER, _parameters(first, second)).all()


def facts(connection: Connection, first: Run, second: Run) -> Sequence[Row[Any]]:
    """The leave-outs and recalibrations that only one of the runs knew. One `stands` if that is the second."""
    return connection.execute(text(f"{_FACTS} ORDER BY change_id"), _parameters(first, second)).all()


def by_day(connection: Connection, first: Run, second: Run) -> Days:
    rows = connection.execute(_BY_DAY, _parameters(first, second)).all()
    return Days(
        edited=[days.to_number(row.day) for row in rows if row.is_edited],
        treated_anew=[days.to_number(row.day) for row in rows if not row.is_edited],
    )


def _parameters(first: Run, second: Run) -> dict[str, object]:
    runs = {"before": first.change_id, "after": second.change_id, "old_run": first.run_id, "new_run": second.run_id}
    return runs | {"by_choice": [reason.value for reason in BY_CHOICE]}
