"""The plain daily mean: everyone's counts as they are."""

import numpy as np

from compositor.numerics import averaging
from compositor.numerics.composite import Composite
from compositor.numerics.drawings import Drawings
from compositor.numerics.recipe import Recipe


def compose(drawings: Drawings, recipe: Recipe) -> Composite:
    pairs = np.array([np.bincount(drawings.observer, x >= 0, len(drawings.observers)) for x in drawings.counts])
    return averaging.with_constant_k(drawings, recipe, np.where(pairs > 0, 1.0, np.nan), pairs.astype(float))
