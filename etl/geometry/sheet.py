"""From a sheet's pixels to places on the Sun, and back. Pixels count from the top left, and angles are in degrees."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from etl.geometry.sun import Aspect, Floats

Top = Literal["celestial", "solar"]
Point = tuple[float, float]

# In radii. Scans are a little oval and pencils blunt, so a mark up to here is taken to be on the rim.
FARTHEST_MARK = 1.02
_GRID_LATITUDES = range(-60, 61, 10)
_LETTERS_AT = 1.05


@dataclass(frozen=True)
class Disc:
    centre_x: float
    centre_y: float
    radius: float

    def holds(self, x: ArrayLike, y: ArrayLike) -> NDArray[np.bool_]:
        from_centre = np.hypot(np.subtract(x, self.centre_x), np.subtract(y, self.centre_y))
        return np.less_equal(from_centre, FARTHEST_MARK * self.radius)


@dataclass(frozen=True)
class Orientation:
    top: Top
    """Which north the sheet is drawn to: the sky's, or the Sun's own."""
    turn: float = 0.0
    """How far that north lies clockwise from the picture's top, as seen in the picture, mirrored or not."""
    mirrored: bool = False
    """Whether west is on the left when north is up."""


class Places(NamedTuple):
    latitude: Floats
    central_meridian_distance: Floats
    """West is positive."""
    carrington_longitude: Floats


class Pixels(NamedTuple):
    x: Floats
    y: Floats
    visible: NDArray[np.bool_]
    """False for a place on the Sun's far side."""


class Grid(NamedTuple):
    parallels: dict[int, list[Point]]
    """The visible part of each parallel, by its latitude, as points from east to west."""
    central_meridian: list[Point]
    letters: dict[str, Point]
    """Where the Sun's own N, S, E and W stand, just outside the rim."""


def to_sun(x: ArrayLike, y: ArrayLike, disc: Disc, orientation: Orientation, aspect: Aspect) -> Places:
    """The heliographic places of pixels. A pixel off the disc gives NaN."""
    right, up = np.subtract(x, disc.centre_x) / disc.radius, np.subtract(disc.centre_y, y) / disc.radius
    radii = np.where(disc.holds(x, y), np.minimum(np.hypot(right, up), 1), np.nan)
    west_of_north = _handedness(orientation) * (np.arctan2(right, up) - _solar_north(orientation, aspect))

    # The Earth is not infinitely far, so it sees a little less than half of the Sun.
    size = np.radians(aspect.angular_radius)
    in_the_sky = np.arctan(radii * np.tan(size))
    from_centre = np.arcsin(np.minimum(np.sin(in_the_sky) / np.sin(size), 1)) - in_the_sky

    west = np.sin(from_centre) * np.sin(west_of_north)
    north, front = _tilted(np.sin(from_centre) * np.cos(west_of_north), np.cos(from_centre), aspect.b0)
    latitude = np.degrees(np.arctan2(north, np.hypot(west, front)))
    distance = np.degrees(np.arctan2(west, front))
    return Places(latitude, distance, (aspect.l0 + distance) % 360)


def to_pixels(
    latitude: ArrayLike, central_meridian_distance: ArrayLike, disc: Disc, orientation: Orientation, aspect: Aspect
) -> Pixels:
    """The pixels of heliographic places, and whether each is on the side that faces the Earth."""
    parallel, meridian = np.radians(latitude), np.radians(central_meridian_distance)
    west = np.cos(parallel) * np.sin(meridian)
    north, front = _tilted(np.sin(parallel), np.cos(parallel) * np.cos(meridian), -aspect.b0)

    size = np.radians(aspect.angular_radius)
    radii = np.hypot(west, north) * np.cos(size) / (1 - front * np.sin(size))
    x, y = _on_the_sheet(radii, np.arctan2(west, north), disc, orientation, aspect)
    return Pixels(x, y, front >= np.sin(size))


def grid(disc: Disc, orientation: Orientation, aspect: Aspect) -> Grid:
    """Lines and letters that show what an orientation means, at one time."""

    def line(latitude: ArrayLike, distance: ArrayLike) -> list[Point]:
        x, y, visible = to_pixels(latitude, distance, disc, orientation, aspect)
        return _points(x[visible], y[visible])

    quarters = np.radians([0, 90, 180, 270])
    letters = _points(*_on_the_sheet(_LETTERS_AT, quarters, disc, orientation, aspect))
    return Grid(
        parallels={latitude: line(latitude, np.arange(-120, 121, 4)) for latitude in _GRID_LATITUDES},
        central_meridian=line(np.arange(-90, 91, 4), 0),
        letters=dict(zip("NWSE", letters, strict=True)),
    )


def through(points: Sequence[Point]) -> Disc:
    """The disc with these three points on its rim. Raises ValueError if they lie on a line."""
    first, second, third = (complex(x, y) for x, y in points)
    one_side, other_side = second - first, third - first
    twice_the_area = (one_side.conjugate() * other_side).imag
    if not math.isfinite(twice_the_area) or abs(twice_the_area) <= 1e-6 * abs(one_side) * abs(other_side):
        raise ValueError("No circle goes through three points on a line.")
    to_centre = (abs(one_side) ** 2 * other_side - abs(other_side) ** 2 * one_side) / (2j * twice_the_area)
    centre = first + to_centre
    return Disc(centre.real, centre.imag, abs(to_centre))


def _handedness(orientation: Orientation) -> int:
    """1 if west lies clockwise from north, and else -1."""
    return -1 if orientation.mirrored else 1


def _solar_north(orientation: Orientation, aspect: Aspect) -> Floats:
    """Where the Sun's north lies on the sheet, in radians clockwise from the picture's top."""
    to_the_east = aspect.p if orientation.top == "celestial" else 0.0
    return np.asarray(np.radians(orientation.turn - _handedness(orientation) * to_the_east))


def _tilted(north: Floats, front: Floats, degrees: Floats) -> tuple[Floats, Floats]:
    """Turns about the line from east to west, so that what was in front moves north."""
    sine, cosine = np.sin(np.radians(degrees)), np.cos(np.radians(degrees))
    return north * cosine + front * sine, front * cosine - north * sine


def _on_the_sheet(
    radii: Floats | float, west_of_north: Floats, disc: Disc, orientation: Orientation, aspect: Aspect
) -> tuple[Floats, Floats]:
    clockwise = _solar_north(orientation, aspect) + _handedness(orientation) * west_of_north
    reach = radii * disc.radius
    return disc.centre_x + reach * np.sin(clockwise), disc.centre_y - reach * np.cos(clockwise)


def _points(x: Floats, y: Floats) -> list[Point]:
    return list(zip(x.round(1).tolist(), y.round(1).tolist(), strict=True))
