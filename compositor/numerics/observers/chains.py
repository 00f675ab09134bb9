"""Put observers on the scale of one of them, directly or through a chain of others."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from compositor.numerics.drawings import Drawings, Floats, ratio


def to_primary(drawings: Drawings, primary: int) -> tuple[Floats, Floats]:
    """For each quantity and observer, a constant k, and the number of days behind its last link."""
    k, pairs = np.array([_chain(drawings, x, primary) for x in drawings.counts]).swapaxes(0, 1)
    return k, pairs


def _chain(drawings: Drawings, counts: Floats, primary: int) -> tuple[Floats, Floats]:
    """Each observer's k against the primary, and the number of days behind the last link to them.

    A link is the ratio of two observers' sums on common days. Its variance is one over the number of those days, so the
    surest chain is the one whose variances have the least sum.
    """
    common, sums = _on_common_days(drawings, counts)
    link_variance = np.nan_to_num(ratio(1, common))
    distance, previous = csgraph.dijkstra(link_variance, indices=primary, return_predecessors=True)
    k, pairs = np.full(len(common), np.nan), np.zeros(len(common))
    k[primary], pairs[primary] = 1, common[primary, primary]
    for observer in np.argsort(distance):  # The nearest first, so that the k of each one's link is known.
        if (link := previous[observer]) >= 0:
            k[observer] = k[link] * sums[link, observer] / sums[observer, link]
            pairs[observer] = common[link, observer]
    return k, pairs


def _on_common_days(drawings: Drawings, counts: Floats) -> tuple[Floats, Floats]:
    """For each two observers, on how many days both saw something, and the first one's sum on those days."""
    seen = counts > 0
    place = drawings.day[seen] - drawings.day[0], drawings.observer[seen]
    shape = drawings.span, len(drawings.observers)
    present = sparse.csr_array((np.ones(seen.sum()), place), shape)
    counted = sparse.csr_array((counts[seen], place), shape)
    return (present.T @ present).toarray(), (counted.T @ present).toarray()
