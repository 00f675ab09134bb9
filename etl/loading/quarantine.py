"""The rows that wait in quarantine, and their release when a mended copy arrives."""

import hashlib
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace

import numpy as np
from sqlalchemy import Connection, text

from etl.archive import statements
from etl.findings import Finding, Kind, Severity, fields_of
from etl.loading.copies.likeness import Entry
from etl.wording.archive.loading import Copies
from store import days
from store.arrays import bulk
from store.arrays.rows import Rows
from store.connections import direct
from store.tables.findings import resolutions

DISMISSAL = "warning "
"""With a warning's number behind it, this is the fingerprint under which the warning is resolved."""
_ON_THE_DAYS = text("""
    SELECT coalesce(origin_id, change_id) AS import_id, sheet, line, fields, fingerprint, kind
    FROM core.findings_at(core.latest()) f
    WHERE fingerprint IS NOT NULL AND fields ->> 'day' BETWEEN :first AND :last
      AND NOT EXISTS (SELECT FROM core.resolutions_at(core.latest()) r WHERE r.fingerprint = f.fingerprint OFFSET 0)
    ORDER BY finding_id
""")
_OF_AN_IMPORT = text("""
    SELECT sheet, line, fields, fingerprint, kind,
           EXISTS (SELECT FROM core.resolutions_at(core.latest()) r WHERE r.fingerprint = f.fingerprint OFFSET 0) AS resolved
    FROM core.findings_at(core.latest()) f
    WHERE fingerprint IS NOT NULL AND coalesce(origin_id, change_id) = :import_id ORDER BY finding_id
""")
_RAISED = text("""
    SELECT DISTINCT fingerprint, coalesce(origin_id, change_id) AS import_id FROM core.findings_at(core.latest())
    WHERE fingerprint IS NOT NULL AND fingerprint = ANY (:fingerprints)
""")
_RESOLVED = text("""
    SELECT fingerprint FROM core.resolutions_at(core.latest())
    WHERE fingerprint = ANY (:fingerprints) AND change_id <> ALL (CAST(:replaced AS integer[]))
""")
_MENDS = text("""
    SELECT change_id FROM core.resolutions_at(core.latest()) JOIN core.changes USING (change_id)
    WHERE fingerprint = ANY (:fingerprints) AND kind = 'mend'
""")


def entry_of(finding: Finding) -> Entry:
    place = finding.sheet or "", finding.line or 0
    return Entry(place, finding.fields or {}, fingerprint=finding.fingerprint, fault=finding.kind)


def of_import(connection: Connection, import_id: int) -> dict[Entry, bool]:
    """An import's quarantined rows, and for each whether it has since been resolved."""
    found = connection.execute(_OF_AN_IMPORT, {"import_id": import_id})
    return {
        Entry((sheet or "", line), fields or {}, fingerprint=fingerprint, fault=Kind.stored_as(kind)): resolved
        for sheet, line, fields, fingerprint, kind, resolved in found
    }


def raised_before(connection: Connection, faulty: Collection[Entry]) -> list[tuple[str, int]]:
    """Which imports have these faulty rows too, as pairs of fingerprint and import."""
    if not faulty:
        return []
    raised = connection.execute(_RAISED, {"fingerprints": [entry.fingerprint for entry in faulty]})
    return [(row.fingerprint, row.import_id) for row in raised]


def mended_into(connection: Connection, fingerprints: list[str | None]) -> list[int]:
    """The ids of the drawings that people have made by mending the rows with these fingerprints."""
    mends = connection.scalars(_MENDS, {"fingerprints": fingerprints}).all() if fingerprints else []
    return statements.touched_by(connection, mends) if mends else []


