"""Replace the statements of stored files by what the files say as they are read today. Only rows that differ are touched."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from etl import origins
from etl.archive import identity, rehoming, single_groups, statements, succession
from etl.archive.draft import Draft, Drawing, Revision
from etl.archive.succession import Predecessor
from etl.archive.values import COMPARED, Statement, Values
from etl.edits.rereading.outcomes import RereadFile
from etl.edits.rereading.stored_files import StoredFile, Today
from etl.findings import Finding, fields_of, with_fingerprints
from etl.loading import incoming, quarantine, records, surprises
from etl.loading.copies.likeness import Entry, Place
from etl.loading.incoming import Incoming
from etl.wording.archive.loading import Rivals
from store.arrays.rows import Rows


@dataclass
class _File:
    import_id: int
    incoming: Incoming
    earlier_faults: dict[Entry, bool]
    """The rows that failed a check before, and whether each has been resolved."""
    faults: dict[Hashable, Finding]
    """The rows that fail a check today, by `key`."""
    placed: dict[int, Drawing] = field(default_factory=dict)
    """The drawings of the rows that were said anew, by `row`."""

    def key(self, entry: Entry) -> Hashable:
        """What a row is known by: its line, and also its observer and day where a line holds several, as with months across the
        top.
        """
        return (entry.place, entry.cells[:2]) if entry.place in self._crowded else entry.place

    @cached_property
    def _crowded(self) -> set[Place]:
        rows = self.incoming.rows
        places = Counter(zip(rows.sheet, rows.line.tolist(), strict=True))
        places.update(quarantine.entry_of(finding).place for finding in self.incoming.findings if finding.fields)
        return {place for place, count in places.items() if count > 1}


class Restating:
    """Collects the new statements, findings and releases from quarantine of one change, until `settle` stores them."""

    def __init__(self, draft: Draft, change_id: int) -> None:
        self._draft, self._connection, self._change_id = draft, draft.connection, change_id
        self._files: list[_File] = []
        self._held: dict[int, list[Finding]] = defaultdict(list)
        """By import, the rows that go into quarantine."""
        self._warnings: dict[int, list[Finding]] = defaultdict(list)
        self._released: dict[int, list[Entry]] = defaultdict(list)

    def restate(self, today: Today) -> None:
        """Put today's rows in place of the stored ones.

        All old statements go before any new one comes, since files can share a drawing.
        """
        former = dict(iter(statements.of_imports(self._connection, today.understood()).groupby("said_by")))
        work = []
        for stored, checked in today.drawings:
            file, said = (
                self._open(stored, incoming.prepare(self._connection, checked)),
                former.pop(stored.import_id, None),
            )
            rows = _with_its_former_station(stored, file.incoming.rows, said)
            work.append((file, *_differences(rows, said)))
        stale = [number for _, _, ids in work for number in ids] + [n for said in former.values() for n in _ids(said)]
        self._draft.load(stale)
        for import_id, said in former.items():  # These are no longer read as drawings.
            self._retract(int(str(import_id)), _ids(said))
        predecessors = [self._retract(file.import_id, stale_ids) for file, _, stale_ids in work]
        for (file, fresh, _), retracted in zip(work, predecessors, strict=True):
            self._place(file, fresh, retracted)
            self._requarantine(file)
        for drawing, row in (each for retracted in predecessors for each in retracted):
            if drawing.is_edited and not drawing.holders:  # A new reading does not take a person's work away.
                self._draft.add(drawing, row)

    def admit(self, today: Today, waiting: Mapping[int, Collection[Entry]]) -> None:
        """Try these quarantined rows of each import once more."""
        for stored, checked in today.drawings:
            file = self._open(stored, incoming.prepare(self._connection, checked))
            entries = {file.key(entry): entry for entry in waiting[stored.import_id]}
            rows, places = file.incoming.rows, {entry.place for entry in entries.values()}
            rows = rows.take(
                np.array([each in places for each in zip(rows.sheet, rows.line.tolist(), strict=True)], bool)
            )
            said = {row: at for row, at in self._as_statements(file, rows).items() if self._key(file, row) in entries}
            for row in self._state(file, said, identity.identify(self._draft, list(said))):
                self._released[file.import_id].append(entries[self._key(file, row)])

    def rehome(self, is_suspect: Callable[[Statement], bool]) -> None:
        """Move the suspect rows to the drawings that they belong to by today's rules, and note what that refuses or leaves."""
        rehomed = rehoming.rehome(self._draft, is_suspect)
        for row, finding in rehomed.refused.items():
            if row.stands:
                self._held[row.import_id or 0].append(finding)
        for row, drawing in rehomed.left.items():
            self._warnings[row.import_id or 0] += surprises.of_edits_left_behind(row, drawing, self._draft.names)

    def settle(self) -> dict[Drawing, Revision]:
        """Store all that was collected, and return the new revision of each drawing that changed."""
        connection, change_id = self._connection, self._change_id
        revisions = self._draft.store(change_id)
        single_groups.store(connection, change_id, [groups for file in self._files for groups in _groups_of(file)])
        for import_id, findings in self._held.items():
            # Set apart, since an equal row that some other file or reading had may count as resolved.
            own = [
                replace(finding, fingerprint=quarantine.set_apart(finding.fingerprint or "", str(change_id)))
                for finding in with_fingerprints(findings)
            ]
            records.store_findings(connection, change_id, own, origin_id=import_id)
        for import_id, findings in self._warnings.items():
            records.store_findings(connection, change_id, findings, origin_id=import_id)
        released = [entry.fingerprint for entries in self._released.values() for entry in entries]
        quarantine.resolve(connection, change_id, released)
        return revisions

    def count_into(self, revisions: Mapping[Drawing, Revision], outcomes: Mapping[int, RereadFile]) -> None:
        """Count each difference in the outcome of the first file that has the drawing.

        A drawing that stays withdrawn is left out.
        """
        for drawing, revision in sorted(revisions.items(), key=lambda each: each[0].drawing_id or 0):
            stored = drawing.stored
            was_in_use = stored is not None and not stored.withdrawn
            if was_in_use or not revision.withdrawn:
                kind = "removed" if revision.withdrawn else "revised" if was_in_use else "added"
                told = self._difference_in_words(
                    kind, drawing, stored.values if stored and was_in_use else revision.values, revision.values
                )
                imports = [*sorted(drawing.restated), *(row.change_id for row in drawing.holders), *outcomes]
                outcomes[next(number for number in imports if number in outcomes)].count(kind, [told])
        for import_id, entries in self._released.items():
            examples = [
                f"{_place_in_words(entry.place)} ({entry.in_words()}) leaves the quarantine" for entry in entries
            ]
            outcomes[import_id].count("released", examples)
        for import_id, findings in self._held.items():
            examples = [
                f"{_place_in_words(quarantine.entry_of(each).place)} is quarantined: {each.message}"
                for each in findings
            ]
            outcomes[import_id].count("quarantined", examples)
        for import_id, findings in self._warnings.items():
            outcomes[import_id].examples += [
                f"{_place_in_words(quarantine.entry_of(each).place)}: {each.message}" for each in findings
            ]

    def _open(self, stored: StoredFile, file: Incoming) -> _File:
        opened = _File(stored.import_id, file, quarantine.of_import(self._connection, stored.import_id), {})
        opened.faults |= {opened.key(quarantine.entry_of(each)): each for each in file.findings if each.fields}
        self._files.append(opened)
        return opened

    def _entry(self, row: Statement) -> Entry:
        return Entry(_place_of(row), fields_of(self._draft.names.with_names(row.values)))

    def _key(self, file: _File, row: Statement) -> Hashable:
        return file.key(self._entry(row))

    def _retract(self, import_id: int, drawing_ids: list[int]) -> list[Predecessor]:
        retracted = succession.rows_of(import_id, self._draft.load(drawing_ids))
        for drawing, row in retracted:
            drawing.retract(row)
        return retracted

    def _as_statements(self, file: _File, rows: Rows) -> dict[Statement, int]:
        """A statement for each of the rows, with the row's number in `row`."""
        return {self._draft.row(each, file.import_id, file.incoming.identity): each["row"] for each in rows.records()}

    def _place(self, file: _File, fresh: Rows, retracted: list[Predecessor]) -> None:
        said, names = self._as_statements(file, fresh), self._draft.names
        paired = succession.pair(list(said), retracted, names, same_bytes=True)
        earlier = {file.key(entry): entry for entry in file.earlier_faults}
        rows = [row for row in said if row in paired or self._may_enter(file, row, earlier.get(self._key(file, row)))]
        found = succession.follow(identity.identify(self._draft, rows), paired, names, leaving=())
        self._state(file, said, found)
        for row, (drawing, former) in paired.items():
            if found[row] is not drawing and drawing.holders:
                self._warnings[file.import_id] += surprises.of_edits_left_behind(former, drawing, names)

    def _may_enter(self, file: _File, row: Statement, fault: Entry | None) -> bool:
        """Whether a row that was quarantined may now enter.

        It may not if a person has mended or dismissed it, nor if it waits for its rival and is read as before.
        """
        if fault is None:
            return True
        as_before = self._entry(row).cells == fault.cells
        if fault.fault and fault.fault.has_a_rival and as_before:
            file.faults[file.key(fault)] = identity.refusal(self._draft, row, fault.fault, Rivals.AS_BEFORE())
            return False
        return not file.earlier_faults[fault]

    def _state(self, file: _File, said: Mapping[Statement, int], found: identity.Found) -> list[Statement]:
        """Add the rows to the drawings that were `found` for them, and return those that were not refused."""
        refused = identity.add_rows(self._draft, found)
        file.faults |= {self._key(file, row): finding for row, finding in refused.items()}
        added = {row: drawing for row, drawing in found.items() if drawing and row not in refused}
        file.placed |= {said[row]: drawing for row, drawing in added.items()}
        return list(added)

    def _requarantine(self, file: _File) -> None:
        """Hold the rows that now fail a check, and release the waiting ones that no longer do."""
        waiting = [entry for entry, is_resolved in file.earlier_faults.items() if not is_resolved]
        known = {file.key(entry) for entry in file.earlier_faults}
        self._released[file.import_id] += [entry for entry in waiting if file.key(entry) not in file.faults]
        self._held[file.import_id] += [finding for key, finding in file.faults.items() if key not in known]

    def _difference_in_words(self, kind: str, drawing: Drawing, before: Values, after: Values) -> str:
        was, now = (fields_of(self._draft.names.with_names(values)) for values in (before, after))
        subject = f"drawing {drawing.drawing_id} ({Entry(('', 0), was).in_words()})"
        differing = [name for name in was | now if was.get(name) != now.get(name)]
        changes = [f"{name} {was.get(name, 'unknown')} to {now.get(name, 'unknown')}" for name in differing]
        return f"{subject}: {', '.join(changes)}" if changes else f"{subject} is {kind}"


