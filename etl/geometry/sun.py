"""How the Sun stands towards the Earth at a time: P, B0, L0 and its size."""

from typing import Any, NamedTuple

import erfa
import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

NOON = 720
_MINUTES_A_DAY = 1440
_JULIAN_DATE_OF_DAY_0 = 2440587.5
# Terrestrial time is ahead of UT by between -10 and 120 s in the years of telescopes. A minute turns L0 by 0.009°.
_TERRESTRIAL_LEAD_IN_DAYS = 60 / erfa.DAYSEC
_RADIUS_IN_AU = 695_700e3 / erfa.DAU

# The IAU's Sun: its pole, and the angle of its prime meridian from the node of its equator on the Earth's of 2000.
_POLE = erfa.s2c(np.radians(286.13), np.radians(63.87))
_NODE = erfa.s2c(np.radians(286.13 + 90), 0.0)
_MERIDIAN_IN_2000 = 84.176
DEGREES_A_DAY = 14.1844


class Aspect(NamedTuple):
    """How the Sun is seen from the Earth. All is in degrees: numbers for one time, arrays for several."""

    p: Any
    """How far the Sun's north pole lies east of celestial north."""
    b0: Any
    """The latitude of the disc's centre."""
    l0: Any
    """The Carrington longitude of the disc's centre."""
    angular_radius: Any


def aspect(day: ArrayLike, minute: ArrayLike | None = None) -> Aspect:
    """The Sun's aspect at a time. Days count from 1970, and minutes from midnight UT; a minute of None or NaN is noon."""
    minutes = np.nan_to_num(np.asarray(minute, dtype=float), nan=NOON)
    universal = np.asarray(day, dtype=float) + minutes / _MINUTES_A_DAY
    since_2000 = universal + _TERRESTRIAL_LEAD_IN_DAYS + (_JULIAN_DATE_OF_DAY_0 - erfa.DJ00)

    # The plain `erfa.epv00` warns of years outside 1900 to 2100, though in 1610 it is still right to an arcsecond.
    from_the_sun, _, _ = erfa.ufunc.epv00(erfa.DJ00, since_2000)
    distance, earth = erfa.pn(from_the_sun["p"])
    celestial_pole = erfa.pnm00b(erfa.DJ00, since_2000)[..., 2, :]

    light_time = (distance - _RADIUS_IN_AU) / erfa.DC
    prime_meridian = _MERIDIAN_IN_2000 + DEGREES_A_DAY * (since_2000 - light_time)
    return Aspect(
        p=_angle_about(earth, celestial_pole, _POLE),
        b0=np.degrees(np.arcsin(np.vecdot(earth, _POLE))),
        l0=(_angle_about(_POLE, _NODE, earth) - prime_meridian) % 360,
        angular_radius=np.degrees(np.arcsin(_RADIUS_IN_AU / distance)),
    )


def _angle_about(axis: Floats, start: Floats, end: Floats) -> Any:
    """Degrees from one direction to another, anticlockwise for someone at whom the axis points."""
    sine = np.vecdot(axis, np.cross(start, end))
    cosine = np.vecdot(start, end) - np.vecdot(start, axis) * np.vecdot(end, axis)
    return np.degrees(np.arctan2(sine, cosine))
