"""Run an upload through the importer: as a trial that is rolled back and shown as a preview, or for good."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import lru_cache, partial
from itertools import compress
from typing import Any

from sqlalchemy import Connection, Select, bindparam, column, func, literal_column, select, text

from etl.deliveries import consistency, grids, previews, remembered_answers, replacing, uploads
from etl.deliveries.choices import Choice, Options
from etl.deliveries.previews import FilePreview
from etl.deliveries.replacing import Entrant
from etl.deliveries.uploads import Upload
from etl.files.document import Document
from etl.findings import Severity
from etl.importing import Delivery, FileReport, Replace
from etl.options import ImportOptions
from etl.scans import adding, records
from etl.scans.decoded import Decoded
from etl.wording.archive.adding_scans import Scans
from etl.wording.archive.deliveries import DeliveryActs, NotTaken
from etl.wording.reading.readings import ImportSteps
from store import accounts
from store.accounts import Account, acts, ownership
from store.database import Database
from store.sayings import Saying

OnStep = Callable[[Saying], None]
FILES_IN_DETAIL = 100
"""How many files of a preview show their rows. As many again do among the later ones that are refused or have faulty rows."""
_CHANGES_SHOWN = 50  # A file's preview shows this many added drawings, and as many revised ones.
_UPLOADS_KEPT_DECODED = 8
_COUNTS = "added", "revised", "unchanged", "quarantined", "mended"
# A new drawing's number is left out: it depends on what others import, and means nothing to the sender.
_CHANGES_OF_AN_IMPORT = text("""
    SELECT r.revision > 1 AS is_revision, r.sheet, r.line, o.name AS observer, r.day::text, r.withdrawn,
           r.minute, r.groups, r.spots, r.quality,
           b.minute AS old_minute, b.groups AS old_groups, b.spots AS old_spots, b.quality AS old_quality,
           b.drawing_id, r.revision
    FROM core.drawing_revisions r
    JOIN core.observers o USING (observer_id)
    LEFT JOIN core.drawing_revisions b ON r.revision > 1 AND b.drawing_id = r.drawing_id AND b.revision = r.revision - 1
    WHERE r.change_id = :import_id