def on_the_days(connection: Connection, rows: Rows) -> dict[Entry, int]:
    """The rows that wait in quarantine between the first and last day of `rows`, each with its import."""
    if not len(rows):
        return {}
    span = {"first": days.to_date(rows.day.min()).isoformat(), "last": days.to_date(rows.day.max()).isoformat()}
    return {
        Entry((sheet or "", line), fields, fingerprint=fingerprint, fault=Kind.stored_as(kind)): import_id
        for import_id, sheet, line, fields, fingerprint, kind in direct.execute(connection, _ON_THE_DAYS, span)
    }


def same_drawings(waiting: Collection[Entry], rows: Rows, *, in_a_copy: bool) -> dict[Entry, Entry]:
    """For each waiting row, the sound row among `rows` with its observer, day and time, if there is one.

    Unless `rows` are `in_a_copy` of the waiting row's file, the sound row must not lack a time or spots that it has.
    """
    if not waiting:
        return {}
    wanted = {held.fields.get("day") for held in waiting}
    on_the_days = [day for day in np.unique(rows.day) if days.to_date(day).isoformat() in wanted]
    by_day = defaultdict(list)
    for entry in entries(rows.take(np.isin(rows.day, on_the_days))):
        by_day[entry.cells[:2]].append(entry)
    found = {}
    for held in waiting:
        candidates = by_day[held.cells[:2]]
        fitting = (new for new in candidates if _is_the_same_drawing(held, new, in_a_copy, len(candidates) == 1))
        if new := next(fitting, None):
            found[held] = new
    return found


def entries(rows: Rows) -> list[Entry]:
    return [
        Entry((row["sheet"] or "", int(row["line"])), fields_of(row), position=row["position"])
        for row in rows.records()
    ]


def _is_the_same_drawing(held: Entry, new: Entry, in_a_copy: bool, alone_that_day: bool) -> bool:
    was, now = held.fields, new.fields
    same_counts = held.cells[-1] == new.cells[-1]
    if not in_a_copy:
        # Any overlapping file may repeat the rival that stood. So only a row with the waiting row's counts releases it.
        if held.fault and held.fault.has_a_rival and not same_counts:
            return False
        if any(name in was and name not in now for name in ("time", "spots")):
            return False
    if "time" in was and "time" in now:
        return was["time"] == now["time"]
    return alone_that_day or same_counts


def release_note(held: Entry, source: str, new: Entry) -> Finding:
    sheet, line = held.place
    phrase = Copies.RELEASES_IN_A_SHEET if sheet else Copies.RELEASES
    message = phrase(new=new.in_words(), source=source, sheet=sheet, line=line, held=held.in_words())
    return Kind.LEFT_QUARANTINE.found(message, new.place[1], new.place[0])


def set_apart(fingerprint: str, salt: str) -> str:
    """Another fingerprint, for a faulty row that only looks like a row of another file."""
    return hashlib.sha256(f"{fingerprint}{salt}".encode()).hexdigest()[: len(fingerprint)]


def resolve(connection: Connection, change_id: int, fingerprints: Collection[str | None]) -> None:
    """Record that this change ends the wait of these rows or warnings."""
    if fingerprints:
        rows = [(fingerprint, change_id) for fingerprint in set(fingerprints)]
        bulk.copy_records(connection, resolutions, ["fingerprint", "change_id"], rows)


def without_resolved(connection: Connection, findings: list[Finding], replaced: list[int]) -> list[Finding]:
    """The findings as the sender sees them: a faulty row that has been mended since is only a note.

    A mending by one of the `replaced` imports does not count. The fault itself is stored all the same, since the row
    must wait again if its mending is undone.
    """
    fingerprints = [finding.fingerprint for finding in findings if finding.fingerprint]
    if not fingerprints:
        return findings
    resolved = set(connection.scalars(_RESOLVED, {"fingerprints": fingerprints, "replaced": replaced}))
    return [_mended_before(finding) if finding.fingerprint in resolved else finding for finding in findings]


def _mended_before(finding: Finding) -> Finding:
    message = Copies.MENDED_BEFORE(finding=finding.message)
    return replace(finding, severity=Severity.NOTE, kind=Kind.MENDED_BEFORE, message=message, fields=None)
