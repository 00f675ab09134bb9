"""An observer's spells: the times between recalibrations.

A method is given each spell as an observer of its own, and its coefficients are then put back under the person.
One spell leads: it keeps the person's name, and so is the one whose scale `--primary` and `--initial` mean.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from compositor.numerics.composite import FROM_THE_START
from compositor.numerics.drawings import QUANTITIES, Drawings, Ints
from compositor.numerics.observers import chains
from store import days

_DAYS_TO_LEAD = 30


def since(drawings: Drawings) -> Ints:
    """For each drawing, the first day with a drawing in its spell. In an observer's first spell, `FROM_THE_START`."""
    first_day = np.full(len(drawings), FROM_THE_START)
    for _, spells in _recalibrated(drawings):
        for rows in spells[1:]:
            first_day[rows] = drawings.day[rows[0]]
    return first_day


def apart(drawings: Drawings) -> Drawings:
    """The drawings with each spell as an observer of its own. The leading spell keeps the person's name."""
    observer, names, persons = drawings.observer.copy(), list(drawings.observers), []
    for person, spells in _recalibrated(drawings):
        lead = _lead(drawings, spells)
        for rows in spells[:lead] + spells[lead + 1 :]:
            observer[rows] = len(names)
            names.append(f"{names[person]} from {days.to_date(drawings.day[rows[0]])}")
            persons.append(person)
    if not persons:
        return drawings
    return replace(drawings, observer=observer, observers=tuple(names), spells_of=tuple(persons)).in_order()


def together(coefficients: pd.DataFrame, split: Drawings) -> pd.DataFrame:
    """Undo `apart` for a method's coefficients: put each under its person, with the day that its spell began."""
    if not split.spells_of:
        return coefficients
    began = np.full(len(split.observers), FROM_THE_START)
    began[split.observer] = since(split.by_person())
    return coefficients.assign(observer=split.person[coefficients.observer], since=began[coefficients.observer])


def whole_record(split: Drawings, person: int) -> Drawings:
    """One person's drawings, on the scale of the spell that leads. The other observers link the spells."""
    if person not in split.spells_of:
        return split.of(person)
    own = split[split.person[split.observer] == person]
    k, _ = chains.to_primary(split, person)
    groups, *spots = (each[own.observer] * getattr(own, name) for each, name in zip(k, QUANTITIES, strict=False))
    return replace(own, groups=groups, spots=spots[0] if spots else own.spots)[~np.isnan(groups)]


def in_force(coefficients: pd.DataFrame) -> pd.DataFrame:
    """One observer's coefficients by day, as one course: each spell's are cut off where it begins and ends."""
    spells = [own.sort_index() for _, own in coefficients.groupby("since")]
    if len(spells) < 2:
        return coefficients
    steps = [int(own.since.iloc[0]) for own in spells[1:]]
    firsts = [min(spells[0].index[0], steps[0] - 1), *steps]
    lasts = [*(step - 1 for step in steps), max(spells[-1].index[-1], steps[-1])]
    parts = []
    for own, first, last in zip(spells, firsts, lasts, strict=True):
        with_ends = own.astype(float).reindex(own.index.union(pd.Index([first, last]).unique()))
        parts.append(with_ends.interpolate("index", limit_direction="both").loc[first:last])
    return pd.concat(parts)


def _recalibrated(drawings: Drawings) -> Iterator[tuple[int, list[Ints]]]:
    """Each observer who has drawings in several spells, and the rows of each of those."""
    for observer in np.unique(drawings.observer[drawings.spell > 0]):
        own = np.flatnonzero(drawings.observer == observer)
        if len(steps := np.flatnonzero(np.diff(drawings.spell[own])) + 1):
            yield int(observer), np.split(own, steps)


def _lead(drawings: Drawings, spells: list[Ints]) -> int:
    """The index of the spell that keeps the person's name.

    It is the first with enough days to compare, so that the scale stays while later spells grow. If none has enough, it
    is the one with the most.
    """
    day, counts = drawings.day - drawings.day[0], drawings.counts[-1]
    compared = (counts > 0) & (np.bincount(day, counts > 0)[day] > 1)
    merit = [(min(compared[rows].sum(), _DAYS_TO_LEAD), (counts[rows] >= 0).any()) for rows in spells]
    return merit.index(max(merit))
