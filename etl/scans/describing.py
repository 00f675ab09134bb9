"""What a person says of a scan: whose it is, of which day and time, or that it is no drawing."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import Connection, text

from etl.archive import ledger
from etl.findings import Finding
from etl.scans import observers, records
from etl.scans.records import Revised, Scan
from etl.wording.archive.adding_scans import Scans
from store import days
from store.errors import SunspotError

_FIRST_DAY = date(1600, 1, 1)
_IS_IN_USE = text("SELECT NOT withdrawn FROM core.latest_revisions WHERE drawing_id = :id")


@dataclass(frozen=True)
class Described:
    scan: Scan
    has_changed: bool
    warnings: list[Finding]


def describe(
    connection: Connection,
    scan_id: int,
    *,
    observer: str | None = None,
    day: date | None = None,
    minute: int | None = None,
    set_aside: bool | None = None,
    reason: str | None = None,
) -> Described:
    """Give a scan another observer, day or time, or set it aside, in a change of its own. A value of None stays as it is.

    No drawing changes, but the scan may cease to belong to its drawing.
    """
    ledger.begin(connection)
    scan, values = records.get(connection, scan_id), Revised()
    warnings: list[Finding] = []
    if observer is not None and not observers.is_a_spelling_of(connection, observer, scan.person_id):
        values["observer_id"], _, warnings = observers.enter(connection, observers.checked(observer))
    if day is not None and day != scan.day:
        values["day"] = _possible(day)
    if minute is not None and minute != scan.minute:
        values["minute"] = minute
    is_moved = bool(values)
    if set_aside is not None and set_aside != scan.set_aside:
        values["set_aside"] = set_aside
    if not values:
        return Described(scan, False, warnings)
    if scan.is_pinned and connection.scalar(_IS_IN_USE, {"id": scan.drawing_id}):
        raise SunspotError((Scans.FOLLOWS_ITS_DRAWING if is_moved else Scans.HAS_A_DRAWING)(drawing=scan.drawing_id))
    if is_moved:
        values["drawing_id"] = None
    records.revise(connection, records.open_change(connection, reason), scan, **values)
    return Described(records.get(connection, scan.scan_id), True, warnings)


def _possible(day: date) -> date:
    if not _FIRST_DAY <= day <= days.to_date(days.today() + 1):
        raise SunspotError(Scans.IMPOSSIBLE_DAY(day=day))
    return day
