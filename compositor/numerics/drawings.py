"""Drawings as arrays: what every method and study takes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from store import names

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]

QUANTITIES = ("groups", "spots")
PERFECT_SEEING = 5.0


@dataclass(frozen=True)
class Drawings:
    """Parallel arrays, ordered by day, observer and time. What is unknown is NaN."""

    ids: Ints
    day: Ints
    observer: Ints
    """An index into `observers`."""
    minute: Floats
    quality: Floats
    groups: Floats
    spots: Floats
    groups_north: Floats
    """The groups in the northern hemisphere. The rest of `groups` are in the southern."""
    spots_north: Floats
    assembled: Mask
    """Whether the drawing is a report that was put together from rows of single groups, as USAF's are."""
    station: Ints
    """A value of `stations`, or 0."""
    instrument: Ints
    """A number for each instrument, or 0."""
    observers: tuple[str, ...]
    """In alphabetical order, so that nothing depends on the order of import."""
    spellings: Mapping[str, int]
    """Each known name or alias, and its index in `observers`."""
    stations: Mapping[str, int]
    confirmed: Mask = field(default_factory=lambda: np.zeros(0, dtype=bool))
    """Whether a person has said that these very counts are right."""
    left_out: Mask = field(default_factory=lambda: np.zeros(0, dtype=bool))
    """Whether the drawing lies in a period that the keeper has left out."""
    spell: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    """How many times the drawing's observer had been recalibrated by its day."""
    spells_of: tuple[int, ...] = ()
    """For each observer that `spells.apart` has added at the end of `observers`, the index of the real person."""

    def __post_init__(self) -> None:
        """Fill `confirmed`, `left_out` and `spell` with zeros where the caller has omitted them."""
        for name in ("confirmed", "left_out", "spell"):
            if not len(said := getattr(self, name)):
                object.__setattr__(self, name, np.zeros(len(self), dtype=said.dtype))

    def __len__(self) -> int:
        return len(self.ids)

    def __getitem__(self, rows: Mask | Ints) -> "Drawings":
        columns = {each.name: getattr(self, each.name) for each in fields(self)}
        chosen: dict[str, Any] = {k: v[rows] for k, v in columns.items() if isinstance(v, np.ndarray)}
        return replace(self, **chosen)

    def in_order(self) -> "Drawings":
        return self[np.lexsort((self.spots, self.groups, self.minute, self.observer_day))]

    @property
    def observer_day(self) -> Ints:
        """One number for each pair of day and observer, in the order of the arrays."""
        return self.day * len(self.observers) + self.observer

    @cached_property
    def counts(self) -> Floats:
        """A row of groups and, unless nobody counted them, a row of spots."""
        return np.array([self.groups] if np.isnan(self.spots).all() else [self.groups, self.spots])

    @property
    def span(self) -> int:
        """Days from the first drawing to the last, both included."""
        return int(self.day[-1] - self.day[0]) + 1

    @property
    def year(self) -> Ints:
        return year_of(self.day)

    @property
    def person(self) -> Ints:
        """For each of `observers`, the index of the real person. It differs only for a spell that was set apart."""
        return np.array([*range(len(self.observers) - len(self.spells_of)), *self.spells_of], dtype=np.int64)

    def by_person(self) -> "Drawings":
        """The same rows, with each spell that was set apart under its real person again."""
        return replace(self, observer=self.person[self.observer]) if self.spells_of else self

    def per_observer(self) -> Ints:
        """How many drawings each observer has."""
        return np.bincount(self.observer, minlength=len(self.observers))

    def largest_observers(self) -> list[int]:
        """The indices of the observers who have drawings, from the one with the most to the one with the fewest."""
        number = self.per_observer()
        return [int(index) for index in np.argsort(-number, kind="stable") if number[index]]

    def spelling(self, typed: str) -> str:
        """The archive's spelling of a typed name.

        A stored spelling stays itself, even after a rename of its letter case.
        """
        return typed if typed in self.spellings else names.find(typed, self.spellings)

    def index_of(self, name: str) -> int:
        return self.spellings[self.spelling(name)]

    def of(self, observer: int) -> "Drawings":
        return self[self.observer == observer]


def year_of(day: Ints) -> Ints:
    return day.astype("datetime64[D]").astype("datetime64[Y]").astype(np.int64) + 1970


def ratio(numerator: Any, denominator: Any) -> Floats:
    """The quotient, and NaN wherever the denominator is not positive."""
    shape = np.broadcast_shapes(np.shape(numerator), np.shape(denominator))
    result: Floats = np.divide(numerator, denominator, out=np.full(shape, np.nan), where=denominator > 0)
    return result


def slope(y: ArrayLike, x: ArrayLike) -> float:
    """Least squares through the origin: the scale of `y` over `x`."""
    return float(ratio(np.sum(np.multiply(y, x)), np.sum(np.square(x))))


def mean_by(label: Ints, values: Floats, size: int) -> Floats:
    """The mean of the known values for each label from 0 to `size` − 1."""
    known = ~np.isnan(values)
    return ratio(np.bincount(label[known], values[known], size), np.bincount(label[known], minlength=size))


def running_mean(day: Ints, values: Floats, at: Ints, width: int) -> Floats:
    """The mean of the known values in the `width` days centred on each of `at`. `day` is in order."""
    known = ~np.isnan(values)
    total = np.concatenate([[0], np.cumsum(values[known])])
    start = at - width // 2
    first, end = np.searchsorted(day[known], start), np.searchsorted(day[known], start + width)
    return ratio(total[end] - total[first], end - first)
