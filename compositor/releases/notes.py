"""A release's notes: a few public lines on what came, went and moved. Who did it, and why, stays in the log."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row

from compositor.numerics import assumed
from compositor.numerics.notices import NoticeKind, counted
from compositor.releases import comparing, turnover
from compositor.releases.differences import MATTERS, Difference
from compositor.runs.reading import Run
from compositor.wording.verdicts import ReleaseRemarks
from store import days, public

_OBSERVERS_NAMED = 8
_SCALE_THAT_MATTERS = 0.005


def between(connection: Connection, first: Run, second: Run, difference: Difference) -> list[str]:
    unsettled = comparing.between(connection, first, second).unsettled_in_words()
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
    """Every release says this for as long as it is so."""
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
    return [f"The values of {counted(len(ended), 'day')} no longer rest on an assumed k."] if ended else []


def _drawings(connection: Connection, first: Run, second: Run) -> list[str]:
    rows = turnover.by_observer(connection, first, second)
    lines = []
    for fate in turnover.FATES:
        if own := [row for row in rows if row.fate == fate]:
            lines.append(f"Drawings {fate}: {sum(row.drawings for row in own):,}, {_period(own)}.")
            lines.append(f"  Observed by {_observers(own)}.")
    return lines


def _facts(connection: Connection, first: Run, second: Run) -> list[str]:
    """A line never begins with a name, which could make it pass for one that `store.public` knows to be nameless."""
    lines = []
    for fact in turnover.facts(connection, first, second):
        what = "left out" if fact.kind == "leave-out" else "calibrated anew"
        ends = [f" {word} {day}" for word, day in (("from", fact.first_day), ("to", fact.last_day)) if day]
        lines.append(f"Observer {'' if fact.stands else 'no longer '}{what}{''.join(ends)}: {fact.observer}.")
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
