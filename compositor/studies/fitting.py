"""Take a series to a reference's units, and measure how well the two then agree."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from compositor.numerics.drawings import slope
from compositor.studies.study import Reference, agreement, in_bins

ROTATION = 27
BURST = 400  # Solar flux units. Only a flare during the measurement gives this much.
_USUAL_FLUX = 60, 300
_FLOOR_SHARE = 0.25


@dataclass(frozen=True)
class Line:
    """ours = scale × (theirs − intercept)."""

    scale: float
    intercept: float = 0.0

    def residuals(self, both: pd.DataFrame) -> pd.Series:
        """Ours less theirs, in their units."""
        return both.ours / self.scale + self.intercept - both.theirs


@dataclass(frozen=True)
class Comparison:
    """A series beside a reference. Both frames have the columns `ours` and `theirs`, by day."""

    quantity: str
    observed: pd.DataFrame
    filled: pd.DataFrame
    offset: bool
    bursts: int

    def line(self) -> Line:
        ours, theirs = self.observed.ours, self.observed.theirs
        if not self.offset:
            return Line(slope(ours, theirs))
        if min(ours.nunique(), theirs.nunique()) < 2:
            return Line(np.nan, np.nan)
        rise = slope(theirs - theirs.mean(), ours - ours.mean())
        return Line(1 / rise if rise else np.nan, theirs.mean() - rise * ours.mean())

    def figures(self) -> dict[str, float]:
        """How well the two agree on the observed days."""
        line, means = self.line(), in_bins(self.observed, ROTATION)
        return {
            "days": len(self.observed),
            "scale": line.scale,
            "r": _r(self.observed),
            "r_27_days": _r(means),
            "rms": _rms(line.residuals(self.observed)),
            "rms_27_days": _rms(line.residuals(means)),
            "intercept": line.intercept,
        }

    def figures_of_filled_days(self) -> dict[str, float]:
        return {"filled_days": len(self.filled), "rms_filled": _rms(self.line().residuals(self.filled))}


def is_offset(name: str, reference: Reference) -> bool:
    """Whether a reference stays far above 0 on a spotless Sun, as a radio flux does.

    A ratio to such a series would only follow the cycle.
    """
    values = reference.values
    has_floor = values.quantile(0.01) > _FLOOR_SHARE * values.median() > 0
    return reference.quantity == "other" and (name.startswith("f10.7") or bool(has_floor))


def is_burst(name: str, reference: Reference) -> pd.Series:
    """By day, whether a flux was measured during a flare. A series in other units, such as an irradiance, has none."""
    in_flux_units = name == "f10.7" or _USUAL_FLUX[0] <= reference.values.median() <= _USUAL_FLUX[1]
    return (reference.values >= BURST) & (in_flux_units and is_offset(name, reference))


def _r(both: pd.DataFrame) -> float:
    return agreement(both.ours, both.theirs)["r"]


def _rms(residuals: pd.Series) -> float:
    return float((residuals**2).mean() ** 0.5)
