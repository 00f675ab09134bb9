"""Let a new import take the place of earlier imports of the same file."""

import numpy as np
from sqlalchemy import Connection, text

from etl.edits.undo import undo
from etl.loading import ledger, quarantine, statements
from etl.loading.replaying import Voice

_RESOLVED_BY = text("""
    SELECT fingerprint FROM core.resolutions WHERE change_id = :old
    EXCEPT SELECT fingerprint FROM core.resolutions WHERE change_id = :new
""")
_MENDS_STILL_NEEDED = text("""
    SELECT c.change_id, c.reason, r.fingerprint FROM core.changes c JOIN core.resolutions r USING (change_id)
    WHERE c.rests_on = :old AND r.fingerprint IN (SELECT fingerprint FROM core.findings WHERE change_id = :new)
    ORDER BY c.change_id
""")


def replace(connection: Connection, earlier: list[int], import_id: int) -> None:
    """The new import is stored, in this transaction. What it holds too stays, with people's corrections."""
    for old in sorted(earlier, reverse=True):
        numbers = {"old": old, "new": import_id}
        quarantine.resolve(connection, import_id, connection.scalars(_RESOLVED_BY, numbers).all())
        for mend in connection.execute(_MENDS_STILL_NEEDED, numbers).all():
            change_id = ledger.open_change(connection, "mend", mend.reason, rests_on=import_id)
            quarantine.resolve(connection, change_id, [mend.fingerprint])
            _say_again(connection, mend.change_id, change_id)
        undo(connection, old, f"Replaced by import {import_id}.", replaced_by=import_id)


def _say_again(connection: Connection, old_mend: int, new_mend: int) -> None:
    """A row that a person mended by command, and that the file still has wrong, stays mended."""
    stored = statements.revisions(connection, statements.touched_by(connection, [old_mend]))
    said = statements.of_drawings(connection, stored)
    own = said[(said.voice == Voice.FILE) & (said.position == old_mend)]
    statements.note(connection, new_mend, own.assign(origin_id=new_mend, line=np.nan))