""")
_CHANGES = _CHANGES_OF_AN_IMPORT.columns(column("is_revision"), column("sheet"), column("line")).subquery("changed")
_SUM_OF_CHANGES = select(func.sum(func.hashtextextended(literal_column("changed::text"), 0))).select_from(_CHANGES)
_FIRST_CHANGES: Select[Any] = (
    select(literal_column("*"))
    .where(_CHANGES.c.is_revision == bindparam("revised"))
    .order_by(_CHANGES.c.sheet, _CHANGES.c.line)
    .limit(_CHANGES_SHOWN)
)


class CancelledError(Exception):
    """The sender has stopped the work, and its transaction stores nothing."""


@dataclass
class Progress:
    """How far the work has come. It is shared with another thread, which shows it and may cancel the work."""

    step: str = field(default_factory=ImportSteps.WAITING)
    files_done: int = 0
    files: int = 0
    is_cancelled: bool = False

    def tell(self, step: Saying) -> None:
        self.stop_if_cancelled()
        self.step = step

    def stop_if_cancelled(self) -> None:
        if self.is_cancelled:
            raise CancelledError


def preview(
    database: Database,
    upload: Upload,
    changed: Mapping[int, Choice],
    progress: Progress,
    *,
    for_all: Options | None = None,
    is_outdated: bool = False,
) -> None:
    """Try the upload, and keep what it would do as its preview.

    `changed` has new choices for some files, by their places in the upload. `for_all` has settings for every file.
    """
    decoded, choices = _decode_pictures(database, upload, progress), _choices(upload) | dict(changed)
    with database.transaction() as connection:
        trial = connection.begin_nested()
        files = _run(connection, upload, choices, decoded, progress, for_good=False, for_all=for_all)
        trial.rollback()
        uploads.keep_preview(connection, upload, files, is_outdated=is_outdated)


def import_as_shown(database: Database, shown: Upload, progress: Progress) -> None:
    """Import all files in one transaction if they still do what the preview showed, and else make a new preview.

    The importer holds the archive's lock from the first file on, so nothing can change after the comparison. An upload
    that was `shown` before its first preview was ready is imported as that preview has it.
    """
    decoded = _decode_pictures(database, shown, progress)
    with database.transaction() as connection:
        upload = uploads.find(connection, shown.account_id, shown.upload_id)
        if upload is None or upload.imported_at or shown.seal not in (None, upload.seal):
            return
        if all(file.refused for file in upload.files):
            return
        attempt = connection.begin_nested()
        files = _run(connection, upload, _choices(upload), decoded, progress, for_good=True)
        if previews.seal(files) == upload.seal and uploads.mark_imported(connection, upload, files):
            remembered_answers.remember(connection, upload.account_id, files)
            attempt.commit()
            return
        attempt.rollback()
    preview(database, upload, {}, progress, is_outdated=True)


def _decode_pictures(database: Database, upload: Upload, progress: Progress) -> Decoded:
    """Decode the upload's new pictures without the writers' lock, and only once for all its previews and its import."""
    if upload.files and not any(file.is_a_picture for file in upload.files):
        return Decoded()
    with database.transaction() as connection:
        sent = uploads.as_sent(connection, upload)
        are_new = [adding.is_a_new_picture(connection, source) for source in uploads.unpacked(sent)]
    decoded, progress.files = _decoded_so_far(upload.upload_id), sum(are_new)
    for done, source in enumerate(compress(uploads.unpacked(sent), are_new)):
        progress.files_done = done
        progress.tell(Scans.LOOKING(name=source.name))
        decoded.decode(source)
    return decoded


@lru_cache(_UPLOADS_KEPT_DECODED)
def _decoded_so_far(upload_id: str) -> Decoded:
    return Decoded()


def _choices(upload: Upload) -> dict[int, Choice]:
    return {place: file.choice for place, file in enumerate(upload.files)}


def _run(
    connection: Connection,
    upload: Upload,
    choices: Mapping[int, Choice],
    decoded: Decoded,
    progress: Progress,
    *,
    for_good: bool,
    for_all: Options | None = None,
) -> list[FilePreview]:
    sender = accounts.numbered(connection, upload.account_id)
    earlier = remembered_answers.of_account(connection, upload.account_id)
    on_step = progress.tell if for_good else _as_a_trial(progress.tell)
    progress.files = len(upload.files) or sum(1 for _ in _entrants(connection, upload))
    files: list[FilePreview] = []
    replaced: set[int] = set()
    in_detail, delivery_id = 0, None
    for place, entrant in enumerate(_entrants(connection, upload)):
        source, progress.files_done = entrant.source, place
        on_step(ImportSteps.OPENING(name=source.name))
        layout = upload.files[place].layout if upload.files else remembered_answers.layout_of(source)
        choice = choices.get(place) or entrant.choice or remembered_answers.recall(source, earlier.get(layout))
        if for_all:
            choice = replace(choice, options=choice.options | for_all)
        document = grids.WatchedDocument(source, ImportOptions(**choice.options))
        manner = Replace.ALWAYS if choice.replace or upload.replacement else Replace.NEVER
        delivery = Delivery(manner, delivery_id, None if entrant.predecessor in replaced else entrant.predecessor)
        if entrant.is_stored and any(entrant.predecessor in file.replaced for file in files[: entrant.follows]):
            report = FileReport(source.name)  # A mended copy of it was sent, under another name.
        else:
            with ownership.acting_as(sender):
                report = _import(connection, sender, document, delivery, decoded, on_step)
        delivery_id = delivery_id or report.delivery_id
        replaced.update(report.replaced)
        has_room = in_detail < FILES_IN_DETAIL * (2 if report.refused or report.quarantined else 1)
        details = _details(connection, document, report) if has_room and not for_good else None
        in_detail += details is not None
        files.append(
            FilePreview(
                source=source.name,
                layout=layout,
                choice=choice,
                format=report.format,
                counts={name: getattr(report, name) for name in _COUNTS},
                refused=report.refused,
                answers=[asdict(answer) for answer in report.answers],
                reading=[*report.reading.places()[:4], *report.reading.layout()[:12]] if report.reading else [],
                proved=report.reading.mapping if report.reading else {},
                tally=_tally(report),
                replaced=report.replaced,
                effect=_effect(connection, report),
                details=details,
                import_id=report.import_id if for_good else None,
                delivery_id=report.delivery_id if for_good else None,
                asks_for=list(report.asks_for),
                assumes_ut=bool(report.format == "table" and report.reading and report.reading.assumes_ut),
                ways=consistency.ways_of(report.reading) if report.reading else {},
                predecessor=entrant.predecessor,
                is_a_picture=adding.is_picture(source),
            )
        )
    if upload.replacement and delivery_id:
        with ownership.acting_as(sender):
            replacing.drop_the_rest(connection, upload.replacement, files, delivery_id)
            if sender.is_keeper:
                acts.record(
                    connection,
                    DeliveryActs.DELIVERY_REPLACED(number=upload.replacement.replaces, successor=delivery_id),
                )
    progress.stop_if_cancelled()
    return files


def _entrants(connection: Connection, upload: Upload) -> Iterator[Entrant]:
    sent = uploads.unpacked(uploads.as_sent(connection, upload))
    return replacing.entrants(connection, upload.replacement, sent) if upload.replacement else map(Entrant, sent)


def _as_a_trial(on_step: OnStep) -> OnStep:
    return lambda step: on_step(ImportSteps.TRYING(**step.values) if step.phrase is ImportSteps.STORING else step)


def _import(
    connection: Connection, sender: Account, document: Document, delivery: Delivery, decoded: Decoded, on_step: OnStep
) -> FileReport:
    """Import one file, but refuse it if it would replace an import that the sender may not undo."""
    take = partial(adding.take, connection, document, delivery, decoded, on_step=on_step)
    if delivery.replace is Replace.NEVER:
        return take()
    with connection.begin_nested() as replacing:
        report = take()
        if ownership.may_undo(connection, sender, report.replaced):
            return report
        replacing.rollback()
    return FileReport(report.source, refused=NotTaken.ANOTHERS_IMPORT())


def _tally(report: FileReport) -> list[tuple[str, str, int]]:
    kinds = Counter((finding.severity, finding.kind) for finding in report.findings)
    return [(worst, kind, n) for worst in Severity for (severity, kind), n in kinds.items() if severity == worst]


def _effect(connection: Connection, report: FileReport) -> str:
    changes = connection.scalar(_SUM_OF_CHANGES, {"import_id": report.import_id})
    findings = [(finding.kind, finding.sheet, finding.line) for finding in report.findings]
    counts = [getattr(report, name) for name in _COUNTS]
    return previews.digest([bool(report.refused), counts, findings, report.replaced, changes])


def _details(connection: Connection, document: grids.WatchedDocument, report: FileReport) -> dict[str, Any]:
    def first_changes(revised: bool) -> list[dict[str, Any]]:
        rows = connection.execute(_FIRST_CHANGES, {"import_id": report.import_id, "revised": revised})
        return [dict(row) for row in rows.mappings()]

    return {
        "grid": asdict(grids.grid_of(document, report.reading, report.findings)),
        "added": first_changes(revised=False),
        "revised": first_changes(revised=True),
        "first_rows": report.reading.first_rows_in_words() if report.reading else [],
        "sheets": _sheets(connection, report),
    }


def _sheets(connection: Connection, report: FileReport) -> list[dict[str, Any]]:
    if report.format != records.FORMAT or report.import_id is None:
        return []
    scans = records.of_imports(connection, [report.import_id])[:_CHANGES_SHOWN]
    return [{"page": s.page, "observer": s.observer, "day": str(s.day or ""), "minute": s.minute} for s in scans]
