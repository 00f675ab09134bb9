"""Lines of the stored files, as they were written."""

import csv
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

from sqlalchemy import Connection, text

from etl import limits
from etl.errors import UnreadableError
from etl.files import binary
from etl.files.decoding import decode
from store import source_files

_IMPORT = text("SELECT file_id, options, reading FROM core.imports WHERE change_id = :id")
_CHARACTERS, _CELLS = 400, 60
_SMALL_WORKBOOK = limits.MEGABYTE // 10


@dataclass(frozen=True)
class Excerpt:
    lines: dict[int, list[str]]
    """The line and those beside it, by number. A line of text whose columns cannot be told apart is a single cell."""
    titles: dict[int, str]
    """The titles of the columns that the import found, by their numbers from 1."""
    in_cells: bool


class StoredFile:
    """An import's file, decoded or unpacked as that import did it."""

    def __init__(self, connection: Connection, import_id: int) -> None:
        file_id, options, reading = connection.execute(_IMPORT, {"id": import_id}).one()
        content = source_files.content(connection, file_id)
        self._tables: list[dict[str, Any]] = (reading or {}).get("tables", [])
        self._sheets: dict[str, binary.Rows] = {}
        self._lines: list[str] = []
        try:
            if kind := binary.kind_of(content):
                self._sheets = (_read_small_workbook if len(content) < _SMALL_WORKBOOK else binary.read)(kind, content)
            else:
                encoding = options.get("encoding") or (reading or {}).get("mapping", {}).get("encoding")
                self._lines = decode(content, encoding)[0].split("\n")
        except UnreadableError:
            return  # What an earlier version read, this one may refuse. Then there is no line to show.

    def around(self, sheet: str | None, line: int) -> Excerpt | None:
        near = range(max(line - 1, 1), line + 2)
        titles = self._titles(sheet, line)
        if self._sheets:
            rows = self._sheets.get(sheet or next(iter(self._sheets)), [])
            found = {number: cells for number, cells in rows if number in near}
        else:
            found = {number: [self._lines[number - 1].rstrip("\r")] for number in near if number <= len(self._lines)}
        split = _splitter(found[line][0], max(titles)) if titles and line in found and not self._sheets else None
        if split:
            found = {number: split(written) for number, [written] in found.items()}
        lines = {number: list(map(_cut, cells[:_CELLS])) for number, cells in found.items() if any(cells)}
        return Excerpt(lines, titles, bool(self._sheets or split)) if line in lines else None

    def _titles(self, sheet: str | None, line: int) -> dict[int, str]:
        for table in self._tables:
            if (table["sheet"] or None) == (sheet or None) and table["first_line"] <= line <= table["last_line"]:
                return {column["number"]: _cut(column["title"]) for column in table["columns"][:_CELLS]}
        return {}


_read_small_workbook = lru_cache(maxsize=40)(binary.read)  # Cached, since each reading starts a process.


def _splitter(written: str, columns: int) -> Callable[[str], list[str]] | None:
    """A function that splits this line into its table's columns, or None if no separator does.

    Spaces serve only if they give the exact number of columns, since a name may hold a space.
    """
    for separator in "\t;|,":
        if separator in written and len(_cells(separator, written)) >= columns:
            return partial(_cells, separator)
    return str.split if len(written.split()) == columns else None


def _cells(separator: str, written: str) -> list[str]:
    with suppress(csv.Error):
        return next(csv.reader([written], delimiter=separator))
    return [written]


def _cut(written: str) -> str:
    return written if len(written) <= _CHARACTERS else written[:_CHARACTERS] + "…"
