"""The groups that a person has marked on a sheet. They are pixels, and become places only with a day and a time."""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np

from etl.archive import single_groups
from etl.geometry import sheet, sun
from etl.geometry.sheet import Disc, Orientation
from store.arrays.rows import Rows

_DECIMALS = 2  # Of a degree. Far finer than a pencil, and the same on every machine.


@dataclass(frozen=True)
class Mark:
    """One group on a sheet, at a pixel of the scan."""

    x: float
    y: float
    spots: int
    group_class: str | None = None


@dataclass(frozen=True)
class Measurement:
    """All that a person marks on a sheet: the disc, which way up it is, and the groups."""

    disc: Disc
    orientation: Orientation
    marks: tuple[Mark, ...]
    """A measurement without any mark says that the Sun was spotless."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "marks", tuple(self.marks))

    @property
    def counts(self) -> dict[str, int]:
        return {"groups": len(self.marks), "spots": sum(mark.spots for mark in self.marks)}

    @property
    def pixels(self) -> tuple[list[float], list[float]]:
        return [mark.x for mark in self.marks], [mark.y for mark in self.marks]

    def places(self, day: int, minute: int | None) -> sheet.Places:
        """Where the marks lie on the Sun.

        Without a time they are placed at noon UT, and the Carrington longitude is NaN, since it could be 7 degrees off.
        """
        places = sheet.to_sun(*self.pixels, self.disc, self.orientation, sun.aspect(day, minute))
        return places._replace(carrington_longitude=np.full(len(self.marks), np.nan)) if minute is None else places


@dataclass(frozen=True)
class Marking:
    """A measurement as part of a person's statement."""

    measurement: Measurement
    import_id: int
    """The import of the scan, which is named as the source of the groups."""
    regions: tuple[str | None, ...]
    regions_day: int
    """The day for which the regions were looked up. If the drawing moves to another day, they are unknown."""

    def groups(self, day: int, minute: int | None) -> Rows:
        """The marks as rows of `single_groups`, without a `drawing_id`. There must be at least one mark."""
        marks, places = self.measurement.marks, self.measurement.places(day, minute)
        numbers, unknown = np.arange(1, len(marks) + 1), np.full(len(marks), np.nan)
        groups = Rows(
            {
                "number": numbers,
                "line": numbers,
                "sheet": np.full(len(marks), "", dtype=object),
                "origin_id": np.full(len(marks), self.import_id),
                "spots": np.array([mark.spots for mark in marks], dtype=float),
                "latitude": places.latitude.round(_DECIMALS),
                "central_meridian_distance": places.central_meridian_distance.round(_DECIMALS),
                "carrington_longitude": unknown,  # The view works it out from the time.
                "area": unknown,
                "hemisphere": np.where(places.latitude >= 0, "north", "south").astype(object),
                "group_class": np.array([mark.group_class for mark in marks], dtype=object),
                "region": np.array(self.regions if day == self.regions_day else [None] * len(marks), dtype=object),
            }
        )
        return groups.assign(group_set=np.full(len(marks), single_groups.checksum(groups)))


@functools.lru_cache(maxsize=256)  # An operation adds a drawing's statements up several times.
def details(marking: Marking, day: int, minute: int | None) -> dict[str, Any]:
    """The halves and the set of groups that the marks give a drawing of this day and time."""
    if not marking.measurement.marks:
        return {"groups_north": 0, "groups_south": 0, "spots_north": 0, "spots_south": 0}
    groups = marking.groups(day, minute)
    cells = {"group_set": int(groups.group_set[0])}
    for side in ("north", "south"):
        is_there = groups.hemisphere == side
        cells |= {f"groups_{side}": int(is_there.sum()), f"spots_{side}": int(groups.spots[is_there].sum())}
    return cells
