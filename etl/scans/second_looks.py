"""What is asked before a sheet's typed values are kept: missing spots, a far date, and marks that would lose their use."""

from collections.abc import Iterator
from datetime import date

from sqlalchemy import Connection, text

from etl.scans.records import Scan
from etl.wording.archive.counts_and_marks import Marks, TypedSheets
from etl.wording.archive.edits import Edits
from store.sayings import Saying

_FAR_IN_DAYS = 183  # Half a year, so that a year which is one off is noticed.
_LOST_WITH_THE_MARKS = (
    Marks.NO_LONGER_FIT,
    Edits.GROUP_HALVES_DROPPED,
    Edits.SPOT_HALVES_DROPPED,
    Edits.GROUP_SET_DROPPED,
)
_NEAREST_HAS_NO_SPOTS = text("""
    SELECT spots IS NULL FROM core.latest_revisions
    WHERE observer_id = :observer_id AND drawing_id <> :drawing_id AND groups > 0
    ORDER BY abs(day - :day), drawing_id DESC LIMIT 1
""")
_NEAREST_DAY = text("""
    SELECT day FROM (
        SELECT day FROM core.scans_as_given WHERE observer_id = :observer_id AND NOT set_aside
        UNION ALL
        SELECT day FROM core.latest_revisions WHERE observer_id = :observer_id) known
    WHERE day IS NOT NULL ORDER BY abs(day - :day) LIMIT 1
""")


def of_the_date(connection: Connection, scan: Scan, day: date) -> Iterator[str]:
    """Ask about a new date that is far from all the observer's others.

    Call this before storing, or the sheet is its own neighbour.
    """
    if day == scan.day:
        return
    nearest = connection.scalar(_NEAREST_DAY, {"observer_id": scan.observer_id, "day": day})
    if nearest and abs((day - nearest).days) > _FAR_IN_DAYS:
        yield TypedSheets.FAR_DATE(day=day, observer=scan.observer, nearest=nearest)


def of_blank_spots(connection: Connection, scan: Scan, drawing_id: int, day: date, erased: str) -> Iterator[str]:
    """Ask about a drawing with groups and no spots, unless the observer's nearest drawing has no spots either."""
    asked = {"observer_id": scan.observer_id, "drawing_id": drawing_id, "day": day}
    if erased:
        yield TypedSheets.SPOTS_ERASED(spots=erased)
    elif not scan.drawing_id and not connection.scalar(_NEAREST_HAS_NO_SPOTS, asked):
        yield TypedSheets.NO_SPOTS()


def of_the_marks(consequences: list[str]) -> tuple[list[str], list[str]]:
    """Split a correction's consequences into the question to ask if the marks no longer fit, and the notices that remain."""
    phrases = [each.phrase if isinstance(each, Saying) else None for each in consequences]
    if Marks.NO_LONGER_FIT not in phrases:
        return [], consequences
    others = [each for each, phrase in zip(consequences, phrases, strict=True) if phrase not in _LOST_WITH_THE_MARKS]
    return [TypedSheets.MARKS_WOULD_IDLE()], others
