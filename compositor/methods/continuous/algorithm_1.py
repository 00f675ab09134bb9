"""The continuous method's first version, which stays to verify the releases that it made.

It runs a fixed number of rounds, and takes no account of confirmed drawings.
"""

from dataclasses import replace

import numpy as np

from compositor.methods.continuous import following
from compositor.methods.continuous.evidence import Evidence
from compositor.methods.continuous.smoother import ROTATION_MEMORY, FinalFit, Smoother
from compositor.numerics.composite import Composite
from compositor.numerics.drawings import Drawings
from compositor.numerics.recipe import Recipe

_NOISE_ROUNDS, _ROTATION_ROUNDS = 4, 3


def compose(drawings: Drawings, recipe: Recipe) -> Composite:
    return following.compose(replace(drawings, confirmed=np.zeros(len(drawings), dtype=bool)), recipe, _final_rounds)


def _final_rounds(smoother: Smoother, calibrated: Evidence) -> FinalFit:
    """Learn the noise anew, and then the Sun's rotation."""
    if not calibrated.trusted.all():
        smoother.evidence = calibrated
    for number in range(_NOISE_ROUNDS):
        smoother.round(noise=number > 0)
    if smoother.can_learn:
        smoother.prior = smoother.prior.reaching_back(ROTATION_MEMORY)
        for _ in range(_ROTATION_ROUNDS):
            smoother.round(noise=True, learn=True)
    return FinalFit(smoother.solve().posterior)
