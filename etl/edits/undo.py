"""Take an import or a reread back. Nothing is deleted: new revisions hold what the other changes would have made."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
from sqlalchemy import Connection, Row, text

from etl.checks import drawing_rows
from etl.edits import merging
from etl.edits.settling import Settlement
from etl.loading import group_lines, ledger, single_groups, statements
from etl.loading.frames import INCOMING
from etl.loading.replaying import Voice
from etl.options import ImportOptions
from etl.readers import usaf
from store.errors import SunspotError
from store.rows import Rows

_CHANGE = text("""
    SELECT kind, subject, EXISTS (SELECT FROM core.changes u WHERE u.undoes = c.change_id) AS undone
    FROM changes c WHERE change_id = :id AND kind IN ('import', 'reread')
""")
_REPORTS = text("SELECT DISTINCT report FROM core.group_rows WHERE change_id = :id")
_OF_ITS_FORMAT = text("""
    SELECT change_id FROM core.imports JOIN core.standing_changes USING (change_id)
    WHERE format = (SELECT format FROM core.imports WHERE change_id = :id)
""")
_UNDO = text("SELECT change_id FROM core.changes WHERE undoes = :id")
_DIGEST = text("""
    SELECT coalesce(sum(hashtextextended(concat_ws(
        ',', drawing_id, revision, withdrawn, observer_id, day, minute, groups, spots, quality), 0)), 0)
    FROM core.drawing_revisions WHERE change_id = :id AND change_id <> origin_id
""")
_EXAMPLES = text("""
    SELECT r.drawing_id, o.name AS observer, r.day, r.withdrawn, r.groups, r.spots,
           was.groups AS former_groups, was.spots AS former_spots
    FROM (SELECT * FROM core.drawing_revisions WHERE change_id = :id AND change_id <> origin_id
          ORDER BY withdrawn, day, drawing_id LIMIT 31) r
    JOIN core.observers o USING (observer_id)
    LEFT JOIN core.drawing_revisions was ON was.drawing_id = r.drawing_id AND was.revision = r.revision - 1
    ORDER BY r.withdrawn, r.day, r.drawing_id
""")


@dataclass(frozen=True)
class Undone:
    source: str
    removed: int
    restored: int
    kept: int
    """Drawings of the import that a later file holds too, or that a later change revised."""


@dataclass(frozen=True)
class Foreseen:
    undone: Undone
    examples: Sequence[Row[Any]]
    """The first drawings that would change, with their counts before and after."""
    token: str
    """Equal for equal outcomes."""


class OutcomeChangedError(SunspotError):
    """The undo would no longer do what a person was shown."""


def foresee(connection: Connection, number: int, *, delivery: bool = False) -> Foreseen:
    """What an undo would do. Nothing is stored."""
    with connection.begin_nested() as trial:
        foreseen = _outcome(connection, number, (undo_delivery if delivery else undo)(connection, number, None))
        trial.rollback()
    return foreseen


def undo_as_foreseen(
    connection: Connection, number: int, reason: str | None, token: str, *, delivery: bool = False
) -> None:
    with connection.begin_nested():
        if (
            _outcome(connection, number, (undo_delivery if delivery else undo)(connection, number, reason)).token
            != token
        ):
            raise OutcomeChangedError("The archive has changed meanwhile, and so has what this undo would do.")


def _outcome(connection: Connection, number: int, undone: Undone) -> Foreseen:
    change = {"id": connection.scalar(_UNDO, {"id": number})}
    token = f"{undone.removed}.{undone.restored}.{undone.kept}.{connection.scalar(_DIGEST, change)}"
    return Foreseen(undone, connection.execute(_EXAMPLES, change).all(), token)


def undo_delivery(connection: Connection, delivery_id: int, reason: str | None) -> Undone:
    """Take back those of the files that came together which still stand."""
    ledger.begin(connection)
    query = text("SELECT import_id FROM imports WHERE delivery_id = :id AND undone_at IS NULL ORDER BY 1 DESC")
    each = [undo(connection, number, reason) for number in connection.scalars(query, {"id": delivery_id}).all()]
    if not each:
        raise SunspotError(f"There is no delivery {delivery_id} to undo. `sunspotdb imports` lists them.")
    totals = (sum(getattr(undone, name) for undone in each) for name in ("removed", "restored", "kept"))
    return Undone(each[0].source if len(each) == 1 else f"{len(each)} files", *totals)


def undo(connection: Connection, number: int, reason: str | None, replaced_by: int | None = None) -> Undone:
    ledger.begin(connection)
    found = connection.execute(_CHANGE, {"id": number}).first()
    if found is None:
        raise SunspotError(f"There is no import {number}. `sunspotdb imports` lists them.")
    if found.undone:
        again = "import the file again" if found.kind == "import" else "run `sunspotdb reread`"
        raise SunspotError(f"{found.kind.capitalize()} {number} was undone already. To have it back, {again}.")
    settlement = Settlement(connection, statements.touched_by(connection, [number]))
    change_id = ledger.open_change(connection, "undo", reason, undoes=number, rests_on=replaced_by)
    _reassemble(connection, change_id, number, settlement.said)
    settled = settlement.settle(change_id)
    merging.take_back(connection, number, change_id)

    brought = settlement.revised_by(number)
    in_use = settled.former.index[settled.former.withdrawn == 0]
    kept = brought.intersection(in_use).difference(settled.removed.index).difference(settled.revised.index)
    return Undone(found.subject, len(settled.removed), len(settled.revised) + len(settled.added), len(kept))


def _reassemble(connection: Connection, change_id: int, import_id: int, said: pd.DataFrame) -> None:
    """Note what the other files now say of the drawings that they shared with an undone file of groups."""
    left = group_lines.of_reports(connection, connection.scalars(_REPORTS, {"id": import_id}))
    left = left[~left.text.isin(left.replaces)]
    if left.empty:
        return
    origins = left.groupby("report").change_id.transform("max")
    drawings, sets = [], {}
    for origin, lines in left.groupby(origins):
        assembled = usaf.assemble(lines.assign(own_line=lines.line, line=lines.line.where(lines.change_id == origin)))
        sets[origin] = single_groups.sets(drawing_rows.check(assembled, ImportOptions()))
        incoming, _ = ledger.incoming(connection, sets[origin].drawings)
        drawings.append(INCOMING.of(incoming.to_frame()).assign(assembled=True, lines_of=origin))
    sharers = connection.scalars(_OF_ITS_FORMAT, {"id": import_id}).all()
    holders = said[(said.voice == Voice.FILE) & said.position.isin(sharers)]
    key = ["observer_id", "day", "minute"]
    # The station and the instrument may have come from an import's options.
    own = ["station_id", "instrument_id"]
    rows = holders[["drawing_id", "position", *key, *own]].merge(pd.concat(drawings).drop(columns=own), on=key)
    rows = rows.drop_duplicates(["drawing_id", "position"])
    rows = rows.assign(origin_id=rows.position, line=rows.line.where(rows.position == rows.lines_of))
    statements.note(connection, change_id, rows)
    parts = [part for origin, held in rows.groupby("lines_of") for part in sets[origin].of(Rows.of(held))]
    single_groups.store(connection, change_id, parts)
