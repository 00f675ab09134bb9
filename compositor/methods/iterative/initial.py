"""The series that the iterative method starts from."""

from dataclasses import dataclass

import numpy as np

from compositor.numerics.drawings import Drawings, Floats, Ints, running_mean
from compositor.numerics.observers import spells
from compositor.wording.runs import RunRefusals
from store.errors import SunspotError

MEAN, FLAT = "mean", "flat"
_MEAN_DAYS = 28
_FLAT_COUNTS = (2.0, 10.0)


@dataclass(frozen=True)
class InitialSeries:
    day: Ints
    counts: Floats
    quality: Floats


def choose(drawings: Drawings, window: int) -> str:
    """The observer with the most drawings among those whose record spans the window, else the mean."""
    complete = _complete(drawings).by_person()
    for observer in complete.largest_observers():
        if np.ptp(complete.day[complete.observer == observer]) + 1 >= window:
            return drawings.observers[observer]
    return MEAN


def build(drawings: Drawings, name: str, window: int) -> InitialSeries:
    if name == MEAN:
        day = np.unique(_complete(drawings).day)
        *counts, quality = (
            running_mean(drawings.day, x, day, _MEAN_DAYS) for x in (*drawings.counts, drawings.quality)
        )
        return InitialSeries(day, np.array(counts), quality)
    if name == FLAT:
        lender = build(drawings, choose(drawings, window), window)
        flat = np.array(_FLAT_COUNTS[: len(lender.counts)])[:, None] * np.ones(len(lender.day))
        return InitialSeries(lender.day, flat, lender.quality)
    own = spells.whole_record(drawings, drawings.index_of(name))
    if not len(own):
        raise SunspotError(RunRefusals.INITIAL_ABSENT(name=name))
    if len(own.counts) < len(drawings.counts):
        raise SunspotError(RunRefusals.INITIAL_WITHOUT_SPOTS(name=name))
    own = _complete(own)
    return InitialSeries(own.day, own.counts, own.quality)


def _complete(drawings: Drawings) -> Drawings:
    """The drawings that count every quantity of the archive."""
    lacking = np.isnan(drawings.counts[-1])
    return drawings[~lacking] if lacking.any() else drawings
