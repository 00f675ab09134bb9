"""The drawings that an operation works on.

The operation adds or retracts statements, and the draft then stores a revision of each drawing that has changed.
"""

from bisect import insort
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from sqlalchemy import Connection, text

from etl.archive import ledger, single_groups, statements
from etl.archive.adding_up import Outcome, add_up, latest_marking
from etl.archive.marking import Marking
from etl.archive.registry import Names
from etl.archive.values import Line, Statement, Values, differing
from etl.content import Identity
from store.arrays import bulk
from store.arrays.rows import Rows
from store.tables import archive

_LATEST = text(f"""
    SELECT {bulk.selection(archive.drawing_revisions.c)}
    FROM unnest(CAST(:ids AS integer[])) id, LATERAL (SELECT * FROM core.latest_revisions WHERE drawing_id = id OFFSET 0) r
""")


@dataclass(frozen=True, slots=True)
class Revision:
    """One version of a drawing, as a row of `drawing_revisions` has it."""

    number: int
    values: Values
    line: Line
    withdrawn: bool
    dropped: bool = False
    """Whether the drawing is withdrawn because no row holds it any more, and not by a person."""


@dataclass(eq=False, slots=True)
class Drawing:
    """A drawing in a draft, with all its statements in their order, struck ones too."""

    values: Values
    """The stored values, or the sum of the statements when one was last added. Rows look for the drawing here."""
    drawing_id: int | None = None
    stored: Revision | None = None
    """The latest stored revision; None for a new drawing."""
    statements: list[Statement] = field(default_factory=list)
    restated: set[int] = field(default_factory=set)
    """The changes whose statements about this drawing the draft has added or retracted."""

    @property
    def holders(self) -> list[Statement]:
        """The standing rows of files. The drawing exists only while it has one."""
        return [statement for statement in self.statements if statement.holds]

    @property
    def is_withdrawn(self) -> bool:
        return self.stored is not None and self.stored.withdrawn

    @property
    def is_dropped(self) -> bool:
        return self.stored is not None and self.stored.dropped and not self.holders

    @property
    def is_edited(self) -> bool:
        """Whether a person has corrected, moved, measured or withdrawn it."""
        return any(statement.import_id is None and statement.stands for statement in self.statements)

    @property
    def marking(self) -> Marking | None:
        """The groups that were last marked on its sheet, whether they fit its counts or not."""
        return latest_marking(self.statements)

    def outcome(self) -> Outcome | None:
        return add_up(self.statements)

    def retract(self, statement: Statement) -> None:
        self.statements.remove(statement)
        self.restated.add(statement.change_id)

    def suppose_replaced(self, import_ids: Collection[int], replacing: int) -> None:
        """Treat the rows of these imports as struck already. The undo that follows the import stores that."""
        self.statements = [
            replace(each, undo_id=replacing, replaced_by=replacing)
            if each.holds and each.import_id in import_ids
            else each
            for each in self.statements
        ]

    def next_revision(self) -> Revision | None:
        """The revision that the statements now call for, or None if the stored revision is still right."""
        stored, outcome = self.stored, self.outcome()
        if outcome is None:
            if stored is None and self.statements:  # Replaced rows have moved here, and wait for an undo.
                first = self.statements[0]
                return Revision(1, first.values, first.line or Line(first.import_id or 0, None, 0), True, dropped=True)
            if stored is None or stored.dropped:
                return None
            return replace(stored, number=stored.number + 1, withdrawn=True, dropped=True)
        if stored is None:
            assert outcome.line
            return Revision(1, outcome.values, outcome.line, withdrawn=False)
        by_a_person = any(each.import_id is None and each.change_id in self.restated for each in self.statements)
        same_state = (stored.withdrawn, stored.dropped) == (outcome.withdrawn, False)
        if same_state and not by_a_person and not differing(stored.values, outcome.values):
            return None
        return Revision(stored.number + 1, outcome.values, outcome.line or stored.line, outcome.withdrawn)


