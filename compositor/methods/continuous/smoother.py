"""Find the Sun of every day from the drawings and the prior, and learn each from the other in rounds."""

from contextlib import suppress

import numpy as np
from scipy import ndimage

from compositor.methods.continuous import bands, prior, small
from compositor.methods.continuous.evidence import ONE_SMALL_GROUP, Evidence, Posterior
from compositor.methods.continuous.prior import Prior, smoothed
from compositor.numerics.drawings import Floats, Mask

ROTATION_MEMORY = 32
"""Days that the last prior reaches back, so that it knows what came round 27 days before."""
_ROUNDS, _SLIP_ROUNDS = 8, 6
_LAST_ROUNDS, _ROTATION_ROUNDS = 4, 3
_NOISE_DAYS = 2
_DAMPING = 0.25
_WELL_OBSERVED, _DAYS_AROUND, _DAYS_TO_LEARN = 0.3, 61, 1000


class Smoother:
    def __init__(self, evidence: Evidence, daily_values: Floats) -> None:
        """`daily_values` has each day's own value, or NaN."""
        self.evidence, self.days = evidence, daily_values.shape[1]
        self.estimate = _start(daily_values)
        self.prior = prior.usual(len(daily_values))
        self.teaching = self._well_observed()

    def find_slips(self) -> None:
        """With a short memory, which is cheap, and all that a slip needs."""
        for number in range(_ROUNDS):
            self._round(slips=number < _SLIP_ROUNDS, noise=number > 0, learn=number > 0)

    def settle(self) -> None:
        """With the slips decided, learn the noise anew, and then the Sun's rotation."""
        for number in range(_LAST_ROUNDS):
            self._round(noise=number > 0)
        if self.teaching.sum() >= _DAYS_TO_LEARN:
            self.prior = self.prior.reaching_back(ROTATION_MEMORY)
            for _ in range(_ROTATION_ROUNDS):
                self._round(noise=True, learn=True)

    def result(self) -> tuple[Posterior, Floats]:
        """The Sun, and what the others expect of each drawing."""
        precision = small.inverse(self._covariance_of_drawings())
        posterior = self._posterior(*self._solve(precision))
        return posterior, self.evidence.from_the_others(posterior, precision)[0] * self.evidence.e

    def _round(self, *, slips: bool = False, noise: bool = False, learn: bool = False) -> None:
        covariance = self._covariance_of_drawings()
        precision = small.inverse(covariance)
        z, band = self._solve(precision)
        posterior = self._posterior(z, band)
        if slips:
            self.evidence = self.evidence.with_slips_judged(posterior, precision)
        if noise:
            self.evidence = self.evidence.with_noise_learnt(posterior, covariance, self.estimate)
        self.estimate = _DAMPING * self.estimate + (1 - _DAMPING) * np.maximum(posterior.mean, 0)
        if learn and self.teaching.sum() >= _DAYS_TO_LEARN:
            with suppress(np.linalg.LinAlgError):  # A Sun that never changes teaches nothing, and the prior holds.
                self.prior = self.prior.learnt(z, band, self.estimate, self.teaching)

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
    band, quantities = model.precision(estimate), len(estimate)
    for row, column in zip(*np.tril_indices(quantities), strict=True):
        band[column::quantities, row - column] += daily[row, column]
    return band


def interpolated(values: Floats, known: Mask) -> Floats:
    """Linear across the days that are not known, and 0 if none is."""
    if not known.any():
        return np.zeros(len(values))
    return np.asarray(np.interp(np.arange(len(values)), np.flatnonzero(known), values[known]))


def _start(daily_values: Floats) -> Floats:
    """The days' own values, with no gaps, and with any wild one cut down."""
    filled = np.array([interpolated(row, ~np.isnan(row)) for row in daily_values])
    usual = ndimage.median_filter(filled, (1, 5), mode="nearest")
    return smoothed(np.minimum(filled, 2 * usual + 3 * ONE_SMALL_GROUP[: len(filled)]), 0.6)
