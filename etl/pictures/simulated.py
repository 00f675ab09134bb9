"""Made-up sheets, whose disc and groups are known: for the demo, the manual, tests and benchmarks."""

import io
import math
from collections.abc import Sequence
from datetime import date, timedelta
from random import Random
from typing import NamedTuple

from PIL import Image, ImageDraw, ImageFont

from etl.geometry.sheet import Disc, Orientation, Point, to_pixels
from etl.geometry.sun import aspect

_DAY_0 = date(1970, 1, 1)
_PAPER, _PRINT, _PENCIL = 246, 50, 95
_HEIGHT_TO_WIDTH = 1.25
_FINER = 2  # Pillow draws ragged lines, so the sheet is drawn larger and then shrunk.
_UPRIGHT = Orientation("celestial")


class Sheet(NamedTuple):
    jpeg: bytes
    disc: Disc
    marks: list[Point]
    """The pixel of each group."""


def sheet(
    day: date | int,
    minute: int | None = None,
    groups: Sequence[tuple[float, float, int]] = (),
    orientation: Orientation = _UPRIGHT,
    seed: int = 0,
    size: int = 800,
) -> Sheet:
    """A filled-in form, `size` pixels wide. A group is its latitude, central meridian distance and number of spots."""
    day = day if isinstance(day, date) else _DAY_0 + timedelta(days=int(day))
    random = Random(seed)
    disc = Disc(round(size * random.uniform(0.49, 0.51)), round(size * random.uniform(0.59, 0.61)), round(size * 0.42))
    sun = aspect((day - _DAY_0).days, minute)
    x, y, _ = to_pixels([group[0] for group in groups], [group[1] for group in groups], disc, orientation, sun)
    marks = list(zip(x.tolist(), y.tolist(), strict=True))

    pen = _Pen(size)
    _form(pen, disc, orientation)
    for mark, (_, _, spots) in zip(marks, groups, strict=True):
        _group(pen, mark, spots, disc, random)
    pen.field(0.06, 0.09, "Date", day.isoformat())
    pen.field(0.66, 0.09, "UT", "" if minute is None else f"{minute // 60:02}:{minute % 60:02}")
    pen.field(0.06, 1.17, "Seeing", str(random.randint(2, 4)))
    pen.field(0.36, 1.17, "Groups", str(len(groups)))
    pen.field(0.66, 1.17, "Spots", str(sum(spots for _, _, spots in groups)))
    return Sheet(pen.jpeg(), disc, marks)


class _Pen:
    """Draws in the finished sheet's pixels."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._paper = Image.new("L", (_FINER * size, _FINER * round(size * _HEIGHT_TO_WIDTH)), _PAPER)
        self._draw = ImageDraw.Draw(self._paper)
        self._font = ImageFont.load_default(_FINER * size / 32)
        self._width = max(2, round(_FINER * size / 600))

    def circle(self, x: float, y: float, radius: float, shade: int, *, filled: bool = False) -> None:
        x, y, reach = _FINER * x, _FINER * y, _FINER * radius + self._width / 2
        box = (round(x - reach), round(y - reach), round(x + reach) - 1, round(y + reach) - 1)
        self._draw.ellipse(box, shade if filled else None, shade, self._width)

    def line(self, *points: Point) -> None:
        self._draw.line([(_FINER * x, _FINER * y) for x, y in points], _PRINT, self._width)

    def text(self, place: Point, text: str, shade: int, anchor: str) -> None:
        self._draw.text((_FINER * place[0], _FINER * place[1]), text, shade, self._font, anchor)

    def field(self, left: float, top: float, label: str, value: str) -> None:
        """Its place is in widths of the sheet."""
        x, y = (left + 0.1) * self._size, top * self._size
        self.text((x, y), f"{label} ", _PRINT, "rd")
        self.text((x + 0.01 * self._size, y), value, _PENCIL, "ld")
        self.line((x, y), (x + 0.18 * self._size, y))

    def jpeg(self) -> bytes:
        file = io.BytesIO()
        self._paper.reduce(_FINER).save(file, "JPEG", quality=85)
        return file.getvalue()


def _form(pen: _Pen, disc: Disc, orientation: Orientation) -> None:
    def at(radii: float, degrees: float) -> Point:
        angle, reach = math.radians(degrees + orientation.turn), radii * disc.radius
        return disc.centre_x + reach * math.sin(angle), disc.centre_y - reach * math.cos(angle)

    pen.circle(disc.centre_x, disc.centre_y, disc.radius, _PRINT)
    for degrees in range(0, 360, 10):
        pen.line(at(1, degrees), at(1.02, degrees))
    for quarter, letter in enumerate("NESW" if orientation.mirrored else "NWSE"):
        pen.line(at(0, 0), at(0.025, 90 * quarter))
        pen.text(at(1.08, 90 * quarter), letter, _PRINT, "mm")


def _group(pen: _Pen, mark: Point, spots: int, disc: Disc, random: Random) -> None:
    """A main spot, with a penumbra if the group is large, and the others scattered about it."""
    dot = disc.radius / 300
    pen.circle(*mark, 2 * dot, _PENCIL, filled=True)
    if spots > 3:
        pen.circle(*mark, 5 * dot, _PENCIL)
    for _ in range(spots - 1):
        angle, reach = random.uniform(0, math.tau), dot * random.uniform(7, 9 + 2 * math.sqrt(spots))
        x, y = mark[0] + 1.5 * reach * math.cos(angle), mark[1] + reach * math.sin(angle)
        if disc.holds(x, y):
            pen.circle(x, y, dot * random.uniform(0.3, 1), _PENCIL, filled=True)
