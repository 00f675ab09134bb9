"""Store and read the marks on sheets. They belong to the change that made them, and are never altered."""

from collections.abc import Collection
from dataclasses import asdict
from itertools import groupby

from sqlalchemy import Connection, insert, text

from etl.archive.marking import Mark, Marking, Measurement
from etl.geometry.sheet import Disc, Orientation
from store import days
from store.tables import marks as tables

_OF_CHANGES = text("""
    SELECT m.*, scan.change_id AS import_id, k.x, k.y, k.spots, k.group_class, k.region
    FROM core.measurements m JOIN core.scans scan USING (scan_id) LEFT JOIN core.marks k ON k.change_id = m.change_id
    WHERE m.change_id = ANY (:changes) ORDER BY m.change_id, k.number
""")


def store(connection: Connection, change_id: int, scan_id: int, drawing_id: int, marking: Marking) -> None:
    measurement = marking.measurement
    whose = {"change_id": change_id, "scan_id": scan_id, "drawing_id": drawing_id}
    how = asdict(measurement.disc) | asdict(measurement.orientation)
    connection.execute(insert(tables.measurements), whose | how | {"regions_day": days.to_date(marking.regions_day)})
    marks = [
        asdict(mark) | {"change_id": change_id, "number": number, "region": region}
        for number, (mark, region) in enumerate(zip(measurement.marks, marking.regions, strict=True), 1)
    ]
    if marks:
        connection.execute(insert(tables.marks), marks)


def of_changes(connection: Connection, change_ids: Collection[int]) -> dict[int, Marking]:
    """The marks that each of these changes stored, by the change's number."""
    rows = connection.execute(_OF_CHANGES, {"changes": list(change_ids)}).all() if change_ids else []
    found = {}
    for change_id, of_the_change in groupby(rows, key=lambda row: row.change_id):
        first, *others = of_the_change
        marked = [] if first.spots is None else [first, *others]
        measurement = Measurement(
            Disc(first.centre_x, first.centre_y, first.radius),
            Orientation(first.top, first.turn, first.mirrored),
            tuple(Mark(row.x, row.y, row.spots, row.group_class) for row in marked),
        )
        regions = tuple(row.region for row in marked)
        found[change_id] = Marking(measurement, first.import_id, regions, days.to_number(first.regions_day))
    return found
