"""The north against the south, and the butterfly diagram."""

import numpy as np

from compositor.numerics.drawings import Floats, Ints
from compositor.studies.study import TITLES, Chart, Subject, Trace, dates, in_bins, over_time

_ROTATION = 27
_DEGREES = 2
_MOST_BINS = 400


def north_against_south(subject: Subject) -> Chart | None:
    halves = {side.capitalize(): subject.observed(f"{subject.quantity}_{side}") for side in ("north", "south")}
    if not any(half.any() for half in halves.values()):
        return None
    span = np.ptp(halves["North"].index)
    width, means = (365, "yearly") if span > _MOST_BINS * _ROTATION else (_ROTATION, "27-day")
    traces = [over_time(name, in_bins(half, width), width) for name, half in halves.items()]
    how = f"Each hemisphere's part of the series, in {means} means of the observed days that have a split."
    return Chart("North against south", how, "Date", TITLES[subject.quantity], traces)


def butterfly(day: Ints, latitude: Floats) -> Chart | None:
    if not len(day):
        return None
    width = int(np.ptp(day)) // _MOST_BINS + 1
    starts = np.arange(day.min(), day.max() + width + 1, width)
    reach = _DEGREES * (np.ceil(np.quantile(np.abs(latitude), 0.9999) / _DEGREES) + 1)
    edges = np.arange(-reach, reach + 1, _DEGREES)
    groups = np.histogram2d(latitude, day, (edges, starts))[0]
    shade = np.sqrt(np.where(groups > 0, groups, np.nan) / groups.max())
    trace = Trace("Groups", dates(starts[:-1] + width // 2), edges[:-1] + _DEGREES / 2, "density", shade)
    how = "The darker, the more groups stood there. Each cycle begins far from the equator, and drifts towards it."
    return Chart("Butterfly diagram", how, "Date", "Latitude, degrees north", [trace])
