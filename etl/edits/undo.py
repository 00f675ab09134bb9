"""Take imports, a reread, a month's move, work on a sheet or a fact about an observer back.

Nothing is deleted: their statements are struck, and their drawings settled anew.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

from sqlalchemy import Connection, Integer, Row, bindparam, insert, select, text

from etl.archive import ledger, rehoming, statements, undisputed
from etl.archive.draft import Draft
from etl.archive.values import Line
from etl.edits import mending, rereading, taking_back
from etl.edits.months import moving
from etl.edits.observers import knowledge, merging
from etl.loading import quarantine
from etl.loading.doubts import revisions
from etl.wording.archive.counts_and_marks import Marks
from etl.wording.archive.edits import Undoing
from store.errors import SunspotError
from store.tables.archive import DRAWING_VALUES, drawing_revisions

_CHANGE = text("""
    SELECT c.kind, c.subject, struck.undo_id, struck.replaced_by
    FROM changes c LEFT JOIN core.struck_changes struck USING (change_id)
    WHERE change_id = :id
      AND (kind IN ('import', 'reread', 'leave-out', 'recalibration', 'move')
           OR change_id IN (SELECT change_id FROM core.scan_revisions))
""")
_RESTED_ON = text("""
    SELECT rests_on FROM core.changes
    WHERE change_id = :id AND kind = 'measurement' AND rests_on IN (SELECT change_id FROM core.standing_changes)
""")
_DELIVERY = text("""
    SELECT import_id, source, undone_at, replaced_by FROM imports WHERE delivery_id = :id ORDER BY import_id DESC
""")
_TALLY = text("""
    WITH made AS (
        SELECT r.*, was.withdrawn AS was_withdrawn FROM core.drawing_revisions r
        LEFT JOIN core.drawing_revisions was ON was.drawing_id = r.drawing_id AND was.revision = r.revision - 1
        WHERE r.change_id = :undo AND r.change_id <> r.origin_id)
    SELECT (SELECT count(*) FROM made WHERE dropped AND NOT was_withdrawn) AS removed,
           (SELECT count(*) FROM made WHERE NOT withdrawn) AS restored,
           (SELECT count(*) FROM core.revisions_at(core.latest())
            WHERE change_id <> :undo
              AND drawing_id IN (SELECT drawing_id FROM core.drawing_revisions WHERE change_id = ANY (:struck))) AS kept
""")
_DIGEST = text("""
    SELECT coalesce(sum(hashtextextended(concat_ws(
        ',', drawing_id, revision, withdrawn, observer_id, day, minute, groups, spots, quality), 0)), 0)
    FROM core.drawing_revisions WHERE change_id >= :first AND change_id <> origin_id
""")
_EXAMPLES = text("""
    SELECT r.drawing_id, o.name AS observer, r.day, r.withdrawn, r.groups, r.spots,
           was.groups AS former_groups, was.spots AS former_spots
    FROM (SELECT * FROM core.drawing_revisions WHERE change_id >= :first AND change_id <> origin_id
          ORDER BY withdrawn, day, drawing_id LIMIT 31) r
    JOIN core.observers o USING (observer_id)
    LEFT JOIN core.drawing_revisions was ON was.drawing_id = r.drawing_id AND was.revision = r.revision - 1
    ORDER BY r.withdrawn, r.day, r.drawing_id
""")
_RELEASED_BY = text("""
    SELECT fingerprint FROM core.resolutions WHERE change_id = ANY (:old)
    EXCEPT SELECT fingerprint FROM core.resolutions WHERE change_id = :new
    EXCEPT SELECT fingerprint FROM core.findings WHERE change_id = :new  -- The new file has these rows wrong again.
""")
_MENDS_STILL_NEEDED = text("""
    SELECT DISTINCT ON (mend.change_id) mend.change_id, mend.reason, fingerprint,
           coalesce(f.origin_id, f.change_id) AS import_id, f.sheet, f.line, f.fields,
           (SELECT fields FROM core.findings was WHERE was.fingerprint = f.fingerprint
              AND coalesce(was.origin_id, was.change_id) = mend.rests_on LIMIT 1) AS former_fields
    FROM core.changes mend JOIN core.resolutions USING (change_id) JOIN core.findings_at(core.latest()) f USING (fingerprint)
    WHERE mend.change_id = ANY (:struck) AND mend.kind = 'mend'
      AND fingerprint NOT IN (SELECT fingerprint FROM core.resolutions_at(core.latest()))
    ORDER BY mend.change_id, f.finding_id DESC