class Draft:
    """The loaded and the new drawings of one operation. Nothing reaches the database until it is stored."""

    def __init__(self, connection: Connection) -> None:
        self.connection, self.names = connection, Names(connection)
        self._by_id: dict[int, Drawing] = {}
        self._new: list[Drawing] = []
        self._by_day: dict[int, dict[Drawing, None]] = defaultdict(dict)
        self._moved_groups: list[tuple[Drawing, Drawing, int]] = []

    def __iter__(self) -> Iterator[Drawing]:
        return iter([*self._by_id.values(), *self._new])

    def load(self, drawing_ids: Iterable[int]) -> list[Drawing]:
        """Bring stored drawings into the draft and return them, passing over unknown ids.

        A drawing that is in the draft already is not read again, and keeps the work done on it.
        """
        wanted = list(drawing_ids)
        if unread := sorted(set(wanted).difference(self._by_id)):
            for row in self.connection.execute(_LATEST, {"ids": bulk.as_array(unread)}).mappings():
                line = Line(row["origin_id"], row["sheet"], row["line"])
                withdrawn, dropped = bool(row["withdrawn"]), bool(row["dropped"])
                stored = Revision(row["revision"], statements.known(dict(row)), line, withdrawn, dropped)
                self._by_id[row["drawing_id"]] = drawing = Drawing(stored.values, row["drawing_id"], stored)
                self._by_day[stored.values["day"]][drawing] = None
            for drawing_id, statement in statements.of_drawings(self.connection, unread, self.names):
                self._by_id[drawing_id].statements.append(statement)
                self._by_day[statement.values["day"]][self._by_id[drawing_id]] = None
        return [self._by_id[number] for number in wanted if number in self._by_id]

    def ever_on(self, day: int) -> list[Drawing]:
        """The draft's drawings that are on this day, or that any statement has put on this day."""
        return [drawing for drawing in self._by_day.get(day, ()) if not drawing.is_dropped]

    def row(self, checked: Mapping[str, Any], import_id: int, identity: Identity) -> Statement:
        """Turn a checked row of a file into a statement of its import."""
        values, line = statements.known(checked), Line(import_id, checked["sheet"] or None, int(checked["line"]))
        spellings = self.names.spellings_at(values["observer_id"], import_id)
        return Statement(import_id, values, import_id, line, identity=identity, spellings=spellings)

    def add(self, drawing: Drawing, statement: Statement) -> Outcome | None:
        """Add a statement to a drawing, which may be new, and return what the drawing now adds up to."""
        if drawing.stored is None and not drawing.restated:
            self._new.append(drawing)
        insort(drawing.statements, statement, key=lambda each: each.change_id)
        drawing.restated.add(statement.change_id)
        outcome = drawing.outcome()
        self.move(drawing, outcome.values if outcome else drawing.values)
        self._by_day[statement.values["day"]][drawing] = None
        return outcome

    def move(self, drawing: Drawing, values: Values) -> None:
        """From now on, rows look for the drawing where these values put it."""
        drawing.values = values
        self._by_day[values["day"]][drawing] = None

    def take_groups_along(self, statement: Statement, source: Drawing, target: Drawing) -> None:
        """Note that a row has moved from `source` to `target`, so that its single groups are copied there."""
        if "group_set" in statement.values and source is not target:
            self._moved_groups.append((source, target, statement.values["group_set"]))

    def store_statements(self, change_id: int) -> None:
        """Give the new drawings their ids, and store the statements that were added or retracted."""
        unnumbered = [drawing for drawing in self._new if drawing.drawing_id is None and drawing.statements]
        for number, drawing in enumerate(unnumbered, ledger.next_drawing(self.connection) if unnumbered else 0):
            drawing.drawing_id = number
        rows = [row for drawing in self if drawing.drawing_id for row in _statement_rows(drawing, change_id)]
        statements.append(self.connection, archive.statements, rows)
        for source, target, group_set in self._moved_groups:
            single_groups.copy(self.connection, change_id, group_set, source.drawing_id, target.drawing_id)

    def store(self, change_id: int, drawings: Iterable[Drawing] | None = None) -> dict[Drawing, Revision]:
        """Store the statements, and a revision of each of `drawings` (by default all) that has changed.

        The draft must not be used afterwards.
        """
        self.store_statements(change_id)
        candidates = self if drawings is None else drawings
        revisions = {drawing: revision for drawing in candidates if (revision := drawing.next_revision())}
        self.store_revisions(change_id, revisions)
        return revisions

    def store_revisions(self, change_id: int, revisions: Mapping[Drawing, Revision]) -> None:
        rows: list[Values] = [
            {**revision.values, **_place(revision.line), "origin_id": revision.line.import_id}
            | {"drawing_id": drawing.drawing_id, "revision": revision.number, "change_id": change_id}
            | {"withdrawn": revision.withdrawn, "dropped": revision.dropped}
            for drawing, revision in revisions.items()
        ]
        statements.append(self.connection, archive.drawing_revisions, rows)
        marked = [groups for drawing, revision in revisions.items() for groups in _marked_groups(drawing, revision)]
        single_groups.store(self.connection, change_id, marked)


def _marked_groups(drawing: Drawing, revision: Revision) -> Iterator[Rows]:
    """The single groups that the sheet's marks give this revision, unless the stored revision has the same set."""
    values, marking = revision.values, drawing.marking
    is_another_set = drawing.stored is None or values.get("group_set") != drawing.stored.values.get("group_set")
    if marking and marking.measurement.marks and is_another_set:
        groups = marking.groups(values["day"], values.get("minute"))
        if groups.group_set[0] == values.get("group_set"):
            yield groups.assign(drawing_id=np.full(len(groups), drawing.drawing_id))


def _place(line: Line | None) -> dict[str, Any]:
    return {"sheet": line.sheet, "line": line.number} if line else {}


def _statement_rows(drawing: Drawing, change_id: int) -> Iterator[Values]:
    """The rows for the table `statements`. A row with `held` false says that a change's statement has left."""
    if drawing.stored is None and [each.change_id for each in drawing.statements] == [change_id]:
        return  # A new drawing with one statement needs no row: its first revision shows that statement.
    for said_by in drawing.restated:
        said = [each for each in drawing.statements if each.change_id == said_by]
        key = {"drawing_id": drawing.drawing_id, "origin_id": said_by, "change_id": change_id}
        if not said and drawing.stored:
            yield {**drawing.stored.values, **key, "number": 1, "held": False}
        for number, row in enumerate(said, 1):
            if row.import_id is not None:  # What a person says is in the revision.
                yield {**row.values, **_place(row.line), **key, "number": number, "held": True}
