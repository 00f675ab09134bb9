"""Correct, confirm or withdraw a single drawing. Each act is a change, with who, when and why."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from sqlalchemy import Connection, text

from etl.archive import identity, ledger, statements
from etl.archive.adding_up import add_up
from etl.archive.draft import Draft, Drawing
from etl.archive.values import COUNTS, DETAIL_CELLS, GROUP_HALVES, GROUP_SET, SPOT_HALVES, Statement, Values, differing
from etl.edits import halves, typed_values
from etl.findings import HALVES, fields_of
from etl.loading import incoming, surprises
from etl.loading.doubts import revisions
from etl.loading.doubts.slips import Slip
from etl.wording.archive.counts_and_marks import Marks
from etl.wording.archive.edits import Edits
from store.errors import SunspotError
from store.sayings import Saying

_NEW_TOTAL = {"groups": Edits.NEW_GROUPS, "spots": Edits.NEW_SPOTS}
_DROPPED = {
    GROUP_HALVES: Edits.GROUP_HALVES_DROPPED,
    SPOT_HALVES: Edits.SPOT_HALVES_DROPPED,
    GROUP_SET: Edits.GROUP_SET_DROPPED,
}
_IN_DOUBT = text("""
    SELECT 1 FROM doubts WHERE drawing_id = :id UNION ALL SELECT 1 FROM core.open_slips WHERE drawing_id = :id
