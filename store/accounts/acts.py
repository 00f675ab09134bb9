"""The record of what keepers did in a browser, and under which account."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Connection, insert, select

from store import sayings, settings
from store.sayings import Saying
from store.tables.desk import acts


@dataclass(frozen=True)
class Act:
    acted_at: datetime
    author: str
    what: str


def record(connection: Connection, what: Saying) -> None:
    """Record an act, in the act's own transaction. The record is never erased, so it must quote no private contact."""
    connection.execute(insert(acts).values(author=settings.author(), message=what, said=sayings.to_json(what)))


def newest(connection: Connection, count: int, skip: int = 0) -> list[Act]:
    rows = connection.execute(select(acts).order_by(acts.c.act_id.desc()).offset(skip).limit(count))
    return [Act(row.acted_at, row.author, sayings.from_json(row.said, row.message)) for row in rows]
