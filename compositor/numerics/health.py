"""Whose way of counting changed abruptly? A long window smooths a jump away, so this looks at single years.

Each pair of observers gives a yearly ratio of their sums on common days. An observer's change from one year
to another is the median, over partners, of the change of that ratio. No composite enters.
"""

from typing import Any

import numpy as np
import pandas as pd

from compositor.methods.iterative.passes import reduce
from compositor.numerics.composite import Notice
from compositor.numerics.drawings import QUANTITIES, Drawings, Floats, Ints, ratio
from compositor.numerics.recipe import Recipe

FLAG_FACTOR = 1.5
WITHIN_YEARS = 4
_FEWEST_DAYS = 30
_COLUMNS = ["observer", "from_year", "to_year", "factor", "partners", "partner"]
_Ratios = dict[int, tuple[Ints, Floats]]


def assess(drawings: Drawings, recipe: Recipe) -> pd.DataFrame:
    """For each observer who can be judged and each quantity, the largest change of k within a few years."""
    tables = []
    reduced = reduce(drawings.counts, drawings.quality, recipe.slopes)
    for quantity, counts, threshold in zip(QUANTITIES, reduced, recipe.thresholds, strict=False):
        changes = _changes(_yearly_ratios(drawings, counts, threshold))
        changes["size"] = np.maximum(changes.factor, 1 / changes.factor)
        # Against a single partner, a change could be either's. It is not held against one if others convict the other.
        convicted = changes.observer[(changes["size"] > FLAG_FACTOR) & (changes.partners > 1)]
        changes = changes[(changes.partners > 1) | ~changes.partner.isin(convicted)]
        worst = changes.sort_values("size", ascending=False, kind="stable").drop_duplicates("observer")
        tables.append(worst.assign(quantity=quantity, flagged=worst["size"] > FLAG_FACTOR))
    return pd.concat(tables, ignore_index=True).drop(columns=["size", "partner"])


def in_words(change: Any) -> str:
    return f"k for {change.quantity} × {change.factor:.2f} from {change.from_year} to {change.to_year}"


def notices(health: pd.DataFrame, drawings: Drawings, recipe: Recipe) -> list[Notice]:
    flagged = health[health.flagged].drop_duplicates("observer")
    found = [
        Notice(
            f"flagged observer {drawings.observers[row.observer]}",
            f"{drawings.observers[row.observer]} is flagged: {in_words(row)}, against {row.partners} other observer(s).",
        )
        for row in flagged.itertuples()
    ]
    at_once = flagged.groupby("to_year").size()
    if at_once.max() >= 3 and recipe.method == "iterative":
        message = (
            f"Several observers are flagged at once in {at_once.idxmax()}. If their k follow the cycle, W is too short."
        )
        found.append(Notice("several flagged", message))
    return found


def _yearly_ratios(drawings: Drawings, counts: Floats, threshold: float) -> _Ratios:
    """For each year, who observed, and the log of each one's k against each other."""
    year = drawings.year
    ratios = {}
    for rows in np.split(np.arange(len(year)), np.flatnonzero(np.diff(year)) + 1):
        day = drawings.day[rows] - drawings.day[rows[0]]
        observers, column = np.unique(drawings.observer[rows], return_inverse=True)
        x, present = np.zeros((2, day[-1] + 1, len(observers)))
        x[day, column], present[day, column] = np.nan_to_num(counts[rows]), counts[rows] >= 0
        # Days are chosen by everyone's mean: choosing by an observer's own count would bias their k.
        active = x.sum(axis=1) > 1.5 * threshold * present.sum(axis=1)
        x, present = x[active], present[active]
        sums = np.where(present.T @ present >= _FEWEST_DAYS, x.T @ present, 0)
        np.fill_diagonal(sums, 0)
        ratios[int(year[rows[0]])] = observers, np.log(ratio(np.where(sums.T > 0, sums.T, np.nan), sums))
    return ratios


def _changes(ratios: _Ratios) -> pd.DataFrame:
    rows = [np.empty((len(_COLUMNS), 0))]
    for first, (earlier, before) in ratios.items():
        for last in (year for year in range(first + 1, first + WITHIN_YEARS + 1) if year in ratios):
            later, after = ratios[last]
            both, was, now = np.intersect1d(earlier, later, assume_unique=True, return_indices=True)
            change = after[np.ix_(now, now)] - before[np.ix_(was, was)]
            partners = (~np.isnan(change)).sum(axis=1)
            if len(judged := np.flatnonzero(partners)):
                ordered, number = np.sort(change[judged]), partners[judged]
                middle = np.take_along_axis(ordered, np.array([(number - 1) // 2, number // 2]).T, axis=1).mean(axis=1)
                partner = both[np.isnan(change[judged]).argmin(axis=1)]
                rows.append(np.array(np.broadcast_arrays(both[judged], first, last, np.exp(middle), number, partner)))
    frame = pd.DataFrame(np.concatenate(rows, axis=1).T, columns=_COLUMNS)
    return frame.astype({name: "int64" for name in _COLUMNS if name != "factor"})
