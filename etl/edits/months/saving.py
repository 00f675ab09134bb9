"""Save a typed month, all of it or none: new days as an import, others as corrections and withdrawals."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from sqlalchemy import Connection, text

from etl.archive import ledger
from etl.edits import corrections
from etl.edits.months import adding, comparing, grid
from etl.edits.months.comparing import Edit
from etl.edits.months.grid import BLANK, Month, Row, Values
from etl.findings import HALVES
from etl.wording.archive.months import TypedMonths
from store import settings
from store.errors import Interrupted, SunspotError, Unreachable

_COUNTS = "groups", "spots", *HALVES
_NOT_TYPED_BY = text("""
    SELECT author, source FROM drawing_history
    WHERE drawing_id = :id AND NOT (author = :author AND starts_with(source, :typed)) ORDER BY revision LIMIT 1
""")


@dataclass(frozen=True)
class Saved:
    added: int
    revised: int
    """This includes the withdrawn drawings that came back."""
    withdrawn: int
    import_id: int | None


class RowsRefusedError(SunspotError):
    """Some rows have problems, and nothing was stored. `rows` are all that was typed, over what the archive has now."""

    def __init__(self, month: Month, edits: list[Edit]) -> None:
        self.rows = grid.with_every_day(month, [edit.row for edit in edits])
        count = sum(row.problem is not None for row in self.rows)
        super().__init__(TypedMonths.ROWS_REFUSED(n=count) if count > 1 else TypedMonths.ONE_ROW_REFUSED())


def save(
    connection: Connection, month: Month, rows: list[Row], reason: str = "", agreed: Collection[int] | None = None
) -> Saved:
    """Store the typed rows.

    If `agreed` is given, an emptied row withdraws only a drawing that is in it or that the author alone has typed.
    """
    with connection.begin_nested():
        ledger.begin(connection)
        # The name may have been merged or parted meanwhile.
        month = grid.find(connection, month.spelling or month.observer, month.first)
        edits = comparing.compare(month, rows, grid.stored(connection, month))
        if agreed is not None:
            edits = [
                edit if edit.row.drawing_id in agreed else _refused_if_anothers(connection, edit) for edit in edits
            ]
        if any(edit.row.problem for edit in edits):
            raise RowsRefusedError(month, edits)
        return _write(connection, month, edits, reason or "Typed in the month's grid")


def _refused_if_anothers(connection: Connection, edit: Edit) -> Edit:
    """Refuse an edit that would withdraw what a file or another person gave."""
    if edit.row.problem or not edit.withdraws:
        return edit
    asked = {"id": edit.row.drawing_id, "author": settings.author(), "typed": adding.FILE_PREFIX}
    giver = connection.execute(_NOT_TYPED_BY, asked).first()
    if giver is None:
        return edit
    question = TypedMonths.WOULD_WITHDRAW(author=giver.author, source=giver.source, was=edit.row.was.told())
    return replace(edit, row=replace(edit.row, problem=question, asks_to_withdraw=True))


def _write(connection: Connection, month: Month, edits: list[Edit], reason: str) -> Saved:
    changing = [edit for edit in edits if edit.changes]
    cleared = [edit.row.drawing_id for edit in changing if edit.row.drawing_id and edit.withdraws]
    kept = [edit for edit in changing if edit.wanted != BLANK]
    for drawing_id in cleared:
        corrections.withdraw(connection, drawing_id, reason)
    new = []
    for edit in sorted(kept, key=lambda edit: edit.row.drawing_id is None):  # A revision may free a time for a new row.
        known_id = edit.row.drawing_id or _withdrawn_in_its_place(connection, month, edit)
        if known_id is None:
            new.append((edit.row.day, edit.wanted))
            continue
        try:
            corrections.correct(connection, known_id, _changes(edit), reason)
        except (Unreachable, Interrupted):
            raise
        except SunspotError as error:
            told = [each.refused(error.said) if each is edit else each for each in edits]
            raise RowsRefusedError(month, told) from None
    import_id = adding.add(connection, month, new) if new else None
    return Saved(len(new), len(kept) - len(new), len(cleared), import_id)


def _withdrawn_in_its_place(connection: Connection, month: Month, edit: Edit) -> int | None:
    """A day that was cleared and is typed again is the same drawing, with its station and its history."""
    place = {"observer": month.observer, "day": edit.row.day.isoformat(), "time": edit.wanted.time}
    return corrections.withdrawn_at(connection, place)


def _changes(edit: Edit) -> dict[str, str]:
    """The cells to correct: only those that differ, so that the rest stays as it was written. All counts go together."""
    wanted = edit.wanted._asdict()
    if edit.row.drawing_id is None:
        return wanted
    differing = [name for name in Values._fields if wanted[name] != getattr(edit.row.was, name)]
    counts = _COUNTS if set(differing) & set(_COUNTS) else ()
    return {name: wanted[name] for name in (*differing, *counts)}
