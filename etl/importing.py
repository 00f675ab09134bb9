"""Import files: each in one transaction, so that it is loaded whole or not at all."""

import dataclasses
import hashlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

import psycopg
from sqlalchemy import Connection, text
from sqlalchemy.exc import DBAPIError

from etl import origins, readers
from etl.archive import group_lines, ledger
from etl.checks import drawing_rows, name_rows, series_rows
from etl.content import Written, WrittenDrawings, WrittenGroups, WrittenNames, WrittenSeries
from etl.edits import undo
from etl.errors import Answer, QuestionError, UnreadableError
from etl.files.document import Document
from etl.files.sources import Source
from etl.findings import Finding, Kind, Severity
from etl.loading import drawing_plans, name_plans, quarantine, records, series_plans
from etl.loading.copies import namesakes
from etl.loading.copies.arrivals import Arrival
from etl.loading.copies.arrivals import Replace as Replace
from etl.loading.plan import Plan
from etl.options import ImportOptions
from etl.readers.observatories import usaf, usaf_lines
from etl.reading import Reading
from etl.wording.archive.deliveries import NotTaken
from etl.wording.reading.readings import ImportSteps
from store.database import Database
from store.files import atomic, spreadsheet
from store.sayings import Saying

_FAULTS_OF_THE_FILE = psycopg.DataError, psycopg.IntegrityError, psycopg.errors.ProgramLimitExceeded
_WORTH_ANALYSING = 5000  # Rows, after which the planner's statistics should not wait for autovacuum.
_ANALYZE = text("ANALYZE core.drawing_revisions, core.observers, core.changes, core.imports")


@dataclass
class Delivery:
    """Files that came together."""

    replace: Replace = Replace.NEVER
    delivery_id: int | None = None
    """The number of the delivery's first import; None until a file is stored."""
    in_place_of: int | None = None
    """An import that the next file is to replace, even if the two files are not alike."""


@dataclass(frozen=True)
class FileReport:
    """What became of one file."""

    source: str
    format: str | None = None
    import_id: int | None = None
    """None when nothing was stored."""
    added: int = 0
    unchanged: int = 0
    revised: int = 0
    quarantined: int = 0
    skipped: int = 0
    mended: int = 0
    findings: list[Finding] = field(default_factory=list)
    refused: str | None = None
    answers: list[Answer] = field(default_factory=list)
    """The choices, if the refusal is a question."""
    reading: Reading | None = None
    replaced: list[int] = field(default_factory=list)
    """The earlier imports of the same file, which this import has replaced."""
    delivery_id: int | None = None
    """None when nothing was stored."""
    new_names: list[str] = field(default_factory=list)
    """Spellings of observers that the archive did not know."""
    asks_for: tuple[str, ...] = ()
    """The options in which a person can type what a refused file does not say."""


def import_paths(
    database: Database,
    paths: Iterable[Path],
    options: ImportOptions,
    *,
    dry_run: bool = False,
    replace: bool | Replace = False,
    root: Path | None = None,
    on_step: Callable[[Saying], None] = lambda step: None,
) -> Iterator[FileReport]:
    """Import every file in `paths`, as one delivery. A refused file does not stop the others.

    With `replace`, each takes the place of its earlier imports. Files are named with their folders within `root`.
    """
    if isinstance(replace, bool):
        replace = Replace.ALWAYS if replace else Replace.NEVER
    delivery = Delivery(replace)
    with database.connection() as connection, ExitStack() as cleanup:
        database.upgrade(connection)
        if dry_run:  # One transaction for all, so that each file meets what the earlier ones would add.
            cleanup.callback(connection.begin().rollback)
        for source in origins.find(list(paths), root):
            report = import_document(connection, Document(source, options), delivery, on_step=on_step)
            yield dataclasses.replace(report, import_id=None, delivery_id=None) if dry_run else report


def import_document(
    connection: Connection, document: Document, delivery: Delivery, *, on_step: Callable[[Saying], None]
) -> FileReport:
    """Import one file, or refuse it. If a transaction is open, the import becomes part of it."""
    name = document.source.name
    try:
        report = _import(connection, document, delivery, on_step)
    except QuestionError as question:
        return FileReport(name, refused=question.said, answers=question.answers, asks_for=question.asks_for)
    except UnreadableError as error:
        return FileReport(name, refused=error.said, asks_for=error.asks_for)
    except (DBAPIError, psycopg.Error) as error:
        cause = getattr(error, "orig", error)
        if not isinstance(cause, _FAULTS_OF_THE_FILE):
            raise
        return FileReport(name, refused=NotTaken.NOT_STORABLE(cause=str(cause).splitlines()[0]))
    delivery.delivery_id = delivery.delivery_id or report.delivery_id
    return report


