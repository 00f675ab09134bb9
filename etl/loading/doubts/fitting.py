"""How well a month of counts fits what is known of the Sun in a month. Arrays in, arrays out.

A month is a number, counted from January 1970. Its activity is a row of 31 sunspot numbers, with NaN for unknown days.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from etl.loading.doubts.surroundings import Daily
from store.arrays.rows import Array
from store.days import first_of_month, month_number

DAYS = 31
FEWEST_DAYS = 8
NUMBER_OF_A_GROUP = 15.0
"""What a group adds to the sunspot number, where its spots were not counted."""
_QUIET = 10.0  # Below this mean sunspot number, one month is like many others.
_LOWEST_K, _HIGHEST_K = 0.4, 3.0
_POOR_FIT = 1.2
# The share of a month's misfit that another month must stay under. Of the many far years, one soon fits by chance.
_WITHIN_A_YEAR, _IN_A_FAR_YEAR = 0.6, 0.4
_WITHOUT_SPOTS = 0.8  # Groups alone fit by chance more often, so they must stay under this part of that share.
_REACH_WITHOUT_SPOTS = 120  # For the same reason they are only set against ten years on either side.
_SHARE_OF_THE_DAYS = 2 / 3  # Another month must be known on this many of the days, since a few fit by chance.
_SLIPS, _SHARE_BESIDE_SLIPS = 2, 0.5
_MONTHS_AROUND = 11
_SUSPECTS_AT_ONCE = 50  # One at a time is slow for a large archive, and all at once would take gigabytes.
_FIRST_MONTH = (1600 - 1970) * 12
_MONTHS = 2**17  # More than the calendar has.


def month_keys(persons: Array, months: Array) -> Array:
    """A key for each pair of person and month."""
    keys: Array = persons.astype(np.int64) * _MONTHS + (months - _FIRST_MONTH)
    return keys


def activity(groups: Array, spots: Array) -> Array:
    """The sunspot number 10g + f, estimated from the groups where the spots were not counted."""
    return np.where(np.isnan(spots), NUMBER_OF_A_GROUP * groups, 10 * groups + spots)


@dataclass(frozen=True)
class Calendar:
    """A row of activity for each key, which stands for a month or for an observer's month."""

    keys: Array
    rows: Array

    @classmethod
    def of(cls, keys: Array, days: Array, values: Array) -> "Calendar":
        """Arrange daily values by key and day of the month. Several values of one day give their mean."""
        distinct, row = np.unique(keys, return_inverse=True)
        cell = row * DAYS + (days.astype(np.int64) - first_of_month(month_number(days)))
        counts = np.bincount(cell, minlength=len(distinct) * DAYS)
        sums = np.bincount(cell, values, minlength=len(counts))
        return cls(distinct, (sums / np.where(counts, counts, np.nan)).reshape(-1, DAYS))

    def has(self, keys: Array) -> Array:
        if not len(self.keys):
            return np.zeros(len(keys), dtype=bool)
        found: Array = self.keys.take(self.keys.searchsorted(keys), mode="clip") == keys
        return found

    def on(self, keys: Array) -> Array:
        """The row of each key, which is all NaN for an unknown key."""
        rows, known = np.full((len(keys), DAYS), np.nan), self.has(keys)
        rows[known] = self.rows[self.keys.searchsorted(keys[known])]
        return rows


class Witness(Protocol):
    def saw(self, persons: Array, months: Array) -> Array:
        """The activity in each of `months`, leaving out the counts of the person at the same position in `persons`."""


class Published:
    """A daily series of sunspot numbers."""

    def __init__(self, days: Array, numbers: Array) -> None:
        self._calendar = Calendar.of(month_number(days), days, numbers)

    def saw(self, persons: Array, months: Array) -> Array:
        return self._calendar.on(months)


class Network:
    """Each day's median over the observers."""

    def __init__(self, persons: Array, days: Array, numbers: Array) -> None:
        own = Calendar.of(month_keys(persons, month_number(days)), days, numbers)
        row, day_of_month = np.nonzero(~np.isnan(own.rows))
        days, numbers = (
            first_of_month(own.keys % _MONTHS + _FIRST_MONTH)[row] + day_of_month,
            own.rows[row, day_of_month],
        )
        daily, others = Daily.medians(days, numbers), np.full(own.rows.shape, np.nan)
        self._everyone = Calendar.of(month_number(daily.days), daily.days, daily.values)
        others[row, day_of_month] = median_of_the_others(days, numbers)
        self._own, self._others = own, Calendar(own.keys, others)

    def saw(self, persons: Array, months: Array) -> Array:
        keys = month_keys(persons, months)
        return np.where(np.isnan(self._own.on(keys)), self._everyone.on(months), self._others.on(keys))


