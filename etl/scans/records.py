"""Stored scans: reading them, and revising what is known of one. `sql/views/13_scans.sql` says which drawing it is of."""

from collections.abc import Collection
from dataclasses import asdict, dataclass
from datetime import date
from typing import Any, TypedDict, Unpack

from sqlalchemy import Connection, Row, TextClause, insert, text

from etl.archive import ledger
from etl.geometry.sheet import Disc
from etl.wording.archive.adding_scans import Scans
from store.errors import SunspotError
from store.tables.scans import scan_revisions

FORMAT = "scan"
"""The `format` that the import of a picture file has."""

_LARGEST_ID = 2**31 - 1
_ONE = text("SELECT * FROM core.placed_scans WHERE scan_id = :scan_id")
_OF_IMPORTS = text("SELECT * FROM core.placed_scans WHERE import_id = ANY (:import_ids) ORDER BY scan_id")
_AMONG = text("SELECT * FROM core.placed_scans WHERE scan_id = ANY (:scan_ids) ORDER BY observer, minute, scan_id")
# A scan can be a drawing's only if it was given that drawing, or a day that the drawing has had.
_CANDIDATES = text("""
    SELECT scan_id FROM core.scan_revisions WHERE drawing_id = ANY (:ids)
    UNION SELECT scan_id FROM core.scan_revisions
    WHERE day = ANY (CAST(:day AS date) || ARRAY(SELECT day FROM core.drawing_revisions WHERE drawing_id = ANY (:ids)))
""")
_EVER_OF_DAY = text("SELECT DISTINCT drawing_id FROM core.drawing_revisions WHERE day = :day")
_PERSON = text("SELECT person_id FROM core.observers_at(core.latest()) WHERE observer_id = :observer_id")
_SCREEN = text("""
    SELECT f.content FROM core.scans_as_given s JOIN core.source_files f ON f.file_id = s.screen_file_id
    WHERE s.scan_id = :scan_id
""")
_BROUGHT = text("""
    SELECT count(*) FROM core.scans_as_given s JOIN core.imports i ON i.change_id = s.import_id
    WHERE :number = CASE WHEN :delivery THEN i.delivery_id ELSE s.import_id END
""")
_AS_GIVEN = text("""
    SELECT *, (SELECT max(revision) FROM core.scan_revisions WHERE scan_id = :scan_id) AS last_revision
    FROM core.scans_as_given WHERE scan_id = :scan_id
""")


@dataclass(frozen=True)
class Scan:
    """One page of a picture file. If it belongs to a drawing, it has that drawing's observer, day and time."""

    scan_id: int
    source: str
    import_id: int
    page: int
    observer: str
    observer_id: int
    """The number of the spelling under which it is stored."""
    person_id: int
    """The number of the observer whom that spelling stands for."""
    day: date | None
    minute: int | None
    drawing_id: int | None
    """Its drawing, which a person may have withdrawn."""
    is_pinned: bool
    """Whether a person typed or measured that drawing from this scan."""
    width: int
    height: int
    disc: Disc | None
    disc_is_sure: bool
    set_aside: bool


class Revised(TypedDict, total=False):
    observer_id: int
    day: date | None
    minute: int | None
    drawing_id: int | None
    """Pins the scan to this drawing, for as long as a file holds the drawing."""
    disc: Disc
    """A disc that a person set or accepted, which therefore counts as sure."""
    set_aside: bool


class NoSuchScanError(SunspotError):
    """The scan was never added, or its import was undone."""


def get(connection: Connection, scan_id: int) -> Scan:
    return _scan(_row_of(connection, _ONE, scan_id))


def screen(connection: Connection, scan_id: int) -> bytes:
    """A JPEG of the whole upright page, without metadata. It may be smaller than the original."""
    return bytes(_row_of(connection, _SCREEN, scan_id).content)


def of_imports(connection: Connection, import_ids: Collection[int]) -> list[Scan]:
    return [_scan(row) for row in connection.execute(_OF_IMPORTS, {"import_ids": list(import_ids)})]


def of_drawings(connection: Connection, drawing_ids: Collection[int]) -> dict[int, list[Scan]]:
    """The scans of each of these drawings. Drawings without a scan are left out."""
    found: dict[int, list[Scan]] = {}
    wanted = {int(number) for number in drawing_ids}
    for scan in _candidates(connection, wanted):
        if scan.drawing_id in wanted:
            found.setdefault(scan.drawing_id, []).append(scan)
    return found


def of_day(connection: Connection, day: date) -> list[Scan]:
    """All observers' scans of a day, except those that were set aside."""
    candidates = _candidates(connection, connection.scalars(_EVER_OF_DAY, {"day": day}).all(), day)
    return [scan for scan in candidates if scan.day == day and not scan.set_aside]


def of_observer_and_day(connection: Connection, observer_id: int, day: date) -> list[Scan]:
    """One observer's scans of a day, under any spelling of the name."""
    person_id = connection.scalar(_PERSON, {"observer_id": observer_id})
    return [scan for scan in of_day(connection, day) if scan.person_id == person_id]


def count_brought_by(connection: Connection, number: int, *, delivery: bool) -> int:
    """How many scans an undo of this import, or delivery, takes back."""
    return int(connection.scalar(_BROUGHT, {"number": number, "delivery": delivery}))


def open_change(connection: Connection, reason: str | None = None) -> int:
    """Open a change for a revision of a scan that goes with no change to a drawing."""
    return ledger.open_change(connection, "scan", reason)


def revise(connection: Connection, change_id: int, scan: Scan, **values: Unpack[Revised]) -> None:
    """Store a revision within an open change. It counts until that change is undone.

    A new observer, day or time is merged with the others as `scan` shows them, and the drawing is sought there anew.
    """
    given = _row_of(connection, _AS_GIVEN, scan.scan_id)._asdict()
    row = {name: given[name] for name in scan_revisions.c.keys()}  # noqa: SIM118
    place = {"observer_id": scan.observer_id, "day": scan.day, "minute": scan.minute}
    if place.keys() & values.keys():
        row |= place | {"placed_at": change_id}
    if disc := values.pop("disc", None):
        row |= {name: float(pixels) for name, pixels in asdict(disc).items()} | {"disc_is_sure": True}
    row |= {**values, "change_id": change_id, "revision": given["last_revision"] + 1}
    connection.execute(insert(scan_revisions), row)


def _candidates(connection: Connection, drawing_ids: Collection[int], day: date | None = None) -> list[Scan]:
    """The scans that may be of these drawings or this day. Mostly there are none, which spares planning the view."""
    scan_ids = connection.scalars(_CANDIDATES, {"ids": list(drawing_ids), "day": day}).all()
    return [_scan(row) for row in connection.execute(_AMONG, {"scan_ids": scan_ids})] if scan_ids else []


def _row_of(connection: Connection, query: TextClause, scan_id: int) -> Row[Any]:
    row = connection.execute(query, {"scan_id": scan_id}).first() if 0 < scan_id <= _LARGEST_ID else None
    if row is None:
        raise NoSuchScanError(Scans.NO_SUCH_SCAN(number=scan_id))
    return row


def _scan(row: Row[Any]) -> Scan:
    disc = None if row.radius is None else Disc(row.centre_x, row.centre_y, row.radius)
    return Scan(disc=disc, **{name: getattr(row, name) for name in Scan.__dataclass_fields__ if name != "disc"})
