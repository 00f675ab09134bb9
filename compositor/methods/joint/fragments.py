"""Find fragments: reports that were assembled from rows of single groups and lack some of those rows.

Several stations can have lost rows on the same day, so the day's other reports do not show it.
"""

import numpy as np
import pandas as pd

from compositor.numerics.drawings import Drawings, Mask, mean_by

_DAYS_AROUND = 5
_SHARE, _FEWEST_MISSING = 0.4, 5


def among(drawings: Drawings) -> Mask:
    """The assembled reports with far fewer groups than whole drawings have on the days around."""
    if not drawings.assembled.any():
        return drawings.assembled
    day, whole = drawings.day - drawings.day[0], ~drawings.assembled
    daily = pd.Series(mean_by(day[whole], drawings.groups[whole], drawings.span))
    usual = daily.rolling(_DAYS_AROUND, center=True, min_periods=2).median().to_numpy()[day]
    far_fewer = (drawings.groups < _SHARE * usual) & (usual - drawings.groups >= _FEWEST_MISSING)
    return np.asarray(drawings.assembled & far_fewer)
