"""Read the stored files again with today's readers, and store the differences as one change."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd
from sqlalchemy import Connection, text

from etl import origins, readers
from etl.checks import drawing_rows, series_rows
from etl.content import KEPT_GROUP_LINES, CheckedDrawings, WrittenDrawings, WrittenGroups, WrittenSeries
from etl.edits import reread_drawings, reread_series
from etl.edits.rereads import LeftFile, Reread, RereadFile, StoredFile
from etl.errors import QuestionError
from etl.files.document import Document
from etl.files.sources import Source
from etl.loading import ledger, series_plans
from etl.options import ImportOptions
from etl.readers import uniting, usaf
from store.database import Database
from store.driver import driver
from store.errors import SunspotError

_STANDING = text("""
    SELECT change_id, file_id, source, format, options, folders
    FROM core.imports JOIN core.standing_changes USING (change_id) ORDER BY change_id
""")
_CONTENT = "SELECT content FROM core.source_files WHERE file_id = %s"
_A_DRAWING = text("""
    SELECT o.name AS observer, s.name AS station, to_char(r.day, 'YYYY') AS year, to_char(r.day, 'MM') AS month
    FROM core.drawing_revisions r JOIN core.observers o USING (observer_id) LEFT JOIN core.stations s USING (station_id)
    WHERE r.change_id = :id
       OR r.drawing_id = (SELECT lower(confirmed) FROM core.imports WHERE change_id = :id) AND r.change_id < :id
    ORDER BY r.change_id DESC LIMIT 1
""")


def reread(
    database: Database,
    *,
    dry_run: bool = False,
    reason: str | None = None,
    on_step: Callable[[str], None] = lambda step: None,
) -> Reread:
    """A file that is now refused or asked about stays as it was imported."""
    with database.connection() as connection:
        database.upgrade(connection)
        with connection.begin() as transaction:
            ledger.begin(connection)
            files = [StoredFile(*row) for row in connection.execute(_STANDING)]
            today = _Today(connection)
            for file in files:
                on_step(f"Reading {file.source}")
                today.read(file)
            today.assemble_groups()

            on_step("Comparing")
            change_id = ledger.open_change(connection, "reread", reason)
            outcomes = {file.import_id: RereadFile(file.import_id, file.source) for file in files}
            reread_drawings.revise(connection, change_id, today.drawings, today.others, outcomes)
            reread_series.revise(connection, change_id, today.series, today.understood(), outcomes)
            changed = [outcome for outcome in outcomes.values() if outcome.differs]
            stored = bool(changed) and not dry_run
            if not stored:
                transaction.rollback()
    return Reread(change_id if stored else None, len(files), changed, today.left)


class _Today:
    """What the files hold, as they are read now."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._groups: list[tuple[StoredFile, WrittenGroups, ImportOptions]] = []
        self.drawings: list[tuple[StoredFile, CheckedDrawings]] = []
        self.series: dict[int, pd.DataFrame] = {}
        self.others: list[int] = []
        """The imports that hold no drawings."""
        self.left: list[LeftFile] = []

    def understood(self) -> list[int]:
        return [*(file.import_id for file, _ in self.drawings), *self.others]

    def read(self, file: StoredFile) -> None:
        try:
            options = ImportOptions(**file.options)
            _, content = readers.read(Document(self._source(file, options), options))
            match content:
                case WrittenDrawings():
                    self.drawings.append((file, drawing_rows.check(content, options)))
                case WrittenGroups():
                    self._groups.append((file, content, options))
                case WrittenSeries():
                    checked = series_rows.check(content)
                    self.series[file.import_id] = pd.concat(
                        each.rows.assign(series_id=series_plans.series_of(self._connection, each).series_id)
                        for each in (checked, *checked.companions)
                    )
                    self.others.append(file.import_id)
                case _:
                    self.others.append(file.import_id)
        except SunspotError as error:
            self._leave(file, error)

    def assemble_groups(self) -> None:
        """Each file's drawings are assembled from the lines of all the files."""
        lines = KEPT_GROUP_LINES.of(pd.DataFrame())
        for file, content, _ in self._groups:
            new = uniting.unite(content, _of_its_reports(lines, content)).new
            lines = pd.concat([lines, new.assign(change_id=float(file.import_id))], ignore_index=True)
        for file, content, options in self._groups:
            further = lines[(lines.change_id != file.import_id) | lines.replaces.notna()]
            assembled = usaf.assemble(uniting.unite(content, _of_its_reports(further, content)).lines)
            try:
                self.drawings.append((file, drawing_rows.check(replace(assembled, findings=[]), options)))
            except SunspotError as error:
                self._leave(file, error)
        self.drawings.sort(key=lambda read: read[0].import_id)

    def _source(self, file: StoredFile, options: ImportOptions) -> Source:
        [(data,)] = driver(self._connection).execute(_CONTENT, [file.file_id], binary=True)
        if file.folders is not None:
            return Source(file.source, data, tuple(file.folders))
        drawing: dict[str, str] = {}
        if "/" in (options.name_pattern or ""):
            found = self._connection.execute(_A_DRAWING, {"id": file.import_id}).mappings().first()
            drawing = {
                role: value.removesuffix(f" ({options.network})") for role, value in dict(found or {}).items() if value
            }
        return Source(file.source, data, origins.folders_implied(file.source, options, drawing))

    def _leave(self, file: StoredFile, error: SunspotError) -> None:
        answers = error.answers if isinstance(error, QuestionError) else []
        way_out = (
            "If what is stored is right, do nothing. If not, import the file again as this says, with --replace; "
            f"or take it back with `sunspotdb undo {file.import_id}`."
        )
        self.left.append(LeftFile(file.import_id, file.source, str(error), answers, way_out))


def _of_its_reports(lines: pd.DataFrame, content: WrittenGroups) -> pd.DataFrame:
    return lines[lines.report.isin(content.rows.report.unique())]
