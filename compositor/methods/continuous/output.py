"""From the posterior to the published series."""

import numpy as np
import pandas as pd

from compositor.methods.continuous import matrices
from compositor.methods.continuous.evidence import Evidence, Posterior
from compositor.methods.continuous.smoother import interpolated
from compositor.methods.joint.calibration import Calibration
from compositor.methods.joint.model import Fit
from compositor.numerics.composite import SERIES, by_quantity
from compositor.numerics.drawings import Floats, Mask

LONGEST_GAP = 27  # Days that are still filled.
_MOST_PERSISTENCE = 0.7


def on_the_calendar(calibration: Calibration, values: Floats, first_day: int, days: int) -> Floats:
    """Spread the values of the days with a drawing over all days, with NaN on the others."""
    spread = np.full((*values.shape[:-1], days), np.nan)
    spread[..., calibration.layout.days - first_day] = values
    return spread


def series(
    posterior: Posterior, evidence: Evidence, calibration: Calibration, joint: pd.DataFrame, first_day: int
) -> pd.DataFrame:
    """The published series, in the columns of `SERIES`.

    `joint` is the joint method's, which gives the unsmoothed values.
    """
    days = posterior.mean.shape[1]
    observers = evidence.observers_a_day(days)
    observed = observers > 0

    def of_joint(column: str) -> Floats:
        return on_the_calendar(calibration, joint[column].to_numpy(float), first_day, days)

    value = _possible(posterior.mean, evidence, observed[0])
    covariance = _with_shared_errors(posterior.covariance, observed, calibration)
    doubts = on_the_calendar(calibration, np.array([fit.doubt_in_k for fit in calibration.fits]), first_day, days)
    from_k = value**2 * np.array([interpolated(*pair) for pair in zip(doubts, observed, strict=True)])
    covariance += matrices.covariance(from_k, np.array(evidence.correlation.max()))

    within_reach = np.array([_within_reach(row) for row in observed])
    value, sigma = (np.where(within_reach, each, np.nan) for each in (value, np.sqrt(matrices.diagonal(covariance))))
    columns = by_quantity("{}", value) | by_quantity("{}_sigma", sigma)
    number = 10 * columns["groups"] + columns["spots"]
    weights = np.array([10.0, 1.0])[: len(value)]
    number_sigma = np.sqrt(np.einsum("i,ijn,j->n", weights, covariance, weights))
    day = first_day + np.arange(days)
    columns |= {
        "day": day,
        "sunspot_number": number,
        "sunspot_number_sigma": np.where(np.isnan(number), np.nan, number_sigma),
        "observers": observers[0],
        "half_iterations": 0,
        "window_day": day - day % calibration.layout.priors.knot_days,
        "scale_sigma": interpolated(of_joint("scale_sigma"), observed[0]),
        **{f"{name}_unsmoothed": of_joint(name) for name in ("groups", "spots", "sunspot_number")},
    }
    return SERIES.of(columns)[within_reach[0]].reset_index(drop=True)


def _possible(mean: Floats, evidence: Evidence, observed: Mask) -> Floats:
    """Make the values possible: none negative, a spot for every group, and 0 on a day that all saw spotless."""
    value = np.maximum(mean, 0)
    groups_seen = np.bincount(evidence.day, evidence.y[0] * evidence.trusted, len(observed))
    value[0, observed & (groups_seen == 0) & (value[0] < 1)] = 0
    value[1:] = np.where(value[0] > 0, np.maximum(value[1:], value[0]), 0)
    return value


def _with_shared_errors(covariance: Floats, observed: Mask, calibration: Calibration) -> Floats:
    """Widen the covariance for errors that persist.

    An observer errs alike on consecutive days, so their drawings average out less than the model assumes.
    """
    persistence = np.array([_persistence(fit, calibration) for fit in calibration.fits])
    widened = covariance.copy()
    for one, other in np.ndindex(covariance.shape[:2]):
        own = covariance[one, other]
        when_observed = interpolated(own, observed[one] & observed[other])
        widened[one, other] += np.sqrt(persistence[one] * persistence[other]) * np.minimum(own, when_observed)
    return widened


def _persistence(fit: Fit, calibration: Calibration) -> float:
    """ρ₁: the correlation of an observer's residuals on consecutive days."""
    drawings = calibration.drawings
    order = np.lexsort((drawings.day, drawings.observer))
    residual = np.clip(fit.residual[order], -4, 4)
    paired = (np.diff(drawings.observer[order]) == 0) & (np.diff(drawings.day[order]) == 1)
    paired &= ~np.isnan(residual[1:] + residual[:-1])
    a, b = residual[:-1][paired], residual[1:][paired]
    return float(np.clip(a @ b / (np.sqrt((a @ a) * (b @ b)) + 20), 0, _MOST_PERSISTENCE))


def _within_reach(observed: Mask) -> Mask:
    """The observed days, and those in short gaps between them."""
    days = np.flatnonzero(observed)
    if not len(days):
        return observed
    following = np.searchsorted(days, np.arange(len(observed)))
    gaps = np.concatenate([[np.inf], np.diff(days) - 1, [np.inf]])
    return np.asarray(observed | (gaps[following] <= LONGEST_GAP))
