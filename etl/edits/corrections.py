"""A person's changes to single drawings. Each is a statement, with who, when and why."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from sqlalchemy import Connection, text

from etl.archive import identity, ledger, registry, statements
from etl.archive.draft import Draft, Drawing
from etl.archive.values import (
    COMPARED,
    COUNTS,
    DETAIL_CELLS,
    GROUP_HALVES,
    GROUP_SET,
    SPOT_HALVES,
    Statement,
    Values,
    add_up,
    differing,
)
from etl.checks import drawing_rows
from etl.content import (
    WRITTEN_DRAWINGS,
    CheckedDrawings,
    WrittenDrawings,
    written_rows,
)
from etl.edits import attention, halves
from etl.findings import COLUMN_OF, HALVES, Kind, Severity, fields_of
from etl.loading import incoming, quarantine, surprises
from etl.loading.doubts import revisions
from etl.loading.doubts.slips import Slip
from etl.notation.moments import times
from etl.options import ImportOptions
from etl.wording.archive.counts_and_marks import Marks
from etl.wording.archive.edits import Edits
from etl.wording.refusals import bare_fault
from store import days, names
from store.errors import SunspotError
from store.sayings import Saying

_SET_BY_OPTIONS = "observer", "day", "time", "station", "instrument"
_NEW_TOTAL = {"groups": Edits.NEW_GROUPS, "spots": Edits.NEW_SPOTS}
_DROPPED = {
    GROUP_HALVES: Edits.GROUP_HALVES_DROPPED,
    SPOT_HALVES: Edits.SPOT_HALVES_DROPPED,
    GROUP_SET: Edits.GROUP_SET_DROPPED,
}
_ON_THE_DAY = text("""
    SELECT drawing_id, minute
    FROM core.revisions_at(core.latest()) JOIN core.observers_at(core.latest()) USING (observer_id)
    WHERE person_id = :person_id AND day = :day ORDER BY minute
""")
_QUARANTINED = text("""
    SELECT *, coalesce(origin_id, change_id) AS import_id FROM core.quarantine_at(core.latest())
    WHERE fingerprint = (SELECT fingerprint FROM core.findings WHERE finding_id = :id)
""")
_IN_DOUBT = text(f"""
    SELECT 1 FROM doubts WHERE drawing_id = :id UNION ALL SELECT 1 FROM ({attention.OPEN_SLIPS}) s WHERE drawing_id = :id
