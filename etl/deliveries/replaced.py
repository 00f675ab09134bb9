"""The earlier imports whose place a delivery, or one of its files, has taken."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, text

_COMING_BACK = text("""
    SELECT import_id, source FROM imports
    WHERE replaced_by IN (SELECT import_id FROM imports
                          WHERE CASE WHEN :delivery THEN delivery_id ELSE import_id END = :number AND undone_at IS NULL)
    ORDER BY import_id
""")
_LEFT_OUT = text(
    "SELECT source, replaced_by FROM imports WHERE delivery_id = :id AND replaced_by IS NOT NULL ORDER BY 1"
)


def since_replaced(connection: Connection, delivery_id: int) -> Sequence[Row[Any, Any]]:
    """The `source` and `replaced_by` of a delivery's files that its undo leaves alone, since later ones took their place."""
    return connection.execute(_LEFT_OUT, {"id": delivery_id}).all()


def coming_back(connection: Connection, number: int, *, delivery: bool) -> Sequence[Row[Any, Any]]:
    """The `import_id` and `source` of each import that would stand again if this import or delivery were undone."""
    return connection.execute(_COMING_BACK, {"number": number, "delivery": delivery}).all()