def _groups_of(file: _File) -> list[Rows]:
    """The single groups of the rows that were said anew."""
    ids = np.array([drawing.drawing_id for drawing in file.placed.values()], dtype=float)
    rows = Rows({"row": np.array(list(file.placed), dtype=int), "drawing_id": ids})
    return file.incoming.sets.groups_of(rows.assign(origin_id=file.import_id))


def _differences(rows: Rows, former: pd.DataFrame | None) -> tuple[Rows, list[int]]:
    """The rows that the file did not have like this before, and the drawings of which it no longer says the same."""
    if former is None:
        return rows, []
    now, was = rows.only(*COMPARED).to_frame(), former[COMPARED]
    now, was = (frame.assign(nth=frame.groupby(COMPARED, dropna=False).cumcount()) for frame in (now, was))
    pairs = now.assign(position=np.arange(len(now))).merge(was.assign(drawing_id=former.drawing_id), how="right")
    stale = pairs[pairs.position.isna()]
    unchanged = pairs.position[~pairs.drawing_id.isin(stale.drawing_id)]
    return rows.take(~np.isin(np.arange(len(rows)), unchanged)), _ids(stale)


def _with_its_former_station(stored: StoredFile, rows: Rows, former: pd.DataFrame | None) -> Rows:
    """Keep the stored station of a file whose station was named by its folders, if the import did not keep those."""
    if former is None or stored.folders is not None or stored.format != origins.STATION_IN_FOLDERS:
        return rows
    return rows.assign(station_id=former.station_id.mode(dropna=False).iloc[0])


def _ids(said: pd.DataFrame) -> list[int]:
    return [int(number) for number in said.drawing_id.unique()]


def _place_of(row: Statement) -> Place:
    return (row.line.sheet or "", row.line.number) if row.line else ("", 0)


def _place_in_words(place: Place) -> str:
    return f"sheet {place[0]}, line {place[1]}" if place[0] else f"line {place[1]}"
