"""Add picture files. Each is an import, so that deliveries and undo hold for it, and each of its pages is a scan."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path

from sqlalchemy import Connection, insert, text

from etl import origins
from etl.archive import ledger
from etl.edits import undo
from etl.errors import UnreadableError
from etl.files.document import Document
from etl.files.sources import Source
from etl.findings import Finding, Kind
from etl.importing import Delivery, FileReport, import_document
from etl.loading import records as import_records
from etl.options import ImportOptions
from etl.pictures import Page, kinds
from etl.pictures.names import moment
from etl.scans import observers, records
from etl.scans.decoded import Decoded
from etl.scans.records import FORMAT, Scan
from etl.wording.archive.adding_scans import Scans
from etl.wording.reading.readings import ImportSteps
from store import source_files
from store.database import Database
from store.errors import SunspotError
from store.sayings import Saying
from store.tables.scans import scan_revisions, scans

OnStep = Callable[[Saying], None]
_STANDING_IMPORTS = text("""
    SELECT change_id FROM core.imports
    WHERE file_id = (SELECT file_id FROM core.source_files WHERE sha256 = :sha256)
      AND change_id NOT IN (SELECT change_id FROM core.struck_changes)
""")


def _silently(step: Saying) -> None:
    pass


def add(
    database: Database, paths: Iterable[Path], observer: str | None, *, on_step: OnStep = _silently
) -> Iterator[FileReport]:
    """Add every picture in `paths` as one delivery, each file in a transaction of its own. The reports count scans."""
    delivery, options = Delivery(), ImportOptions(observer=observer)
    with database.connection() as connection:
        database.upgrade(connection)
        for source in origins.find(list(paths)):
            decoded = Decoded()
            with connection.begin():
                prepare(connection, source, decoded, on_step)
            yield _add_or_refuse(connection, source, options, delivery, decoded)


def add_file(connection: Connection, name: str, data: bytes, observer: str) -> list[Scan]:
    """Add one file within the caller's transaction, and return its scans, also if they were stored before."""
    source = Source(name, data)
    report = _add_or_refuse(connection, source, ImportOptions(observer=observer), Delivery(), Decoded())
    if report.refused:
        raise SunspotError(report.refused)
    return _stored(connection, source)


def is_picture(source: Source) -> bool:
    return not source.problem and kinds.is_picture(source.name, source.data[:16])


def is_a_new_picture(connection: Connection, source: Source) -> bool:
    return is_picture(source) and not _standing_imports(connection, source)


def prepare(connection: Connection, source: Source, decoded: Decoded, on_step: OnStep = _silently) -> None:
    """Decode the file into `decoded` if it is a new picture. Call this before the transaction takes the writers' lock."""
    if is_a_new_picture(connection, source):
        on_step(Scans.LOOKING(name=source.name))
        decoded.decode(source)


def take(
    connection: Connection, document: Document, delivery: Delivery, decoded: Decoded, *, on_step: OnStep = _silently
) -> FileReport:
    """Store one file of a delivery that may hold both kinds: a picture as scans, and anything else by the importer."""
    if not is_picture(document.source):
        return import_document(connection, document, delivery, on_step=on_step)
    on_step(ImportSteps.STORING(name=document.source.name))
    return _add_or_refuse(connection, document.source, document.options, delivery, decoded)


def _add_or_refuse(
    connection: Connection, source: Source, options: ImportOptions, delivery: Delivery, decoded: Decoded
) -> FileReport:
    if source.problem:
        return FileReport(source.name, refused=source.problem)
    try:
        with connection.begin_nested() if connection.in_transaction() else connection.begin():
            report = _add(connection, source, options, delivery, decoded)
    except UnreadableError as error:
        return FileReport(source.name, refused=error.said, asks_for=error.asks_for)
    delivery.delivery_id = delivery.delivery_id or report.delivery_id
    return report


