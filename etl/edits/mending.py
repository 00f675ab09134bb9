"""Deal with the findings that wait: let a quarantined row in with mended values, or dismiss a row or a warning."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from sqlalchemy import Connection, text

from etl.archive import identity, ledger
from etl.archive.draft import Draft
from etl.archive.values import (
    Statement,
    Values,
)
from etl.edits import corrections, halves, typed_values
from etl.edits.attention import Need
from etl.findings import COLUMN_OF, Kind
from etl.loading import incoming, quarantine, surprises
from etl.loading.doubts import revisions
from etl.loading.doubts.slips import Slip
from etl.wording.archive.edits import Edits
from store.errors import SunspotError

_SET_BY_OPTIONS = "observer", "day", "time", "station", "instrument"

_QUARANTINED = text("""
    SELECT *, coalesce(origin_id, change_id) AS import_id FROM core.quarantine_at(core.latest())
    WHERE fingerprint = (SELECT fingerprint FROM core.findings WHERE finding_id = :id)
""")
_WARNED_OF = text("SELECT import_id FROM core.open_warnings WHERE finding_id = :id")
_IS_OF_A_ROW = text("SELECT true FROM findings WHERE finding_id = :id AND severity = 'error'")


def mend(connection: Connection, finding_id: int, changes: Mapping[str, str] | None, reason: str) -> list[Slip]:
    """Let a quarantined row in with these changes or, given None, dismiss it. Returns the doubt it raises, if any."""
    ledger.begin(connection)
    held = connection.execute(_QUARANTINED, {"id": finding_id}).first()
    if held is None:
        raise SunspotError(Edits.NOT_IN_QUARANTINE(finding=finding_id))
    given = typed_values.columns_given(changes or {})
    change_id = ledger.open_change(connection, "mend", reason, rests_on=held.import_id, cells=given)
    if changes is not None:
        checked = typed_values.checked_row(halves.changed(held.fields, changes), held.line, held.sheet)
        file = incoming.prepare(connection, checked)
        draft = Draft(connection)
        [row] = (draft.row(record, held.import_id, file.identity) for record in file.rows.records())
        spellings = draft.names.spellings_at(row.values["observer_id"], change_id)
        _let_in(draft, replace(row, change_id=change_id, given=given.intersection(row.values), spellings=spellings))
    quarantine.resolve(connection, change_id, [held.fingerprint])
    return revisions.review(connection, change_id)


def _let_in(draft: Draft, row: Statement) -> None:
    """Add a mended row to its drawing. Refuses unless the drawing then has all the values of the row."""
    found = identity.identify(draft, [row])
    drawing = found[row]
    before = drawing.outcome() if drawing else None
    for finding in identity.add_rows(draft, found).values():
        raise SunspotError(finding.message)
    after = drawing.outcome() if drawing else None
    assert drawing
    assert after
    for finding in surprises.of_a_row(row, drawing, before, after, draft.names):
        if finding.kind is Kind.SUPERSEDED_VALUES:
            raise SunspotError(finding.message)
    draft.store(row.change_id, [drawing])


def mended_alike(draft: Draft, mend: Statement, was: Mapping[str, str] | None, now: Mapping[str, str] | None) -> Values:
    """Carry a mend over to another file that has the same faulty row, and return the values that it gives there.

    The row `was` read one way and is read another way `now`, as with another time zone. What the person did not type
    follows the new reading.
    """
    was, now = was or {}, now or {}
    changed = {name: now[name] for name in _SET_BY_OPTIONS if was and name in now and was.get(name) != now[name]}
    changed = {name: text for name, text in changed.items() if COLUMN_OF.get(name, name) not in mend.given}
    return corrections.as_corrected(draft, mend.values, changed) if changed else mend.values


def dismiss_warning(connection: Connection, finding_id: int, reason: str) -> None:
    """Note that a person has dealt with a warning. No drawing changes."""
    ledger.begin(connection)
    import_id = connection.scalar(_WARNED_OF, {"id": finding_id})
    if import_id is None:
        raise SunspotError(Edits.NOT_A_WARNING(finding=finding_id))
    change_id = ledger.open_change(connection, "mend", reason, rests_on=import_id)
    quarantine.resolve(connection, change_id, [f"{quarantine.DISMISSAL}{finding_id}"])


def dismiss(connection: Connection, finding_ids: Iterable[int], reason: str) -> dict[int, Need]:
    """Dismiss warnings and quarantined rows alike. Returns which of the two each finding was."""
    dismissed: dict[int, Need] = {}
    for number in dict.fromkeys(finding_ids):
        if connection.scalar(_WARNED_OF, {"id": number}):
            dismiss_warning(connection, number, reason)
            dismissed[number] = Need.WARNING
        elif connection.scalar(_IS_OF_A_ROW, {"id": number}):
            mend(connection, number, None, reason)
            dismissed[number] = Need.ROW
        else:
            raise SunspotError(
                f"Finding {number} is neither a warning that waits nor a row in quarantine. "
                "`sunspotdb warnings` and `sunspotdb quarantine` list them."
            )
    return dismissed