""")
_WARNED_OF = text(f"SELECT import_id FROM ({attention.OPEN_WARNINGS}) w WHERE finding_id = :id")


@dataclass(frozen=True)
class Corrected:
    slips: list[Slip]
    """The doubt that the new counts raise, if any."""
    consequences: list[Saying]
    """What changed beyond the values given, in words."""


def find(connection: Connection, words: Sequence[str]) -> int:
    """The drawing that a user means: by its number, or by observer, day and, if need be, time."""
    if len(words) == 1 and words[0].isdecimal() and len(words[0]) < 10:
        return int(words[0])
    if len(words) not in (2, 3):
        raise SunspotError(Edits.HOW_TO_NAME())
    known = registry.spellings(connection).set_index("spelling")
    observer = names.find(words[0], known.index)
    [row] = _check(dict(zip(("observer", "day", "time"), words, strict=False)) | {"groups": "0"}).rows.records()
    found = _on_the_day(connection, known.person_id[observer], row["day"])
    found = [(number, minute) for number, minute in found if len(words) == 2 or minute == row["minute"]]
    if not found:
        raise SunspotError(Edits.NONE_THEN(observer=observer, when=" ".join(words[1:])))
    if len(found) > 1:
        choices = [
            Edits.UNTIMED(drawing=number) if at is None else Edits.TIMED(drawing=number, time=times.clock_time(at))
            for number, at in found
        ]
        raise SunspotError(Edits.SEVERAL(observer=observer, choices=choices))
    return found[0][0]


def correct(connection: Connection, drawing_id: int, changes: Mapping[str, str], reason: str) -> Corrected:
    """Give a drawing other values; empty text makes one unknown. A withdrawn drawing comes back into use."""
    draft, drawing = _opened(connection, drawing_id)
    stored = drawing.values
    wanted = _as_corrected(draft, stored, changes)
    changed = differing(stored, wanted)
    if not changed and not drawing.is_withdrawn:
        raise SunspotError(Edits.NO_CHANGE(drawing=drawing_id))
    arrives = drawing.is_withdrawn or not {"observer_id", "day", "minute"}.isdisjoint(changed)
    if arrives and (other := identity.rival_in_use(draft, drawing, wanted)):
        raise SunspotError(Edits.SAME_AS_ANOTHER(drawing=other.drawing_id))
    given = _left_to_a_person(draft, drawing, wanted, _cells(changes) | halves.totals_given(changes))
    before, was_marked = drawing.outcome(), _is_marked(drawing)
    change_id = ledger.open_change(connection, "correction", reason, cells=given)
    draft.add(drawing, Statement(change_id, wanted, given=given))
    draft.settle(change_id, [drawing])
    consequences = _consequences(stored, drawing.values, _cells(changes))
    if was_marked and not _is_marked(drawing):
        consequences.append(Marks.NO_LONGER_FIT(drawing=drawing_id))
    elif was_marked and stored.get("group_set") != drawing.values.get("group_set"):
        consequences.append(Marks.MOVED())
    consequences += surprises.of_marked_spots(drawing_id, before, drawing.outcome())
    return Corrected(revisions.review(connection, change_id), consequences)


def _is_marked(drawing: Drawing) -> bool:
    outcome = drawing.outcome()
    return outcome is not None and outcome.marking is not None


def _left_to_a_person(draft: Draft, drawing: Drawing, wanted: Values, typed: frozenset[str]) -> frozenset[str]:
    """The typed cells, less the halves if marks decide those. Halves that the marks contradict are refused."""
    trial = add_up([*drawing.statements, Statement(ledger.next_change(draft.connection), wanted, given=typed)])
    if trial is None or trial.marking is None:
        return typed
    overruled = typed & DETAIL_CELLS.intersection(differing(wanted, trial.values))
    is_in_vain = not differing(drawing.values, trial.values) and not drawing.is_withdrawn
    if not overruled.isdisjoint(wanted) or is_in_vain:
        raise SunspotError(Marks.DECIDE_THE_HALVES(drawing=drawing.drawing_id))
    return typed - DETAIL_CELLS


def _as_corrected(draft: Draft, stored: Values, changes: Mapping[str, str]) -> Values:
    fields = fields_of(draft.names.with_names(stored))
    # These are no cells that a person can type, or are spelt otherwise after their way through text.
    kept = ["assembled", "second_quality", "group_set"]
    if set(HALVES).isdisjoint(changes):  # Odd halves, as some files have them, must not stand in a correction's way.
        fields, kept = {name: text for name, text in fields.items() if name not in HALVES}, [*kept, *HALVES]
    [row] = incoming.of(draft.connection, _check(halves.changed(fields, changes))).rows.records()
    kept += [] if "observer" in changes else ["observer_id"]
    kept += [] if "quality" in changes else ["quality", "quality_written"]
    return statements.known(row | {name: stored.get(name) for name in kept})


def _cells(changes: Mapping[str, str]) -> frozenset[str]:
    return frozenset(COLUMN_OF.get(name, name) for name in changes).intersection(COMPARED)


def _consequences(before: Values, after: Values, typed: frozenset[str]) -> list[Saying]:
    unasked = [cell for cell in differing(before, after) if cell not in typed]
    totals = [_NEW_TOTAL[name](n=after[name]) for name in COUNTS if name in unasked and name in after]
    dropped = [
        phrase() for detail, phrase in _DROPPED.items() if all(cell in unasked and cell not in after for cell in detail)
    ]
    return totals + dropped


def confirm(connection: Connection, drawing_id: int, reason: str) -> None:
    """Vouch for counts that are in doubt, or that the latest run took for a slip. The new revision has the same values."""
    draft, drawing = _opened(connection, drawing_id)
    if not connection.scalar(_IN_DOUBT, {"id": drawing_id}):
        raise SunspotError(Edits.NOT_IN_DOUBT(drawing=drawing_id))
    assert drawing.stored
    again = replace(drawing.stored, number=drawing.stored.number + 1)
    draft.store_revisions(ledger.open_change(connection, "confirmation", reason), {drawing: again})


def require_revision(connection: Connection, drawing_id: int, seen: int | None) -> None:
    """Refuse if the drawing has changed since a person saw it. If not, it stays so until the transaction ends."""
    _, drawing = _opened(connection, drawing_id)
    if drawing.stored is None or drawing.stored.number != seen:
        raise SunspotError(Edits.CHANGED_MEANWHILE(drawing=drawing_id))


def withdraw(connection: Connection, drawing_id: int, reason: str) -> None:
    draft, drawing = _opened(connection, drawing_id)
    if drawing.is_withdrawn:
        raise SunspotError(Edits.WITHDRAWN_ALREADY(drawing=drawing_id))
    change_id = ledger.open_change(connection, "withdrawal", reason)
    draft.add(drawing, Statement(change_id, drawing.values, withdraws=True))
    draft.settle(change_id, [drawing])


def mend(connection: Connection, finding_id: int, changes: Mapping[str, str] | None, reason: str) -> list[Slip]:
    """Let a quarantined row in with these changes or, given None, dismiss it. Returns the doubt it raises, if any."""
    ledger.begin(connection)
    held = connection.execute(_QUARANTINED, {"id": finding_id}).first()
    if held is None:
        raise SunspotError(Edits.NOT_IN_QUARANTINE(finding=finding_id))
    given = _cells(changes or {})
    change_id = ledger.open_change(connection, "mend", reason, rests_on=held.import_id, cells=given)
    if changes is not None:
        file = incoming.of(connection, _check(halves.changed(held.fields, changes), held.line, held.sheet))
        draft = Draft(connection)
        [row] = (draft.row(record, held.import_id, file.identity) for record in file.rows.records())
        spellings = draft.names.spellings_at(row.values["observer_id"], change_id)
        _let_in(draft, replace(row, change_id=change_id, given=given.intersection(row.values), spellings=spellings))
    quarantine.resolve(connection, change_id, [held.fingerprint])
    return revisions.review(connection, change_id)


def _let_in(draft: Draft, row: Statement) -> None:
    """Refuse, unless the row's drawing comes to have all that the row says."""
    found = identity.identify(draft, [row])
    drawing = found[row]
    before = drawing.outcome() if drawing else None
    for finding in identity.state(draft, found).values():
        raise SunspotError(finding.message)
    after = drawing.outcome() if drawing else None
    assert drawing
    assert after
    for finding in surprises.of_a_row(row, drawing, before, after, draft.names):
        if finding.kind is Kind.SUPERSEDED_VALUES:
            raise SunspotError(finding.message)
    draft.settle(row.change_id, [drawing])


