"""Take back what a person said: a month's move, a measurement, or counts that were corrected from a sheet."""

from sqlalchemy import Connection

from etl.archive import identity, ledger, statements
from etl.archive.draft import Draft
from etl.loading.doubts import revisions
from store import days
from store.errors import SunspotError
from store.sayings import Phrase


def strike(connection: Connection, number: int, reason: str | None, place_taken: Phrase) -> int:
    """Undo the change `number`, and return how many drawings go back. Whatever was done to them since stays.

    Refuses with `place_taken` if a drawing would return to a day and time that another has filled meanwhile.
    """
    with connection.begin_nested():
        undo_id = ledger.open_change(connection, "undo", reason, undoes=number)
        draft = Draft(connection)
        drawings = draft.load(statements.touched_by(connection, [number]))
        going_back = {each: back.values for each in drawings if (back := each.next_revision()) and not back.withdrawn}
        for drawing, values in going_back.items():
            is_moving = any(values.get(cell) != drawing.values.get(cell) for cell in ("day", "minute"))
            if is_moving and (other := identity.rival_in_use(draft, drawing, values)):
                day = days.to_date(values["day"])
                raise SunspotError(place_taken(other=other.drawing_id, day=day, drawing=drawing.drawing_id))
        draft.store(undo_id, drawings)
        revisions.review(connection, undo_id)
    return len(going_back)
