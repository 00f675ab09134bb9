"""On which day did an observer's way of counting change?"""

import numpy as np

from compositor.numerics.drawings import Drawings, mean_by, ratio


def likely_day(drawings: Drawings, observer: int, quantity: int, years: tuple[int, int]) -> int:
    """The likely first day of a flagged observer's new way of counting.

    The years are cut in two where the observer's share of the counts changes most. The observer must share days with
    others in those years, as one who is flagged does.
    """
    counts = drawings.counts[quantity]
    within = (drawings.year >= years[0]) & (drawings.year <= years[1]) & ~np.isnan(counts)
    own = within & (drawings.observer == observer)
    own_days, own_counts = drawings.day[own], counts[own]
    beside = within & ~own & np.isin(drawings.day, own_days)
    at, partner, theirs = own_days.searchsorted(drawings.day[beside]), drawings.observer[beside], counts[beside]
    # Each partner is put on the observer's scale, or their coming and going would look like a step.
    k = ratio(np.bincount(partner, own_counts[at]), np.bincount(partner, theirs))
    expected = mean_by(at, k[partner] * theirs, len(own_days))
    compared = own_counts + expected > 0
    seen, size = np.cumsum(own_counts[compared]), np.cumsum((own_counts + expected)[compared])
    excess = seen - size * seen[-1] / size[-1]  # Up to each day, over what an even share would give.
    evidence = excess[:-1] ** 2 / (size[:-1] * (size[-1] - size[:-1]))
    return int(own_days[compared][evidence.argmax() + 1])
