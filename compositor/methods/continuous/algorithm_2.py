"""The continuous method's second version: rounds until the series has converged, and a wider σ on filled days."""

from dataclasses import replace

import numpy as np

from compositor.methods.continuous import following, prior
from compositor.methods.continuous.convergence import MOST_ROUNDS, converge
from compositor.methods.continuous.evidence import Evidence, Posterior
from compositor.methods.continuous.smoother import ROTATION_MEMORY, FinalFit, Smoother
from compositor.numerics.composite import Composite
from compositor.numerics.drawings import Drawings, Mask
from compositor.numerics.notices import Notice, NoticeKind
from compositor.numerics.recipe import Recipe

TOLERANCES = 0.005, 0.01
"""When the rounds end: first under the prior with a short memory, and then under that with a long one."""
_FEWEST_ROUNDS = 5  # Before the steps have gathered speed, a small one does not show that the end is near.
_SURPRISE = 1.2  # On a filled day's variance: large groups come and go more often than a normal law has it.
_NOT_CONVERGED = Notice(
    NoticeKind.NOT_CONVERGED,
    f"The continuous fit had not settled after {MOST_ROUNDS} rounds, so its σ may be off. Compare with --method joint.",
)


def compose(drawings: Drawings, recipe: Recipe) -> Composite:
    return following.compose(drawings, recipe, _final_rounds)


def _final_rounds(smoother: Smoother, calibrated: Evidence) -> FinalFit:
    """Converge under the prior with a short memory, whose rounds are cheap, then under one that spans a rotation."""
    smoother.evidence = calibrated
    posterior, has_converged = converge(smoother, calibrated.noise, TOLERANCES[0], _FEWEST_ROUNDS)
    if smoother.can_learn:
        smoother.prior = smoother.prior.reaching_back(ROTATION_MEMORY)
        posterior, has_converged = converge(smoother, calibrated.noise, TOLERANCES[1])
    observed = calibrated.observers_a_day(smoother.days) > 0
    return FinalFit(_wider_in_gaps(posterior, observed), () if has_converged else (_NOT_CONVERGED,))


def _wider_in_gaps(posterior: Posterior, observed: Mask) -> Posterior:
    """Widen σ on filled days.

    The prior knows only the month's level of activity, but a day above that level has more that can change.
    """
    above_its_level = np.maximum(prior.over_the_level(np.maximum(posterior.mean, 0)), 1)
    widening = np.sqrt(np.where(observed, 1, _SURPRISE * above_its_level))
    return replace(posterior, covariance=posterior.covariance * widening * widening[:, None])
