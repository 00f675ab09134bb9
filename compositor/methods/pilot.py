"""The pilot-station method, after SILSO's: monthly k against one observer, and outliers dropped twice."""

from dataclasses import replace

import numpy as np
import pandas as pd

from compositor.numerics import averaging
from compositor.numerics.averaging import mean_and_sigma
from compositor.numerics.composite import SERIES, Composite, coefficient_frame
from compositor.numerics.drawings import Drawings, Floats, Ints, Mask, mean_by, ratio
from compositor.numerics.observers import spells
from compositor.numerics.recipe import Recipe
from compositor.numerics.selection import require_overlap
from compositor.numerics.unused import Unused
from store import days

_JUST_OVER = 1 + 1e-9  # Two values are each exactly 1σ from their mean, and rounding must not drop one.


def compose(drawings: Drawings, recipe: Recipe) -> Composite:
    require_overlap(drawings)
    recipe = replace(recipe, primary=averaging.primary(drawings, recipe))
    record = spells.whole_record(drawings, drawings.index_of(str(recipe.primary)))
    day = drawings.day - drawings.day[0]
    mid_month = _mid_month(drawings.day)
    (observer, month), cell = np.unique([drawings.observer, mid_month], axis=1, return_inverse=True)

    def calibrate(counts: Floats, of_pilot: Floats) -> tuple[Floats, Floats]:
        pilot = mean_by(record.day - drawings.day[0], of_pilot, drawings.span)
        k, _ = _monthly_k(ratio(pilot[day], counts), cell, observer)
        network, sigma = mean_and_sigma(day, k[cell] * counts, drawings.span)
        pilot = np.where(np.abs(pilot - network) > sigma * _JUST_OVER, network, pilot)
        return _monthly_k(ratio(pilot[day], counts), cell, observer)

    k, pairs = np.array([calibrate(*both) for both in zip(drawings.counts, record.counts, strict=True)]).swapaxes(0, 1)
    estimates = k[:, cell] * drawings.counts
    dropped = _outliers(day, estimates[0] if len(estimates) == 1 else 10 * estimates[0] + estimates[1])
    series, unused = averaging.average(drawings[~dropped], estimates[:, ~dropped])
    return Composite(
        SERIES.of(series.assign(window_day=_mid_month(series.day.to_numpy()))),
        coefficient_frame(0.0, month, observer, k, pairs),
        unused | {Unused.OUTLIER: drawings.ids[dropped]},
        recipe,
    )


def _mid_month(day: Ints) -> Ints:
    return days.first_of_month(days.month_number(day)) + 14


def _monthly_k(daily_k: Floats, cell: Ints, observer: Ints) -> tuple[Floats, Floats]:
    """Each observer's k for each month, and the number of days behind it.

    Days more than 2σ from the month's mean are dropped until none is that far. A month without any day takes the
    observer's last k.
    """
    daily_k = np.where(daily_k > 0, daily_k, np.nan)
    while True:
        k, sigma = mean_and_sigma(cell, daily_k, len(observer))
        far = np.abs(daily_k - k[cell]) > 2 * sigma[cell] * _JUST_OVER + 1e-12
        if not far.any():
            carried = pd.Series(k).groupby(observer).ffill().groupby(observer).bfill()
            return carried.to_numpy(), np.bincount(cell, daily_k > 0, len(observer)).astype(float)
        daily_k[far] = np.nan


def _outliers(day: Ints, number: Floats) -> Mask:
    """The drawings more than 1σ from their day's mean, which is taken anew until no more are dropped.

    σ stays that of the whole network: taken anew each time, it would shrink until only two values are left.
    """
    mean, sigma = mean_and_sigma(day, number, day[-1] + 1)
    dropped = np.zeros(len(day), dtype=bool)
    while (far := ~dropped & (np.abs(number - mean[day]) > sigma[day] * _JUST_OVER + 1e-12)).any():
        dropped |= far
        mean = mean_by(day[~dropped], number[~dropped], len(mean))
    return dropped
