"""Plan the loading of checked drawings."""

import numpy as np
from sqlalchemy import Connection

from etl.content import CheckedDrawings, Identity
from etl.findings import with_fingerprints
from etl.loading import (
    history,
    ledger,
    matching,
    mending,
    pasts,
    quarantine,
    repeats,
    single_groups,
    slips,
    statements,
    suspicions,
)
from etl.loading.plan import Plan
from etl.loading.replaying import COMPARED
from etl.loading.versions import Arrival
from store.rows import Array, Rows, is_repeat, join

_COUNTS = "row", "drawing_id", "sheet", "line", "person_id", "day", "groups", "spots"
_STATED = ["person_id" if name == "observer_id" else name for name in COMPARED]


def plan(
    connection: Connection, checked: CheckedDrawings, arrival: Arrival | None, origin_id: int | None = None
) -> Plan:
    """The rows come from a new file, or else from the earlier import `origin_id`."""
    sets = single_groups.sets(checked)
    rows, new_names = ledger.incoming(connection, sets.drawings)
    distinct = repeats.settle(rows.assign(assembled=checked.identity is Identity.REPORT), checked.identity)
    stored = pasts.without_the_undone(connection, history.around(connection, rows.day, slips.DAYS_AROUND))
    matched = matching.match(distinct.rows, stored, checked.identity)

    new_drawings = ledger.numbered(connection, matched.added)
    news = new_drawings.only(*_COUNTS).followed_by(matched.revised)
    others = stored.take(stored.current & ~stored.withdrawn & ~np.isin(stored.drawing_id, matched.revised.drawing_id))
    findings = with_fingerprints(
        [
            *checked.findings,
            *distinct.findings,
            *matched.findings,
            *slips.find(connection, news, others),
            *suspicions.similar_names(connection, matched.added, new_names),
        ]
    )
    sound = _sound(distinct.rows, matched, news)
    differs, lacks_spots = _against_the_outcome(sound, stored, matched.revised)
    if arrival:
        mended = mending.review(connection, arrival, sound.assign(lacks_spots=lacks_spots), findings, checked.skipped)
    else:
        mended = mending.Mending(quarantine.without_resolved(connection, findings))

    def apply(change_id: int) -> None:
        added, revised = (rows.assign(origin_id=origin_id or change_id) for rows in (new_drawings, matched.revised))
        ledger.append(connection, change_id, added, revised)
        quarantine.resolve(connection, change_id, mended.released)

    def note(change_id: int) -> None:
        if differs.any():
            statements.note(connection, change_id, sound.take(differs).assign(origin_id=change_id))
        if sets.groups is not None:
            held = new_drawings.only("row", "drawing_id").followed_by(sound.take(~np.isnan(sound.drawing_id)))
            single_groups.store(connection, change_id, sets.of(held.assign(origin_id=change_id)))

    return Plan(
        added=len(matched.added),
        unchanged=len(matched.confirmed) + matched.outdated + distinct.copies,
        revised=len(matched.revised),
        findings=mended.findings,
        apply=apply if len(news) or mended.released or mended.sets_rows_apart else None,
        skipped=checked.skipped,
        mended=len(mended.released),
        confirmed=sound.drawing_id[~sound.is_news],
        reading=checked.reading,
        note=note,
        new_names=new_names,
        versions=mended.versions,
    )


def _sound(rows: Rows, matched: matching.Matched, news: Rows) -> Rows:
    """The rows that are not quarantined, each with the `drawing_id` that it is, and whether it `is_news`."""
    rows = rows.assign(drawing_id=matched.drawing_ids, is_news=np.isin(rows.row, news.row))
    faulty = {(finding.sheet or "", finding.line) for finding in matched.findings if finding.fields}
    if not faulty:
        return rows
    at_fault = np.array([place in faulty for place in zip(rows.sheet, rows.line.tolist(), strict=True)])
    return rows.take(rows.is_news | ~at_fault)


def _against_the_outcome(rows: Rows, stored: Rows, revised: Rows) -> tuple[Array, Array]:
    """Whether each row says something else than its drawing will after the import; and whether it lacks its spots."""
    differs, lacks_spots = np.zeros((2, len(rows)), dtype=bool)
    if np.isnan(rows.drawing_id).all():
        return differs, lacks_spots
    outcomes = revised.only("drawing_id", *_STATED).followed_by(stored.take(stored.current))
    outcomes = outcomes.take(~is_repeat(outcomes.drawing_id))
    row, outcome = join(rows.drawing_id, outcomes.drawing_id)
    first = ~is_repeat(outcome)  # Two rows can find one drawing, by its present and by its former time.
    row, outcome = row[first], outcome[first]
    for name in _STATED:
        said, kept = rows[name][row], outcomes[name][outcome]
        differs[row] |= (said != kept) & ~(np.isnan(said) & np.isnan(kept))
    lacks_spots[row] = np.isnan(rows.spots[row]) & ~np.isnan(outcomes.spots[outcome])
    return differs, lacks_spots
