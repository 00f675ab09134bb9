"""What the keeper knows about an observer: a period to leave out, or a day from which to calibrate anew.

Each fact is one change. It belongs to the spelling that was named, and holds for whomever that stands for.
"""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import Connection, insert, text

from etl.archive import ledger, registry
from etl.edits.observers import merging
from etl.wording.archive.edits import ObserverEdits
from store.errors import SunspotError
from store.tables import archive

LEAVE_OUT, RECALIBRATION = KINDS = "leave-out", "recalibration"
_SAME = text("""
    SELECT min(change_id) FROM observer_facts
    WHERE (kind, observer, first_day, last_day)
          IS NOT DISTINCT FROM (:kind, :observer, CAST(:first_day AS date), CAST(:last_day AS date))
""")
_DRAWINGS = text("""
    SELECT count(*) FROM drawings WHERE observer = :observer AND daterange(:first_day, :last_day, '[]') @> day
""")


@dataclass(frozen=True)
class Noted:
    change_id: int
    observer: str
    drawings: int
    """How many drawings the archive has so far in the period, or from the day on."""
    is_new: bool
    """False if an earlier change, `change_id`, says the same."""


def leave_out(connection: Connection, name: str, first_day: date | None, last_day: date | None, reason: str) -> Noted:
    """Keep the observer's drawings of these days, both included, out of all runs. None leaves an end open."""
    if first_day and last_day and first_day > last_day:
        raise SunspotError(ObserverEdits.BACKWARD_PERIOD(last=last_day, first=first_day))
    return _note(connection, LEAVE_OUT, name, first_day, last_day, reason)


def recalibrate(connection: Connection, name: str, day: date, reason: str) -> Noted:
    """Have the observer's k found anew from this day on, as a newcomer's is."""
    return _note(connection, RECALIBRATION, name, day, None, reason)


def _note(
    connection: Connection, kind: str, name: str, first_day: date | None, last_day: date | None, reason: str
) -> Noted:
    if not reason.strip():
        raise SunspotError(ObserverEdits.NEEDS_A_REASON())
    ledger.begin(connection)
    named = merging.find(registry.spellings(connection), name)
    period = {"first_day": first_day, "last_day": last_day}
    drawings = connection.execute(_DRAWINGS, {"observer": named.observer, **period}).scalar_one()
    if earlier := connection.scalar(_SAME, {"kind": kind, "observer": named.observer, **period}):
        return Noted(earlier, named.observer, drawings, is_new=False)
    change_id = ledger.open_change(connection, kind, reason)
    connection.execute(
        insert(archive.observer_facts), {"change_id": change_id, "observer_id": int(str(named.name)), **period}
    )
    return Noted(change_id, named.observer, drawings, is_new=True)
