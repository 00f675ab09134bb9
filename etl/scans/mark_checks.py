"""The checks on a sheet's disc, orientation and marks. They know no database."""

import math
import re
from dataclasses import replace

from etl.archive.marking import Mark, Measurement
from etl.geometry.sheet import Disc, Orientation
from etl.wording.archive.counts_and_marks import Marks
from store.errors import SunspotError

MOST_MARKS = 60
MOST_SPOTS = 999
_LEAST_RADIUS = 10
_FULL_TURN = 360
# Zurich's letter, alone or with McIntosh's two for the largest spot and for the spots between.
_CLASS = re.compile(r"[A-J]([xrsahk][xoic])?")


class MarkRefusedError(SunspotError):
    """One mark is faulty. `number` says which, counted from 1."""

    def __init__(self, message: str, number: int) -> None:
        super().__init__(message)
        self.number = number


def mark(number: int, x: float, y: float, spots: str, group_class: str = "") -> Mark:
    """Make a mark from its spots and its class as they were typed, or refuse them."""
    spots, standard = spots.strip(), group_class.strip().capitalize()
    if not (spots.isdecimal() and len(spots) < 10 and 1 <= int(spots) <= MOST_SPOTS):
        raise MarkRefusedError(Marks.BAD_SPOTS(number=number, most=MOST_SPOTS, written=spots[:40]), number)
    if standard and not _CLASS.fullmatch(standard):
        raise MarkRefusedError(Marks.BAD_CLASS(number=number, written=group_class[:40]), number)
    return Mark(float(x), float(y), int(spots), standard or None)


def checked(measurement: Measurement, width: int, height: int) -> Measurement:
    """Check a measurement against its scan's `width` and `height`, and return it with its classes in standard spelling."""
    _check_disc(measurement.disc, width, height)
    _check_orientation(measurement.orientation)
    if len(measurement.marks) > MOST_MARKS:
        raise SunspotError(Marks.TOO_MANY(n=MOST_MARKS))
    marks: list[Mark] = []
    numbers: dict[tuple[float, float], int] = {}
    for number, each in enumerate(measurement.marks, 1):
        marks.append(mark(number, each.x, each.y, str(each.spots), each.group_class or ""))
        if not measurement.disc.holds(each.x, each.y):
            raise MarkRefusedError(Marks.OFF_THE_DISC(number=number, x=each.x, y=each.y), number)
        if (first := numbers.setdefault((each.x, each.y), number)) != number:
            raise MarkRefusedError(Marks.SAME_PLACE(first=first, number=number), number)
    return replace(measurement, marks=tuple(marks))


def _check_disc(disc: Disc, width: int, height: int) -> None:
    most = max(width, height)
    if not (0 <= disc.centre_x <= width and 0 <= disc.centre_y <= height and _LEAST_RADIUS <= disc.radius <= most):
        raise SunspotError(Marks.BAD_DISC(least=_LEAST_RADIUS, most=most))


def _check_orientation(orientation: Orientation) -> None:
    if orientation.top not in ("celestial", "solar"):
        raise SunspotError(Marks.BAD_TOP())
    if not math.isfinite(orientation.turn) or abs(orientation.turn) > _FULL_TURN:
        raise SunspotError(Marks.BAD_TURN())
