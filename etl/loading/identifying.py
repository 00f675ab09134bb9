"""Find which stored drawing a row is.

Earlier revisions count, so that an old file still finds a drawing whose day or time was corrected.
"""

import numpy as np

from etl.content import Identity
from etl.loading.keys import day_keys, time_keys
from store.rows import Array, Rows, is_repeat, is_shared, join


def identify(rows: Rows, history: Rows, identity: Identity) -> tuple[Array, Array]:
    """For each row, the stored drawing that it is (or NaN), and whether it could be one of several."""
    drawing_id = np.full(len(rows), np.nan)
    ambiguous = np.zeros(len(rows), dtype=bool)
    if not len(history):
        return drawing_id, ambiguous
    found = _exactly(rows, history, identity)
    drawing_id[found.row] = found.drawing_id
    if identity is Identity.OBSERVER_AND_TIME and len(found) < len(rows):
        candidates = _untimed_candidates(rows, history, drawing_id)
        if len(candidates):
            found = _unmistakable(candidates, rows)
            drawing_id[found.row] = found.drawing_id
            ambiguous[candidates.row] = True
    return drawing_id, ambiguous & np.isnan(rows.minute) & np.isnan(drawing_id)


def _pairs(rows: Rows, history: Rows, row: Array, revision: Array) -> Rows:
    other_spots = np.abs(rows.spots[row] - history.spots[revision]) > 0
    return Rows(
        {
            "row": row,
            "minute": rows.minute[row],
            "same_spelling": rows.observer_id[row] == history.observer_id[revision],
            "same_counts": (rows.groups[row] == history.groups[revision]) & ~other_spots,
            **{name: history[name][revision] for name in ("drawing_id", "current", "withdrawn")},
        }
    )


def _exactly(rows: Rows, history: Rows, identity: Identity) -> Rows:
    pairs = _pairs(rows, history, *join(time_keys(rows, identity), time_keys(history, identity)))
    if identity is Identity.OBSERVER_AND_TIME:
        # Two unknown times have equal keys. That is right unless the time has since been found out.
        pairs = pairs.take(pairs.current | ~np.isnan(pairs.minute))
    if is_repeat(pairs.row).any():
        least_telling_first = ~pairs.same_counts, ~pairs.same_spelling, pairs.withdrawn, ~pairs.current
        pairs = pairs.take(np.lexsort(least_telling_first))
        pairs = pairs.take(~is_repeat(pairs.row))
    return pairs


def _untimed_candidates(rows: Rows, history: Rows, found: Array) -> Rows:
    """Pairs of a row and a drawing of its day, of which one has no time. Those with equal counts come first."""
    row_days, stored_days = day_keys(rows, Identity.OBSERVER_AND_TIME), day_keys(history, Identity.OBSERVER_AND_TIME)

    def paired(these_rows: Array, these_revisions: Array) -> Rows:
        row, revision = np.flatnonzero(these_rows), np.flatnonzero(these_revisions)
        left, right = join(row_days[row], stored_days[revision])
        return _pairs(rows, history, row[left], revision[right])

    left_over, untimed = np.isnan(found), np.isnan(rows.minute)
    free = ~np.isin(history.drawing_id, found[~left_over])
    untimed_now = np.isin(history.drawing_id, history.drawing_id[history.current & np.isnan(history.minute)])
    pairs = paired(left_over & untimed, free).followed_by(paired(left_over & ~untimed, free & untimed_now))
    pairs = pairs.take(np.lexsort((pairs.drawing_id, ~pairs.current, pairs.minute, ~pairs.same_counts)))
    return pairs.take(~is_repeat(pairs.row << 32 | pairs.drawing_id.astype(np.int64)))


def _unmistakable(candidates: Rows, rows: Rows) -> Rows:
    """A pair holds if its counts agree, or if the day has no other row and no other drawing."""
    one_to_one = ~is_shared(candidates.row) & ~is_shared(candidates.drawing_id)
    shares_its_day = is_shared(day_keys(rows, Identity.OBSERVER_AND_TIME))[candidates.row]
    chosen = candidates.take((one_to_one & ~shares_its_day) | candidates.same_counts)
    chosen = chosen.take(~is_repeat(chosen.row))
    return chosen.take(~is_repeat(chosen.drawing_id))