def median_of_the_others(days: Array, values: Array) -> Array:
    """For each value, the median of its day's other values, or NaN if it is alone."""
    order = np.lexsort((values, days))
    ordered = values[order]
    _, starts, counts = np.unique(days[order], return_index=True, return_counts=True)
    start, others, own = starts.repeat(counts), counts.repeat(counts) - 1, np.arange(len(order))

    def ranked(rank: Array) -> Array:
        return ordered.take(start + rank + (start + rank >= own), mode="clip")

    medians = np.empty(len(order))
    medians[order] = np.where(others, (ranked((others - 1) // 2) + ranked(others // 2)) / 2, np.nan)
    return medians


def testimony(witnesses: Sequence[Witness], persons: Array, months: Array, own: Array) -> Array:
    """What is known of the Sun in each month, to set against the observer's `own` activity.

    It comes from the first witness that knows enough of the observer's days, or else from the one that knows most.
    """
    counted = ~np.isnan(own)
    enough = _enough_days(own)
    known, most = np.full((len(months), DAYS), np.nan), np.zeros(len(months))
    for witness in witnesses:
        seen = witness.saw(persons, months)
        shared = (counted & ~np.isnan(seen)).sum(axis=-1)
        heard = (most < enough) & (shared > most)
        known[heard], most[heard] = seen[heard], shared[heard]
    return known


def misfit(own: Array, known: Array, fewest_days: float | Array = FEWEST_DAYS) -> Array:
    """For each month, the RMS of sqrt(R + 10) - sqrt(known / k + 10). NaN if too few days can be compared.

    The misfit is measured on the observer's scale: on the witness's, a quieter month would seem to fit better.
    """
    both = ~np.isnan(own) & ~np.isnan(known)
    own, known, days = np.where(both, own, 0), np.where(both, known, 0), both.sum(axis=-1)
    k = np.clip(known.sum(axis=-1) / np.maximum(own.sum(axis=-1), 1), _LOWEST_K, _HIGHEST_K)
    residuals = np.sqrt(own + 10) - np.sqrt(np.maximum(known, 0) / k[:, None] + 10)
    return np.where(days >= fewest_days, np.sqrt((residuals**2).sum(axis=-1) / np.maximum(days, 1)), np.nan)


def without_slips(own: Array, known: Array) -> Array:
    """`own`, without the two worst days of each month whose misfit is mostly due to those days.

    One count of 1500 for 15 spoils a month's fit, and any month in which that day is unknown would seem better.
    """
    misfits = misfit(own, known)
    poor = np.flatnonzero(~fits(misfits) & ~np.isnan(misfits))
    spared, theirs = own[poor], known[poor]
    gaps = np.nan_to_num(np.abs(np.sqrt(spared + 10) - np.sqrt(np.maximum(theirs, 0) + 10)))
    np.put_along_axis(spared, np.argsort(gaps)[:, -_SLIPS:], np.nan, axis=-1)
    is_explained = misfit(spared, theirs, FEWEST_DAYS - _SLIPS) < _SHARE_BESIDE_SLIPS * misfits[poor]
    mended = own.copy()
    mended[poor[is_explained]] = spared[is_explained]
    return mended


def fits(misfits: Array) -> Array:
    return misfits <= _POOR_FIT


def suspects(own: Array, misfits: Array) -> Array:
    """Whether each month fits poorly, and is active enough to be told from others."""
    is_active = np.nansum(own, axis=-1) > _QUIET * (~np.isnan(own)).sum(axis=-1)
    return np.asarray(is_active & (misfits > _POOR_FIT))


def rivals(month: int, last_month: int) -> Array:
    """The months that could have been miswritten as this one: those around it, and the same month of any other year."""
    around = np.arange(month - _MONTHS_AROUND, month + _MONTHS_AROUND + 1)
    months = np.concatenate([around, np.arange(_FIRST_MONTH + month % 12, last_month + 1, 12)])
    return np.asarray(months[(months != month) & (months >= _FIRST_MONTH) & (months <= last_month)])


@dataclass(frozen=True)
class Suspect:
    """An observer's month that fits poorly."""

    person: int
    month: int
    activity: Array
    misfit: float
    has_spots: bool


def better_months(witnesses: Sequence[Witness], suspects: Sequence[Suspect], last_month: int) -> list[int | None]:
    """For each suspect, the rival month that its counts fit much better than their own month, or None."""
    batches = (suspects[start : start + _SUSPECTS_AT_ONCE] for start in range(0, len(suspects), _SUSPECTS_AT_ONCE))
    return [month for batch in batches for month in _best_rivals(witnesses, batch, last_month)]


def _best_rivals(witnesses: Sequence[Witness], suspects: Sequence[Suspect], last_month: int) -> Iterator[int | None]:
    """Fit all these suspects in one step, with a row for each rival of each."""
    their_rivals = [_rivals_in_reach(suspect, last_month) for suspect in suspects]
    sizes = [len(months) for months in their_rivals]
    persons = np.repeat([suspect.person for suspect in suspects], sizes)
    own = np.repeat([suspect.activity for suspect in suspects], sizes, axis=0)
    known = testimony(witnesses, persons, np.concatenate(their_rivals), own)
    their_misfits = np.split(misfit(own, known, _enough_days(own)), np.cumsum(sizes)[:-1])
    for suspect, months, misfits in zip(suspects, their_rivals, their_misfits, strict=True):
        share = np.where(np.abs(months - suspect.month) <= 12, _WITHIN_A_YEAR, _IN_A_FAR_YEAR)
        relative = misfits / (share * suspect.misfit * (1 if suspect.has_spots else _WITHOUT_SPOTS))
        yield int(months[np.nanargmin(relative)]) if (relative < 1).any() else None


def _rivals_in_reach(suspect: Suspect, last_month: int) -> Array:
    months = rivals(suspect.month, last_month)
    return months if suspect.has_spots else months[np.abs(months - suspect.month) <= _REACH_WITHOUT_SPOTS]


def _enough_days(own: Array) -> Array:
    """For each month, on how many of its counted days a witness must know the Sun."""
    return np.asarray(np.maximum(FEWEST_DAYS, _SHARE_OF_THE_DAYS * (~np.isnan(own)).sum(axis=-1)))
