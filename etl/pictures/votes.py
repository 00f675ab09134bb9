"""Where circles may be. Every bit of a line or an edge votes for the centres that lie square to it."""

from typing import NamedTuple

import numpy as np
from PIL import Image
from scipy import ndimage

from etl.geometry.sheet import Disc
from etl.geometry.sun import Floats

_SIDE = 720  # Pixels along the shrunk picture's longer side, in which the lengths below are given.
_CELL = 4
_BALLOT_BOX = 2
_LEAST_RADIUS = 30
_LEAST_SLOPE = 0.15  # Levels of grey a pixel.
_LEAST_STRAIGHTNESS = 0.5
_CENTRES, _RADII_A_CENTRE = 6, 4
_SECTORS = 48
_LEAST_SHARE_OF_SECTORS = 0.3
_ASKEW = 0.1  # The sine of the angle by which a bit may miss a centre.


class _Bits(NamedTuple):
    x: Floats
    y: Floats
    across_x: Floats
    across_y: Floats
    """A step of one pixel, square to the line or edge."""


def candidates(grey: Image.Image) -> list[Disc]:
    """Rough circles, in the picture's pixels. Most pictures also give some false ones."""
    scale = min(1, _SIDE / max(grey.size))
    width, height = round(grey.width * scale), round(grey.height * scale)
    if min(width, height) < 2 * _LEAST_RADIUS:
        return []
    bits = _bits(np.asarray(grey.resize((width, height), Image.Resampling.BILINEAR), dtype=np.float32))
    return [
        Disc(x / scale, y / scale, radius / scale)
        for x, y in _centres(bits, width, height)
        for radius in _radii(bits, x, y)
    ]


def _bits(grey: Floats) -> _Bits:
    """The steepest pixel of each small cell, if the slopes around it have one direction. So faint pencil counts as print does."""
    down, right = (ndimage.gaussian_filter(grey, 0.9, order=order) for order in ((1, 0), (0, 1)))
    xx, yy, xy = (ndimage.gaussian_filter(each, 1.8) for each in (right * right, down * down, right * down))
    rows, columns = grey.shape[0] // _CELL, grey.shape[1] // _CELL
    cells = (xx + yy)[: rows * _CELL, : columns * _CELL].reshape(rows, _CELL, columns, _CELL)
    in_y, in_x = np.divmod(cells.swapaxes(1, 2).reshape(rows, columns, -1).argmax(axis=2), _CELL)
    y = (in_y + _CELL * np.arange(rows)[:, None]).ravel()
    x = (in_x + _CELL * np.arange(columns)).ravel()

    xx, yy, xy = xx[y, x], yy[y, x], xy[y, x]
    kept = (xx + yy > _LEAST_SLOPE**2) & (np.hypot(xx - yy, 2 * xy) > _LEAST_STRAIGHTNESS * (xx + yy))
    angle = np.arctan2(2 * xy, xx - yy)[kept] / 2
    return _Bits(x[kept] + 0.5, y[kept] + 0.5, np.cos(angle), np.sin(angle))


def _centres(bits: _Bits, width: int, height: int) -> list[tuple[float, float]]:
    columns, rows = width // _BALLOT_BOX + 1, height // _BALLOT_BOX + 1
    votes = np.zeros(rows * columns)
    for reach in range(_LEAST_RADIUS, round(0.65 * min(width, height)), _BALLOT_BOX):
        for step in (reach, -reach):
            x, y = bits.x + step * bits.across_x, bits.y + step * bits.across_y
            inside = (x >= 0) & (x < width) & (y >= 0) & (y < height)
            boxes = (y[inside] / _BALLOT_BOX).astype(int) * columns + (x[inside] / _BALLOT_BOX).astype(int)
            votes += np.bincount(boxes, minlength=votes.size)

    tally = votes.reshape(rows, columns)
    lead = ndimage.gaussian_filter(tally, 1) - ndimage.gaussian_filter(tally, 4)
    peak_y, peak_x = np.nonzero((lead == ndimage.maximum_filter(lead, 9)) & (lead > 0))
    best = np.argsort(-lead[peak_y, peak_x])[:_CENTRES]
    return [((peak_x[each] + 0.5) * _BALLOT_BOX, (peak_y[each] + 0.5) * _BALLOT_BOX) for each in best]


def _radii(bits: _Bits, x: float, y: float) -> list[float]:
    """The distances at which most directions have a bit that faces the centre."""
    right, down = bits.x - x, bits.y - y
    distance = np.hypot(right, down)
    facing = np.abs(right * bits.across_y - down * bits.across_x) < _ASKEW * distance
    sector = (np.arctan2(down, right) / (2 * np.pi) * _SECTORS % _SECTORS).astype(int) % _SECTORS
    seen = np.zeros((2 * _SIDE, _SECTORS), dtype=bool)
    seen[distance[facing].round().astype(int), sector[facing]] = True

    share = ndimage.gaussian_filter1d(ndimage.maximum_filter1d(seen, 5, axis=0).mean(axis=1), 1.5)
    peaks = np.flatnonzero((share == ndimage.maximum_filter1d(share, 9)) & (share > _LEAST_SHARE_OF_SECTORS))
    runs = np.split(peaks, np.flatnonzero(np.diff(peaks) > 1) + 1)  # A flat peak is one circle, not several.
    peaks = np.array([run[len(run) // 2] for run in runs if len(run)], dtype=int)
    peaks = peaks[peaks >= _LEAST_RADIUS]
    fullest = peaks[np.argsort(-share[peaks])[:_RADII_A_CENTRE]]
    return sorted({*fullest.astype(float), *peaks[-1:].astype(float)})
