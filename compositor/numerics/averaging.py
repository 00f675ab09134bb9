"""What the methods that average each day's drawings share."""

import numpy as np
import pandas as pd

from compositor.numerics.composite import SERIES, Composite, coefficient_frame, series_frame
from compositor.numerics.drawings import Drawings, Floats, Ints, mean_by
from compositor.numerics.recipe import Recipe
from compositor.numerics.unused import Unused
from compositor.wording.methods import MethodRefusals
from store.errors import SunspotError


def with_constant_k(drawings: Drawings, recipe: Recipe, k: Floats, pairs: Floats) -> Composite:
    """The composite in which each observer has one k for all time, and each day is the mean of its k·x."""
    middle = int(drawings.day[0]) + drawings.span // 2
    series, unused = average(drawings, k[:, drawings.observer] * drawings.counts)
    coefficients = coefficient_frame(0.0, middle, np.arange(k.shape[1]), k, pairs)
    return Composite(SERIES.of(series.assign(window_day=middle)), coefficients, unused, recipe)


def mean_and_sigma(label: Ints, values: Floats, size: int) -> tuple[Floats, Floats]:
    """For each label, the mean of its known values and, if there are several, their standard deviation."""
    mean = mean_by(label, values, size)
    sigma = np.sqrt(mean_by(label, (values - mean[label]) ** 2, size))
    return mean, np.where(np.bincount(label[~np.isnan(values)], minlength=size) > 1, sigma, np.nan)


def average(drawings: Drawings, estimates: Floats) -> tuple[pd.DataFrame, dict[Unused, Ints]]:
    """The daily mean of the drawings' estimates, and the drawings that have no part in it."""
    day, label = np.unique(drawings.day, return_inverse=True)
    value, sigma = np.array([mean_and_sigma(label, x, len(day)) for x in estimates]).swapaxes(0, 1)
    gives, complete = (estimates >= 0).any(axis=0), (value >= 0).all(axis=0)
    series = series_frame(day, value, sigma, np.bincount(label[gives], minlength=len(day)), half_iterations=0)
    if series.empty:
        raise SunspotError(MethodRefusals.NO_WHOLE_DAY())
    lacking = gives & ~np.asarray(complete)[label]
    return series, {
        Unused.NO_COEFFICIENT: drawings.ids[~gives],
        Unused.NO_SPOTS_ON_SCALE: drawings.ids[lacking],
    }


def primary(drawings: Drawings, recipe: Recipe) -> str:
    """The observer whose scale the series takes: as named, or else the one with the most whole drawings."""
    if recipe.primary is None:
        return drawings.observers[drawings[drawings.counts[-1] >= 0].by_person().largest_observers()[0]]
    name = drawings.spelling(recipe.primary)
    if not (drawings.counts[-1, drawings.observer == drawings.spellings[name]] >= 0).any():
        raise SunspotError(MethodRefusals.PRIMARY_ABSENT(name=name))
    return name
