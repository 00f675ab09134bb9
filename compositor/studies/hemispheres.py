"""The north against the south, and the butterfly diagram."""

import numpy as np
import pandas as pd

from compositor.numerics.drawings import Floats, Ints
from compositor.studies.study import TITLES, Chart, Subject, Trace, dates, in_bins, over_time

_ROTATION = 27
_MOST_POINTS = 12_000
_MOST_BINS = 400


def north_against_south(subject: Subject) -> Chart | None:
    halves = {side.capitalize(): subject.daily(f"{subject.quantity}_{side}") for side in ("north", "south")}
    if not any(half.any() for half in halves.values()):
        return None
    span = np.ptp(halves["North"].index)
    width, means = (365, "yearly") if span > _MOST_BINS * _ROTATION else (_ROTATION, "27-day")
    traces = [over_time(name, in_bins(half, width), width) for name, half in halves.items()]
    how = f"Each hemisphere's part of the series, in {means} means of the days that have a split."
    return Chart("North against south", how, "Date", TITLES[subject.quantity], traces)


def butterfly(day: Ints, latitude: Floats) -> Chart | None:
    """Groups of one latitude and stretch of days share a point. The stretch grows until a browser can draw them all."""
    if not len(day):
        return None
    width = 1
    while (
        len(points := pd.DataFrame({"at": day // width, "degree": np.rint(latitude)}).drop_duplicates()) > _MOST_POINTS
    ):
        width *= 2
    trace = Trace("Groups", dates(points["at"] * width + width // 2), points.degree, "dots")
    when = "on that day" if width == 1 else f"within {width} days"
    how = (
        f"A mark is a latitude that had a group {when}. Each cycle begins far from the equator, and drifts towards it."
    )
    return Chart("Butterfly diagram", how, "Date", "Latitude, degrees north", [trace])
