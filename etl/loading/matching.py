"""Set a file's drawings against the archive's: which are new, which are known, and what a revision takes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from etl.findings import WARNING, Finding, quarantine
from etl.loading.repeats import AMBIGUOUS, owner_column
from etl.readers.content import Identity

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
    added: pd.DataFrame
    revised: pd.DataFrame
    """Whole new revisions, with the index of the rows that made them."""
    confirmed: pd.Series
    """The ids of drawings that rows repeat, perhaps with less detail."""
    outdated: int
    """Rows that brought nothing but superseded values."""
    findings: list[Finding]


def match(rows: pd.DataFrame, history: pd.DataFrame, identity: Identity) -> Matched:
    """`history` has each revision that counts of the drawings in question; `current` marks the latest."""
    drawing_id, ambiguous = _identify(rows, history, identity)
    findings = [quarantine(row, "ambiguous drawing", AMBIGUOUS) for row in rows.loc[ambiguous].to_dict("records")]
    known = rows.loc[drawing_id.index].assign(drawing_id=drawing_id)
    current = history[history.current].set_index("drawing_id").loc[drawing_id].reset_index().set_axis(known.index)
    past = history[~history.current]

    revised = current.assign(revision=current.revision + 1, line=known.line, sheet=known.sheet)
    taken, refused = (pd.DataFrame(False, index=known.index, columns=list(_UNITS)) for _ in range(2))
    for unit, (compared, carried) in _UNITS.items():
        differs = ~_covers(current, known, compared) & ~current.withdrawn
        refused[unit] = _was_once(known[differs], past, compared).reindex(known.index, fill_value=False)
        taken[unit] = differs & ~refused[unit]
        for column in compared + carried:
            revised[column] = revised[column].mask(taken[unit] & known[column].notna(), known[column])

    changes = taken.any(axis=1)
    impossible = (revised.spots < revised.groups) | ((revised.groups == 0) & (revised.spots > 0))
    clashes = changes & (impossible | known.drawing_id.where(changes).duplicated())
    for row in known[clashes].to_dict("records"):
        message = f"The row contradicts drawing {row['drawing_id']:.0f}, and cannot revise it. Give groups and spots."
        findings.append(quarantine(row, "conflicting rows", message))
    outdated = refused.any(axis=1) | current.withdrawn
    findings += _outdated(known[outdated], refused[outdated])
    return Matched(
        added=rows.drop(index=drawing_id.index.union(ambiguous)),
        revised=revised[changes & ~clashes],
        confirmed=known.drawing_id[~changes & ~outdated],
        outdated=int((outdated & ~changes).sum()),
        findings=findings,
    )


def _identify(rows: pd.DataFrame, history: pd.DataFrame, identity: Identity) -> tuple[pd.Series, pd.Index]:
    """The stored drawing that each known row is, and the rows that could be one of several.

    Earlier revisions count, so that an old file still finds a drawing whose day or time was corrected.
    """
    key = [owner_column(identity), "day"]
    if history.empty:
        return pd.Series([], index=rows.index[:0], dtype="float64"), rows.index[:0]
    details = ["observer_id", "minute", "groups", "spots"]
    stored = history[[*key, *details, "drawing_id", "current", "withdrawn"]]
    incoming = rows[key + details].rename_axis("row").reset_index()

    def pair(left: pd.DataFrame, right: pd.DataFrame, on: list[str]) -> pd.DataFrame:
        pairs = left.merge(right, on=on, suffixes=("", "_stored"))
        pairs["same_spelling"] = pairs.observer_id == pairs.observer_id_stored
        pairs["same_counts"] = (pairs.groups == pairs.groups_stored) & ~((pairs.spots - pairs.spots_stored).abs() > 0)
        return pairs

    # A merge takes two unknown times for equal. That is right unless the time has since been found out.
    exact = pair(incoming, stored, key if identity is Identity.STATION_AND_DAY else [*key, "minute"])
    if identity is Identity.OBSERVER_AND_TIME:
        exact = exact[exact.current | exact.minute.notna()]
    if exact.row.duplicated().any():
        order = ["current", "withdrawn", "same_spelling", "same_counts"]
        exact = exact.sort_values(order, ascending=[False, True, False, False]).drop_duplicates("row")
    found, ambiguous = exact.set_index("row").drawing_id, rows.index[:0]

    if identity is Identity.OBSERVER_AND_TIME:
        loose = pair(incoming[~incoming.row.isin(found.index)], stored[~stored.drawing_id.isin(found)], key)
        untimed_now = loose.drawing_id.isin(stored.drawing_id[stored.current & stored.minute.isna()])
        loose = loose[loose.minute.isna() | untimed_now]
        loose = loose.sort_values(["same_counts", "minute"], ascending=[False, True]).drop_duplicates(
            ["row", "drawing_id"]
        )
        only = ~loose.row.duplicated(keep=False) & ~loose.drawing_id.duplicated(keep=False)
        only &= ~loose.row.isin(incoming.row[incoming.duplicated(key, keep=False)])
        chosen = loose[only | loose.same_counts].drop_duplicates("row").drop_duplicates("drawing_id")
        found = pd.concat([found, chosen.set_index("row").drawing_id])
        ambiguous = pd.Index(loose.row[loose.minute.isna()].unique()).difference(found.index)
    return found.sort_index().rename_axis(None), ambiguous


def _covers(stored: pd.DataFrame, incoming: pd.DataFrame, columns: list[str]) -> pd.Series:
    """Whether the incoming values say nothing that the stored ones do not."""
    agree = [incoming[column].isna() | (incoming[column] == stored[column]) for column in columns]
    return pd.Series(np.logical_and.reduce(agree), index=incoming.index)


def _was_once(rows: pd.DataFrame, past: pd.DataFrame, columns: list[str]) -> pd.Series:
    earlier = past.set_index("drawing_id")[columns].add_prefix("was_")
    pairs = rows[["drawing_id", *columns]].join(earlier, on="drawing_id", how="inner")
    was = pairs[earlier.columns].set_axis(columns, axis=1)
    return pd.Series(rows.index.isin(pairs.index[_covers(was, pairs, columns)]), index=rows.index)


def _outdated(rows: pd.DataFrame, refused: pd.DataFrame) -> list[Finding]:
    findings = []
    for row, units in zip(rows.to_dict("records"), refused.to_dict("records"), strict=True):
        what = " and ".join(unit for unit, old in units.items() if old)
        cause = f"once had this {what}, since superseded" if what else "was withdrawn"
        drawing = f"{row['drawing_id']:.0f}"
        message = f"Drawing {drawing} {cause}. An import does not bring that back; `sunspotdb correct {drawing}` can."
        findings.append(Finding.at(row, WARNING, "superseded values", message))
    return findings
