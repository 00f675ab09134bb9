"""Which of a picture's circles is the Sun's disc, and whether that is beyond doubt."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from etl.geometry.sheet import Disc
from etl.pictures import rims, votes
from etl.pictures.rims import HINTED, SEEN, WHOLE, Rim

_FINE_SIDE = 2400
_MOST_OVAL = 0.005
_LEAST_RADIUS = 50  # Pixels.
_LEAST_SHARE = 0.1  # The radius, against the picture's shorter side. Smaller circles are stamps, holes and coins.
_INNER_CIRCLE = 0.72  # A circle within the disc is up to this large. A larger one may be the disc, within a ring.
# Circles of these sizes are sought within the best one even without votes, since close ticks hide a rim from the vote.
_WITHIN_A_RING = 0.76, 0.81, 0.86, 0.91, 0.95
_BYSTANDER = 0.6  # A circle beside the disc, such as a mug's stain, is up to this large.


def find(picture: Image.Image, width: int) -> tuple[Disc | None, bool]:
    """The disc, in the pixels of an original of this width, and whether it is sure."""
    factor = math.ceil(max(picture.size) / _FINE_SIDE)
    fine = picture.convert("L").reduce(factor)
    grey = np.asarray(fine)
    circles = _circles(grey, votes.candidates(fine))
    best = _likeliest(circles)
    if best is None:
        return None, False
    circles += _circles(grey, [replace(best.disc, radius=size * best.disc.radius) for size in _WITHIN_A_RING])
    sure = _is_clear(best, min(fine.size)) and not any(_is_rival(other, best) for other in circles)
    scale = factor * width / picture.width
    return Disc(*(round(scale * each, 1) for each in (best.disc.centre_x, best.disc.centre_y, best.disc.radius))), sure


def _circles(grey: NDArray[np.uint8], candidates: list[Disc]) -> list[Rim]:
    examined = (rims.examine(grey, rough) for rough in candidates)
    return [rim for rim in examined if rim and rim.coverage >= HINTED and _may_be_the_sun(grey, rim)]


def _may_be_the_sun(grey: NDArray[np.uint8], rim: Rim) -> bool:
    """A drawn disc has the same paper inside and out. A photographed one is evenly bright, and darkens outward if at all."""
    middle, half_way, near_the_rim, outside = (
        rims.brightness(grey, rim.disc, each) for each in (0.25, 0.55, 0.9, 1.05)
    )
    inside = np.array([middle[1], half_way[1], near_the_rim[1]])
    if not rim.is_limb:
        return bool(inside.min() > 0.7 * outside[2] and inside.max() < 1.4 * outside[2])
    darkens = near_the_rim[1] < 0.93 * middle[1]
    sky_is_black = outside[1] < 0.08 * middle[1]
    is_even = near_the_rim[0] > 0.8 * near_the_rim[2] and inside.max() < 1.08 * middle[1]
    return bool(is_even and (darkens or sky_is_black))


def _likeliest(circles: list[Rim]) -> Rim | None:
    """The circle to take for the disc: the largest, or the plainest of several about as large. Whole circles go first."""
    seen = [rim for rim in circles if rim.coverage >= WHOLE] or [rim for rim in circles if rim.coverage >= SEEN]
    largest = max((rim.disc.radius for rim in seen), default=0)
    large = [rim for rim in seen if rim.disc.radius > _INNER_CIRCLE * largest]
    return max(large, key=lambda rim: rim.coverage**2 * rim.strength, default=None)


def _is_clear(rim: Rim, shorter_side: int) -> bool:
    is_large = rim.disc.radius >= max(_LEAST_RADIUS, _LEAST_SHARE * shorter_side)
    return is_large and rim.coverage >= WHOLE and rim.ovalness <= _MOST_OVAL and not rim.has_twin


def _is_rival(other: Rim, best: Rim) -> bool:
    """Whether a person might take the other circle for the disc."""
    size = other.disc.radius / best.disc.radius
    apart = math.hypot(other.disc.centre_x - best.disc.centre_x, other.disc.centre_y - best.disc.centre_y)
    apart /= best.disc.radius
    if apart > 0.1:
        return size > _BYSTANDER and other.coverage >= SEEN
    if apart + abs(size - 1) < 0.03:  # The same line again. A second one so close is a twin.
        return False
    is_a_circle = other.coverage >= SEEN and other.ovalness <= 2 * _MOST_OVAL  # A grid's meridians are not.
    return size > 1.15 or (size > _INNER_CIRCLE and is_a_circle)
