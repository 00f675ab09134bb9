"""Whose way of counting changed abruptly? A long window smooths a jump away, so this looks at single years.

Each pair of observers gives a yearly ratio of their sums on common days. An observer's change from one year
to another is the median, over partners, of the change of that ratio. No composite enters.
Each spell is judged by itself, so that a recalibration is no change.
"""

from typing import Any

import numpy as np
import pandas as pd

from compositor.numerics.drawings import QUANTITIES, Drawings, Floats, Ints, ratio
from compositor.numerics.notices import Notice, NoticeKind
from compositor.numerics.observers import spells
from compositor.numerics.recipe import Recipe
from compositor.numerics.seeing import reduce
from compositor.wording.methods import MethodNotices
from compositor.wording.runs import RunNotices
from store.arrays.frames import Column, Frame

FLAG_FACTOR = 1.5
WITHIN_YEARS = 4
_FEWEST_DAYS = 30
_CHANGE = Frame(
    "A change of an observer's k between two years.",
    observer=Column("int64", "An index into `Drawings.observers`."),
    from_year=Column("int64", "The year before the change."),
    to_year=Column("int64", "The year after it."),
    factor=Column("float64", "k after over k before."),
    partners=Column("int64", "How many other observers it was judged against."),
)
_CANDIDATES = _CHANGE.plus("Every change that can be judged.", partner=Column("int64", "The first of the partners."))
HEALTH = _CHANGE.plus(
    "Each observer's largest change, for each quantity.",
    spell=Column("int64", "The spell that has the change, as an observer of `spells.apart`."),
    quantity=Column("str", "groups or spots."),
    flagged=Column("bool", "Whether the change is beyond `FLAG_FACTOR`, up or down."),
)
_Ratios = dict[int, tuple[Ints, Floats]]


def assess(drawings: Drawings, recipe: Recipe) -> pd.DataFrame:
    """For each observer who can be judged and each quantity, the largest change of k within a few years."""
    tables, drawings = [], spells.apart(drawings)
    reduced = reduce(drawings.counts, drawings.quality, recipe.slopes)
    for quantity, counts, threshold in zip(QUANTITIES, reduced, recipe.thresholds, strict=False):
        changes = _changes(_yearly_ratios(drawings, counts, threshold))
        changes["size"] = np.maximum(changes.factor, 1 / changes.factor)
        # Against a single partner, a change could be either's. It is not held against one if others convict the other.
        convicted = changes.observer[(changes["size"] > FLAG_FACTOR) & (changes.partners > 1)]
        changes = changes[(changes.partners > 1) | ~changes.partner.isin(convicted)]
        changes = changes.assign(spell=changes.observer, observer=drawings.person[changes.observer])
        worst = changes.sort_values("size", ascending=False, kind="stable").drop_duplicates("observer")
        tables.append(worst.assign(quantity=quantity, flagged=worst["size"] > FLAG_FACTOR))
    return HEALTH.of(pd.concat(tables, ignore_index=True))


def courses(changes: pd.DataFrame, drawings: Drawings, recipe: Recipe) -> list[pd.Series]:
    """For each row of `HEALTH`, the observer's k by year over that of `from_year`. At `to_year` it is the factor."""
    drawings = spells.apart(drawings)
    reduced = reduce(drawings.counts, drawings.quality, recipe.slopes)
    ratios = {
        quantity: _yearly_ratios(drawings, counts, threshold)
        for quantity, counts, threshold in zip(QUANTITIES, reduced, recipe.thresholds, strict=False)
        if quantity in set(changes.quantity)
    }
    rows = zip(changes.quantity, changes.spell, changes.from_year, strict=True)
    return [_course(ratios[quantity], observer, year) for quantity, observer, year in rows]


def in_words(change: Any) -> str:
    return f"k for {change.quantity} × {change.factor:.2f} from {change.from_year} to {change.to_year}"


def _flag(change: Any, observer: str) -> Notice:
    phrase = RunNotices.FLAGGED_IN_GROUPS if change.quantity == "groups" else RunNotices.FLAGGED_IN_SPOTS
    years = {"first": change.from_year, "last": change.to_year}
    message = phrase(observer=observer, factor=change.factor, n=change.partners, **years)
    return Notice(NoticeKind.FLAGGED_OBSERVER, message, subject=observer)


def notices(health: pd.DataFrame, drawings: Drawings, recipe: Recipe) -> list[Notice]:
    """A notice for each flagged observer, and for the iterative method another if three are flagged in one year."""
    flagged = health[health.flagged].drop_duplicates("observer")
    found = [_flag(change, drawings.observers[change.observer]) for change in flagged.itertuples()]
    at_once = flagged.groupby("to_year").size()
    if at_once.max() >= 3 and recipe.method == "iterative":
        found.append(Notice(NoticeKind.SEVERAL_FLAGGED, MethodNotices.SEVERAL_FLAGGED(year=at_once.idxmax())))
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


def _course(ratios: _Ratios, observer: int, base_year: int) -> pd.Series:
    against_partners = {
        year: pd.Series(log_k[np.searchsorted(observers, observer)], observers)
        for year, (observers, log_k) in ratios.items()
        if observer in observers
    }
    by_year = pd.DataFrame(against_partners)
    changes = by_year.sub(by_year[base_year], axis=0).dropna(axis=1, how="all")
    return pd.Series(np.exp(changes.median()))


def _changes(ratios: _Ratios) -> pd.DataFrame:
    """Each observer's change between each two years that are near enough."""
    blocks = [np.empty((len(_CANDIDATES.names), 0))]
    for first in ratios:
        for last in range(first + 1, first + WITHIN_YEARS + 1):
            if last in ratios:
                blocks.append(_changes_between(ratios, first, last))
    return _CANDIDATES.of(dict(zip(_CANDIDATES.names, np.concatenate(blocks, axis=1), strict=True)))


def _changes_between(ratios: _Ratios, first: int, last: int) -> Floats:
    """A row for each column of `_CANDIDATES`: there are too many pairs of years to make a frame for each."""
    observers, change = _pairwise_changes(ratios, first, last)
    compared = ~np.isnan(change)
    judged = compared.any(axis=1)
    if not judged.any():
        return np.empty((len(_CANDIDATES.names), 0))
    partners = compared[judged].sum(axis=1)
    factor = np.exp(_median_of_known(change[judged], partners))
    first_partner = observers[compared[judged].argmax(axis=1)]
    return np.array(np.broadcast_arrays(observers[judged], first, last, factor, partners, first_partner))


def _pairwise_changes(ratios: _Ratios, first: int, last: int) -> tuple[Ints, Floats]:
    """Who observed in both years, and how the log of each one's k against each other changed."""
    (earlier, before), (later, after) = ratios[first], ratios[last]
    both, was, now = np.intersect1d(earlier, later, assume_unique=True, return_indices=True)
    return both, after[np.ix_(now, now)] - before[np.ix_(was, was)]


def _median_of_known(rows: Floats, known: Ints) -> Floats:
    """The median of each row's values that are not NaN. `known` says how many those are; sorting puts them first."""
    middle_two = np.array([(known - 1) // 2, known // 2]).T
    return np.asarray(np.take_along_axis(np.sort(rows), middle_two, axis=1).mean(axis=1))
