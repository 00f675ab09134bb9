"""A release's notes: a few public lines on what came, went and moved. Who did it, and why, stays in the log."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, text

from compositor.numerics.notices import counted
from compositor.numerics.unused import Unused
from compositor.releases.differences import MATTERS, Difference
from compositor.runs.reading import Run
from store import public
from store.tables import archive

_OBSERVERS_NAMED = 8
_SCALE_THAT_MATTERS = 0.005
_SELECTED_AND_TOUCHED = """
    SELECT * FROM core.revisions_at({state}) r
    WHERE drawing_id IN (SELECT drawing_id FROM core.drawing_revisions
                         WHERE change_id > least(:before, :after) AND change_id <= greatest(:before, :after))
      AND NOT EXISTS (SELECT FROM core.unused_drawings u
                      WHERE u.run_id = {run} AND u.reason = :unselected AND u.drawing_ids @> r.drawing_id)
"""
_OLD, _NEW = (", ".join(f"{side}.{name}" for name in archive.DRAWING_VALUES) for side in ("old", "new"))
_BY_OBSERVER = text(f"""
    SELECT CASE WHEN old.day IS NULL THEN 'added' WHEN new.day IS NULL THEN 'removed' ELSE 'revised' END AS fate,
           o.observer, count(*) AS drawings,
           min(least(old.day, new.day)) AS first_day, max(greatest(old.day, new.day)) AS last_day
    FROM ({_SELECTED_AND_TOUCHED.format(state=":before", run=":old_run")}) old
    FULL JOIN ({_SELECTED_AND_TOUCHED.format(state=":after", run=":new_run")}) new USING (drawing_id)
    JOIN core.observers_at(:after) o ON o.observer_id = coalesce(new.observer_id, old.observer_id)
    WHERE ({_OLD}) IS DISTINCT FROM ({_NEW})
    GROUP BY 1, 2 ORDER BY 3 DESC, 2
""")


def between(connection: Connection, first: Run, second: Run, difference: Difference) -> list[str]:
    return [
        *_drawings(connection, first, second),
        *_names(difference),
        *_recipe(connection, first, second),
        *_days(difference),
        *_moves(difference),
    ]


def _drawings(connection: Connection, first: Run, second: Run) -> list[str]:
    runs = {"before": first.change_id, "after": second.change_id, "old_run": first.run_id, "new_run": second.run_id}
    rows = connection.execute(_BY_OBSERVER, runs | {"unselected": Unused.NOT_SELECTED.value}).all()
    lines = []
    for fate in ("added", "revised", "removed"):
        if own := [row for row in rows if row.fate == fate]:
            lines.append(f"Drawings {fate}: {sum(row.drawings for row in own):,}, {_period(own)}.")
            lines.append(f"  Observed by {_observers(own)}.")
    return lines


def _period(rows: Sequence[Row[Any]]) -> str:
    first, last = min(row.first_day for row in rows), max(row.last_day for row in rows)
    return f"of {first}" if first == last else f"from {first} to {last}"


def _observers(rows: Sequence[Row[Any]]) -> str:
    named = "; ".join(f"{row.observer} ({row.drawings:,})" for row in rows[:_OBSERVERS_NAMED])
    others = len(rows) - _OBSERVERS_NAMED
    return f"{named}; and {counted(others, 'other')}" if others > 0 else named


def _names(difference: Difference) -> list[str]:
    kinds = {change["kind"] for change in difference.changes}
    return ["Some observers were joined, parted or renamed."] if kinds & {"merge", "part", "rename"} else []


def _recipe(connection: Connection, first: Run, second: Run) -> list[str]:
    """Both are told in the names of the later."""
    before, after = (
        public.parameters(connection, run.recipe.to_json() | {"algorithm": run.algorithm}, second.change_id)
        for run in (first, second)
    )
    changed = sorted(name for name in before.keys() & after.keys() if before[name] != after[name])
    told = [f"{name} from {_value(before[name])} to {_value(after[name])}" for name in changed]
    return [f"Recipe: {'; '.join(told)}."] if told else []


def _value(value: object) -> str:
    if value is None or value == []:
        return "unset"
    return " and ".join(value) if isinstance(value, list) else str(value)


def _days(difference: Difference) -> list[str]:
    lines = []
    if difference.days_added or difference.days_lost or difference.filled_before != difference.filled_after:
        lines.append(f"Days: {difference.days_added:,} added, {difference.days_lost:,} lost.")
    if difference.filled_before != difference.filled_after:
        lines.append(f"Filled days: {difference.filled_before:,} before, {difference.filled_after:,} now.")
    return lines


def _moves(difference: Difference) -> list[str]:
    quantity = "The number of groups" if difference.quantity == "groups" else "The sunspot number"
    limit = f"{MATTERS[difference.quantity]:g}"
    if difference.days_moved:
        most = difference.largest_revisions[0]
        days = counted(difference.days_moved, "earlier day")
        change = f"from {most.before:.1f} to {most.after:.1f}"
        lines = [f"{quantity} moved by {limit} or more on {days}, most on {most.day}: {change}."]
    else:
        lines = [f"{quantity} moved by less than {limit} on every earlier day."]
    if difference.scale is not None and abs(difference.scale - 1) >= _SCALE_THAT_MATTERS:
        lines.append(f"Scale on common days: {difference.scale - 1:+.1%}.")
    return lines
