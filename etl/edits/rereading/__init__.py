"""Read stored files again with today's readers, and store the differences."""

from collections.abc import Callable, Collection

from sqlalchemy import Connection, text

from etl.archive import ledger
from etl.archive.draft import Draft
from etl.edits.rereading import series, stored_files
from etl.edits.rereading.drawings import Restating
from etl.edits.rereading.outcomes import Reread, RereadFile
from etl.loading.doubts import revisions
from store.database import Database

_EVER_DISPUTED = text("""
    SELECT drawing_id FROM core.latest_revisions WHERE NOT dropped AND revision > 1
    UNION SELECT drawing_id FROM core.statements JOIN core.latest_revisions USING (drawing_id) WHERE NOT dropped
""")
# Until deliveries were numbered, a row could be put on a drawing that a person had moved away.
_PLACED_BY_EARLIER_RULES = text("SELECT change_id FROM core.imports WHERE delivery_id IS NULL")
_SHARING_REPORTS = text("""
    SELECT DISTINCT change_id FROM core.group_rows
    WHERE report IN (SELECT report FROM core.group_rows WHERE change_id = ANY (:changes))
""")
# A series' file stores only its new values. These are the later imports of series that repeated some, and so stored fewer.
_REPEATING_A_SERIES = text("""
    SELECT change_id FROM core.imports i
    WHERE unchanged > 0 AND isempty(confirmed)
      AND change_id > (SELECT min(coalesce(origin_id, change_id)) FROM core.reference_values
                       WHERE coalesce(origin_id, change_id) = ANY (:changes))
      AND NOT EXISTS (SELECT FROM core.drawing_revisions r WHERE r.change_id = i.change_id)
""")


def reread(
    database: Database,
    *,
    dry_run: bool = False,
    reason: str | None = None,
    on_step: Callable[[str], None] = lambda step: None,
) -> Reread:
    """Read all stored files again, and store the differences as one change.

    A file that is now refused or asked about stays as it was imported. Drawings that are not what their statements add
    up to are mended too.
    """
    with database.connection() as connection:
        database.upgrade(connection)
        with connection.begin() as transaction:
            ledger.begin(connection)
            today = stored_files.read(connection, on_step=on_step)
            on_step("Comparing")
            change_id = ledger.open_change(connection, "reread", reason)
            outcomes = {file.import_id: RereadFile(file.import_id, file.source) for file in today.files}
            _revise_drawings(connection, change_id, today, outcomes)
            series.count_into(connection, series.restate(connection, change_id, today), outcomes)
            changed = [outcome for outcome in outcomes.values() if outcome.differs]
            stored = bool(changed) and not dry_run
            if not stored:
                transaction.rollback()
    return Reread(change_id if stored else None, len(today.files), changed, today.left)


def settle_with_the_files_that_built_on(draft: Draft, changes: Collection[int], undo_id: int) -> None:
    """Finish the undo of these changes.

    What a file of groups says depends on the lines of earlier files, and what a series stores on earlier values.
    So such files are read again.
    """
    connection, asked = draft.connection, {"changes": list(changes)}
    restating = Restating(draft, undo_id)
    if sharing := connection.scalars(_SHARING_REPORTS, asked).all():
        restating.restate(stored_files.read(connection, sharing))
    restating.settle()
    if repeating := connection.scalars(_REPEATING_A_SERIES, asked).all():
        series.restate(connection, undo_id, stored_files.read(connection, repeating))


def _revise_drawings(
    connection: Connection, change_id: int, today: stored_files.Today, outcomes: dict[int, RereadFile]
) -> None:
    draft = Draft(connection)
    restating = Restating(draft, change_id)
    restating.restate(today)
    draft.load(connection.scalars(_EVER_DISPUTED))
    suspects = set(connection.scalars(_PLACED_BY_EARLIER_RULES))
    restating.rehome(lambda row: row.import_id in suspects)
    restating.count_into(restating.settle(), outcomes)
    revisions.review(connection, change_id)
