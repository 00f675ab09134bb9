"""The demo's scanned sheets: one observer's last drawings, most of them measured, and a few that wait to be typed."""

from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from compositor.simulation import Network
from etl.geometry import sun
from etl.geometry.sheet import Orientation
from etl.pictures import simulated
from etl.scans import adding, measuring, records
from etl.scans.measuring import Mark, Measurement
from store import days
from store.database import Database
from store.errors import SunspotError

_MEASURED, _TYPED, _WAITING = 2, 1, 2
_ORIENTATION = Orientation("celestial", mirrored=True)
_SIDES = {"north": 1, "south": -1}
_Group = tuple[float, float, int]  # Latitude, central meridian distance and spots.


def add_sheets(database: Database, network: Network, observer: str, folder: Path, seed: int) -> date:
    """Draw, import and measure sheets of an observer who notes north and south. Returns the last measured day."""
    drawings = _last_drawings(network, observer)
    folder.mkdir()
    measurements = []
    for number, (drawing, groups) in enumerate(zip(drawings.itertuples(), _groups(drawings, seed), strict=True)):
        day, minute = days.to_date(drawing.day), int(drawing.minute)
        sheet = simulated.sheet(day, minute, groups, _ORIENTATION, seed + number)
        (folder / f"{day}_{minute // 60:02}-{minute % 60:02}.jpg").write_bytes(sheet.jpeg)
        marks = tuple(Mark(x, y, spots) for (x, y), (_, _, spots) in zip(sheet.marks, groups, strict=True))
        measurements.append(Measurement(sheet.disc, _ORIENTATION, marks))
    reports = list(adding.add(database, sorted(folder.iterdir()), observer))
    if refused := next((report for report in reports if report.refused), None):
        raise SunspotError(f"The demo's own sheet {refused.source} was refused: {refused.refused}")
    with database.transaction() as connection:
        scans = records.of_imports(connection, [report.import_id for report in reports if report.import_id])
        for scan, measurement in zip(scans, measurements[:_MEASURED], strict=False):
            measuring.save(connection, scan.scan_id, measurement)
    return days.to_date(drawings.day.iloc[_MEASURED - 1])


def _last_drawings(network: Network, observer: str) -> pd.DataFrame:
    """The drawings to make sheets of: the observer's last run of days in a row, so that the sheets witness each other.

    After them come the sheets that wait to be typed, which repeat the last counts on new days.
    """
    table = network.table().assign(day=network.drawings.day, minute=network.drawings.minute.round())
    own = table[table.observer == observer].drop_duplicates("day", keep=False).sort_values("day")
    length = _MEASURED + _TYPED
    last_day = own.day[own.day.diff(length - 1) == length - 1].max()
    typed = own[own.day <= last_day].tail(length)
    waiting = [typed.tail(1).assign(day=table.day.max() + later) for later in range(1, _WAITING + 1)]
    return pd.concat([typed, *waiting])


def _groups(drawings: pd.DataFrame, seed: int) -> list[list[_Group]]:
    """The groups of each drawing. A hemisphere has a belt of regions that turn with the Sun, and the nearest are drawn."""
    random = np.random.default_rng(seed)
    middles = sun.aspect(drawings.day, drawings.minute).l0
    groups: list[list[_Group]] = [[] for _ in middles]
    for side, sign in _SIDES.items():
        counts, totals = (drawings[f"{name}_{side}"].to_numpy(int) for name in ("groups", "spots"))
        size = 3 * (counts.max() + 1)  # So the fullest drawing takes a third of the belt, all of it in sight.
        latitudes = sign * random.uniform(8, 26, size)
        longitudes = (np.arange(size) + random.uniform(0, 0.5, size)) * 360 / size
        for of_the_drawing, middle, count, total in zip(groups, middles, counts, totals, strict=True):
            distances = (longitudes - middle + 180) % 360 - 180
            nearest = np.argsort(np.abs(distances))[:count]
            spots = 1 + np.bincount(random.integers(max(count, 1), size=total - count), minlength=count)
            of_the_drawing += zip(latitudes[nearest], distances[nearest], map(int, spots), strict=True)
    return groups
