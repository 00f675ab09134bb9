"""Many small matrices at once, of 1 × 1 or 2 × 2. The last axis runs over them."""

import numpy as np

from compositor.numerics.drawings import Floats


def covariance(variances: Floats, correlation: Floats) -> Floats:
    if len(variances) == 1:
        return variances[None]
    shared = correlation * np.sqrt(variances[0] * variances[1])
    return np.array([[variances[0], shared], [shared, variances[1]]])


def inverse(matrices: Floats) -> Floats:
    if len(matrices) == 1:
        return 1 / matrices
    (a, b), (c, d) = matrices
    return np.asarray(np.array([[d, -b], [-c, a]]) / (a * d - b * c))


def product(left: Floats, right: Floats) -> Floats:
    return np.asarray(np.einsum("ijn,jkn->ikn", left, right))


def apply(matrices: Floats, vectors: Floats) -> Floats:
    return np.asarray(np.einsum("ijn,jn->in", matrices, vectors))


def diagonal(matrices: Floats) -> Floats:
    return np.asarray(np.einsum("iin->in", matrices))


def identity(size: int) -> Floats:
    return np.eye(size)[..., None]
