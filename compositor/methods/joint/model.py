"""Fit one quantity x, groups or spots:

    E[x] = sun(day) · e,   e = exp(b_observer(t) + β · quality's departure)
    Var[x] = φ_observer · E[x] · (1 + κ · sun(day))

Given the rest, each day's sun has a closed form. It is eliminated, and Newton's method finds b and β.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from compositor.methods.joint import covariance
from compositor.methods.joint.algebra import Curvature
from compositor.methods.joint.layout import Layout
from compositor.numerics.drawings import Floats, Ints, Mask, ratio
from compositor.wording.runs import RunRefusals
from store.errors import SunspotError

MOST_STEPS = 60
_TOLERANCE = 1e-5
_NOISE_ROUNDS = 4  # φ, κ and the weights of outliers are learnt in so many steps, and then held.
_LONGEST_STEP = 1.0
_PRIOR_DAYS = 50  # An observer's φ starts as the network's, with the weight of so many days.
_OUTLIER = 3.0  # In σ. Beyond it, a drawing's pull on the coefficients stops growing.
_WILD = 6.0  # In σ. Beyond it, a drawing is a slip that says nothing of the usual noise.


@dataclass(frozen=True)
class Fit:
    """The result of the joint fit for one quantity."""

    sun: Floats
    """The true count on each day with a drawing; NaN where nobody counted this quantity."""
    variance: Floats
    scale_sigma: Floats
    """For each day, the relative uncertainty of the scale at that time."""
    b: Floats
    b_sigma: Floats
    seeing: float
    noise: Floats
    """φ for each observer."""
    linked: Mask
    informative: Mask
    """The drawings that say something about b: those of active days with another observer."""
    residual: Floats
    """For each informative drawing, how many σ it lies from the fit."""
    expected: Floats
    """For each drawing, also one that was not counted: what the fit expects, and the variance of that forecast."""
    forecast_variance: Floats
    e: Floats
    """For each drawing, also one that was not counted: how much of the sun it shows."""
    kappa: float
    doubt_in_k: Floats
    """For each day, the relative variance that comes from its observers' k."""


class _Model:
    def __init__(self, layout: Layout, counts: Floats, usual_noise: float) -> None:
        self.layout, self.counted, self.x = layout, counts >= 0, np.nan_to_num(counts)
        company, total = layout.daily(self.counted.astype(float)), layout.daily(self.x)
        self.informative = self.counted & ((company > 1) & (total > 0))[layout.day]
        self.usual_noise, self.noise, self.kappa = usual_noise, np.full(layout.network_size, usual_noise), 0.0
        self.trust = np.ones(len(counts))
        self.move_to(np.zeros(layout.size + 1))

    def move_to(self, unknowns: Floats) -> None:
        layout = self.layout
        self.unknowns, self.e = unknowns, np.exp(layout.design @ unknowns)
        weight = self.counted / self.noise[layout.drawn_by]
        self.exposure = layout.daily(weight * self.e)
        self.sun = ratio(layout.daily(weight * self.x), self.exposure)
        self.share = np.nan_to_num(ratio(weight * self.e, self.exposure[layout.day]))

    def residual(self) -> Floats:
        """Each informative drawing's residual in σ.

        The variance allows for a drawing pulling its own day towards itself.
        """
        sun = self.sun[self.layout.day]
        variance = self.noise[self.layout.drawn_by] * sun * self.e * (1 + self.kappa * sun) * (1 - self.share)
        return np.where(self.informative, ratio(self.x - sun * self.e, np.sqrt(np.fmax(variance, 0))), np.nan)

    def learn_noise(self) -> None:
        """Learn κ, each observer's φ and the trust in each drawing from the residuals as they stand."""
        residual = self.residual()
        judged = ~np.isnan(residual)
        observer, sun = self.layout.drawn_by[judged], self.sun[self.layout.day[judged]]
        squares = residual[judged] ** 2
        typical = _typical_square(squares)

        # The residuals were scaled with the old κ, which is taken out before the new one is fitted.
        scatter = np.minimum(squares, _WILD**2 * typical) * (1 + self.kappa * sun)
        self.kappa = self._fitted_kappa(sun, scatter)
        self.noise = self._fitted_noise(observer, scatter / (1 + self.kappa * sun) * self.noise[observer])

        self.trust = np.ones(len(judged))
        self.trust[judged] = _huber_weights(squares, typical)
        # κ lessens what all days say about b alike. Day by day, it would let quiet days set the k of active ones.
        usual_sun = sun @ sun / max(sun.sum(), 1e-9)
        self.trust /= 1 + self.kappa * usual_sun

    def _fitted_kappa(self, sun: Floats, scatter: Floats) -> float:
        """How fast the scatter grows with activity. With too little to tell, κ stays."""
        if len(sun) > 10 * _PRIOR_DAYS and np.ptp(sun) > 0:
            rise, base = np.polyfit(sun, scatter, 1, w=1 / (1 + self.kappa * sun))
            return float(np.clip(rise / max(base, 1e-9), 0, 3 / sun.mean()))
        return self.kappa

    def _fitted_noise(self, observer: Ints, of_drawing: Floats) -> Floats:
        """Each observer's φ, from what each of their drawings says of it."""
        pooled = (of_drawing.sum() + 5 * self.usual_noise) / (len(of_drawing) + 5)
        total = np.bincount(observer, of_drawing, self.layout.network_size)
        number = np.bincount(observer, minlength=self.layout.network_size)
        # Taken only half way from the network's: two observers alone cannot tell which of them is the noisy one.
        return np.asarray(np.sqrt(pooled * (total + _PRIOR_DAYS * pooled) / (number + _PRIOR_DAYS)))

    def newton(self) -> tuple[Floats, Curvature]:
        """The gradient and the curvature of the log posterior, with the sun eliminated."""
        layout = self.layout
        weight = self.informative * self.trust / self.noise[layout.drawn_by]
        expected = (
            weight
            * self.e
            * np.nan_to_num(ratio(layout.daily(weight * self.x), layout.daily(weight * self.e)))[layout.day]
        )
        weighted = sparse.diags_array(expected) @ layout.design
        per_day = sparse.diags_array(np.nan_to_num(ratio(1, np.sqrt(layout.daily(expected)))))
        curvature = Curvature(layout.at_each_knot(), layout.design.T @ weighted + layout.precision)
        curvature.subtract_gram(per_day @ (layout.by_day @ weighted), layout.stretches)  # What the days' suns absorb.
        gradient = layout.design.T @ (weight * self.x - expected) - layout.precision @ self.unknowns
        return gradient, curvature

    def solve(self) -> Curvature:
        """Go to the maximum, and return the curvature there."""
        for steps in range(MOST_STEPS):
            if 0 < steps <= _NOISE_ROUNDS:
                self.learn_noise()
            gradient, curvature = self.newton()
            step = curvature.solve(gradient)
            length = np.abs(step).max()
            self.move_to(self.unknowns + step / max(1, length / _LONGEST_STEP))
            if length < _TOLERANCE and steps >= _NOISE_ROUNDS:
                return curvature
        raise SunspotError(RunRefusals.JOINT_FAILS(most_steps=MOST_STEPS))


