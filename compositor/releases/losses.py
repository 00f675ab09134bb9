"""Which days of the last release a run has lost, beyond those that a person asked to be rid of."""

from sqlalchemy import Connection, text

from compositor.numerics.notices import Notice, NoticeKind, counted
from compositor.releases import culprits, remedies, turnover
from compositor.releases.catalogue import Release
from compositor.releases.differences import Difference
from compositor.runs.reading import Run
from store import days

_LIMIT = 0.01
# A day whose drawings are taken for slips is revised, not lost.
_LOST = text("""
    SELECT day FROM core.series WHERE run_id = :last AND observers > 0
    EXCEPT SELECT day FROM core.series WHERE run_id = :run AND observers > 0
    EXCEPT SELECT day FROM core.slips JOIN core.revisions_at(:state) USING (drawing_id)
                           JOIN core.series USING (run_id, day) WHERE run_id = :run
""")
_COMMONEST_REASON = text("""
    SELECT u.reason FROM core.revisions_at(:state) d JOIN core.unused_drawings u ON u.drawing_ids @> d.drawing_id
    WHERE u.run_id = :run AND d.day = ANY (:days) GROUP BY 1 ORDER BY count(*) DESC, 1 LIMIT 1
""")


def fault(
    connection: Connection, run: Run, last: Release, difference: Difference, changed: turnover.Days, *, asked: bool
) -> Notice | None:
    limit = _LIMIT * difference.days_before
    if difference.days_lost <= limit:
        return None
    runs = {"last": last.run.run_id, "run": run.run_id, "state": run.change_id}
    lost = {days.to_number(day) for day in connection.scalars(_LOST, runs)}
    emptied = lost.intersection(changed.edited)
    unused = lost - emptied
    if asked:  # Each method has days that it cannot use, so a new one answers for all that still have their drawings.
        unused = set() if run.recipe.method != last.run.recipe.method else unused.difference(changed.treated_anew)
    if (count := len(emptied | unused)) <= limit:
        return None
    value = "observed value" if difference.filled_after else "value"
    message = (
        f"{counted(count, 'day')} of release {last.version} {'has' if count == 1 else 'have'} no {value} any more."
    )
    message += _of_emptied_days(connection, run, last.run, emptied) + _of_unused_days(connection, run, unused)
    return Notice(NoticeKind.DAYS_LOST, message + remedies.see_the_log(last.run))


def _of_emptied_days(connection: Connection, run: Run, last: Run, emptied: set[int]) -> str:
    drawings = culprits.Search(connection, run, last).formerly_on([days.to_date(day) for day in emptied])
    if not drawings:
        return ""
    return (
        f" That release had: {remedies.listed(drawings)}. To bring a withdrawn drawing back, run `sunspotdb correct "
        f'{drawings[0].drawing_id} --reason "WHY"`; after an undo, import the file again.'
    )


def _of_unused_days(connection: Connection, run: Run, unused: set[int]) -> str:
    if not unused:
        return ""
    asking = {"run": run.run_id, "state": run.change_id, "days": [days.to_date(day) for day in unused]}
    reason = connection.scalar(_COMMONEST_REASON, asking)
    told = f" The drawings of {counted(len(unused), 'day')} are as they were, but unused (mostly: {reason})."
    if run.recipe.method in remedies.STEADY_METHODS or reason in turnover.BY_CHOICE:
        return told
    return f"{told} The joint method needs less overlap: {remedies.steadier_recipe(run.recipe)}."