def _add(
    connection: Connection, source: Source, options: ImportOptions, delivery: Delivery, decoded: Decoded
) -> FileReport:
    """Store a picture's pages as scans.

    The same bytes again change nothing, unless they replace their own import to give it another observer.
    """
    ledger.begin(connection)
    earlier = records.of_imports(connection, [delivery.in_place_of]) if delivery.in_place_of else []
    if same := _stored(connection, source):
        is_anothers = _is_anothers(connection, source, options, same[0])
        if not (is_anothers and same == earlier):
            warning = Scans.STORED_AS_ANOTHERS(number=same[0].scan_id, observer=same[0].observer)
            findings = [Kind.SHEET_OF_ANOTHER.found(warning)] if is_anothers else []
            return FileReport(source.name, FORMAT, unchanged=len(same), findings=findings)
    if pinned := [scan for scan in earlier if scan.is_pinned]:
        raise UnreadableError(Scans.NOT_REPLACEABLE(drawing=pinned[0].drawing_id))

    pages = [_page_of(connection, scan) for scan in same] or decoded.pages(source)
    observer_id, new_names, warnings = observers.enter(connection, observers.of_file(connection, source.name, options))
    import_id = _record(connection, source, options, delivery, len(pages))
    import_records.store_findings(connection, import_id, warnings)
    day, minute = moment(source.name) if len(pages) == 1 else (None, None)
    given = [{"day": day, "minute": minute, "set_aside": False}] * len(pages)
    if day is None and len(earlier) == len(pages):  # What people said of the pages that these replace still holds.
        given = [{"day": scan.day, "minute": scan.minute, "set_aside": scan.set_aside} for scan in earlier]
    for page, said in zip(pages, given, strict=True):
        _store_page(connection, import_id, page, {**said, "observer_id": observer_id})
    report = FileReport(
        source.name,
        FORMAT,
        import_id,
        added=len(pages),
        findings=warnings + _notes(pages, is_dated=all(said["day"] for said in given)),
        delivery_id=delivery.delivery_id or import_id,
        new_names=new_names,
    )
    if not earlier:
        return report
    undo.give_way(connection, [earlier[0].import_id], import_id)
    return replace(report, replaced=[earlier[0].import_id])


def _standing_imports(connection: Connection, source: Source) -> list[int]:
    return list(connection.scalars(_STANDING_IMPORTS, {"sha256": hashlib.sha256(source.data).digest()}))


def _stored(connection: Connection, source: Source) -> list[Scan]:
    """The standing scans that were made from a file with these very bytes."""
    import_ids = _standing_imports(connection, source)
    return records.of_imports(connection, import_ids) if import_ids else []


def _page_of(connection: Connection, scan: Scan) -> Page:
    screen = records.screen(connection, scan.scan_id)
    return Page(scan.page, scan.width, scan.height, screen, scan.disc, scan.disc_is_sure)


def _is_anothers(connection: Connection, source: Source, options: ImportOptions, stored: Scan) -> bool:
    """Whether a picture that is stored already now comes under the name of another observer."""
    with suppress(UnreadableError):  # Nobody is asked for the observer of a picture that is there already.
        name = observers.of_file(connection, source.name, options)
        return not observers.is_a_spelling_of(connection, name, stored.person_id)
    return False


def _record(connection: Connection, source: Source, options: ImportOptions, delivery: Delivery, pages: int) -> int:
    import_id = ledger.open_change(connection, "import")
    columns = {
        "source": source.name,
        "format": FORMAT,
        "options": {name: value for name, value in options.given().items() if name in ("observer", "network")},
        "added": pages,
        **dict.fromkeys(["unchanged", "revised", "quarantined"], 0),
        "folders": [],
        "place": origins.place(source),
        "delivery_id": delivery.delivery_id or import_id,
    }
    import_records.store_import(connection, import_id, source.data, [], columns)
    return import_id


def _store_page(connection: Connection, import_id: int, page: Page, given: dict[str, object]) -> None:
    screen_file_id = source_files.store(connection, page.screen)
    keys = {"scan_id": ledger.next_number(connection, scans.c.scan_id), "change_id": import_id}
    picture = {"page": page.number, "screen_file_id": screen_file_id, "width": page.width, "height": page.height}
    connection.execute(insert(scans), keys | picture)
    disc = (asdict(page.disc) if page.disc else {}) | {"disc_is_sure": page.sure}
    connection.execute(insert(scan_revisions), {**keys, **given, **disc, "revision": 1, "placed_at": import_id})


def _notes(pages: list[Page], *, is_dated: bool) -> list[Finding]:
    """The notes of missing dates and doubtful discs.

    They are not stored, since the scans themselves show what still waits.
    """
    notes, is_one = [], len(pages) == 1
    if not is_dated:
        waiting = Scans.WAITS_FOR_A_DATE() if is_one else Scans.PAGES_WAIT_FOR_DATES(pages=len(pages))
        notes.append(Kind.SHEET_WITHOUT_A_DATE.found(waiting))
    if unsure := [page.number for page in pages if not page.sure]:
        notes.append(Kind.DISC_IN_DOUBT.found(Scans.DISC_IN_DOUBT() if is_one else Scans.DISCS_IN_DOUBT(pages=unsure)))
    return notes
