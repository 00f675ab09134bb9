"""Which sheet to measure next: one whose typed counts have groups, and that has no marks yet."""

from sqlalchemy import Connection, text

from etl.scans.records import Scan

_NEXT = text("""
    SELECT s.scan_id FROM core.placed_scans s
    WHERE s.scan_id <> :scan_id
      AND (SELECT groups > 0 AND NOT withdrawn FROM core.drawing_revisions
           WHERE drawing_id = s.drawing_id ORDER BY revision DESC LIMIT 1)
      AND NOT EXISTS (SELECT FROM core.measurements m
                      WHERE m.drawing_id = s.drawing_id AND m.change_id NOT IN (SELECT change_id FROM core.struck_changes))
    ORDER BY (s.person_id, s.day, coalesce(s.minute, 0), s.scan_id) < (:person_id, CAST(:day AS date), :minute, :scan_id),
             s.person_id, s.day, coalesce(s.minute, 0), s.scan_id
    LIMIT 1
""")


def next_id(connection: Connection, after: Scan | None = None) -> int | None:
    """By observer and time, going round."""
    place: dict[str, object] = {"person_id": 0, "day": None, "minute": 0, "scan_id": 0}
    if after:
        place = {"person_id": after.person_id, "day": after.day, "minute": after.minute or 0, "scan_id": after.scan_id}
    scan_id: int | None = connection.scalar(_NEXT, place)
    return scan_id
