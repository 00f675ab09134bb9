"""How far the priors, and not the drawings, set the series' level over decades."""

from dataclasses import replace

import numpy as np

from compositor.methods.joint.calibration import Calibration, fit_all
from compositor.methods.joint.layout import Layout, Priors
from compositor.methods.joint.model import Fit
from compositor.numerics.composite import Composite
from compositor.numerics.drawings import Floats, Ints, running_mean, year_of
from compositor.numerics.notices import Notice, NoticeKind
from compositor.wording.methods import MethodNotices

# Ours assume that old observers saw as much as modern ones, and that drifts cancel. These assume far less of the first.
_OTHER_PRIORS = Priors(drift=0.005, spread=3.0)
_CYCLE_DAYS = 4018
_FLOOR = 1e-3  # Keeps the ratio of two spotless cycles at 1.
_WORTH_TELLING = 0.1


def with_wider_scale_sigma(composite: Composite, calibration: Calibration) -> Composite:
    """Add to `scale_sigma`, in quadrature, how far the level moves under the other priors."""
    layout, counts, series = calibration.layout, calibration.counts, composite.series
    # Each fit is compared on its own typical observer's scale.
    ours = fit_all(layout, counts) if calibration.recipe.primary else calibration.fits
    other = fit_all(Layout(calibration.drawings, _OTHER_PRIORS), counts)
    day = series.day.to_numpy()
    shift = np.abs(np.log(_level(layout.days, other, day) / _level(layout.days, ours, day)))
    formal = series.scale_sigma.to_numpy()
    return replace(
        composite,
        series=series.assign(scale_sigma=np.hypot(formal, shift)),
        notices=(*composite.notices, *_notices(day[shift > np.maximum(formal, _WORTH_TELLING)], shift)),
    )


def _level(fitted_days: Ints, fits: list[Fit], day: Ints) -> Floats:
    """The 11-year running mean of the sunspot number, or of the groups where no spots were counted."""
    groups, *spots = (np.nan_to_num(running_mean(fitted_days, each.sun, day, _CYCLE_DAYS)) for each in fits)
    return np.asarray(10 * groups + sum(spots) + _FLOOR)


def _notices(loose_days: Ints, shift: Floats) -> list[Notice]:
    if not len(loose_days):
        return []
    first, last = year_of(loose_days[[0, -1]])
    message = MethodNotices.LOOSE_TREND(first=first, last=last, factor=np.exp(shift.max()))
    return [Notice(NoticeKind.LOOSE_TREND, message)]
