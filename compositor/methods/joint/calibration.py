"""Fit groups and spots, and put the fits into the form of a composite."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from compositor.methods.joint.layout import Layout, Priors
from compositor.methods.joint.model import Fit, fit
from compositor.numerics import assumed, averaging
from compositor.numerics.composite import SERIES, Composite, by_quantity, coefficient_frame
from compositor.numerics.drawings import QUANTITIES, Drawings, Floats, Mask
from compositor.numerics.notices import Notice, NoticeKind
from compositor.numerics.recipe import Recipe
from compositor.wording.runs import RunNotices

# Where an archive has too few common days to tell: φ of groups and of spots, and the correlation of their errors.
_USUAL_NOISE = 0.2, 1.5
_USUAL_CORRELATION, _ITS_WEIGHT = 0.6, 20


def fit_all(layout: Layout, counts: Floats, anchor: int | None = None) -> list[Fit]:
    return [fit(layout, x, noise, anchor) for x, noise in zip(counts, _USUAL_NOISE, strict=False)]


def error_correlation(fits: list[Fit]) -> float:
    """Whoever misses a group misses its spots, so the two errors are correlated."""
    both = np.array([each.residual for each in fits])
    g, f = np.clip(both[:, ~np.isnan(both).any(axis=0)], -6, 6)
    return float((g @ f + _USUAL_CORRELATION * _ITS_WEIGHT) / (np.sqrt((g @ g) * (f @ f)) + _ITS_WEIGHT))


def variance_of_number(fits: list[Fit], of_groups: Floats, of_spots: Floats) -> Floats:
    """The variance of the sunspot number R = 10g + f, from the variances of groups and spots."""
    return np.asarray(100 * of_groups + of_spots + 20 * error_correlation(fits) * np.sqrt(of_groups * of_spots))


@dataclass(frozen=True)
class Calibration:
    """The joint fits of groups and of spots, with what they were fitted to."""

    drawings: Drawings
    recipe: Recipe
    layout: Layout
    counts: Floats
    """The counts that were fitted: the drawings' own, perhaps with those of slips made NaN."""
    fits: list[Fit]

    @classmethod
    def of(cls, drawings: Drawings, recipe: Recipe) -> "Calibration":
        if recipe.primary:
            recipe = replace(recipe, primary=averaging.primary(drawings, recipe))
        unfitted = cls(drawings, recipe, Layout(drawings, Priors()), drawings.counts, [])
        return unfitted.with_counts(drawings.counts)

    def with_counts(self, counts: Floats) -> "Calibration":
        anchor = self.drawings.index_of(self.recipe.primary) if self.recipe.primary else None
        return replace(self, counts=counts, fits=fit_all(self.layout, counts, anchor))

    def composite(self) -> Composite:
        seeing = {f"seeing_{quantity}": each.seeing for quantity, each in zip(QUANTITIES, self.fits, strict=False)}
        series, coefficients = _series(self.layout, self.fits), _coefficients(self.counts, self.layout, self.fits)
        unlinked = ~np.array([each.linked[self.drawings.observer] for each in self.fits])
        needs_a_k = (unlinked & (self.drawings.counts > 0)).any(axis=0)
        worked_out = seeing | assumed.as_parameters(np.unique(self.drawings.day[needs_a_k]))
        return Composite(series, coefficients, {}, self.recipe, worked_out, _unlinked(self.drawings, unlinked))


def _series(layout: Layout, fits: list[Fit]) -> pd.DataFrame:
    """Unlike in other methods, a day on which only groups were counted keeps its groups."""
    series = pd.DataFrame(
        {"day": layout.days, "observers": np.bincount(layout.day), "half_iterations": 0}
        | {"window_day": layout.days - layout.days % layout.priors.knot_days}
        | by_quantity("{}", np.array([each.sun for each in fits]))
        | by_quantity("{}_sigma", np.sqrt([each.variance for each in fits]))
    )
    number = 10 * series.groups + series.spots
    scale, number_sigma = fits[0].scale_sigma, np.full(len(series), np.nan)
    if len(fits) == 2:
        number_sigma = np.sqrt(variance_of_number(fits, fits[0].variance, fits[1].variance))
        of_spots = np.nansum(series.spots) / max(np.nansum(number), 1e-9)
        scale = np.where(number.isna(), scale, (1 - of_spots) * scale + of_spots * fits[1].scale_sigma)
    return SERIES.of(series.assign(sunspot_number=number, sunspot_number_sigma=number_sigma, scale_sigma=scale))


def _coefficients(counts: Floats, layout: Layout, fits: list[Fit]) -> pd.DataFrame:
    counts_it = np.array([np.bincount(layout.drawn_by, x >= 0, layout.network_size) > 0 for x in counts])
    k = np.where(counts_it[:, layout.observer], np.exp([-each.b for each in fits]), np.nan)
    return coefficient_frame(
        0.0,
        layout.knot * layout.priors.knot_days,
        layout.observer,
        k,
        np.array([(layout.between > 0.5).T @ (each.informative * 1.0) for each in fits]),
        **by_quantity("k_{}_sigma", k * [each.b_sigma for each in fits]),
        **by_quantity("noise_{}", np.array([each.noise[layout.observer] for each in fits])),
        usual_quality=layout.usual_quality[layout.observer],
    )


def _unlinked(drawings: Drawings, unlinked: Mask) -> tuple[Notice, ...]:
    """A notice of the observers whom no chain of common days links to the rest, if there are any."""
    apart = np.unique(drawings.observer[(unlinked & (drawings.counts >= 0)).any(axis=0)])
    if not len(apart):
        return ()
    message = RunNotices.UNLINKED(n=len(apart), names=[drawings.observers[observer] for observer in apart])
    return (Notice(NoticeKind.UNLINKED_OBSERVERS, message),)
