"""Which sheet to measure next: one whose typed counts have groups, and that has no marks yet."""

from sqlalchemy import Connection, text

from etl.scans.records import Scan

# The line is sorted before any scan's drawing is sought, since that is the slow part, and only the first few need it.
_NEXT = text("""
    WITH names AS MATERIALIZED (
        SELECT observer_id, person_id, array_agg(observer_id) OVER (PARTITION BY person_id) AS spellings
        FROM core.observers_at(core.latest())),
    measured AS MATERIALIZED (
        SELECT drawing_id FROM core.measurements WHERE change_id NOT IN (SELECT change_id FROM core.struck_changes))
    SELECT (line.scan).scan_id FROM (
        SELECT s AS scan, o.spellings FROM core.scans_as_given s JOIN names o USING (observer_id)
        WHERE s.scan_id <> :scan_id AND coalesce(s.drawing_id, 0) NOT IN (TABLE measured)
        ORDER BY (o.person_id, s.day, coalesce(s.minute, 0), s.scan_id) < (:person_id, CAST(:day AS date), :minute, :scan_id),
                 o.person_id, s.day, s.minute, s.scan_id
        OFFSET 0) line
    WHERE EXISTS (SELECT FROM core.drawing_of(line.scan, line.spellings) d
                  WHERE d.groups > 0 AND NOT d.withdrawn AND d.drawing_id NOT IN (TABLE measured) OFFSET 0)
    LIMIT 1
""")


def next_id(connection: Connection, after: Scan | None = None) -> int | None:
    """By observer and time, going round."""
    place: dict[str, object] = {"person_id": 0, "day": None, "minute": 0, "scan_id": 0}
    if after:
        place = {"person_id": after.person_id, "day": after.day, "minute": after.minute or 0, "scan_id": after.scan_id}
    scan_id: int | None = connection.scalar(_NEXT, place)
    return scan_id
