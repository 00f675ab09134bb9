"""The effect of seeing on counts."""

import numpy as np

from compositor.numerics.drawings import PERFECT_SEEING, Floats


def reduce(counts: Floats, quality: Floats, slopes: tuple[float, float]) -> Floats:
    """Counts as they would be in perfect seeing. With unknown seeing they stay as they are."""
    haze = PERFECT_SEEING - np.nan_to_num(quality, nan=PERFECT_SEEING)
    reduced: Floats = counts * (1 - np.array(slopes[: len(counts)])[:, None] * haze)
    return reduced
