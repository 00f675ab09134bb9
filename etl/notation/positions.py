"""Read where a group stood: N5, 12°S, -9, or a range such as S13~16, of which the middle counts."""

import re
from dataclasses import dataclass

from etl.notation.values import is_blank, normalised, refuse_marks
from etl.wording.reading.cells import CellProblems

NORTH, SOUTH = "north", "south"
_DEGREES = r"\d{1,3}(?:[.,]\d+)?"
# One angle, with its letter or sign before or after it: `n5`, `-9`, `12°s`.
_END = rf"([a-z北南東西+-]?) ?({_DEGREES}) ?°?([a-z](?![ ]?\d))?"
# One angle or two: `n5`, `s13~16`, `10-12n`.
_RANGE = re.compile(rf"{_END}(?: ?(?:~|–|\.\.|/|to|-) ?{_END})?")
# A latitude and a longitude in one cell: `n18w53`.
_BOTH = re.compile(rf"([ns] ?{_DEGREES})[ ,/]*([ew] ?{_DEGREES})")
_LATITUDES = {"n": 1, "北": 1, "s": -1, "南": -1, "+": 1, "-": -1}
_LONGITUDES = {"w": 1, "西": 1, "e": -1, "東": -1, "+": 1, "-": -1}
LIMB = 90


@dataclass(frozen=True)
class Angle:
    degrees: float
    """North and west are positive."""
    sign: int
    """1 for north or west, -1 for south or east, and 0 for a bare zero. N0 is north."""
    is_signed: bool = True
    """Whether the cell has a letter or a sign."""


def latitude(text: str) -> Angle | None:
    return _angle(text, _LATITUDES)


def longitude(text: str) -> Angle | None:
    return _angle(text, _LONGITUDES)


def is_a_latitude(text: str) -> bool:
    try:
        return latitude(text) is not None
    except ValueError:
        return False


def latitude_and_longitude(position: str) -> tuple[str, str]:
    """`n18` and `w53` for `N18W53`. Any other text is taken as a latitude alone."""
    both = _BOTH.fullmatch(normalised(position))
    return (both[1], both[2]) if both else (position, "")


def _angle(text: str, signs: dict[str, int]) -> Angle | None:
    if is_blank(text):
        return None
    refuse_marks(text)
    found = _RANGE.fullmatch(normalised(text))
    first, last = (found[1] or found[3], found[4] or found[6]) if found else ("?", "?")
    if not found or not {first, last} <= {*signs, "", None}:
        raise ValueError(CellProblems.NOT_A_POSITION())
    # A letter holds for both ends of a range, and a minus only for its own.
    marks = [first or (last if last and last.isalpha() else ""), last or (first if first and first.isalpha() else "")]
    ends = [
        signs.get(mark, 1) * float(size.replace(",", "."))
        for mark, size in zip(marks, (found[2], found[5]), strict=True)
        if size
    ]
    if max(map(abs, ends)) > LIMB:
        raise ValueError(CellProblems.OFF_THE_DISC())
    middle = sum(ends) / len(ends)
    at_zero = signs[marks[0]] if marks[0].isalpha() and marks[0] == marks[1] else 0
    return Angle(middle + 0.0, (middle > 0) - (middle < 0) or at_zero, bool(first or last))
