"""What is shown over a sheet while it is measured: the grid, the marks' places, and what other witnesses saw."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from sqlalchemy import Connection

from etl.archive.marking import Measurement
from etl.geometry import sheet, sun
from etl.geometry.sheet import Disc, Grid, Orientation, Point
from etl.scans import witnesses
from etl.scans.records import Scan
from etl.scans.witnesses import BetterFit
from store import days

_SAME_LABEL = 0.1  # In radii. Observers who saw one region so close together share its label.


class Place(NamedTuple):
    latitude: float
    central_meridian_distance: float
    region: str | None


class Witness(NamedTuple):
    x: float
    y: float
    label: str


@dataclass(frozen=True)
class Overlay:
    grid: Grid
    places: dict[Point, Place]
    """Where each mark is on the Sun. Marks off the disc are left out."""
    witnesses: list[Witness]
    observers: list[str]
    """The observers who saw the groups in `witnesses`."""
    better_fit: BetterFit | None


def over(
    connection: Connection, scan: Scan, disc: Disc, orientation: Orientation, marks: list[Point]
) -> Overlay | None:
    """All that is laid over the sheet with this disc, orientation and marks. None while the scan has no date."""
    if scan.day is None:
        return None
    day = days.to_number(scan.day)
    setting = disc, orientation, sun.aspect(day, scan.minute)
    seen = witnesses.seen(connection, day, scan.minute, but_drawing_id=scan.drawing_id, observer_id=scan.observer_id)

    on_the_disc = [mark for mark in marks if disc.holds(*mark)]
    x, y = np.reshape(on_the_disc, (-1, 2)).T
    found = sheet.to_sun(x, y, *setting)
    places = map(Place, found.latitude, found.central_meridian_distance, witnesses.regions(x, y, *setting, seen))

    nearest = seen.nearest()
    pixels = sheet.to_pixels(nearest.latitude, nearest.central_meridian_distance, *setting)
    in_sight = nearest.only(pixels.visible)
    groups = map(Witness, pixels.x[pixels.visible], pixels.y[pixels.visible], in_sight.region)
    return Overlay(
        grid=sheet.grid(*setting),
        places=dict(zip(on_the_disc, places, strict=True)),
        witnesses=_labelled_once(list(groups), disc),
        observers=sorted(set(in_sight.observer)),
        better_fit=witnesses.better_fit(x, y, *setting, seen) if on_the_disc else None,
    )


def stored_places(scan: Scan, measurement: Measurement | None) -> list[Place]:
    """Where the saved marks lie on the Sun, in their order."""
    if measurement is None or scan.day is None:
        return []
    x, y = np.reshape([(mark.x, mark.y) for mark in measurement.marks], (-1, 2)).T
    aspect = sun.aspect(days.to_number(scan.day), scan.minute)
    found = sheet.to_sun(x, y, measurement.disc, measurement.orientation, aspect)
    return [Place(*place, region=None) for place in zip(found.latitude, found.central_meridian_distance, strict=True)]


def _labelled_once(groups: list[Witness], disc: Disc) -> list[Witness]:
    """Where several observers saw one region at nearly the same place, only the first group keeps its label."""
    labelled: list[Witness] = []
    for group in groups:
        alike = [other for other in labelled if other.label == group.label]
        is_named = any(np.hypot(other.x - group.x, other.y - group.y) < _SAME_LABEL * disc.radius for other in alike)
        labelled.append(group._replace(label="" if is_named else group.label or ""))
    return labelled
