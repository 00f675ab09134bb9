"""The checks on single groups.

An impossible position or area becomes unknown, with a warning; the group still counts.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from etl.content import Cells, SingleGroups
from etl.findings import Finding, Kind
from etl.frames import CHECKED_GROUPS
from etl.gathering import gathered
from etl.notation import positions, values
from etl.notation.parsing import Mask, Parsed, parse
from etl.wording.checks import Checks
from etl.wording.reading.cells import CellProblems
from store.arrays.rows import Rows

_LARGEST_AREA = 6500  # The great group of April 1947 covered some 6,100 millionths of the hemisphere.
_SIDES = {positions.NORTH: 1, positions.SOUTH: -1}
_LONGEST_LABEL = 20
_UNREADABLE = {
    "latitude": Checks.BAD_LATITUDE,
    "longitude": Checks.BAD_LONGITUDE,
    "carrington_longitude": Checks.BAD_LONGITUDE,
    "area": Checks.BAD_AREA,
}
_A_DAY_PAST_THE_LIMB = 105


@dataclass(frozen=True)
class CheckedGroups:
    rows: Rows
    """The groups, each with the position of its drawing among the written drawings as `row`."""
    side: NDArray[np.float64]
    """1 for north, -1 for south, and 0 for neither."""
    findings: list[Finding]

    def of(self, passed: Mask) -> Rows:
        """The groups of the drawings that passed the checks, with `row` counted among those drawings."""
        kept = self.rows.take(passed[self.rows.row])
        return CHECKED_GROUPS.rows(kept.assign(row=(np.cumsum(passed) - 1)[kept.row]))


def check(written: SingleGroups) -> CheckedGroups:
    text = written.rows
    cells: dict[str, Parsed[Any]] = {
        "latitude": parse(text["latitude"], positions.latitude),
        "longitude": parse(text["longitude"], _carried_forward if written.may_pass_the_limb else positions.longitude),
        "carrington_longitude": parse(text["carrington_longitude"], _carrington),
        "area": parse(text["area"], _area),
    }
    latitude, side = _on_their_sides(cells["latitude"], parse(text["hemisphere"], _SIDES.get).numbers())
    columns: dict[str, NDArray[Any]] = {
        "row": np.array(written.drawings, dtype=np.int64),
        "origin_id": parse(text["origin_id"], values.number).numbers(),
        "line": np.array(text.lines, dtype=np.int64),
        "sheet": parse(text["sheet"], str).objects(),
        "spots": parse(text["spots"], lambda cell: values.count(cell) or None).numbers(),
        "latitude": latitude,
        "central_meridian_distance": cells["longitude"].numbers(lambda angle: angle.degrees),
        "carrington_longitude": cells["carrington_longitude"].numbers(),
        "hemisphere": np.array([positions.SOUTH, None, positions.NORTH])[side.astype(int) + 1],
        "area": cells["area"].numbers(),
        **{name: parse(text[name], _label).objects() for name in ("group_class", "region")},
    }
    is_own = np.isnan(columns["origin_id"])
    findings = [finding for name, parsed in cells.items() for finding in _unreadable(text, name, parsed, is_own)]
    return CheckedGroups(Rows(columns), side, findings)


def _unreadable(text: Cells, name: str, parsed: Parsed[Any], is_own: Mask) -> list[Finding]:
    def finding(at: int) -> Finding:
        row = text.row(at)
        fault = _UNREADABLE[name](written=row[name][:40], problem=parsed.problem(at))
        return Kind.BAD_POSITION.at(row, Checks.UNKNOWN(fault=fault))

    return gathered(np.flatnonzero(parsed.faulty & is_own).tolist(), finding, text.lines, len(text), text[name])


def _on_their_sides(
    latitudes: Parsed[positions.Angle], said: NDArray[np.float64]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Each group's latitude and side. A latitude without a sign or letter takes the side `said` by another column."""
    degrees, sign = latitudes.numbers(lambda angle: angle.degrees), latitudes.numbers(lambda angle: angle.sign)
    from_the_column = (latitudes.numbers(lambda angle: angle.is_signed) != 1) & ~np.isnan(said)
    return np.where(from_the_column, degrees * said, degrees), np.nan_to_num(np.where(from_the_column, said, sign))


def _carried_forward(cell: str) -> positions.Angle | None:
    degrees = values.number_or_none(cell)
    return positions.Angle(degrees, 1) if degrees and 0 < degrees <= _A_DAY_PAST_THE_LIMB else positions.longitude(cell)


def _carrington(cell: str) -> float | None:
    """Catalogues overshoot the full turn a little, at either end."""
    degrees = values.number(cell)
    if degrees is not None and not -10 <= degrees <= 370:
        raise ValueError(CellProblems.NOT_A_POSITION())
    return None if degrees is None else round(degrees % 360, 6)


def _area(cell: str) -> float | None:
    if (area := values.number(cell)) is not None and area != -1 and not 0 <= area <= _LARGEST_AREA:
        raise ValueError(CellProblems.NO_AREA())
    return None if area == -1 else area


def _label(cell: str) -> str | None:
    label = " ".join(cell.split()).removesuffix(".0")[:_LONGEST_LABEL]
    return label if label.isprintable() and any(map(str.isalnum, label)) and not values.is_blank(label) else None
