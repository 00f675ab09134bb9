"""Which days of the last release a run has lost, beyond those that a person asked to be rid of."""

from collections.abc import Sequence

from sqlalchemy import Connection, text

from compositor.numerics.notices import Notice, NoticeKind
from compositor.releases import changed_drawings
from compositor.releases.catalogue import Release
from compositor.releases.checks import culprits, remedies
from compositor.releases.differences import Difference
from compositor.runs.reading import Run
from compositor.wording.faults import Culprits, ReleaseFaults, Remedies
from compositor.wording.unused import why_unused
from compositor.wording.verdicts import in_a_row
from store import days

_LIMIT = 0.01
# A day whose drawings are taken for slips is revised, not lost.
_LOST = text("""
    SELECT day FROM core.series WHERE run_id = :last AND observers > 0
    EXCEPT SELECT day FROM core.series WHERE run_id = :run AND observers > 0
    EXCEPT SELECT day FROM core.slips JOIN core.revisions_at(:state) USING (drawing_id)
                           JOIN core.series USING (run_id, day) WHERE run_id = :run
""")
_MOVED_AWAY = text("""
    SELECT old.day FROM drawings_at(:since) old LEFT JOIN drawings_at(:state) new USING (drawing_id)
    WHERE old.day = ANY (:days) GROUP BY 1 HAVING every(new.day IS NOT NULL AND new.day <> old.day)
""")
_COMMONEST_REASON = text("""
    SELECT u.reason FROM core.revisions_at(:state) d JOIN core.unused_drawings u ON u.drawing_ids @> d.drawing_id
    WHERE u.run_id = :run AND d.day = ANY (:days) GROUP BY 1 ORDER BY count(*) DESC, 1 LIMIT 1
""")


def fault(
    connection: Connection,
    run: Run,
    last: Release,
    difference: Difference,
    changed: changed_drawings.Days,
    *,
    asked: bool,
) -> Notice | None:
    """A fault if over 1 % of the last release's observed days are gone.

    `asked` says that a person changed the recipe, or the use of an observer. Days that go for that reason do not count.
    """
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
    cause = ReleaseFaults.OBSERVED_DAYS_LOST if difference.filled_after else ReleaseFaults.DAYS_LOST
    emptied_days = [days.to_date(day) for day in emptied]
    asking = {"since": last.run.change_id, "state": run.change_id, "days": emptied_days}
    left = set(connection.scalars(_MOVED_AWAY, asking))
    search = culprits.Search(connection, run, last.run)
    moved, former = search.formerly_on(list(left)), search.formerly_on([day for day in emptied_days if day not in left])
    message = in_a_row(
        cause(n=count, version=last.version),
        _of_moved_drawings(moved, len(left)),
        _of_former_drawings(former),
        _of_unused_days(connection, run, unused),
        remedies.see_the_log(last.run),
    )
    return Notice(NoticeKind.DAYS_LOST, message, drawings=culprits.ids(moved) + culprits.ids(former))


def _of_moved_drawings(drawings: Sequence[culprits.Drawing], days_left: int) -> str:
    if not drawings:
        return ""
    return in_a_row(Culprits.MOVED(n=days_left, drawings=remedies.listed(drawings)), Remedies.MOVE_BACK())


def _of_former_drawings(drawings: Sequence[culprits.Drawing]) -> str:
    if not drawings:
        return ""
    return in_a_row(Culprits.FORMER(drawings=remedies.listed(drawings)), Remedies.BRING_BACK(id=drawings[0].drawing_id))


def _of_unused_days(connection: Connection, run: Run, unused: set[int]) -> str:
    if not unused:
        return ""
    asking = {"run": run.run_id, "state": run.change_id, "days": [days.to_date(day) for day in unused]}
    reason = connection.scalar(_COMMONEST_REASON, asking)
    cause = ReleaseFaults.DAYS_UNUSED(n=len(unused), reason=why_unused(reason))
    if run.recipe.method in remedies.STEADY_METHODS or reason in changed_drawings.BY_CHOICE:
        return cause
    return in_a_row(cause, Remedies.LESS_OVERLAP(recipe=remedies.steadier_recipe(run.recipe)))
