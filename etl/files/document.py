"""A file as readers see it: as text, or as tables under a header, however it was saved."""

import csv
import io
import itertools
import re
from collections.abc import Callable, Iterator
from functools import cached_property

import pandas as pd

from etl import limits
from etl.errors import UnreadableError
from etl.files import binary
from etl.files.decoding import decode
from etl.files.grids import Grid, NumberedRow, column_key
from etl.files.sources import Source
from etl.findings import Finding, Kind
from etl.options import ImportOptions

HEAD_ROWS = 100
_SEPARATORS = ("\t", ";", ",", "|", " ")
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[;,\t]*$', re.IGNORECASE)


class Document:
    def __init__(self, source: Source, options: ImportOptions) -> None:
        self.source, self.options = source, options
        self.container = binary.kind_of(source.data)
        self.findings: list[Finding] = []
        """What was noticed about the file as a whole."""

    @cached_property
    def text(self) -> str:
        text, code_page = decode(self.source.data, self.options.encoding)
        if code_page:
            message = f"The file was read as {code_page}. If names look wrong, undo the import and give --encoding."
            self.findings.append(Kind.ENCODING.found(message))
        if text.count("\n") > limits.ROWS:
            raise UnreadableError(f"the file has more than the limit of {limits.ROWS:,} lines. Split it.")
        return text

    def lines(self) -> pd.Series:
        """The lines that are not empty, by number."""
        lines = pd.Series(self.text.split("\n"), dtype="str").str.rstrip()
        lines.index += 1
        too_long = lines.index[lines.str.len() > limits.CELL_CHARACTERS]
        if len(too_long):
            raise UnreadableError(
                f"the line is longer than the limit of {limits.CELL_CHARACTERS:,} characters.", too_long[0]
            )
        return lines[lines != ""]

    @cached_property
    def head(self) -> list[str]:
        """The first lines that are not empty."""
        lines = (line[0].rstrip() for line in re.finditer(r"[^\n]+", self.text))
        return list(itertools.islice(filter(None, lines), HEAD_ROWS))

    def mostly(self, pattern: str) -> bool:
        """Whether this is text, and at least half of its first lines have this form."""
        return not self.container and 2 * sum(bool(re.fullmatch(pattern, line)) for line in self.head) >= len(self.head)

    @cached_property
    def first_rows(self) -> list[NumberedRow]:
        """The top of the first sheet, or of the text as its likeliest separator splits it."""
        return next((rows[:HEAD_ROWS] for rows in (self._sheets or self._heads).values() if rows), [])

    def tables(self, is_header: Callable[[list[str]], bool]) -> list[Grid]:
        """In the text, or in each sheet, the table under the first row whose column keys `is_header` accepts."""

        def header_line(rows: list[NumberedRow]) -> int | None:
            keyed = ((line, [column_key(cell) for cell in cells[: limits.COLUMNS]]) for line, cells in rows[:HEAD_ROWS])
            return next((line for line, keys in keyed if is_header(keys)), None)

        if not self.container:
            found = ((separator, line) for separator, head in self._heads.items() if (line := header_line(head)))
            return [
                Grid.under(line, list(self._split(mark)), self.findings) for mark, line in itertools.islice(found, 1)
            ]
        headers = {name: header_line(rows) for name, rows in self._sheets.items() if rows}
        if any(headers.values()):
            message = "The sheet has no header that fits, and was not read."
            self.findings += [Kind.UNREAD_SHEET.found(message, None, name) for name in headers if not headers[name]]
        return [
            Grid.under(line, self._sheets[name], self.findings, name or None) for name, line in headers.items() if line
        ]

    def bare_tables(self) -> list[Grid]:
        """The rows of a file that has no header."""
        if self.container:
            return [Grid.under(0, rows, self.findings, name) for name, rows in self._sheets.items() if rows]
        return [Grid.under(0, list(self._split(next(iter(self._heads)))), self.findings)]

    def likely_header(self) -> NumberedRow:
        """The first of the fullest rows near the top."""
        return max(self.first_rows, key=lambda row: sum(map(bool, row[1])))

    @cached_property
    def _sheets(self) -> binary.Sheets:
        if not self.container:
            return {}
        sheets, wanted = binary.read(self.container, self.source.data), self.options.sheet
        if wanted and wanted not in sheets:
            raise UnreadableError(f"there is no sheet {wanted!r}, only {', '.join(map(repr, sheets))}.")
        return {wanted: sheets[wanted]} if wanted else sheets or {"": []}

    @cached_property
    def _heads(self) -> dict[str, list[NumberedRow]]:
        """The first rows as each possible separator splits them, the likeliest first."""
        declared = _SEPARATOR_LINE.match(self.head[0]) if self.head else None
        given = self.options.separator or (declared[1] if declared else None)
        heads: dict[str, list[NumberedRow]] = {}
        for separator in [{"tab": "\t", "space": " "}.get(given, given)] if given else _SEPARATORS:
            heads[separator] = list(itertools.islice(self._split(separator, strict=False), HEAD_ROWS))

        def likelihood(separator: str) -> float:
            return sum(len(cells) > 1 for _, cells in heads[separator]) * (0.4 if separator == " " else 1)

        return {separator: heads[separator] for separator in sorted(heads, key=likelihood, reverse=True)}

    def _split(self, separator: str, *, strict: bool = True) -> Iterator[NumberedRow]:
        """Rows that are not empty. Only a `strict` reading, with the right separator, may refuse the file."""
        text = self.text if strict else self.text[: 2 * limits.MEGABYTE]
        reader = csv.reader(io.StringIO(text + "\n\n"), delimiter=separator, skipinitialspace=True)
        line, last_line = 1, text.count("\n") + 1
        try:
            for cells in reader:
                if strict and reader.line_num > line:
                    _refuse_swallowed_rows(line, cells, separator, reader.line_num > last_line)
                if any(cells) and not (line < 3 and _SEPARATOR_LINE.match(separator.join(cells))):
                    yield line, cells
                line = reader.line_num + 1
        except csv.Error:
            if strict:
                cause = f"a cell is past the limit of {limits.CELL_CHARACTERS:,} characters. Is a quote left open?"
                raise UnreadableError(cause, line) from None


def _refuse_swallowed_rows(line: int, cells: list[str], separator: str, ran_to_the_end: bool) -> None:
    """A quoted cell may hold line breaks, but a stray quote, or two, would hide whole rows in one."""
    hidden = [part for cell in cells for part in cell.split("\n")[1:]]
    row_like = max(len(cells) - 1, 2)
    spread = any("\n" in cell and cell.count(separator) >= row_like for cell in cells)
    if ran_to_the_end or (spread and any(map(str.isdigit, "".join(hidden)))):
        raise UnreadableError('a quote (") opens here and is not closed on its line. Remove or close it.', line)
