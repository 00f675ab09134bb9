"""How the Sun moves from day to day. Of the unknowns z = (g₀, f₀, g₁, f₁, …), each is a regression on those before it:

    Σ_m c[m] · z[i − m] = innovation,   c[0] = 1,   Var = v · (L + C)^γ

Groups and spots have their own c, v and γ. L is the level of activity around that day.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage, optimize

from compositor.methods.continuous import bands
from compositor.numerics.drawings import Floats, Mask

_QUIET = np.array([[1.0], [10.0]])  # C, of groups and of spots.
_LEVEL_DAYS = 30
_RIDGE = 1e-4  # Ties down the first entries, which have no equation.
_NEAR_DAYS = 2  # Coefficients that reach further back are the ones that shrinkage holds down.
_EXPONENTS = -0.5, 2.0


@dataclass(frozen=True)
class Prior:
    c: Floats
    """A row for each quantity, as long as the band is wide."""
    v: Floats
    gamma: Floats

    @property
    def width(self) -> int:
        return int(self.c.shape[1])

    def reaching_back(self, days: int) -> "Prior":
        """The same prior, padded with zeros so that it can learn coefficients for that many days back."""
        return replace(self, c=np.pad(self.c, ((0, 0), (0, len(self.c) * (days + 1) - self.width))))

    def towards(self, goal: "Prior", share: float) -> "Prior":
        """The prior that lies `share` of the way from this one to `goal`. A share over 1 goes beyond the goal."""
        gamma = np.clip(self.gamma + share * (goal.gamma - self.gamma), *_EXPONENTS)
        return Prior(self.c + share * (goal.c - self.c), self.v * (goal.v / self.v) ** share, gamma)

    def precision(self, estimate: Floats) -> Floats:
        """The band of AᵀWA, where A has a row for each regression, and W one over its variance."""
        weights = _activity(estimate) ** -self.gamma[:, None] / self.v[:, None]
        band = np.zeros((estimate.size, self.width))
        for quantity, c in enumerate(self.c):
            band += bands.ahead(self._at_its_entries(weights[quantity], quantity), self.width) @ _products(c)
        band[: self.width, 0] += _RIDGE
        return band

    def learnt(self, z: Floats, covariance: Floats, estimate: Floats, from_days: Mask, shrinkage: float) -> "Prior":
        """One step of EM, given the posterior's mean and band. LinAlgError if those days cannot teach it.

        `shrinkage` is a ridge on the far coefficients, which are many, and would go on to learn the observers' errors.
        """
        is_far = np.arange(self.width) >= len(self.c) * (_NEAR_DAYS + 1)
        moments = bands.outer(z, self.width) + covariance
        activity = _activity(estimate)
        c, v, gamma = np.empty_like(self.c), np.empty_like(self.v), np.empty_like(self.gamma)
        for quantity, level in enumerate(activity):
            weights = self._at_its_entries(from_days * level ** -self.gamma[quantity], quantity)
            c[quantity] = _regression(bands.ahead(weights, self.width).T @ moments, np.where(is_far, shrinkage, 0))
            entries = np.flatnonzero(weights)
            squares = _expected_squares(moments, c[quantity], entries)
            v[quantity], gamma[quantity] = _variance_law(squares, level[entries // len(c)])
        if not (np.isfinite(c).all() and (v > 0).all()):
            raise np.linalg.LinAlgError("the regression is singular")
        return Prior(c, v, gamma)

    def _at_its_entries(self, daily: Floats, quantity: int) -> Floats:
        """Spread one quantity's daily values over z, with 0 at the other quantity's entries and those without an
        equation.
        """
        spread = np.zeros(len(daily) * len(self.c))
        spread[quantity :: len(self.c)] = daily
        spread[: self.width - 1] = 0
        return spread


# What ČESLOPOL's drawings teach with two days' memory. An archive too small to teach its own holds these.
_USUAL = {
    1: Prior(np.array([[1, -1.229, 0.246]]), np.array([0.026]), np.array([1.68])),
    2: Prior(
        np.array([[1, -0.017, -1.163, 0.013, 0.211, 0], [1, -3.538, -1.462, 4.224, 0.572, -1.452]]),
        np.array([0.026, 0.012]),
        np.array([1.65, 2.0]),
    ),
}


def usual(quantities: int) -> Prior:
    return _USUAL[quantities]


def smoothed(values: Floats, sigma_days: float) -> Floats:
    return np.asarray(ndimage.gaussian_filter1d(values, sigma_days, axis=-1, mode="nearest"))


def over_the_level(estimate: Floats) -> Floats:
    """Each day's activity, divided by the activity of the month around it."""
    return np.asarray((estimate + _QUIET[: len(estimate)]) / _activity(estimate))


def _activity(estimate: Floats) -> Floats:
    return np.asarray(smoothed(estimate, _LEVEL_DAYS) + _QUIET[: len(estimate)])


def _products(c: Floats) -> Floats:
    """At [m, k]: c[m] · c[m − k], what a regression adds to the band's k-th diagonal, m entries before its own."""
    m, k = np.indices((len(c), len(c)))
    return np.where(k <= m, c[m] * c[m - k], 0)


def _regression(sums: Floats, ridge: Floats) -> Floats:
    """Solve the normal equations. `sums[m, k]` is the weighted sum of E z[i − m] z[i − m + k]."""
    one, other = np.indices(sums.shape)
    normal = sums[np.maximum(one, other), np.abs(one - other)]
    normal[np.diag_indices_from(normal)] *= 1 + ridge
    np.linalg.cholesky(normal)
    return np.concatenate([[1], -np.linalg.solve(normal[1:, 1:], normal[1:, 0])])


def _expected_squares(moments: Floats, c: Floats, entries: np.ndarray) -> Floats:
    """The expected square of the innovation at each of these entries of z."""
    products = _products(c)
    products[:, 1:] *= 2  # The band holds each pair once.
    parts = products @ moments.T
    return np.asarray(sum(parts[m, entries - m] for m in range(len(c))))


def _variance_law(squares: Floats, activity: Floats) -> tuple[float, float]:
    """The v and γ under which these squared innovations are likeliest."""
    log_activity = np.log(activity)

    def v_of(gamma: float) -> float:
        return float(np.mean(squares * np.exp(-gamma * log_activity)))

    def deviance(gamma: float) -> float:
        return float(np.log(max(v_of(gamma), 1e-300)) + gamma * log_activity.mean())

    gamma = optimize.minimize_scalar(deviance, bounds=_EXPONENTS, method="bounded", options={"xatol": 1e-9}).x
    return v_of(gamma), float(gamma)
