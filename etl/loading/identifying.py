"""Find which stored drawing a row is.

Earlier revisions count, so that an old file still finds a drawing whose day or time was corrected.
"""

import pandas as pd

from etl.content import Identity
from etl.loading.repeats import owner_column

_DETAILS = ["observer_id", "minute", "groups", "spots"]


def identify(rows: pd.DataFrame, history: pd.DataFrame, identity: Identity) -> tuple[pd.Series, pd.Index]:
    """The stored drawing that each known row is, and the rows that could be one of several."""
    ambiguous = rows.index[:0]
    if history.empty:
        return pd.Series([], index=rows.index[:0], dtype="float64"), ambiguous
    key = [owner_column(identity), "day"]
    stored = history[[*key, *_DETAILS, "drawing_id", "current", "withdrawn"]]
    incoming = rows[key + _DETAILS].rename_axis("row").reset_index()
    found = _exactly(incoming, stored, key, identity)
    if identity is Identity.OBSERVER_AND_TIME:
        candidates = _untimed_candidates(incoming[~incoming.row.isin(found.index)], stored, found, key)
        found = pd.concat([found, _unmistakable(candidates, incoming, key)])
        ambiguous = pd.Index(candidates.row[candidates.minute.isna()].unique()).difference(found.index)
    return found.sort_index().rename_axis(None), ambiguous


def _pairs(incoming: pd.DataFrame, stored: pd.DataFrame, on: list[str]) -> pd.DataFrame:
    pairs = incoming.merge(stored, on=on, suffixes=("", "_stored"))
    other_spots = (pairs.spots - pairs.spots_stored).abs() > 0
    pairs["same_spelling"] = pairs.observer_id == pairs.observer_id_stored
    pairs["same_counts"] = (pairs.groups == pairs.groups_stored) & ~other_spots
    return pairs


def _exactly(incoming: pd.DataFrame, stored: pd.DataFrame, key: list[str], identity: Identity) -> pd.Series:
    pairs = _pairs(incoming, stored, key if identity is Identity.STATION_AND_DAY else [*key, "minute"])
    if identity is Identity.OBSERVER_AND_TIME:
        # A merge takes two unknown times for equal. That is right unless the time has since been found out.
        pairs = pairs[pairs.current | pairs.minute.notna()]
    if pairs.row.duplicated().any():
        best_first = {"current": False, "withdrawn": True, "same_spelling": False, "same_counts": False}
        pairs = pairs.sort_values(list(best_first), ascending=list(best_first.values())).drop_duplicates("row")
    return pairs.set_index("row").drawing_id


def _untimed_candidates(
    left_over: pd.DataFrame, stored: pd.DataFrame, found: pd.Series, key: list[str]
) -> pd.DataFrame:
    """Pairs of a row and a drawing of its day, of which one has no time. Those with equal counts come first."""
    pairs = _pairs(left_over, stored[~stored.drawing_id.isin(found)], key)
    untimed_now = stored.drawing_id[stored.current & stored.minute.isna()]
    pairs = pairs[pairs.minute.isna() | pairs.drawing_id.isin(untimed_now)]
    return pairs.sort_values(["same_counts", "minute"], ascending=[False, True]).drop_duplicates(["row", "drawing_id"])


def _unmistakable(candidates: pd.DataFrame, incoming: pd.DataFrame, key: list[str]) -> pd.Series:
    """A pair holds if its counts agree, or if the day has no other row and no other drawing."""
    one_to_one = ~candidates.row.duplicated(keep=False) & ~candidates.drawing_id.duplicated(keep=False)
    shares_its_day = candidates.row.isin(incoming.row[incoming.duplicated(key, keep=False)])
    chosen = candidates[(one_to_one & ~shares_its_day) | candidates.same_counts]
    return chosen.drop_duplicates("row").drop_duplicates("drawing_id").set_index("row").drawing_id