def _typical_square(squares: Floats) -> float:
    """σ² of the residuals, judged by the 68 % nearest to 0, which outliers cannot move."""
    return max(float(np.quantile(squares, 0.68)), 1e-6) if len(squares) else 1.0


def _huber_weights(squares: Floats, typical: float) -> Floats:
    return np.minimum(1, _OUTLIER * np.sqrt(typical / np.maximum(squares, 1e-12)))


def fit(layout: Layout, counts: Floats, usual_noise: float, anchor: int | None) -> Fit:
    """Fit one quantity. The scale is that of the observer `anchor`, or without one that of the typical observer."""
    model = _Model(layout, counts, usual_noise)
    curvature = model.solve()
    linked = layout.linked(model.informative, anchor)
    members = linked if anchor is None else np.arange(layout.network_size) == anchor
    gauge = layout.gauge(model.counted, model.informative, members)
    residual = model.residual()
    kappa = _move_to_scale(model, gauge, linked)

    presence = layout.between.T @ (model.share * linked[layout.drawn_by])
    spread = covariance.at_knots(curvature, layout.at_each_knot(), presence, gauge)
    own_variance = layout.between @ spread.about_the_level
    sun, growth = model.sun, 1 + kappa * model.sun
    variance = _variance_of_sun(model, growth, own_variance)
    scale_variance = np.where(linked[layout.observer], spread.of_the_level, spread.about_the_gauge)
    expected = sun[layout.day] * model.e
    of_a_drawing = model.noise[layout.drawn_by] * expected * growth[layout.day]
    return Fit(
        sun=sun,
        variance=variance,
        scale_sigma=np.sqrt(layout.daily(model.share * (layout.between @ scale_variance))),
        b=model.unknowns[:-1],
        b_sigma=np.sqrt(spread.about_the_gauge),
        seeing=float(model.unknowns[-1]),
        noise=model.noise,
        linked=linked,
        informative=model.informative,
        residual=residual,
        expected=expected,
        forecast_variance=of_a_drawing + model.e**2 * variance[layout.day] + expected**2 * own_variance,
        e=model.e,
        kappa=kappa,
        doubt_in_k=layout.daily(model.share**2 * own_variance),
    )


def _move_to_scale(model: _Model, gauge: Floats, linked: Mask) -> float:
    """Shift b so that its mean under `gauge` is 0. That changes the sun's unit; returns κ in the new one."""
    layout, b = model.layout, model.unknowns[:-1]
    level = gauge @ b
    typical = layout.gauge(model.counted, model.informative, linked) @ b
    # Those who are not linked stay on the typical scale, wherever the gauge puts that.
    shift = level - np.where(linked[layout.observer], 0, typical)
    model.move_to(model.unknowns - np.r_[shift, 0])
    return float(model.kappa * np.exp(-level))


def _variance_of_sun(model: _Model, growth: Floats, variance_of_b: Floats) -> Floats:
    # Half a count keeps a spotless day's σ above 0, as Jeffreys' prior does for a Poisson mean.
    from_counting = growth * ratio(model.sun + ratio(0.5, model.exposure), model.exposure)
    from_coefficients = model.sun**2 * model.layout.daily(model.share**2 * variance_of_b)
    return from_counting + from_coefficients
