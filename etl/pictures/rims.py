"""A rough circle, looked at closely along rays from its centre: where its rim is, and how much of it is there."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from etl.geometry.sheet import Disc
from etl.geometry.sun import Floats

# Shares of a rim that are seen: to hint at a circle, to be one, and to be sure of it.
HINTED, SEEN, WHOLE = 0.35, 0.5, 0.65

_RAYS = 240
_ANGLES = np.arange(_RAYS) * 2 * np.pi / _RAYS
_STRANDS = (np.arange(4) - 1.5) / 4  # A ray is the mean of a few, to see a faint line through the paper's grain.
# A rim's distance along each ray is a sum of these: its radius, its centre's shift, and how oval it is.
_SHAPES = np.column_stack([np.ones(_RAYS), np.cos(_ANGLES), np.sin(_ANGLES), np.cos(2 * _ANGLES), np.sin(2 * _ANGLES)])
_TRIPLES = (np.arange(_RAYS)[:, None] + np.array([[[0, 80, 160]], [[0, 50, 110]]])).reshape(-1, 3) % _RAYS
_THROUGH_TRIPLES = np.linalg.inv(_SHAPES[_TRIPLES, :3])

# In radii.
_BAND = 0.06
_TOLERANCE = 0.003
_BLUR = 0.002

_LEAST_TOLERANCE, _LEAST_BLUR = 0.7, 0.9  # Pixels.
_LEAST_CONTRAST = 0.5  # Levels of grey.
_TIMES_THE_NOISE = 4
_LIMB_CONTRAST = 1.4


@dataclass(frozen=True)
class Rim:
    disc: Disc
    is_limb: bool
    """Whether the rim is the edge of something bright, as in a photograph, and not a dark line."""
    coverage: float
    """The share of rays that meet it."""
    ovalness: float
    """How far the rim departs from a circle, in radii."""
    strength: float
    """The rim's contrast, in levels of grey."""
    has_twin: bool
    """Whether another line runs all round, close beside it."""


def examine(grey: NDArray[np.uint8], rough: Disc) -> Rim | None:
    """Find the rim near a rough circle. A second try blurs more, since a thick line or a soft limb has a middle only then."""
    blur = max(_LEAST_BLUR, _BLUR * rough.radius)
    sharp = _examine(grey, rough, blur)
    if sharp and sharp.coverage >= WHOLE:
        return sharp
    tries = filter(None, (sharp, _examine(grey, rough, 2.5 * blur)))
    return max(tries, key=lambda rim: rim.coverage, default=None)


def _examine(grey: NDArray[np.uint8], rough: Disc, blur: float) -> Rim | None:
    inside, outside = (np.nan_to_num(brightness(grey, rough, radii)[1]) for radii in (0.94, 1.05))
    is_limb = bool(inside > _LIMB_CONTRAST * outside + 5)
    tolerance = max(_LEAST_TOLERANCE, _TOLERANCE * rough.radius)
    band = max(10 * blur, _BAND * rough.radius)
    offsets = np.arange(-band, band, blur / 2)
    peaks = _peaks(_along_rays(grey, rough, rough.radius + offsets), is_limb)

    near = np.abs(offsets) < band / 2
    places, strengths = _strongest(peaks * near, offsets)
    shape = _circle_through_most(places, tolerance)
    for slack in (3, 2, 1.5, 1):
        off_the_rim = offsets - (_SHAPES @ shape)[:, None]
        places, strengths = _strongest(peaks * (np.abs(off_the_rim) <= slack * tolerance), offsets)
        met = strengths > 0
        if met.mean() < 0.2:
            return None
        shape = np.linalg.lstsq(_SHAPES[met], places[met])[0]

    radius, strength = rough.radius + shape[0], float(np.median(strengths[met]))
    disc = Disc(float(rough.centre_x + shape[1]), float(rough.centre_y + shape[2]), float(radius))
    has_twin = _has_twin(peaks > strength / 12, off_the_rim, tolerance)
    return Rim(disc, is_limb, float(met.mean()), float(np.hypot(*shape[3:]) / radius), strength, has_twin)


def brightness(grey: NDArray[np.uint8], disc: Disc, radii: float) -> Floats:
    """The quartiles of a ring's levels of grey. They are NaN if it lies outside the picture."""
    ring = _along_rays(grey, disc, np.array([radii * disc.radius]))
    seen = ring[np.isfinite(ring)]
    return np.percentile(seen, [25, 50, 75]) if seen.size else np.full(3, np.nan)


def _along_rays(grey: NDArray[np.uint8], disc: Disc, distances: Floats) -> Floats:
    """Levels of grey, a row for each ray."""
    angles = _ANGLES[:, None, None] + _ANGLES[1] * _STRANDS[:, None]
    x = disc.centre_x - 0.5 + distances * np.cos(angles)
    y = disc.centre_y - 0.5 + distances * np.sin(angles)
    strands: Floats = ndimage.map_coordinates(grey, [y, x], output=float, order=1, cval=np.nan)
    return np.asarray(strands.mean(axis=1))


def _peaks(rays: Floats, is_limb: bool) -> Floats:
    """How strong each fall in brightness, or each dark line, is at its very middle. All else is 0."""
    smooth = ndimage.gaussian_filter1d(rays, 2, mode="nearest")  # Two samples are one blur.
    before, after = np.roll(smooth, 4, axis=1), np.roll(smooth, -4, axis=1)
    if is_limb:
        signal = height = np.nan_to_num(-4 * np.gradient(smooth, axis=1))
    else:  # A line is lighter on both sides, which the edge of a shadow is not.
        signal, height = np.nan_to_num((before + after) / 2 - smooth), np.nan_to_num(np.minimum(before, after) - smooth)
    noise = np.median(np.abs(signal))
    is_peak = (signal == ndimage.maximum_filter1d(signal, 3)) & (
        signal > max(_LEAST_CONTRAST, _TIMES_THE_NOISE * noise)
    )
    is_peak[:, :4] = is_peak[:, -4:] = False
    return np.where(is_peak & (height > signal / 3), signal, 0)


def _strongest(peaks: Floats, offsets: Floats) -> tuple[Floats, Floats]:
    """Each ray's highest peak: its place, which is NaN if there is none, and its strength."""
    strengths = peaks.max(axis=1)
    return np.where(strengths > 0, offsets[peaks.argmax(axis=1)], np.nan), strengths


def _circle_through_most(places: Floats, tolerance: float) -> Floats:
    """Of the circles through three rays' peaks, the one that meets the most rays, so that ticks and handwriting do not pull at
    it.
    """
    circles = np.nan_to_num(np.einsum("tij,tj->ti", _THROUGH_TRIPLES, places[_TRIPLES]))
    misses = np.abs(circles @ _SHAPES[:, :3].T - places)
    return np.append(circles[(misses < tolerance).sum(axis=1).argmax()], [0, 0])


def _has_twin(lines: NDArray[np.bool_], off_the_rim: Floats, tolerance: float) -> bool:
    rays, samples = np.nonzero(lines & (np.abs(off_the_rim) > 1.5 * tolerance))
    distances = off_the_rim[rays, samples]
    tried = np.arange(off_the_rim.min(), off_the_rim.max(), tolerance / 2)
    return any(np.unique(rays[np.abs(distances - each) < tolerance]).size > 0.7 * _RAYS for each in tried)
