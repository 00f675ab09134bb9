"""The next release over the last one, as lines for a small chart that needs no script."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from compositor.previews import Preview

_LONGEST_BY_DAY = pd.Timedelta(days=730)


@dataclass(frozen=True)
class Sketch:
    after: str
    """An SVG path in a square of 100 by 100."""
    before: str
    first_day: date
    last_day: date
    top: float
    is_monthly: bool


def of_preview(preview: Preview) -> Sketch | None:
    """Sketch a preview's series over the last release's. None if there is too little to draw."""
    both = pd.DataFrame({"after": preview.observed, "before": preview.observed_before}, dtype=float)
    both = both.set_axis(pd.DatetimeIndex(both.index)).sort_index()
    if len(both) < 2 or not both.max().max() > 0:
        return None
    first, last = both.index[0], both.index[-1]
    is_monthly = last - first > _LONGEST_BY_DAY
    steps = both.resample("MS" if is_monthly else "D").mean().reset_index(drop=True)
    top = float(steps.max().max())
    return Sketch(_path(steps.after / top), _path(steps.before / top), first.date(), last.date(), top, is_monthly)


def _path(heights: pd.Series) -> str:
    """An SVG path for heights from 0 to 1. A step without a value breaks the line, and a lone value is a dot."""
    width = 100 / (len(heights) - 1)
    is_joined = heights.shift().notna()
    return "".join(
        f"{'L' if is_joined[step] else 'M'}{step * width:.2f} {100 - 100 * heights[step]:.1f}h0"
        for step in heights.dropna().index
    )
