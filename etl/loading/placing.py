"""Put a file's rows on their drawings: those of undisputed days as arrays, and all others in a draft."""

from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np
from sqlalchemy import Connection

from etl.archive import identity, ledger, statements, succession, undisputed, vicinity
from etl.archive.draft import Draft, Drawing
from etl.archive.succession import Predecessor
from etl.archive.values import Line, Statement, differing
from etl.findings import Finding
from etl.loading import quarantine, surprises
from etl.loading.copies.arrivals import Version
from etl.loading.incoming import Incoming
from etl.wording.archive.loading import Rivals
from store.arrays.rows import Array, Rows


class Placing:
    """Where one file's rows go.

    Making it finds each row's drawing by `identity`. Once the file's earlier versions are known, `follow` and
    `repeat_identical` amend that. Then come `add_rows`, `outcome` and `store`, in this order.
    """

    def __init__(self, connection: Connection, file: Incoming, nearby: vicinity.Nearby) -> None:
        self._connection, self._file, self._draft = connection, file, Draft(connection)
        self._repeated, needs_a_draft = undisputed.match(file.rows, nearby, file.identity)
        self._drafted_rows: dict[int, Statement] = {}
        """The rows that are in the draft, by their position in the file."""
        self._found = identity.identify(self._draft, self._as_statements(np.flatnonzero(needs_a_draft)))
        self._predecessors: dict[Statement, Predecessor] = {}
        self._stated_before: set[Statement] = set()
        """The rows with which an identical import holds their drawings already. Such a row revises nothing."""
        self._lost: list[Drawing] = []
        """The drawings that earlier versions of the file held, and which may now be left without a row."""
        self._now_faulty: dict[Drawing, Line] = {}
        """The drawings whose rows were sound in the replaced version and are now in quarantine, each with its line."""
        self._changed: list[Drawing] = []
        self.refused = identity.add_rows(self._draft, {row: None for row, found in self._found.items() if not found})
        """The rows that go into quarantine."""

    def rows(self) -> Rows:
        """The rows that are not refused, each with its `position` and its `drawing_id`, which is NaN if it is new."""
        drawing_ids, is_sound = self._repeated.copy(), np.ones(len(self._repeated), dtype=bool)
        for position, row in self._drafted_rows.items():
            drawing = self._found[row]
            drawing_ids[position] = drawing.drawing_id if drawing and drawing.drawing_id else np.nan
            is_sound[position] = row not in self.refused
        return self._file.rows.assign(position=np.arange(len(is_sound)), drawing_id=drawing_ids).take(is_sound)

    def follow(self, versions: Sequence[Version], replaced: Collection[int]) -> None:
        """Put rows on the drawings of their predecessors in the file's earlier versions."""
        for version in reversed(versions):
            if not version.lost:
                continue
            is_replaced = version.import_id in replaced
            if version.same_bytes and is_replaced:
                paired = self._pair_by_lines(version)
            else:
                paired = self._pair_the_mended(version, is_replaced)
            self._found = succession.follow(self._found, paired, self._draft.names, replaced)
            self._predecessors |= paired
        self.refused = {row: finding for row, finding in self.refused.items() if not self._found[row]}
        for version in (version for version in versions if version.import_id in replaced):
            still_faulty = set(version.fingerprints.values())
            gone = [fault.fingerprint for fault in version.faults if fault.fingerprint not in still_faulty]
            self._lost += self._draft.load(quarantine.mended_into(self._connection, gone))

    def repeat_identical(self, identical: Sequence[Version]) -> None:
        """Make sure that importing the same file with the same options again changes nothing.

        A row that the `identical` imports have stated revises no drawing. A row that they quarantined because of a
        rival stays in quarantine, even if the rival has since left.
        """
        import_ids = {version.import_id for version in identical}
        self._stated_before = {row for row in self._found if self._is_said_by(row, import_ids)} if identical else set()
        faults = [fault for version in identical for fault in version.faults]
        kinds = {entry.place: entry.fault for entry in faults if entry.fault and entry.fault.has_a_rival}
        rows = self._file.rows
        for position in np.flatnonzero(np.isin(rows.line, [line for _, line in kinds])) if kinds else ():
            if kind := kinds.get((rows.sheet[position], rows.line[position])):
                [row] = self._bring_into_draft(np.array([position]))
                if row not in self.refused and not self._is_said_by(row, import_ids):
                    self.refused[row] = identity.refusal(self._draft, row, kind, Rivals.STILL_WAITS())

    def add_rows(self, replaced: Collection[int]) -> list[Finding]:
        """Add the rows to their drawings in the draft, and return the warnings about the outcome."""
        sound = {row: drawing for row, drawing in self._found.items() if drawing and row not in self.refused}
        before = {drawing: drawing.outcome() for drawing in (*sound.values(), *self._lost)}
        if replaced:
            for drawing in before:
                drawing.suppose_replaced(replaced, self._import_id)
        for row, finding in identity.add_rows(self._draft, dict(sound)).items():
            self.refused[row] = finding
            assert row.line
            self._now_faulty[sound.pop(row)] = row.line
        self._keep_the_edited()
        warnings: list[Finding] = []
        for row, drawing in sound.items():
            was, outcome = before[drawing], drawing.outcome()
            assert outcome
            warnings += surprises.of_a_row(row, drawing, was, outcome, self._draft.names)
            if (was is None or was.values != outcome.values) and row not in self._stated_before:
                self._changed.append(drawing)
        for row, (drawing, earlier) in self._predecessors.items() if replaced else ():
            if self._found[row] is not drawing and drawing.holders:
                warnings += surprises.of_edits_left_behind(earlier, drawing, self._draft.names)
        warnings += surprises.of_doubles(sound, self._draft)
        return surprises.gather_superseded(warnings) + surprises.of_the_lost(self._lost, self._draft.names)

    @cached_property
    def outcome(self) -> Rows:
        """The `rows`, with ids for the new drawings, and with `is_new` and `is_news` (new or revised).

        A row that changes its drawing has the person, day and counts that the drawing comes to have.
        """
        rows = self.rows()
        is_new, is_revised = np.isnan(rows.drawing_id), np.zeros(len(rows), dtype=bool)
        values = {name: rows[name].copy() for name in ("person_id", "day", "groups", "spots")}
        drafted = {
            at: self._found[self._drafted_rows[rows.position[at]]] for at in np.flatnonzero(self._is_drafted(rows))
        }
        first_rows = {drawing: at for at, drawing in reversed(drafted.items()) if drawing}
        is_new[[at for at, drawing in drafted.items() if drawing and first_rows[drawing] != at]] = False
        drawing_ids = rows.drawing_id.copy()
        if is_new.any():
            drawing_ids[is_new] = ledger.next_drawing(self._connection) + np.arange(is_new.sum())
        for drawing in self._changed:
            at = first_rows[drawing]
            drawing.drawing_id = int(drawing_ids[at])
            is_revised[at] = drawing.stored is not None and drawing.next_revision() is not None
            now = {**drawing.values, "person_id": self._draft.names.person(drawing.values["observer_id"])}
            for name, column in values.items():
                column[at] = now.get(name, np.nan)
        drawing_ids[list(drafted)] = [drawing.drawing_id for drawing in drafted.values() if drawing]
        return rows.assign(**values, drawing_id=drawing_ids, is_new=is_new, is_news=is_new | is_revised)

    def store(self, import_id: int) -> None:
        rows = self.outcome
        undisputed.add(self._connection, import_id, rows.take(rows.is_new & ~self._is_drafted(rows)))
        if self._drafted_rows or self._now_faulty:
            assert import_id == self._import_id
            self._draft.store(import_id, self._changed)

    @cached_property
    def _import_id(self) -> int:
        return ledger.next_change(self._connection)

    def _is_drafted(self, rows: Rows) -> Array:
        return (
            np.isin(rows.position, list(self._drafted_rows)) if self._drafted_rows else np.zeros(len(rows), dtype=bool)
        )

    def _as_statements(self, positions: Array) -> list[Statement]:
        records = self._file.rows.take(positions).records() if len(positions) else ()
        for position, record in zip(positions.tolist(), records, strict=True):
            self._drafted_rows[position] = self._draft.row(record, self._import_id, self._file.identity)
        return [self._drafted_rows[position] for position in positions.tolist()]

    def _bring_into_draft(self, positions: Array) -> list[Statement]:
        """The rows at these positions as statements. Rows that were only in the arrays join the draft."""
        undrafted = positions[~np.isin(positions, list(self._drafted_rows))]
        repeated = self._repeated[undrafted]
        stored = iter(self._draft.load(repeated[~np.isnan(repeated)].astype(int).tolist()))
        for row, drawing_id in zip(self._as_statements(undrafted), repeated, strict=True):
            self._found[row] = Drawing(row.values) if np.isnan(drawing_id) else next(stored)
        return [self._drafted_rows[position] for position in positions.tolist()]

    def _rows_of(self, version: Version, drawing_ids: list[int]) -> list[Predecessor]:
        drawings = self._draft.load(drawing_ids)
        self._lost += drawings
        return succession.rows_of(version.import_id, drawings)

    def _pair_by_lines(self, version: Version) -> dict[Statement, Predecessor]:
        """Find the predecessors in a version that is the same file, read with other options."""
        former = self._rows_of(version, statements.touched_by(self._connection, [version.import_id]))
        rows = self._bring_into_draft(np.arange(len(self._file.rows)))
        return succession.pair(rows, former, self._draft.names, same_bytes=True)

    def _pair_the_mended(self, version: Version, is_replaced: bool) -> dict[Statement, Predecessor]:
        """Find the predecessors among the rows that only one of the two versions has."""
        still_held = set(self.rows().drawing_id.tolist())
        twins = {
            old.drawing_id: new for old, new in version.lost if old.drawing_id and old.drawing_id not in still_held
        }
        former = self._rows_of(version, list(twins))
        paired = succession.pair(self._bring_into_draft(version.fresh), former, self._draft.names, same_bytes=False)
        if not (is_replaced or version.shares_rows):
            # Only its path makes the file a copy. A row with wholly other counts may then be another drawing.
            paired = {row: old for row, old in paired.items() if succession.one_count_agrees(row, old.row)}
        taken = {predecessor.drawing for predecessor in paired.values()}
        for predecessor in former if is_replaced else ():
            twin = twins[predecessor.drawing.drawing_id or 0]
            if twin and twin.position is not None and predecessor.drawing not in taken:
                paired.setdefault(self._drafted_rows[twin.position], predecessor)
            elif twin and twin.fault:
                self._now_faulty[predecessor.drawing] = Line(self._import_id, twin.place[0] or None, twin.place[1])
        return paired

    def _is_said_by(self, row: Statement, import_ids: Collection[int]) -> bool:
        """Whether one of these imports holds the row's drawing with the very same values."""
        drawing = self._found[row]
        own = [each for each in drawing.holders if each.change_id in import_ids] if drawing else []
        return any(not differing(row.values, each.values) for each in own)

    def _keep_the_edited(self) -> None:
        """Keep an edited drawing while its row waits in quarantine.

        Otherwise a slip in a replacing file would take a person's corrections away.
        """
        for drawing, line in self._now_faulty.items():
            replaced = [row for row in drawing.statements if row.replaced_by == self._import_id]
            if replaced and drawing.is_edited and not drawing.holders:
                self._draft.add(drawing, Statement(self._import_id, replaced[-1].values, self._import_id, line))
