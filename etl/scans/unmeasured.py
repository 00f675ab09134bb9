"""Which sheet to measure next: one whose typed counts have groups, and that has no marks yet."""

from sqlalchemy import Connection, text

from etl.scans import turns
from etl.scans.records import Scan

# The scans are sorted into a line first. Seeking a scan's drawing is the slow part, and only the first few need that.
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
    """The next such scan after this one by observer and time, starting over after the last. None if all are measured."""
    scan_id: int | None = connection.scalar(_NEXT, turns.place_in_line(after))
    return scan_id