def mended_alike(draft: Draft, mend: Statement, was: Mapping[str, str] | None, now: Mapping[str, str] | None) -> Values:
    """What a mend makes of its faulty row, which `was` read otherwise than it is `now`, as with another zone."""
    was, now = was or {}, now or {}
    changed = {name: now[name] for name in _SET_BY_OPTIONS if was and name in now and was.get(name) != now[name]}
    changed = {name: text for name, text in changed.items() if COLUMN_OF.get(name, name) not in mend.given}
    return _as_corrected(draft, mend.values, changed) if changed else mend.values


def dismiss_warning(connection: Connection, finding_id: int, reason: str) -> None:
    """Note that a person has dealt with a warning. No drawing changes."""
    ledger.begin(connection)
    import_id = connection.scalar(_WARNED_OF, {"id": finding_id})
    if import_id is None:
        raise SunspotError(Edits.NOT_A_WARNING(finding=finding_id))
    change_id = ledger.open_change(connection, "mend", reason, rests_on=import_id)
    quarantine.resolve(connection, change_id, [f"{quarantine.DISMISSAL}{finding_id}"])


def withdrawn_at(connection: Connection, place: Mapping[str, str]) -> int | None:
    """The withdrawn drawing that one typed with this observer, day and time would be."""
    [row] = incoming.of(connection, _check({**place, "groups": "0"})).rows.records()
    withdrawn = [each for each in identity.in_the_way(Draft(connection), statements.known(row)) if each.is_withdrawn]
    withdrawn.sort(key=lambda each: (each.values.get("minute", 24 * 60), -(each.drawing_id or 0)))
    return withdrawn[0].drawing_id if withdrawn else None


def checked_name(typed: str) -> str:
    """An observer's name as a file would give it, if a file could."""
    try:
        [row] = _check({"observer": typed, "day": "2000-01-01", "groups": "0"}).rows.records()
    except SunspotError as error:
        raise SunspotError(bare_fault(error.said)) from None
    return str(row["observer"])


def checked_day(typed: str) -> date:
    """A date as a file could give it."""
    [row] = _check({"observer": "Nobody", "day": typed, "groups": "0"}).rows.records()
    return days.to_date(row["day"])


def _opened(connection: Connection, drawing_id: int) -> tuple[Draft, Drawing]:
    ledger.begin(connection)
    draft = Draft(connection)
    found = draft.load([drawing_id])
    if not found or found[0].is_dropped:
        phrase = Edits.DRAWING_GONE if found else Edits.NO_SUCH_DRAWING
        raise SunspotError(phrase(drawing=drawing_id))
    return draft, found[0]


def _on_the_day(connection: Connection, person_id: float, day: float) -> list[tuple[int, int | None]]:
    rows = connection.execute(_ON_THE_DAY, {"person_id": int(person_id), "day": days.to_date(day)})
    return [(row.drawing_id, row.minute) for row in rows]


def _check(fields: Mapping[str, str], line: int = 0, sheet: str | None = None) -> CheckedDrawings:
    """What a person types gets the checks of a file, and even a warning refuses it."""
    checked = drawing_rows.check(
        WrittenDrawings(written_rows(WRITTEN_DRAWINGS, [line], {**fields, "sheet": sheet})), ImportOptions()
    )
    for finding in checked.findings:
        if finding.severity != Severity.NOTE:
            raise SunspotError(Edits.FAULTY(fault=bare_fault(finding.message)))
    if not len(checked.rows):
        raise SunspotError(Edits.NEEDS_GROUPS())
    return checked
