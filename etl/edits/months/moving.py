"""Move an observer's month to another, as one change that can be taken back."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import Connection, text

from etl.archive import identity, ledger
from etl.archive.draft import Draft, Drawing
from etl.archive.values import Statement, Values
from etl.edits import taking_back
from etl.edits.months import grid
from etl.edits.months.grid import Month
from etl.loading.doubts import revisions
from etl.wording.archive.months import MovedMonths
from store import days
from store.errors import SunspotError

_GIVEN = frozenset({"day"})
_STANDS = text(
    "SELECT 1 FROM core.changes JOIN core.standing_changes USING (change_id) WHERE change_id = :id AND kind = 'move'"
)
_LATEST_MOVE = text("""
    SELECT max(change_id) FROM core.drawing_revisions JOIN core.changes USING (change_id)
    JOIN core.standing_changes USING (change_id)
    WHERE revision > 1 AND drawing_id = ANY (:ids) AND kind = 'move'
""")


@dataclass(frozen=True)
class Moved:
    change_id: int
    moved: int
    no_such_days: list[int]
    """The days that stay where they are, since the other month lacks them."""
    days_taken: list[int]
    """The days that stay where they are, since the observer has a drawing on that day of the other month already."""

    def told(self, month: Month, to: date) -> list[str]:
        where = {"observer": month.observer, "month": month.first, "to": to}
        left = (MovedMonths.NO_SUCH_DAYS, self.no_such_days), (MovedMonths.DAYS_TAKEN, self.days_taken)
        return [MovedMonths.MOVED(n=self.moved, **where), *(why(days=some, **where) for why, some in left if some)]


def move(connection: Connection, month: Month, to: date, reason: str) -> Moved:
    """Move the month's drawings to the same days of the month `to`. A drawing that has no place there stays as it is."""
    ledger.begin(connection)
    target_days = {day.day: day for day in grid.find(connection, month.observer, to).days}
    if to == month.first:
        raise SunspotError(MovedMonths.SAME_MONTH(month=to))
    draft = Draft(connection)
    drawings = draft.load(grid.drawing_ids(connection, month))
    if not drawings:
        raise SunspotError(MovedMonths.EMPTY(observer=month.observer, month=month.first))

    moving: dict[Drawing, Values] = {}
    no_such_days, days_taken = set(), set()
    for drawing in drawings:
        day = days.to_date(drawing.values["day"]).day
        if day not in target_days:
            no_such_days.add(day)
            continue
        wanted = {**drawing.values, "day": days.to_number(target_days[day])}
        if identity.rival_in_use(draft, drawing, wanted):
            days_taken.add(day)
        else:
            moving[drawing] = wanted
    if not moving:
        raise SunspotError(MovedMonths.NO_ROOM(observer=month.observer, to=to))

    change_id = ledger.open_change(connection, "move", reason, cells=_GIVEN)
    for drawing, values in moving.items():
        draft.add(drawing, Statement(change_id, values, given=_GIVEN))
    draft.store(change_id, moving)
    revisions.review(connection, change_id)
    return Moved(change_id, len(moving), sorted(no_such_days), sorted(days_taken))


def latest_into(connection: Connection, month: Month) -> int | None:
    """The number of the last standing move of any of this month's drawings."""
    number: int | None = connection.scalar(_LATEST_MOVE, {"ids": grid.drawing_ids(connection, month)})
    return number


def take_back(connection: Connection, number: int, reason: str | None) -> int:
    """Strike a move, and return how many drawings go back. Whatever was done to them since stays."""
    ledger.begin(connection)
    if not connection.scalar(_STANDS, {"id": number}):
        raise SunspotError(MovedMonths.NO_SUCH_MOVE(number=number))
    return taking_back.strike(connection, number, reason, MovedMonths.PLACE_TAKEN)
