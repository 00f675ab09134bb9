"""The backbone method: scale everyone to one primary observer, directly or through a chain, and average."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from compositor.numerics import averaging
from compositor.numerics.composite import Composite
from compositor.numerics.drawings import Drawings, Floats, ratio
from compositor.numerics.recipe import Recipe
from compositor.numerics.selection import require_overlap


def compose(drawings: Drawings, recipe: Recipe) -> Composite:
    require_overlap(drawings)
    recipe = replace(recipe, primary=averaging.primary(drawings, recipe))
    primary = drawings.index_of(str(recipe.primary))
    k, pairs = np.array([_chain(drawings, x, primary) for x in drawings.counts]).swapaxes(0, 1)
    return averaging.with_constant_k(drawings, recipe, k, pairs)


def _chain(drawings: Drawings, counts: Floats, primary: int) -> tuple[Floats, Floats]:
    """A link is the ratio of two observers' sums on common days. Its variance falls as one over their number,
    so the chain with the least sum of those is the surest."""
    seen = counts > 0
    place, shape = (
        (drawings.day[seen] - drawings.day[0], drawings.observer[seen]),
        (drawings.span, len(drawings.observers)),
    )
    present = sparse.csr_array((np.ones(seen.sum()), place), shape)
    common = (present.T @ present).toarray()
    sums = (sparse.csr_array((counts[seen], place), shape).T @ present).toarray()
    distance, previous = csgraph.dijkstra(np.nan_to_num(ratio(1, common)), indices=primary, return_predecessors=True)
    k, pairs = np.full(shape[1], np.nan), np.zeros(shape[1])
    k[primary], pairs[primary] = 1, common[primary, primary]
    for observer in np.argsort(distance):
        if (link := previous[observer]) >= 0:
            k[observer], pairs[observer] = k[link] * sums[link, observer] / sums[observer, link], common[link, observer]
    return k, pairs
