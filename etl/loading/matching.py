"""Set a file's drawings against the archive's: which are new, which are known, and what a revision takes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from etl.content import (
    Identity,
)
from etl.findings import Finding, Kind, quarantined
from etl.loading.identifying import identify
from etl.loading.repeats import AMBIGUOUS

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
    """Set `INCOMING` rows against the `HISTORY` of the drawings in question."""
    drawing_id, ambiguous = identify(rows, history, identity)
    findings = [quarantined(row, Kind.AMBIGUOUS_DRAWING, AMBIGUOUS) for row in rows.loc[ambiguous].to_dict("records")]
    known = rows.loc[drawing_id.index].assign(drawing_id=drawing_id)
    current = history[history.current].set_index("drawing_id").loc[drawing_id].reset_index().set_axis(known.index)
    past = history[~history.current]

    revised, taken, refused = _revisions(known, current, past)
    changes = taken.any(axis=1)
    clashes = changes & (_is_impossible(revised) | known.drawing_id.where(changes).duplicated())
    for row in known[clashes].to_dict("records"):
        message = f"The row contradicts drawing {row['drawing_id']:.0f}, and cannot revise it. Give groups and spots."
        findings.append(quarantined(row, Kind.CONFLICTING_ROWS, message))
    outdated = refused.any(axis=1) | current.withdrawn
    findings += _outdated(known[outdated], refused[outdated])
    return Matched(
        added=rows.drop(index=drawing_id.index.union(ambiguous)),
        revised=revised[changes & ~clashes],
        confirmed=known.drawing_id[~changes & ~outdated],
        outdated=int((outdated & ~changes).sum()),
        findings=findings,
    )


def _revisions(
    known: pd.DataFrame, current: pd.DataFrame, past: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """Each drawing with what its row adds; and, for each unit, whether it was taken, or refused as superseded."""
    revised = current.assign(revision=current.revision + 1, line=known.line, sheet=known.sheet)
    taken, refused = (pd.DataFrame(False, index=known.index, columns=list(_UNITS)) for _ in range(2))
    for unit, (compared, carried) in _UNITS.items():
        differs = ~_covers(current, known, compared) & ~current.withdrawn
        refused[unit] = _was_once(known[differs], past, compared).reindex(known.index, fill_value=False)
        taken[unit] = differs & ~refused[unit]
        for column in compared + carried:
            revised[column] = revised[column].mask(taken[unit] & known[column].notna(), known[column])
    return revised, taken, refused


def _is_impossible(drawings: pd.DataFrame) -> pd.Series:
    return (drawings.spots < drawings.groups) | ((drawings.groups == 0) & (drawings.spots > 0))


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
        findings.append(Kind.SUPERSEDED_VALUES.at(row, message))
    return findings
