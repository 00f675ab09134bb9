"""What a file means for earlier ones: which waiting rows it mends, and which drawings it no longer holds."""

from dataclasses import dataclass, replace

from sqlalchemy import Connection, text

from etl.findings import Finding, Kind
from etl.loading import quarantine
from etl.loading.copies.arrivals import Arrival, Version
from etl.loading.copies.likeness import Entry
from etl.loading.copies.versions import Search
from etl.wording.archive.loading import Copies
from etl.wording.terms import in_brief
from store.arrays import bulk
from store.arrays.rows import Rows
from store.sayings import Saying

_SOURCES = text("SELECT change_id, source FROM core.imports WHERE change_id = ANY (:import_ids)")
_IN_USE = text("""
    SELECT drawing_id, jsonb_build_object(
        'observer', observer, 'day', day, 'time', left(time::text, 5), 'groups', groups, 'spots', spots)
    FROM drawings WHERE drawing_id = ANY (CAST(:ids AS integer[]))
""")
_LOSSES_NAMED = 1000


@dataclass(frozen=True)
class Mending:
    findings: list[Finding]
    """The file's findings, followed by those about released rows and lost drawings."""
    released: list[str | None]
    """The fingerprints of the waiting rows that the file mends."""
    sets_rows_apart: bool
    """Whether the file has faulty rows that only look like another file's, and so wait on their own."""


def review(
    connection: Connection, arrival: Arrival, news: Rows, findings: list[Finding], search: Search, replaced: list[int]
) -> Mending:
    """Set a file against its earlier versions and the quarantine. `news` are its rows that add or revise a drawing."""
    versions = search.versions
    inherited = {own: name for version in versions for own, name in version.fingerprints.items()}
    taken = {fingerprint for fingerprint, _ in search.raised_before}
    findings, sets_rows_apart = list(findings), False
    for at, finding in enumerate(findings):
        if finding.fingerprint in inherited:
            findings[at] = replace(finding, fingerprint=inherited[finding.fingerprint])
        elif finding.fingerprint in taken and quarantine.entry_of(finding).is_anonymous:
            own = quarantine.set_apart(finding.fingerprint, arrival.place + arrival.sha256.hex())
            findings[at], sets_rows_apart = replace(finding, fingerprint=own), True

    # A file that still stands mends nothing of the versions that came after it.
    identical = [version for version in versions if version.identical]
    mending = identical if identical and not replaced else versions
    notes = _releases(connection, news, mending, {finding.fingerprint for finding in findings})
    losses = _losses(connection, [version for version in versions if version.import_id not in replaced])
    return Mending([*findings, *notes.values(), *losses], list(notes), sets_rows_apart)


def _releases(
    connection: Connection, news: Rows, versions: list[Version], raised_again: set[str | None]
) -> dict[str | None, Finding]:
    """A note for each fingerprint that leaves the quarantine."""
    waiting = quarantine.on_the_days(connection, news)
    mended = [(held, version.source, new) for version in versions for held, new in version.mended.items()]
    if from_elsewhere := quarantine.same_drawings(waiting, news, in_a_copy=False):
        sources: dict[int, str] = dict(connection.execute(_SOURCES, {"import_ids": list(set(waiting.values()))}).all())
        mended += [(held, sources[waiting[held]], new) for held, new in from_elsewhere.items()]
    return {
        held.fingerprint: quarantine.release_note(held, source, new)
        for held, source, new in reversed(mended)
        if held.fingerprint not in raised_again
    }


def _losses(connection: Connection, versions: list[Version]) -> list[Finding]:
    """Warnings about drawings that stay in use from these versions, though the new file no longer has them."""
    lost = {
        (old.drawing_id, old.fields.get("text")): (version, old, new)
        for version in versions
        for old, new in version.lost
    }
    if not lost:
        return []
    ids = bulk.as_array([drawing_id for drawing_id, _ in lost if drawing_id])
    in_use = {number: in_brief(fields) for number, fields in connection.execute(_IN_USE, {"ids": ids})}
    counting = [
        (version, old, new)
        for version, old, new in lost.values()
        if old.drawing_id in in_use or (old.drawing_id is None and "text" in old.fields)
    ]
    # Other options change all rows of the same file alike, so one row serves as the example.
    named = counting[: 1 if all(version.same_bytes for version, _, _ in counting) else _LOSSES_NAMED]
    findings = [_loss(version, old, new, in_use.get(old.drawing_id)) for version, old, new in named]
    if more := len(counting) - len(findings):
        findings.append(Kind.NO_LONGER_IN_THE_FILE.found(Copies.MORE_LOSSES(n=more)))
    return findings


def _loss(version: Version, old: Entry, new: Entry | None, drawing: Saying | None) -> Finding:
    what = Copies.DRAWING(drawing=old.drawing_id, what=drawing) if drawing else Copies.ITS_DRAWING()
    if "text" in old.fields:
        what = Copies.GROUP_OF(written=old.fields["groups"], drawing=what)
    elif new and old.cells[:-1] == new.cells[:-1] and not new.fault:
        what = Copies.SPOTS_OF(drawing=what)
    phrase = Copies.READ_OTHERWISE if version.same_bytes else Copies.NO_LONGER_HELD
    message = phrase(what=what, number=version.import_id, source=version.source)
    sheet, line = new.place if new else (None, None)
    return Kind.NO_LONGER_IN_THE_FILE.found(message, line, sheet)
