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
    padded[:size] = factor
    for offset in range(1, width):  # What would lie past the matrix's end.
        padded[max(size - offset, 0) :, offset] = 0

    panels = np.zeros((blocks, width, 2 * width))  # Each is Dᵀ beside Cᵀ.
    _band_in(panels)[:] = padded.reshape(blocks, width, width)
    inverse_t = np.linalg.inv(panels[..., :width])
    gain_t = inverse_t @ panels[..., width:]

    diagonal = inverse_t @ inverse_t.swapaxes(1, 2)
    following = diagonal[-1]
    for block, gain in zip(diagonal[-2::-1], gain_t[-2::-1], strict=True):
        block += gain.dot(following).dot(gain.T)
        following = block
    panels[..., :width] = diagonal
    panels[:-1, :, width:] = -gain_t[:-1] @ diagonal[1:]
    return _band_in(panels).reshape(-1, width)[:size]


def _band_in(panels: Floats) -> Floats:
    """A view of each panel's rows from their diagonal entries on."""
    blocks, width, _ = panels.shape
    panel, row, entry = panels.strides
    return np.lib.stride_tricks.as_strided(panels, (blocks, width, width), (panel, row + entry, entry))


def outer(vector: Floats, width: int) -> Floats:
    """The band of v vᵀ."""
    return vector[:, None] * ahead(vector, width)


def ahead(vector: Floats, width: int) -> Floats:
    """A matrix whose row i has `width` entries of the vector from i on, and zeros past the vector's end."""
    padded = np.concatenate([vector, np.zeros(width - 1)])
    return np.ascontiguousarray(np.lib.stride_tricks.sliding_window_view(padded, width))