def write_findings(path: Path, reports: Iterable[FileReport]) -> None:
    """Write all refusals and findings to a CSV file. Its byte-order mark makes Excel read the names right."""
    rows: list[tuple[object, ...]] = []
    for report in reports:
        if report.refused:
            rows.append((report.source, None, None, Severity.ERROR, Kind.FILE_REFUSED, report.refused))
        rows += [(report.source, f.sheet, f.line, f.severity, f.kind, f.message) for f in report.findings]
    with atomic.writing(path) as built, built.open("w", encoding="utf-8-sig", newline="") as file:
        spreadsheet.write_csv(file, ["source", "sheet", "line", "severity", "kind", "message"], rows)


def _import(
    connection: Connection, document: Document, delivery: Delivery, on_step: Callable[[Saying], None]
) -> FileReport:
    source, options = document.source, document.options
    if source.problem:
        raise UnreadableError(source.problem)
    on_step(ImportSteps.READING(name=source.name))
    format_name, content = readers.read(document)
    with connection.begin_nested() if connection.in_transaction() else connection.begin():
        on_step(ImportSteps.CHECKING(name=source.name))
        ledger.begin(connection)
        checksum, given = hashlib.sha256(source.data).digest(), options.given()
        arrival = Arrival(
            source.name,
            origins.place(source),
            checksum,
            given,
            delivery.delivery_id,
            delivery.replace,
            in_place_of=delivery.in_place_of,
        )
        if delivery.replace is Replace.IF_SURE:
            namesakes.refuse_an_outdated_version(connection, arrival)
        plan = _plan(connection, content, options, arrival)
        found = document.findings + plan.findings
        if delivery.replace is Replace.ALWAYS and not plan.replaced:
            found += namesakes.left_standing(connection, arrival)
        findings = quarantine.without_resolved(connection, found, plan.replaced)
        errors = sum(finding.severity == Severity.ERROR for finding in findings)
        report = FileReport(
            source.name,
            format_name,
            added=plan.added,
            unchanged=plan.unchanged,
            revised=plan.revised,
            skipped=plan.skipped,
            mended=plan.mended,
            quarantined=errors,
            findings=findings,
            reading=plan.reading,
            replaced=plan.replaced,
            new_names=plan.new_names,
        )
        if not plan.has_news and records.imported_before(connection, source.data, given):
            return report
        on_step(ImportSteps.STORING(name=source.name))
        import_id = _record(connection, source, report, plan, options, delivery)
        records.store_findings(connection, import_id, found)
        plan.store(import_id)
        if plan.replaced:
            undo.give_way(connection, plan.replaced, import_id)
        if plan.added + plan.revised > _WORTH_ANALYSING:
            connection.execute(_ANALYZE)
        return dataclasses.replace(report, import_id=import_id, delivery_id=delivery.delivery_id or import_id)


def _plan(connection: Connection, content: Written, options: ImportOptions, arrival: Arrival) -> Plan:
    match content:
        case WrittenDrawings():
            return drawing_plans.plan(connection, drawing_rows.check(content, options), arrival)
        case WrittenGroups():
            return _plan_groups(connection, content, options, arrival)
        case WrittenSeries():
            return series_plans.plan(connection, series_rows.check(content), rewrite=options.rewrite)
        case WrittenNames():
            return name_plans.plan(connection, name_rows.check(content))


def _plan_groups(connection: Connection, content: WrittenGroups, options: ImportOptions, arrival: Arrival) -> Plan:
    """The file's drawings are assembled from its own lines and those that earlier files have of the same reports."""
    earlier = group_lines.of_reports(connection, content.rows.report)
    united = usaf_lines.unite(content, earlier)
    assembled = usaf.assemble(united.lines)
    checked = drawing_rows.check(dataclasses.replace(assembled, findings=united.findings + assembled.findings), options)
    lines = group_lines.to_keep(content.rows, united.new, earlier)
    planned = drawing_plans.plan(connection, checked, arrival, lines)

    def store(import_id: int) -> None:
        group_lines.store(connection, import_id, lines)
        planned.store(import_id)

    return dataclasses.replace(planned, store=store, has_news=planned.has_news or len(united.new) > 0)


def _record(
    connection: Connection, source: Source, report: FileReport, plan: Plan, options: ImportOptions, delivery: Delivery
) -> int:
    """Open the import's change, store the file with its counts, and return the import's number."""
    change_id = ledger.open_change(connection, "import")
    columns = {
        "source": report.source,
        "format": report.format,
        "options": options.given(),
        "added": report.added,
        "unchanged": report.unchanged,
        "revised": report.revised,
        "quarantined": report.quarantined,
        "reading": report.reading,
        "folders": origins.folders_used(source, report.format or "", options),
        "place": origins.place(source),
        "delivery_id": delivery.delivery_id or change_id,
    }
    records.store_import(connection, change_id, source.data, plan.confirmed, columns)
    return change_id
