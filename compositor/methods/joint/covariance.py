"""How well each b is known, without ever forming the whole covariance.

Only neighbouring knots share drawings or a step of the walk, so the curvature is block tridiagonal in time,
and one sweep each way gives the diagonal blocks of its inverse.
"""

from dataclasses import dataclass

import numpy as np

from compositor.methods.joint.algebra import Curvature
from compositor.numerics.drawings import Floats, Ints


@dataclass(frozen=True)
class Variances:
    """Three variances for each unknown b.

    The gauge is the weighted mean of b that defines the scale. The level at a knot is the mean b there, weighted by
    each observer's part in the series.
    """

    about_the_gauge: Floats
    about_the_level: Floats
    of_the_level: Floats
    """The variance of the level about the gauge: the uncertainty of the long-term scale."""


def at_knots(curvature: Curvature, blocks: list[Ints], presence: Floats, gauge: Floats) -> Variances:
    with_gauge = curvature.solve_without_the_last(gauge)
    of_gauge = gauge @ with_gauge
    variances = np.empty((3, len(gauge)))
    for block, covariance in zip(blocks, _diagonal_blocks(curvature, blocks), strict=True):
        centred = covariance - with_gauge[block] - with_gauge[block, None] + of_gauge
        level = presence[block] / (presence[block].sum() or 1)
        of_level = level @ centred @ level
        about_gauge = np.diag(centred)
        variances[:, block] = np.broadcast_arrays(about_gauge, about_gauge - 2 * centred @ level + of_level, of_level)
    return Variances(*np.maximum(variances, 0))


def _diagonal_blocks(curvature: Curvature, blocks: list[Ints]) -> list[Floats]:
    inverses: list[Floats] = []
    gains = []
    for at, block in enumerate(blocks):
        reduced = curvature.block(block, block)
        if at:
            coupling = curvature.block(block, blocks[at - 1])
            gains.append(inverses[-1] @ coupling.T)
            reduced -= coupling @ gains[-1]
        inverses.append(np.linalg.inv(reduced).astype(float))
    for at in reversed(range(len(gains))):
        inverses[at] += gains[at] @ inverses[at + 1] @ gains[at].T
    return inverses
