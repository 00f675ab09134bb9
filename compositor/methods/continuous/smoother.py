"""Find the Sun of every day from the drawings and the prior, and learn each from the other in rounds."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from compositor.methods.continuous import bands, matrices, prior
from compositor.methods.continuous.evidence import ONE_SMALL_GROUP, Evidence, Posterior
from compositor.methods.continuous.prior import Prior, smoothed
from compositor.numerics.drawings import Floats, Mask
from compositor.numerics.notices import Notice

ROTATION_MEMORY = 32
"""Days that the last prior reaches back, so that it knows what came round 27 days before."""
_ROUNDS, _SLIP_ROUNDS = 8, 6
_NOISE_DAYS = 2
_DAMPING = 0.25
_WELL_OBSERVED, _DAYS_AROUND, _DAYS_TO_LEARN = 0.3, 61, 1000


class Solution(NamedTuple):
    """One solution for the Sun. `z` is the posterior's mean as the vector of unknowns that `prior.py` describes."""

    posterior: Posterior
    z: Floats
    band: Floats
    """The band of the covariance of z."""
    of_drawings: Floats
    """The covariance V that each drawing was given."""


class FinalFit(NamedTuple):
    posterior: Posterior
    notices: tuple[Notice, ...] = ()


class Smoother:
    """The state of the fit: the evidence, the prior and the present estimate of the Sun, which each round improves."""

    def __init__(self, evidence: Evidence, daily_values: Floats) -> None:
        """`daily_values` has each day's own value, or NaN."""
        self.evidence, self.days = evidence, daily_values.shape[1]
        self.estimate = _start(daily_values)
        self.prior = prior.usual(len(daily_values))
        self.teaching = self._well_observed()

    @property
    def can_learn(self) -> bool:
        """Whether the archive is large enough to teach its own prior."""
        return bool(self.teaching.sum() >= _DAYS_TO_LEARN)

    def find_slips(self) -> None:
        """Run the rounds that tell slips from good drawings. A short memory is enough for that, and is cheap."""
        for number in range(_ROUNDS):
            self.round(slips=number < _SLIP_ROUNDS, noise=number > 0, learn=number > 0)

    def round(self, *, slips: bool = False, noise: bool = False, learn: bool = False) -> None:
        solution = self.solve()
        if slips:
            self.evidence = self.evidence.with_slips_judged(solution.posterior, matrices.inverse(solution.of_drawings))
        if noise:
            learnt = self.evidence.noise_learnt(solution.posterior, solution.of_drawings, self.estimate)
            self.evidence = replace(self.evidence, noise=learnt)
        self.follow(solution.posterior)
        if learn and self.can_learn:
            self.prior = self.prior_learnt(solution)

    def solve(self) -> Solution:
        of_drawings = self._covariance_of_drawings()
        z, band = self._solve(matrices.inverse(of_drawings))
        return Solution(self._posterior(z, band), z, band, of_drawings)

    def follow(self, posterior: Posterior, pace: float = 1.0) -> None:
        """Move the estimate, on which all variances depend, towards the posterior."""
        step = pace * (1 - _DAMPING)
        self.estimate = (1 - step) * self.estimate + step * np.maximum(posterior.mean, 0)

    def prior_learnt(self, solution: Solution, shrinkage: float = 0.0) -> Prior:
        try:
            return self.prior.learnt(solution.z, solution.band, self.estimate, self.teaching, shrinkage)
        except np.linalg.LinAlgError:  # A Sun that never changes teaches nothing, and the prior holds.
            return self.prior

    def expected(self, posterior: Posterior) -> Floats:
        """What the other drawings lead one to expect of each drawing, on its observer's scale."""
        precision = matrices.inverse(self._covariance_of_drawings())
        return self.evidence.from_the_others(posterior, precision)[0] * self.evidence.e

    def _covariance_of_drawings(self) -> Floats:
        return self.evidence.covariance(smoothed(self.estimate, _NOISE_DAYS)[:, self.evidence.day])

    def _solve(self, precision: Floats) -> tuple[Floats, Floats]:
        """(AᵀWA + Σ V⁻¹) z = Σ V⁻¹ y. Returns z, and the band of its covariance."""
        daily, right = self.evidence.daily(precision, self.days)
        try:
            return bands.solve_and_invert(_with_days(self.prior, self.estimate, daily), right.T.ravel())
        except np.linalg.LinAlgError:  # What was learnt may be too stiff for the archive's long gaps.
            self.prior, self.teaching = prior.usual(len(right)), np.zeros(self.days, dtype=bool)
            return bands.solve_and_invert(_with_days(self.prior, self.estimate, daily), right.T.ravel())

    def _posterior(self, z: Floats, band: Floats) -> Posterior:
        quantities = len(self.estimate)
        covariance = np.empty((quantities, quantities, self.days))
        for row, column in zip(*np.tril_indices(quantities), strict=True):
            covariance[row, column] = covariance[column, row] = band[column::quantities, row - column]
        return Posterior(z.reshape(self.days, quantities).T, covariance)

    def _well_observed(self) -> Mask:
        observed = self.evidence.observers_a_day(self.days)[-1] > 0
        return np.asarray(ndimage.uniform_filter1d(observed * 1.0, _DAYS_AROUND, mode="constant") > _WELL_OBSERVED)


def _with_days(model: Prior, estimate: Floats, daily: Floats) -> Floats:
    """The band of the prior's precision, with the precision of each day's drawings added."""
    band, quantities = model.precision(estimate), len(estimate)
    for row, column in zip(*np.tril_indices(quantities), strict=True):
        band[column::quantities, row - column] += daily[row, column]
    return band


def interpolated(values: Floats, known: Mask) -> Floats:
    """The values with straight lines across the days that are not known. If no day is known, all are 0."""
    if not known.any():
        return np.zeros(len(values))
    return np.asarray(np.interp(np.arange(len(values)), np.flatnonzero(known), values[known]))


def _start(daily_values: Floats) -> Floats:
    """The first estimate of the Sun: each day's own value, with gaps interpolated and wild values cut down."""
    filled = np.array([interpolated(row, ~np.isnan(row)) for row in daily_values])
    usual = ndimage.median_filter(filled, (1, 5), mode="nearest")
    return smoothed(np.minimum(filled, 2 * usual + 3 * ONE_SMALL_GROUP[: len(filled)]), 0.6)
