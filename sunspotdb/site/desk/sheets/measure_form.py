"""The form in which a sheet is measured. It keeps what was entered as text, so that a refusal loses none of it."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import cast

from flask import abort
from werkzeug.datastructures import MultiDict

from etl.geometry import sheet
from etl.geometry.sheet import Disc, Orientation, Point, Top
from etl.scans import mark_checks
from etl.scans.measuring import Mark, Measurement
from store.errors import SunspotError
from store.sayings import Phrase

_DISC_FIELDS = "centre_x", "centre_y", "radius"
_ORIENTATION_FIELDS = "top", "turn", "mirrored"
_FIELDS = *_DISC_FIELDS, *_ORIENTATION_FIELDS, "tool", "rim"
_LARGEST_NUMBER = 1e6
_MOST_ROWS = 4 * mark_checks.MOST_MARKS  # More than can be saved, so that a few too many are refused and not lost.
_RIM_POINTS = 3


class MeasureForm(Phrase):
    DAMAGED = "The form's marks cannot be read. Open the sheet again."
    NO_DISC = "Set the disc first, by three clicks on its rim."
    NO_ORIENTATION = "Say which north is at the top, how far it is turned, and on which side west is."
    POOR_RIM = "Those three points give no disc on this sheet. Choose them far apart on the rim."


@dataclass(frozen=True)
class Row:
    number: int
    key: int
    """Names the row for as long as the page is open, while its number changes as others are removed."""
    point: Point
    spots: str
    group_class: str

    def mark(self) -> Mark:
        return mark_checks.mark(self.number, *self.point, self.spots, self.group_class)

    @property
    def problem(self) -> str | None:
        """What is wrong with the row, if anything. Spots that are not typed yet are no problem."""
        try:
            replace(self, spots=self.spots or "1").mark()
        except SunspotError as error:
            return error.said
        return None


@dataclass(frozen=True)
class Entered:
    fields: Mapping[str, str]
    """`tool` says whether a click marks a group or the rim, and `rim` has the x and y of the rim's points so far."""
    rows: list[Row]
    token: str
    """Identifies the stored measurement that the person saw, so that a newer one is not overwritten."""

    @property
    def disc(self) -> Disc | None:
        x, y, radius = (_number(self.fields[name]) for name in _DISC_FIELDS)
        return None if x is None or y is None or radius is None or radius < 1 else Disc(x, y, radius)

    @property
    def orientation(self) -> Orientation | None:
        top, turn, mirrored = self.fields["top"], _number(self.fields["turn"] or "0"), self.fields["mirrored"]
        if top not in ("celestial", "solar") or turn is None or mirrored not in ("yes", "no"):
            return None
        return Orientation(cast(Top, top), turn, mirrored == "yes")

    @property
    def rim(self) -> list[Point]:
        numbers = [_pixels(written) for written in self.fields["rim"].split()[: 2 * _RIM_POINTS]]
        return list(zip(numbers[::2], numbers[1::2], strict=False))

    @property
    def spots(self) -> int:
        """The sum of the spots that are typed so far."""
        return sum(row.mark().spots for row in self.rows if row.spots and not row.problem)

    def measurement(self) -> Measurement:
        if self.disc is None or self.fields["tool"] == "rim":
            raise SunspotError(MeasureForm.NO_DISC())
        if self.orientation is None:
            raise SunspotError(MeasureForm.NO_ORIENTATION())
        return Measurement(self.disc, self.orientation, tuple(row.mark() for row in self.rows))


def opened(disc: Disc | None, orientation: Orientation | None, marks: tuple[Mark, ...], token: str) -> Entered:
    fields = dict.fromkeys(_FIELDS, "") | {"tool": "group" if disc else "rim", "turn": "0"}
    fields |= (_disc_fields(disc) if disc else {}) | (orientation_fields(orientation) if orientation else {})
    rows = [Row(n, n, (mark.x, mark.y), str(mark.spots), mark.group_class or "") for n, mark in enumerate(marks, 1)]
    return Entered(fields, rows, token)


def read(form: MultiDict[str, str]) -> Entered:
    columns = [form.getlist(name) for name in ("key", "x", "y", "spots", "group_class")]
    if len({len(column) for column in columns}) > 1 or len(columns[0]) > _MOST_ROWS:
        abort(400, MeasureForm.DAMAGED())
    rows = [
        Row(number, int(_pixels(key)), (_pixels(x), _pixels(y)), spots.strip(), group_class.strip())
        for number, (key, x, y, spots, group_class) in enumerate(zip(*columns, strict=True), 1)
    ]
    fields = {name: form.get(name, "").strip() for name in _FIELDS}
    return Entered(fields, rows, form.get("replace") or form.get("token", ""))


def after_the_rim(entered: Entered, width: int, height: int) -> tuple[dict[str, str], str | None]:
    """The fields that change once the rim has all its points, and the problem if those give no disc."""
    if len(entered.rim) < _RIM_POINTS:
        return {}, None
    try:
        disc = sheet.through(entered.rim)
        mark_checks.checked(Measurement(disc, Orientation("solar"), ()), width, height)
    except (ValueError, SunspotError):
        return {"rim": ""}, MeasureForm.POOR_RIM()
    rounded = Disc(*(round(pixels, 1) for pixels in asdict(disc).values()))
    return _disc_fields(rounded) | {"rim": "", "tool": "group"}, None


def orientation_fields(orientation: Orientation) -> dict[str, str]:
    return {
        "top": orientation.top,
        "turn": _written(orientation.turn),
        "mirrored": "yes" if orientation.mirrored else "no",
    }


def _disc_fields(disc: Disc) -> dict[str, str]:
    return {name: _written(pixels) for name, pixels in asdict(disc).items()}


def _written(number: float) -> str:
    return str(round(float(number), 2)).removesuffix(".0")


def _number(written: str) -> float | None:
    try:
        number = float(written.replace(",", ".").replace("−", "-").removesuffix("°"))
    except ValueError:
        return None
    return number if math.isfinite(number) and abs(number) < _LARGEST_NUMBER else None


def _pixels(written: str) -> float:
    """Read a number from a field that only the page's script fills in. Any other text means a damaged form."""
    number = _number(written)
    return abort(400, MeasureForm.DAMAGED()) if number is None else number
