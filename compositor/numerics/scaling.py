"""The last step of any method: one factor that puts its series on the scale of another."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from compositor.numerics.composite import Composite
from compositor.numerics.notices import Notice, NoticeKind
from compositor.wording.runs import RunNotices
from store import days

_COUNTS = "groups", "spots", "sunspot_number"
_LEAST_SUM = {"groups": 10, "sunspot_number": 110}
"""What ten lone spots add up to, by quantity. A ratio of smaller sums would be mere chance."""
_STEADY_MARGIN = 10
"""The steady days alone set the scale once their sum is this many times the least sum."""


@dataclass(frozen=True)
class Anchor:
    """The series whose scale is taken."""

    name: str
    """A reference's name, or a release's version."""
    values: pd.DataFrame
    """By day, in the columns `sunspot_number` and `groups`, of which one may be empty."""
    is_monthly: bool = False
    """If so, a month's values are dated at its first day."""
    unsteady: Sequence[int] = ()
    """Days on which the two series may rightly differ."""


def factor(series: pd.DataFrame, anchor: Anchor) -> float | None:
    """The factor that takes a series to the anchor's scale, or None if their common days have next to no spots.

    It makes the sums equal on the steady days in common, or if those are few, on all days in common.
    """
    steady = series[~series.day.isin(anchor.unsteady)]
    return _ratio(steady, anchor, _STEADY_MARGIN) or _ratio(series, anchor, 1)


def _ratio(series: pd.DataFrame, anchor: Anchor, margin: int) -> float | None:
    """The anchor's sum over the series' on common days, or None if either is under `margin` times the least sum.

    Against a monthly anchor each day is paired with its month's mean, so a month weighs as much as the series has of
    it.
    """
    day = series.day.to_numpy()
    if anchor.is_monthly:
        day = days.first_of_month(days.month_number(day))
    our_column, their_column = _comparable(series, anchor.values)
    ours, theirs = series[our_column].to_numpy(), anchor.values[their_column].reindex(day).to_numpy()
    common = ~np.isnan(ours + theirs)
    our_sum, their_sum = ours[common].sum(), theirs[common].sum()
    if our_sum < margin * _LEAST_SUM[our_column] or their_sum < margin * _LEAST_SUM[their_column]:
        return None
    return float(their_sum / our_sum)


def _comparable(ours: pd.DataFrame, theirs: pd.DataFrame) -> tuple[str, str]:
    """Which column of each side to compare: sunspot numbers if both have them, else our groups against theirs.

    If the anchor has no groups either, its sunspot number is taken.
    """
    if ours.sunspot_number.notna().any() and theirs.sunspot_number.notna().any():
        return "sunspot_number", "sunspot_number"
    return "groups", "groups" if theirs.groups.notna().any() else "sunspot_number"


def scaled(composite: Composite, anchor: Anchor | None, earlier_factor: float) -> Composite:
    """The composite on the anchor's scale. Without an anchor, or enough in common with it, `earlier_factor` is used."""
    fitted = factor(composite.series, anchor) if anchor else None
    by = fitted or earlier_factor
    notices = composite.notices
    if anchor and not fitted:
        kept = RunNotices.SCALE_KEPT(anchor=anchor.name, factor=by)
        notices = (*notices, Notice(NoticeKind.SCALE_KEPT, kept))
    # An observer's noise and what a slip should have been are in that observer's own counts, and so stay.
    return replace(
        composite,
        series=_multiplied(composite.series, _COUNTS, by),
        coefficients=_multiplied(composite.coefficients, ("k_",), by),
        worked_out=composite.worked_out | {"scale_factor": by, "scale_anchor": anchor.name if anchor else None},
        notices=notices,
    )


def _multiplied(frame: pd.DataFrame, prefixes: tuple[str, ...], by: float) -> pd.DataFrame:
    return frame.assign(**{name: frame[name] * by for name in frame.columns if name.startswith(prefixes)})
