"""Set a file's drawings against the archive's: which are new, which are known, and what a revision takes."""

from dataclasses import dataclass

import numpy as np

from etl.content import Identity
from etl.findings import Finding, Kind, quarantined
from etl.loading import details
from etl.loading.identifying import identify
from etl.loading.repeats import AMBIGUOUS
from store.rows import Array, Rows, is_missing, is_repeat, join

# What is compared as one value, and the columns that are taken along with it.
_UNITS = {
    "observer": (["person_id"], ["observer_id"]),
    "date": (["day"], []),
    "time": (["minute"], []),
    "counts": (["groups", "spots"], ["assembled"]),
    "quality": (["quality"], ["quality_written"]),
    "second quality": (["second_quality"], []),
    "station": (["station_id"], []),
    "instrument": (["instrument_id"], []),
}


@dataclass(frozen=True)
class Matched:
    added: Rows
    revised: Rows
    """Whole new revisions, with the `row`, `line` and `sheet` of the rows that made them."""
    confirmed: Array
    """The ids of drawings that rows repeat, perhaps with less detail."""
    outdated: int
    """Rows that brought nothing but superseded values."""
    findings: list[Finding]
    drawing_ids: Array
    """For each row, the stored drawing that it is, or NaN."""


def match(rows: Rows, history: Rows, identity: Identity) -> Matched:
    """Set `INCOMING` rows against the `HISTORY` of the drawings in question."""
    drawing_ids, ambiguous = identify(rows, history, identity)
    findings = [quarantined(row, Kind.AMBIGUOUS_DRAWING, AMBIGUOUS) for row in rows.take(ambiguous).records()]
    is_known = ~np.isnan(drawing_ids)
    known = rows.assign(drawing_id=drawing_ids).take(is_known)
    latest = np.flatnonzero(history.current)
    current = history.take(latest[join(known.drawing_id, history.drawing_id[latest])[1]])

    revised, changes, refused = _revisions(known, current, history.take(~history.current))
    clashes = changes & _is_impossible(revised)
    clashes[changes] |= is_repeat(known.drawing_id[changes])
    for row in known.take(clashes).records():
        message = f"The row contradicts drawing {row['drawing_id']:.0f}, and cannot revise it. Give groups and spots."
        findings.append(quarantined(row, Kind.CONFLICTING_ROWS, message))
    outdated = np.logical_or.reduce([current.withdrawn, *refused.columns.values()])
    findings += _outdated(known.take(outdated), refused.take(outdated))
    return Matched(
        added=rows.take(~is_known & ~ambiguous),
        revised=revised.take(changes & ~clashes),
        confirmed=known.drawing_id[~changes & ~outdated],
        outdated=int((outdated & ~changes).sum()),
        findings=findings,
        drawing_ids=drawing_ids,
    )


def _revisions(known: Rows, current: Rows, past: Rows) -> tuple[Rows, Array, Rows]:
    """Each drawing with what its row adds; whether that is anything; and which units were refused as superseded."""
    revised = current.assign(revision=current.revision + 1, row=known.row, line=known.line, sheet=known.sheet)
    changes = np.zeros(len(known), dtype=bool)
    refused = dict.fromkeys(_UNITS, changes)
    for unit, (compared, carried) in _UNITS.items() if len(known) else ():
        differs = ~_covers(current, known, compared) & ~current.withdrawn
        if not differs.any():
            continue
        refused[unit] = differs & _was_once(known, past, compared)
        taken = differs & ~refused[unit]
        changes = changes | taken
        for column in compared + carried:
            # A drawing assembled from its groups has no count of spots as soon as one group has none.
            given = taken & (~is_missing(known[column]) | known.assembled & (column == "spots"))
            revised = revised.assign(**{column: np.where(given, known[column], revised[column])})
    if len(known):
        revised, detailed, superseded = _with_details(revised, known, current, past)
        changes, refused = changes | detailed, refused | superseded
    return revised, changes, Rows(refused)


def _with_details(revised: Rows, known: Rows, current: Rows, past: Rows) -> tuple[Rows, Array, dict[str, Array]]:
    """The same for what breaks the counts down. New counts bring their own details, even such as were once there."""
    recounted = ~_covers(current, revised, ["groups", "spots"])
    revised = revised.assign(**details.fitted(revised, current))
    offered = known.assign(**details.fitted(revised, known))
    changes = np.zeros(len(known), dtype=bool)
    refused = {}
    for detail in details.DETAILS:
        differs = ~_covers(revised, offered, detail.columns) & ~current.withdrawn
        if detail is details.SPOT_HALVES:
            differs &= ~np.isnan(revised.groups_north)
        if not differs.any():
            continue
        refused[detail.name] = differs & ~recounted & _was_once(offered, past, detail.columns)
        taken = differs & ~refused[detail.name]
        changes |= taken
        revised = revised.assign(**{name: np.where(taken, offered[name], revised[name]) for name in detail.columns})
    return revised, changes, refused


def _is_impossible(drawings: Rows) -> Array:
    impossible: Array = (drawings.spots < drawings.groups) | ((drawings.groups == 0) & (drawings.spots > 0))
    return impossible


def _covers(stored: Rows, incoming: Rows, columns: list[str]) -> Array:
    """Whether the incoming values say nothing that the stored ones do not."""
    agree = np.ones(len(incoming), dtype=bool)
    for column in columns:
        agree &= np.isnan(incoming[column]) | (incoming[column] == stored[column])
    return agree


def _was_once(rows: Rows, past: Rows, columns: list[str]) -> Array:
    row, revision = join(rows.drawing_id, past.drawing_id)
    covered = _covers(past.only(*columns).take(revision), rows.only(*columns).take(row), columns)
    return np.bincount(row[covered], minlength=len(rows)) > 0


def _outdated(rows: Rows, refused: Rows) -> list[Finding]:
    findings = []
    for row, units in zip(rows.records(), refused.records(), strict=True):
        what = " and ".join(unit for unit, old in units.items() if old)
        cause = f"once had this {what}, since superseded" if what else "was withdrawn"
        drawing = f"{row['drawing_id']:.0f}"
        message = f"Drawing {drawing} {cause}. An import does not bring that back; `sunspotdb correct {drawing}` can."
        findings.append(Kind.SUPERSEDED_VALUES.at(row, message))
    return findings