""")
_OF_FILES = "import", "reread"
_UNDONE_ALREADY = {"import": Undoing.IMPORT_UNDONE, "reread": Undoing.REREAD_UNDONE}
_COPIED = ["drawing_id", "origin_id", "sheet", "line", "withdrawn", "dropped", *DRAWING_VALUES]
_made, _before = drawing_revisions.alias("made"), drawing_revisions.alias("before")
# Each drawing that a reread revised gets a copy of the revision that it had before.
_REVERT = (
    insert(drawing_revisions)
    .from_select(
        ["revision", "change_id", *_COPIED],
        select(_made.c.revision + 1, bindparam("undo", type_=Integer), *(_before.c[name] for name in _COPIED))
        .where(_before.c.drawing_id == _made.c.drawing_id, _before.c.revision == _made.c.revision - 1)
        .where(_made.c.change_id == bindparam("reread"), _made.c.change_id != _made.c.origin_id),
    )
    .returning(drawing_revisions.c.drawing_id)
)


@dataclass(frozen=True)
class Undone:
    """What an undo did: how many drawings it removed, and how many it restored to earlier values."""

    source: str
    removed: int
    restored: int
    kept: int
    """Drawings of the import that a later file holds too, or that a later change revised."""


class UndoneFact(Undone):
    """The undo of a leave-out or a recalibration, which changes no drawing."""


@dataclass(frozen=True)
class Foreseen:
    undone: Undone
    examples: Sequence[Row[Any]]
    """The first drawings that would change, with their counts before and after."""
    token: str
    """A text that is equal for equal outcomes, so that an undo can be held to what a person was shown."""


class OutcomeChangedError(SunspotError):
    """The undo would no longer do what a person was shown."""


def undo(connection: Connection, number: int, reason: str | None) -> Undone:
    """Take back the change of this number. Undoing an import that replaced others brings those back."""
    ledger.begin(connection)
    found = connection.execute(_CHANGE, {"id": number}).first()
    if found is None:
        raise SunspotError(Undoing.NO_SUCH_IMPORT(number=number))
    if found.replaced_by:
        raise SunspotError(Undoing.IMPORT_REPLACED(number=number, replacing=found.replaced_by))
    if found.undo_id:
        phrase = _UNDONE_ALREADY.get(found.kind, Undoing.FACT_UNDONE)
        raise SunspotError(phrase(number=number, kind=found.kind.capitalize()))
    if found.kind == "move":
        return Undone(found.subject, 0, moving.take_back(connection, number, reason), 0)
    if found.kind in knowledge.KINDS:
        ledger.open_change(connection, "undo", reason, undoes=number)
        return UndoneFact(f"the {found.kind} of {found.subject}", 0, 0, 0)
    if found.kind not in _OF_FILES:
        return Undone(found.subject, 0, _strike_work_on_a_sheet(connection, number, reason), 0)
    is_the_last_reread = found.kind == "reread" and ledger.next_change(connection) == number + 1
    undo_id = _strike(connection, [number], reason, reverting=number if is_the_last_reread else None)
    return Undone(found.subject, *connection.execute(_TALLY, {"undo": undo_id, "struck": [number]}).one())


def _strike_work_on_a_sheet(connection: Connection, number: int, reason: str | None) -> int:
    """A measurement goes with the change that dated its drawing or tied its scan to it. Returns how many drawings go back."""
    with connection.begin_nested():
        numbers = [number, *connection.scalars(_RESTED_ON, {"id": number})]
        return max(taking_back.strike(connection, each, reason, Marks.PLACE_TAKEN) for each in numbers)


def undo_delivery(connection: Connection, delivery_id: int, reason: str | None) -> Undone:
    """Take back all the files of a delivery that still stand."""
    ledger.begin(connection)
    files = connection.execute(_DELIVERY, {"id": delivery_id}).all()
    standing = [file for file in files if not file.undone_at]
    if not files:
        raise SunspotError(Undoing.NO_SUCH_DELIVERY(number=delivery_id))
    if not standing:
        replacing = max(file.replaced_by or 0 for file in files)
        phrase = Undoing.DELIVERY_REPLACED if replacing else Undoing.DELIVERY_UNDONE
        raise SunspotError(phrase(number=delivery_id, replacing=replacing))
    numbers = [file.import_id for file in standing]
    undo_id = _strike(connection, numbers, reason)
    source = standing[0].source if len(standing) == 1 else f"{len(standing):,} files"
    return Undone(source, *connection.execute(_TALLY, {"undo": undo_id, "struck": numbers}).one())


def give_way(connection: Connection, earlier: list[int], import_id: int) -> None:
    """Strike the `earlier` imports of a file, which `import_id` replaces. They stand again if that import is undone."""
    released = connection.scalars(_RELEASED_BY, {"old": earlier, "new": import_id}).all()
    quarantine.resolve(connection, import_id, released)
    _strike(connection, sorted(earlier, reverse=True), f"Replaced by import {import_id}.", replaced_by=import_id)


def foresee(connection: Connection, number: int, *, delivery: bool = False) -> Foreseen:
    """What an undo would do. Nothing is stored."""
    with connection.begin_nested() as trial:
        foreseen = _tried(connection, number, None, delivery)
        trial.rollback()
    return foreseen


def undo_as_foreseen(
    connection: Connection, number: int, reason: str | None, token: str, *, delivery: bool = False
) -> None:
    """Undo, but only if the outcome is still the one that `foresee` gave this `token` for."""
    with connection.begin_nested():
        if _tried(connection, number, reason, delivery).token != token:
            raise OutcomeChangedError(Undoing.OUTCOME_CHANGED())


def _tried(connection: Connection, number: int, reason: str | None, delivery: bool) -> Foreseen:
    ledger.begin(connection)
    since = {"first": ledger.next_change(connection)}
    undone = (undo_delivery if delivery else undo)(connection, number, reason)
    token = f"{undone.removed}.{undone.restored}.{undone.kept}.{connection.scalar(_DIGEST, since)}"
    return Foreseen(undone, connection.execute(_EXAMPLES, since).all(), token)


def _strike(
    connection: Connection,
    numbers: list[int],
    reason: str | None,
    *,
    replaced_by: int | None = None,
    reverting: int | None = None,
) -> int:
    """Strike these changes, and store the new revisions of their drawings under the last undo, whose number is returned.

    A reread may have mended values without a statement. So if nothing has happened since, the reread is given as
    `reverting`, and its drawings get back the very revisions that they had.
    """
    struck_before = ledger.struck(connection)
    for number in numbers:
        undo_id = ledger.open_change(connection, "undo", reason, undoes=number, rests_on=replaced_by)
        merging.take_back(connection, number, undo_id)
    struck_now = ledger.struck(connection)
    turned = struck_before ^ struck_now  # Also the mends of their rows, and the imports that they had replaced.

    _hand_on_mends(connection, struck_now - struck_before, undo_id)
    touched = set(statements.touched_by(connection, turned))
    if reverting:
        touched.difference_update(connection.scalars(_REVERT, {"reread": reverting, "undo": undo_id}))
    draft = Draft(connection)
    disputed = draft.load(undisputed.drop_the_unheld(connection, undo_id, touched))
    if replaced_by is None:
        rehoming.unite(draft, disputed, since=min(numbers))
    rereading.settle_with_the_files_that_built_on(draft, turned, undo_id)
    revisions.review(connection, undo_id)
    return undo_id


def _hand_on_mends(connection: Connection, struck: Collection[int], undo_id: int) -> None:
    """A row that a person mended or dismissed stays so, if a standing file has the same faulty row."""
    draft = Draft(connection)
    for old in connection.execute(_MENDS_STILL_NEEDED, {"struck": list(struck)}).all():
        mend_id = ledger.open_change(connection, "mend", old.reason, rests_on=old.import_id)
        quarantine.resolve(connection, mend_id, [old.fingerprint])
        heir = {"change_id": mend_id, "import_id": old.import_id, "line": Line(old.import_id, old.sheet, old.line)}
        for drawing in draft.load(statements.touched_by(connection, [old.change_id])):
            for said in [said for said in drawing.statements if said.change_id == old.change_id]:
                values = mending.mended_alike(draft, said, old.former_fields, old.fields)
                draft.add(drawing, replace(said, **heir, values=values, undo_id=None, replaced_by=None))
    draft.store_statements(undo_id)
