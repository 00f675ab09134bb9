"""A release's notes: a few public lines on what came, went and moved. Who did it, and why, stays in the log."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from sqlalchemy import Connection, Row

from compositor.numerics import assumed
from compositor.numerics.notices import NoticeKind
from compositor.releases import changed_drawings
from compositor.releases.checks import common_days
from compositor.releases.differences import MATTERS, Difference
from compositor.runs.reading import Run
from compositor.wording.notes import NotedPeriods, ReleaseNotes
from compositor.wording.verdicts import ReleaseRemarks
from store import days, public

_OBSERVERS_NAMED = 8
_SCALE_THAT_MATTERS = 0.005
_FATES = {
    "added": ReleaseNotes.ADDED,
    "revised": ReleaseNotes.REVISED,
    "removed": ReleaseNotes.REMOVED,
    "taken in": ReleaseNotes.TAKEN_IN,
    "left out": ReleaseNotes.LEFT_OUT,
}


def between(connection: Connection, first: Run, second: Run, difference: Difference) -> list[str]:
    """The lines that say what changed from the first run to the second."""
    unsettled = common_days.between(connection, first, second).unsettled_in_words()
    return [
        *_drawings(connection, first, second),
        *_facts(connection, first, second),
        *_names(difference),
        *_recipe(connection, first, second),
        *_days(difference),
        *_moves(difference),
        *_no_longer_assumed(first, second),
        *([unsettled] if unsettled else []),
    ]


def on_assumed_days(run: Run) -> list[str]:
    """A warning if some days rest on an assumed k. Every release repeats it for as long as that is so."""
    if not (on := assumed.days(run.parameters)):
        return []
    first, last = days.to_date(on[0]), days.to_date(on[-1])
    if first == last:
        warning = ReleaseRemarks.ASSUMED_K_ON_ONE_DAY(day=first)
    else:
        warning = ReleaseRemarks.ASSUMED_K(n=len(on), first=first, last=last)
    return [warning, *(notice.message for notice in run.notices if notice.kind is NoticeKind.UNLINKED_OBSERVERS)]


def _no_longer_assumed(first: Run, second: Run) -> list[str]:
    ended = set(assumed.days(first.parameters)) - set(assumed.days(second.parameters))
    return [ReleaseNotes.NO_LONGER_ASSUMED(n=len(ended))] if ended else []


def _drawings(connection: Connection, first: Run, second: Run) -> list[str]:
    rows = changed_drawings.by_observer(connection, first, second)
    lines: list[str] = []
    for fate in changed_drawings.FATES:
        if own := [row for row in rows if row.fate == fate]:
            lines += [_FATES[fate](n=sum(row.drawings for row in own), period=_period(own)), _observed_by(own)]
    return lines


def _period(rows: Sequence[Row[Any]]) -> str:
    first, last = min(row.first_day for row in rows), max(row.last_day for row in rows)
    return NotedPeriods.ONE_DAY(day=first) if first == last else NotedPeriods.BETWEEN(first=first, last=last)


def _observed_by(rows: Sequence[Row[Any]]) -> str:
    named = [ReleaseNotes.OBSERVERS_SHARE(observer=row.observer, n=row.drawings) for row in rows[:_OBSERVERS_NAMED]]
    if others := len(rows) - len(named):
        return ReleaseNotes.OBSERVED_BY_MANY(observers=named, n=others)
    return ReleaseNotes.OBSERVED_BY(observers=named)


def _facts(connection: Connection, first: Run, second: Run) -> list[str]:
    """A line for each leave-out and recalibration that began or ended.

    No line begins with an observer's name, which could make it pass for one that `store.public` takes to be nameless.
    """
    lines: list[str] = []
    for fact in changed_drawings.facts(connection, first, second):
        if fact.kind == "leave-out":
            what = ReleaseNotes.OBSERVER_LEFT_OUT if fact.stands else ReleaseNotes.OBSERVER_NO_LONGER_LEFT_OUT
        else:
            what = ReleaseNotes.OBSERVER_RECALIBRATED if fact.stands else ReleaseNotes.OBSERVER_NO_LONGER_RECALIBRATED
        period = _open_period(fact.first_day, fact.last_day)
        line = ReleaseNotes.FACT_OF_A_PERIOD if period else ReleaseNotes.FACT
        lines.append(line(what=what(), period=period, observer=fact.observer))
    return lines


def _open_period(first: date | None, last: date | None) -> str | None:
    if first and last:
        return NotedPeriods.BETWEEN(first=first, last=last)
    if first:
        return NotedPeriods.FROM(first=first)
    return NotedPeriods.UNTIL(last=last) if last else None


def _names(difference: Difference) -> list[str]:
    kinds = {change["kind"] for change in difference.changes}
    return [ReleaseNotes.NAMES_CHANGED()] if kinds & {"merge", "part", "rename"} else []


def _recipe(connection: Connection, first: Run, second: Run) -> list[str]:
    """A line on the options that changed. Observers in both recipes are named as they were at the second run."""
    before, after = (
        public.parameters(connection, run.recipe.to_json() | {"algorithm": run.algorithm}, second.change_id)
        for run in (first, second)
    )
    changes = [
        ReleaseNotes.OPTION_CHANGED(option=name, before=_values(before[name]), after=_values(after[name]))
        for name in sorted(before.keys() & after.keys())
        if before[name] != after[name]
    ]
    return [ReleaseNotes.RECIPE(changes=changes)] if changes else []


def _values(option: object) -> list[str]:
    if option is None or option == []:
        return [ReleaseNotes.UNSET()]
    return option if isinstance(option, list) else [str(option)]


def _days(difference: Difference) -> list[str]:
    lines: list[str] = []
    if difference.days_added or difference.days_lost or difference.filled_before != difference.filled_after:
        lines.append(ReleaseNotes.DAYS(added=difference.days_added, lost=difference.days_lost))
    if difference.filled_before != difference.filled_after:
        lines.append(ReleaseNotes.FILLED_DAYS(before=difference.filled_before, after=difference.filled_after))
    return lines


def _moves(difference: Difference) -> list[str]:
    of_groups, limit = difference.quantity == "groups", MATTERS[difference.quantity]
    lines: list[str] = []
    if difference.days_moved:
        most = difference.largest_revisions[0]
        moved = ReleaseNotes.GROUPS_MOVED if of_groups else ReleaseNotes.NUMBER_MOVED
        lines.append(moved(limit=limit, n=difference.days_moved, day=most.day, before=most.before, after=most.after))
    else:
        stayed = ReleaseNotes.GROUPS_STAYED if of_groups else ReleaseNotes.NUMBER_STAYED
        lines.append(stayed(limit=limit))
    if difference.scale is not None and abs(difference.scale - 1) >= _SCALE_THAT_MATTERS:
        lines.append(ReleaseNotes.SCALE(shift=difference.scale - 1))
    return lines
