"""Symmetric band matrices. `band[i, k]` is the entry in row i + k and column i."""

import numpy as np
from scipy import linalg

from compositor.numerics.drawings import Floats


def solve_and_invert(band: Floats, right: Floats) -> tuple[Floats, Floats]:
    """The solution of a positive definite system, and the band of its inverse. LinAlgError if it is not definite."""
    factor = linalg.cholesky_banded(band.T, lower=True, check_finite=False)
    solution: Floats = linalg.cho_solve_banded((factor, True), right, check_finite=False)
    return solution, _band_of_the_inverse(factor.T)


def _band_of_the_inverse(factor: Floats) -> Floats:
    """Cut into blocks as wide as the band, the Cholesky factor has D on its diagonal and C below.

    With the gain G = C D⁻¹, one backward sweep gives Σ = D⁻ᵀD⁻¹ + Gᵀ Σ_next G, and −Σ_next G below it.
    """
    size, width = factor.shape
    blocks = -(-size // width)
    padded = np.zeros((blocks * width, width))
    padded[size:, 0] = 1
    padded[:size] = np.where(np.arange(size)[:, None] + np.arange(width) < size, factor, 0)

    column, offset = np.indices((width, width))
    panels = np.zeros((blocks, 2 * width, width))
    panels[:, column + offset, column] = padded.reshape(blocks, width, width)
    inverse = np.linalg.inv(panels[:, :width])
    gain = panels[:, width:] @ inverse

    diagonal, below = inverse.swapaxes(1, 2) @ inverse, np.zeros_like(gain)
    for at in range(blocks - 2, -1, -1):
        below[at] = -diagonal[at + 1] @ gain[at]
        diagonal[at] -= gain[at].T @ below[at]
    panels = np.concatenate([diagonal, below], axis=1)
    return panels[:, column + offset, column].reshape(-1, width)[:size]


def outer(vector: Floats, width: int) -> Floats:
    """The band of v vᵀ."""
    return vector[:, None] * ahead(vector, width)


def ahead(vector: Floats, width: int) -> Floats:
    """Row i has the entries from i on, and zeros past the end."""
    padded = np.concatenate([vector, np.zeros(width - 1)])
    return np.ascontiguousarray(np.lib.stride_tricks.sliding_window_view(padded, width))