""")


@dataclass(frozen=True)
class Corrected:
    slips: list[Slip]
    """The doubt that the new counts raise, if any."""
    consequences: list[Saying]
    """What changed beyond the values given, in words."""


def correct(connection: Connection, drawing_id: int, changes: Mapping[str, str], reason: str) -> Corrected:
    """Give a drawing other values; empty text makes one unknown. A withdrawn drawing comes back into use."""
    draft, drawing = _locked_and_loaded(connection, drawing_id)
    stored = drawing.values
    wanted = as_corrected(draft, stored, changes)
    changed = differing(stored, wanted)
    if not changed and not drawing.is_withdrawn:
        raise SunspotError(Edits.NO_CHANGE(drawing=drawing_id))
    arrives = drawing.is_withdrawn or not {"observer_id", "day", "minute"}.isdisjoint(changed)
    if arrives and (other := identity.rival_in_use(draft, drawing, wanted)):
        raise SunspotError(Edits.SAME_AS_ANOTHER(drawing=other.drawing_id))
    typed = typed_values.columns_given(changes)
    given = _cells_not_decided_by_marks(draft, drawing, wanted, typed | halves.totals_given(changes))
    before, was_marked = drawing.outcome(), _is_marked(drawing)
    change_id = ledger.open_change(connection, "correction", reason, cells=given)
    draft.add(drawing, Statement(change_id, wanted, given=given))
    draft.store(change_id, [drawing])
    consequences = _consequences(stored, drawing.values, typed)
    if was_marked and not _is_marked(drawing):
        consequences.append(Marks.NO_LONGER_FIT(drawing=drawing_id))
    elif was_marked and stored.get("group_set") != drawing.values.get("group_set"):
        consequences.append(Marks.MOVED())
    consequences += surprises.of_marked_spots(drawing_id, before, drawing.outcome())
    return Corrected(revisions.review(connection, change_id), consequences)


def _is_marked(drawing: Drawing) -> bool:
    outcome = drawing.outcome()
    return outcome is not None and outcome.marking is not None


def _cells_not_decided_by_marks(
    draft: Draft, drawing: Drawing, wanted: Values, typed: frozenset[str]
) -> frozenset[str]:
    """The typed cells, without the hemispheres if the drawing's marks decide those.

    Refuses halves that the marks contradict.
    """
    trial = add_up([*drawing.statements, Statement(ledger.next_change(draft.connection), wanted, given=typed)])
    if trial is None or trial.marking is None:
        return typed
    overruled = typed & DETAIL_CELLS.intersection(differing(wanted, trial.values))
    is_in_vain = not differing(drawing.values, trial.values) and not drawing.is_withdrawn
    if not overruled.isdisjoint(wanted) or is_in_vain:
        raise SunspotError(Marks.DECIDE_THE_HALVES(drawing=drawing.drawing_id))
    return typed - DETAIL_CELLS


def as_corrected(draft: Draft, stored: Values, changes: Mapping[str, str]) -> Values:
    """A drawing's stored values with the typed changes laid over them, checked as a file's row would be."""
    fields = fields_of(draft.names.with_names(stored))
    # The `kept` values are copied from the stored drawing, since nobody can type them or text would alter them.
    kept = ["assembled", "second_quality", "group_set"]
    if set(HALVES).isdisjoint(changes):  # Odd halves, as some files have them, must not stand in a correction's way.
        fields, kept = {name: text for name, text in fields.items() if name not in HALVES}, [*kept, *HALVES]
    [row] = incoming.prepare(draft.connection, typed_values.checked_row(halves.changed(fields, changes))).rows.records()
    kept += [] if "observer" in changes else ["observer_id"]
    kept += [] if "quality" in changes else ["quality", "quality_written"]
    return statements.known(row | {name: stored.get(name) for name in kept})


def _consequences(before: Values, after: Values, typed: frozenset[str]) -> list[Saying]:
    """Say which totals changed, and which halves or single groups were dropped, without having been typed."""
    unasked = [cell for cell in differing(before, after) if cell not in typed]
    totals = [_NEW_TOTAL[name](n=after[name]) for name in COUNTS if name in unasked and name in after]
    dropped = [
        phrase() for detail, phrase in _DROPPED.items() if all(cell in unasked and cell not in after for cell in detail)
    ]
    return totals + dropped


def confirm(connection: Connection, drawing_id: int, reason: str) -> None:
    """Vouch for counts that are in doubt, or that the latest run took for a slip. The new revision has the same values."""
    draft, drawing = _locked_and_loaded(connection, drawing_id)
    if not connection.scalar(_IN_DOUBT, {"id": drawing_id}):
        raise SunspotError(Edits.NOT_IN_DOUBT(drawing=drawing_id))
    assert drawing.stored
    again = replace(drawing.stored, number=drawing.stored.number + 1)
    draft.store_revisions(ledger.open_change(connection, "confirmation", reason), {drawing: again})


def require_revision(connection: Connection, drawing_id: int, seen: int | None) -> None:
    """Refuse if the drawing has changed since a person saw it. If not, it stays so until the transaction ends."""
    _, drawing = _locked_and_loaded(connection, drawing_id)
    if drawing.stored is None or drawing.stored.number != seen:
        raise SunspotError(Edits.CHANGED_MEANWHILE(drawing=drawing_id))


def withdraw(connection: Connection, drawing_id: int, reason: str) -> None:
    draft, drawing = _locked_and_loaded(connection, drawing_id)
    if drawing.is_withdrawn:
        raise SunspotError(Edits.WITHDRAWN_ALREADY(drawing=drawing_id))
    change_id = ledger.open_change(connection, "withdrawal", reason)
    draft.add(drawing, Statement(change_id, drawing.values, withdraws=True))
    draft.store(change_id, [drawing])


def withdrawn_at(connection: Connection, place: Mapping[str, str]) -> int | None:
    """The withdrawn drawing that typing this observer, day and time would bring back, if there is one."""
    [row] = incoming.prepare(connection, typed_values.checked_row({**place, "groups": "0"})).rows.records()
    withdrawn = [each for each in identity.in_the_way(Draft(connection), statements.known(row)) if each.is_withdrawn]
    withdrawn.sort(key=lambda each: (each.values.get("minute", 24 * 60), -(each.drawing_id or 0)))
    return withdrawn[0].drawing_id if withdrawn else None


def _locked_and_loaded(connection: Connection, drawing_id: int) -> tuple[Draft, Drawing]:
    """Take the writers' lock and load a drawing. Refuses one that does not exist, or that no file holds any more."""
    ledger.begin(connection)
    draft = Draft(connection)
    found = draft.load([drawing_id])
    if not found or found[0].is_dropped:
        phrase = Edits.DRAWING_GONE if found else Edits.NO_SUCH_DRAWING
        raise SunspotError(phrase(drawing=drawing_id))
    return draft, found[0]
