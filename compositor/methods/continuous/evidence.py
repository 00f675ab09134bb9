"""What each drawing says of its day: y = x / e, with Var = φ · (n + F) · (1 + κn) / e for a true count n."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from compositor.methods.continuous import matrices
from compositor.methods.joint.calibration import Calibration, error_correlation
from compositor.numerics.drawings import Floats, Ints, Mask

ONE_SMALL_GROUP = np.array([[1.0], [7.0]])  # K: what may come or go between any two looks at the Sun.
_FLOOR = np.array([[0.1], [0.5]])  # F: even a spotless drawing is not certain.
_UNCOUNTED = 1e12  # The variance of spots that were not counted.
_SLIP = 5.0  # In σ.
_SLIP_TO_ZERO = 3.5  # "No spots" is the commonest slip, as a blank is easily typed as 0.
_WILD = 36.0
_PRIOR_DRAWINGS = 50
_ACTIVE = 0.5  # Groups.


@dataclass(frozen=True)
class Posterior:
    """The Sun's counts on each day, as the drawings and the prior together give them."""

    mean: Floats
    """A row for each quantity and a column for each day. A value may be negative."""
    covariance: Floats
    """For each day, along the last axis, the covariance matrix of its groups and spots."""


@dataclass(frozen=True)
class Evidence:
    """The drawings as measurements of the Sun. x is a drawing's count, and e the share of the Sun that it shows."""

    day: Ints
    """Each drawing's day, counted from the first day of the fit."""
    observer: Ints
    counted: Mask
    y: Floats
    e: Floats
    noise: Floats
    """φ for each quantity and observer."""
    kappa: Floats
    correlation: Floats
    trusted: Mask
    """False for a drawing that is taken for a slip of the pen."""

    @classmethod
    def of(cls, calibration: Calibration, first_day: int, trusted: Mask) -> "Evidence":
        drawings, fits = calibration.drawings, calibration.fits
        counted, e = ~np.isnan(drawings.counts), np.array([fit.e for fit in fits])
        return cls(
            day=drawings.day - first_day,
            observer=drawings.observer,
            counted=counted,
            y=np.nan_to_num(drawings.counts) / e,
            e=e,
            noise=np.array([fit.noise for fit in fits]),
            kappa=np.array([[fit.kappa] for fit in fits]),
            correlation=counted[-1] * (error_correlation(fits) if len(fits) == 2 else 0.0),
            trusted=trusted,
        )

    def covariance(self, truth: Floats, floor: Floats = _FLOOR) -> Floats:
        """Each drawing's covariance matrix V, if the Sun has the counts `truth`."""
        variances = self.noise[:, self.observer] * (truth + floor[: len(truth)]) * (1 + self.kappa * truth) / self.e
        return matrices.covariance(np.where(self.counted, variances, _UNCOUNTED), self.correlation)

    def daily(self, precision: Floats, days: int) -> tuple[Floats, Floats]:
        """Σ V⁻¹ and Σ V⁻¹ y over each day's trusted drawings."""

        def by_day(values: Floats) -> Floats:
            sums = [np.bincount(self.day, row * self.trusted, days) for row in values.reshape(-1, len(self.day))]
            return np.reshape(sums, (*values.shape[:-1], days))

        return by_day(precision), by_day(matrices.apply(precision, self.y))

    def from_the_others(self, posterior: Posterior, precision: Floats) -> tuple[Floats, Floats]:
        """For each drawing, the Sun of its day as all other drawings give it, and the covariance of that estimate."""
        own_day = posterior.covariance[..., self.day]
        undo = matrices.inverse(matrices.identity(len(self.y)) - self.trusted * matrices.product(own_day, precision))
        residual = self.y - posterior.mean[:, self.day]
        return np.maximum(self.y - matrices.apply(undo, residual), 0), matrices.product(undo, own_day)

    def with_slips_judged(self, posterior: Posterior, precision: Floats) -> "Evidence":
        """Decide anew which drawings are slips.

        A slip makes its neighbours look wrong too, so one round distrusts only the worst drawing of any three days.
        """
        distance = self._distance(*self.from_the_others(posterior, precision))
        worst = np.zeros(posterior.mean.shape[1])
        np.maximum.at(worst, self.day, distance * self.trusted)
        is_the_worst = distance >= ndimage.maximum_filter1d(worst, 3)[self.day]
        return replace(self, trusted=(distance <= _SLIP) | (self.trusted & ~is_the_worst))

    def _distance(self, expected: Floats, covariance: Floats) -> Floats:
        """How many σ each drawing lies from what is expected.

        It is measured on a square-root scale, where counts that are too high and too low weigh alike.
        """
        small_group = ONE_SMALL_GROUP[: len(self.y)]
        root = np.sqrt(expected + small_group)
        gap = 2 * root * (np.sqrt(self.y + small_group) - root)
        precision = matrices.inverse(covariance + self.covariance(expected, small_group))
        distance: Floats = np.sqrt(np.maximum((gap * matrices.apply(precision, gap)).sum(axis=0), 0))
        distance[self.y[0] == 0] *= _SLIP / _SLIP_TO_ZERO
        return distance

    def noise_learnt(
        self, posterior: Posterior, covariance: Floats, estimate: Floats, usual: Floats | None = None
    ) -> Floats:
        """φ from the residuals. An observer with few drawings stays near `usual`, by default the present φ."""
        squares = (self.y - posterior.mean[:, self.day]) ** 2 + matrices.diagonal(posterior.covariance)[:, self.day]
        excess = np.minimum(squares / matrices.diagonal(covariance), _WILD)
        telling = self.counted & self.trusted & (estimate[0, self.day] > _ACTIVE)
        observers = self.noise.shape[1]
        total = np.array([np.bincount(self.observer, row, observers) for row in excess * telling])
        number = np.array([np.bincount(self.observer, row, observers) for row in telling])
        of_the_prior = _PRIOR_DRAWINGS * (1.0 if usual is None else usual / self.noise)
        return np.asarray(self.noise * (total + of_the_prior) / (number + _PRIOR_DRAWINGS))

    def observers_a_day(self, days: int) -> Ints:
        """For each quantity, how many trusted drawings count it."""
        return np.array([np.bincount(self.day[self.trusted & counted], minlength=days) for counted in self.counted])
