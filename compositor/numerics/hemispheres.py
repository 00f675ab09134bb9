"""Split a series into north and south, whichever method made it."""

import numpy as np
import pandas as pd

from compositor.numerics.drawings import Drawings, Floats, Ints, ratio


def split(series: pd.DataFrame, drawings: Drawings) -> pd.DataFrame:
    """Each day's groups and spots, divided as that day's drawings divide theirs. No total changes."""
    day = series.day.to_numpy()
    groups = _north(day, series.groups.to_numpy(), drawings.day, drawings.groups, drawings.groups_north)
    spots = _north(day, series.spots.to_numpy(), drawings.day, drawings.spots, drawings.spots_north)
    return completed(series.assign(groups_north=groups, spots_north=spots))


def completed(series: pd.DataFrame) -> pd.DataFrame:
    """Add the south's counts and both halves of the sunspot number, which follow from the totals and the north."""
    number_north = 10 * series.groups_north + series.spots_north
    return series.assign(
        groups_south=series.groups - series.groups_north,
        spots_south=series.spots - series.spots_north,
        sunspot_number_north=number_north,
        sunspot_number_south=series.sunspot_number - number_north,
    )


def _north(day: Ints, value: Floats, drawn_on: Ints, counted: Floats, counted_north: Floats) -> Floats:
    known = ~np.isnan(counted_north + counted)
    if not known.any():
        return np.full(len(day), np.nan)
    sums = pd.DataFrame({"north": counted_north[known], "both": counted[known]}).groupby(drawn_on[known]).sum()
    sums = sums.reindex(day)
    return np.where(value == 0, 0, value * ratio(sums.north.to_numpy(), sums.both.to_numpy()))
