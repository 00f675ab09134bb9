"""What the stored files hold, as they are read today."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd
from sqlalchemy import Connection, text

from etl import origins, readers
from etl.archive import group_lines
from etl.checks import drawing_rows, series_rows
from etl.content import CheckedDrawings, WrittenDrawings, WrittenGroups, WrittenSeries
from etl.edits.rereading.outcomes import LeftFile
from etl.errors import QuestionError
from etl.files.document import Document
from etl.files.sources import Source
from etl.frames import KEPT_GROUP_LINES
from etl.loading import series_plans
from etl.options import ImportOptions
from etl.readers.observatories import usaf, usaf_lines
from store import source_files
from store.arrays.frames import among
from store.errors import SunspotError

_STANDING = text("""
    SELECT change_id, file_id, source, format, options, folders
    FROM core.imports JOIN core.standing_changes USING (change_id)
    WHERE format <> 'scan' AND (CAST(:ids AS integer[]) IS NULL OR change_id = ANY (:ids)) ORDER BY change_id
""")
_A_DRAWING = text("""
    SELECT o.name AS observer, s.name AS station, to_char(r.day, 'YYYY') AS year, to_char(r.day, 'MM') AS month
    FROM core.drawing_revisions r JOIN core.observers o USING (observer_id) LEFT JOIN core.stations s USING (station_id)
    WHERE r.change_id = :id
       OR r.drawing_id = (SELECT lower(confirmed) FROM core.imports WHERE change_id = :id) AND r.change_id < :id
    ORDER BY r.change_id DESC LIMIT 1
""")


@dataclass(frozen=True)
class StoredFile:
    import_id: int
    file_id: int
    source: str
    format: str
    options: dict[str, Any]
    folders: list[str] | None


@dataclass(frozen=True)
class Today:
    """The stored files with their contents by today's readers, and the files that those refuse."""

    files: list[StoredFile]
    drawings: list[tuple[StoredFile, CheckedDrawings]] = field(default_factory=list)
    series: dict[int, pd.DataFrame] = field(default_factory=dict)
    """By import, the rows with their `series_id`."""
    left: list[LeftFile] = field(default_factory=list)

    def understood(self) -> list[int]:
        """The numbers of the imports whose files could be read."""
        left = {file.import_id for file in self.left}
        return [file.import_id for file in self.files if file.import_id not in left]


class _GroupLinesRead:
    """The lines of the files read so far that have a line for each group, as USAF's do, indexed by report."""

    def __init__(self) -> None:
        self.by_import: dict[int, pd.DataFrame] = {}
        self._positions: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        """For each report, the imports that have lines of it, and where in their frames."""

    def add(self, import_id: int, lines: pd.DataFrame) -> None:
        self.by_import[import_id] = lines
        for position, report in enumerate(lines.report.tolist()):
            self._positions[report][import_id].append(position)

    def of_reports(self, reports: pd.Series, last_import: int) -> pd.DataFrame:
        """The lines of these reports, in the order of imports and lines. `last_import` gives the columns if there are none."""
        wanted: dict[int, list[int]] = defaultdict(list, {last_import: []})
        for report in set(reports.tolist()):
            for import_id, positions in self._positions[report].items():
                wanted[import_id] += positions
        return pd.concat(
            self.by_import[number].iloc[sorted(wanted[number])].assign(change_id=number) for number in sorted(wanted)
        )


def read(
    connection: Connection, import_ids: Sequence[int] | None = None, on_step: Callable[[str], None] = lambda step: None
) -> Today:
    """Read the files of these imports, or of all. Imports that were undone, and pictures, are passed over."""
    found = connection.execute(_STANDING, {"ids": None if import_ids is None else list(import_ids)})
    today = Today([StoredFile(*row) for row in found])
    lines_read = _GroupLinesRead()
    for file in today.files:
        on_step(f"Reading {file.source}")
        try:
            _read(connection, file, today, lines_read)
        except SunspotError as error:
            today.left.append(_left(file, error))
    return today


def _read(connection: Connection, file: StoredFile, today: Today, lines_read: _GroupLinesRead) -> None:
    options = ImportOptions(**file.options)
    _, content = readers.read(Document(_source(connection, file, options), options))
    match content:
        case WrittenDrawings():
            today.drawings.append((file, drawing_rows.check(content, options)))
        case WrittenGroups():
            assembled = _assembled(connection, file.import_id, content, lines_read)
            today.drawings.append((file, drawing_rows.check(replace(assembled, findings=[]), options)))
        case WrittenSeries():
            checked = series_rows.check(content)
            today.series[file.import_id] = pd.concat(
                each.rows.assign(series_id=series_plans.series_of(connection, each).series_id)
                for each in (checked, *checked.companions)
            )


def _assembled(
    connection: Connection, import_id: int, content: WrittenGroups, read: _GroupLinesRead
) -> WrittenDrawings:
    """Assemble a file's drawings as its import did: from its own lines of groups and those of earlier files.

    The earlier files that have been `read` again count with the lines that they have today.
    """
    read.add(import_id, content.rows)
    reports = content.rows.report[content.rows.report != ""]
    stored = group_lines.of_reports(connection, reports, until=import_id)
    today = read.of_reports(reports, import_id)
    reread_imports = [number for number in stored.change_id.unique() if number in read.by_import]
    still_there = stored[~stored.change_id.isin(reread_imports) | among(stored.text, today.text)]
    unstored = today[
        ~among(today.text, stored.text) & ~among(today.text, stored.replaces) & (today.change_id != import_id)
    ]
    earlier = KEPT_GROUP_LINES.of(pd.concat([still_there, unstored.drop_duplicates("text")], ignore_index=True))
    return usaf.assemble(usaf_lines.unite(content, earlier).lines)


def _source(connection: Connection, file: StoredFile, options: ImportOptions) -> Source:
    data = source_files.content(connection, file.file_id)
    if file.folders is not None:
        return Source(file.source, data, tuple(file.folders))
    drawing: dict[str, str] = {}
    if "/" in (options.name_pattern or ""):
        found = connection.execute(_A_DRAWING, {"id": file.import_id}).mappings().first()
        drawing = {
            role: value.removesuffix(f" ({options.network})") for role, value in dict(found or {}).items() if value
        }
    return Source(file.source, data, origins.folders_implied(file.source, options, drawing))


def _left(file: StoredFile, error: SunspotError) -> LeftFile:
    answers = error.answers if isinstance(error, QuestionError) else []
    way_out = (
        "If what is stored is right, do nothing. If not, import the file again as this says, with --replace; "
        f"or take it back with `sunspotdb undo {file.import_id}`."
    )
    return LeftFile(file.import_id, file.source, error.said, answers, way_out)
