"""The earlier imports whose place a delivery, or one of its files, has taken."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, text

# A delivery can hold two versions of one file. Both go with it, and what the first of them replaced comes back.
_COMING_BACK = text("""
    WITH RECURSIVE asked AS (
        SELECT import_id, replaced_by, undone_at FROM imports
        WHERE CASE WHEN :delivery THEN delivery_id ELSE import_id END = :number),
    going AS (
        SELECT import_id FROM asked WHERE undone_at IS NULL
        UNION SELECT asked.import_id FROM asked JOIN going ON going.import_id = asked.replaced_by)
    SELECT import_id, source FROM imports
    WHERE replaced_by IN (TABLE going) AND import_id NOT IN (TABLE going) ORDER BY import_id
""")


def coming_back(connection: Connection, number: int, *, delivery: bool) -> Sequence[Row[Any, Any]]:
    """The `import_id` and `source` of each import that would stand again if this import or delivery were undone."""
    return connection.execute(_COMING_BACK, {"number": number, "delivery": delivery}).all()
