"""A file as readers see it: as text, or as tables under a header, however it was saved."""

import itertools
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from etl import limits
from etl.errors import UnreadableError
from etl.files import binary, fixed_width, html_text, json_records, splitting
from etl.files.decoding import decode
from etl.files.grids import Grid, column_key, numbers_in, warn_of_rows_above
from etl.files.sources import Source
from etl.files.splitting import Row
from etl.findings import Finding, Kind
from etl.options import ImportOptions
from etl.wording.reading.files import Texts, Workbooks

HEAD_ROWS = 100
_HEAD_CHARACTERS = 2 * limits.MEGABYTE
_SEPARATORS = ("\t", ";", ",", "|", " ")


@dataclass(frozen=True)
class Page:
    """A sheet, or a text file, in which a table begins."""

    sheet: str | None
    rows: list[Row]
    start: int
    """The index in `rows` at which the table begins."""
    spaced: bool = False
    """Whether only spaces part its cells, so that a blank one leaves no trace."""


class Document:
    """A file with the options that it is read with. Its text and sheets are made when a reader first asks for them."""

    def __init__(self, source: Source, options: ImportOptions) -> None:
        self.source, self.options = source, options
        self.container = binary.kind_of(source.data)
        self.findings: list[Finding] = []
        """What was noticed about the file as a whole."""
        self.code_page: str | None = None
        """The code page, if it had to be inferred. It is known once `text` has been read."""
        self._is_html = False
        self._rearranged: dict[str, list[Row]] = {}

    @cached_property
    def text(self) -> str:
        text, self.code_page = decode(self.source.data, self.options.encoding)
        if self.code_page:
            self.findings.append(Kind.ENCODING.found(Texts.ENCODING_INFERRED(encoding=self.code_page)))
        if html_text.has_a_table(text):
            text, self._is_html = html_text.from_html(text), True
        if text.count("\n") > limits.ROWS:
            raise UnreadableError(Texts.TOO_MANY_LINES(limit=limits.ROWS))
        return text.replace("\xa0", " ")  # Text that is copied from a web page is aligned with these.

    def lines(self) -> pd.Series:
        """The lines that are not empty, by number."""
        lines = pd.Series(self.text.split("\n"), dtype="str").str.rstrip()
        lines.index += 1
        too_long = lines.index[lines.str.len() > limits.CELL_CHARACTERS]
        if len(too_long):
            raise UnreadableError(Texts.LINE_TOO_LONG(limit=limits.CELL_CHARACTERS), too_long[0])
        return lines[lines != ""]

    @cached_property
    def head(self) -> list[str]:
        """The first lines that are not empty."""
        lines = (line[0].rstrip() for line in re.finditer(r"[^\n]+", self.text))
        return list(itertools.islice(filter(None, lines), HEAD_ROWS))

    def mostly_matches(self, pattern: str) -> bool:
        """Whether the file is text, and at least half of its first lines match the regular expression."""
        fits = re.compile(pattern).fullmatch
        return not self.container and 2 * len(list(filter(fits, self.head))) >= len(self.head)

    @cached_property
    def first_rows(self) -> list[Row]:
        """The top of the first sheet, or of the text as its likeliest separator splits it."""
        return next((rows[:HEAD_ROWS] for rows in (self._sheets or self._heads).values() if rows), [])

    def pages(self, find_start: Callable[[Sequence[Row]], int | None]) -> list[Page]:
        """The sheets, or the text as the first separator splits it, in whose top `find_start` finds a table."""
        sheets = self._sheets | self._rearranged
        if not sheets:
            for separator, head in self._heads.items():
                if (start := find_start(head)) is not None:
                    return [Page(None, self._split_at(separator), start, separator == " ")]
            return []
        starts = {name: find_start(rows[:HEAD_ROWS]) for name, rows in sheets.items() if rows}
        pages = [Page(name or None, sheets[name], at) for name, at in starts.items() if at is not None]
        if pages:
            message = Workbooks.UNREAD_SHEET()
            self.findings += [Kind.UNREAD_SHEET.found(message, None, name) for name, at in starts.items() if at is None]
        return pages

    def rearrange(self, applies: Callable[[Page], bool], rearranged: Callable[[Page], list[Row] | None]) -> bool:
        """Make `pages` give the `rearranged` rows in place of a page's own, and say whether any page has been replaced.
        `applies` sees only the top of each page, so that an ordinary file is not walked twice.
        """
        for name, rows in self._sheets.items():
            if applies(Page(name or None, rows[:HEAD_ROWS], 0)) and (new := rearranged(Page(name or None, rows, 0))):
                self._rearranged[name] = new
        for separator in [] if self._sheets else list(self._heads)[:1]:
            top = Page(None, self._heads[separator], 0, separator == " ")
            if applies(top) and (new := rearranged(replace(top, rows=self._split_at(separator)))):
                self._rearranged[""] = new
        return bool(self._rearranged)

    def tables(self, titles: set[str], shortest: int | None = None) -> list[Grid]:
        """In the text, or in each sheet, the table under the first row that has all these column keys.

        In some formats a row of only the `shortest` first cells is whole.
        """
        if not titles <= self._keys_at_the_top:
            return []

        def find_header(rows: Sequence[Row]) -> int | None:
            return next((at for at, (_, cells) in enumerate(rows) if titles <= _keys(cells)), None)

        grids = []
        for page in self.pages(find_header):
            warn_of_rows_above(page.rows[: page.start], self.findings, page.sheet)
            head, body = page.rows[page.start], page.rows[page.start + 1 :]
            if shortest:
                blanks = [""] * (len(head[1]) - shortest)
                body = [(line, cells + blanks if len(cells) == shortest else cells) for line, cells in body]
            grids.append(self.grid(page, head, body).without_strokes())
        return grids

    def bare_tables(self) -> list[Grid]:
        """The rows of a file that has no header."""
        return [self.grid(page, None, page.rows).without_strokes() for page in self.pages(lambda rows: 0)]

    def grid(self, page: Page, head: Row | None, body: Sequence[Row]) -> Grid:
        return Grid.under(head, body, self.findings, page.sheet)

    def realigned(self, head: list[Row], body: list[Row]) -> tuple[list[Row], list[Row]] | None:
        """The header and body of text that spaces part, cut anew so that each cell is under its title.

        None if the lines do not stand in columns.
        """
        lines = self.text.split("\n")
        data = [row for row in body if numbers_in(row[1])]
        titles = [re.sub("^#", " ", lines[line - 1]) for line, _ in head]
        cut = splitting.aligned(titles, [lines[line - 1] for line, _ in data])
        if cut is None:
            return None
        cells_of = dict(zip((line for line, _ in (*head, *data)), cut, strict=True))
        return [(line, cells_of[line]) for line, _ in head], [(line, cells_of.get(line, own)) for line, own in body]

    def likely_header(self) -> Row:
        """The first of the fullest rows near the top."""
        return max(self.first_rows, key=lambda row: sum(map(bool, row[1])))

    def _split_at(self, separator: str) -> list[Row]:
        rows = list(splitting.split(self.text, separator))
        return fixed_width.parted(rows, self.text) if separator == " " else rows

    @cached_property
    def _keys_at_the_top(self) -> set[str]:
        tops = (rows[:HEAD_ROWS] for rows in (self._sheets or self._heads).values())
        return set().union(*(_keys(cells) for rows in tops for _, cells in rows if not cells[0][:1].isdigit()))

    @cached_property
    def _sheets(self) -> dict[str, list[Row]]:
        """The rows of each sheet that is to be read. JSON has one sheet without a name, and other text has none."""
        if not self.container:
            return {"": _trimmed(json_records.rows(self.text))} if json_records.is_json(self.text) else {}
        sheets, wanted = binary.read(self.container, self.source.data), self.options.sheet
        if wanted and wanted not in sheets:
            raise UnreadableError(Workbooks.NO_SUCH_SHEET(sheet=wanted, sheets=list(map(repr, sheets))))
        if not wanted:
            message = Workbooks.HIDDEN_SHEET()
            self.findings += [
                Kind.HIDDEN_SHEET.found(message, None, name) for name in sorted(sheets.hidden) if sheets[name]
            ]
        chosen = [wanted] if wanted else [name for name in sheets if name not in sheets.hidden]
        if sum(len(sheets[name]) for name in chosen) > limits.ROWS:
            raise UnreadableError(Workbooks.TOO_MANY_ROWS(limit=limits.ROWS))
        return {name: _trimmed(sheets[name]) for name in chosen} or {"": []}

    @cached_property
    def _heads(self) -> dict[str, list[Row]]:
        """The first rows as each possible separator splits them, the likeliest first."""
        declared = splitting.SEPARATOR_LINE.match(self.head[0]) if self.head else None
        given = "\t" if self._is_html else self.options.separator or (declared[1] if declared else None)
        top = self.text[:_HEAD_CHARACTERS]
        possible = [{"tab": "\t", "space": " "}.get(given, given)] if given else [s for s in _SEPARATORS if s in top]
        heads = {
            separator: list(itertools.islice(splitting.split(top, separator, strict=False), HEAD_ROWS))
            for separator in possible or [","]
        }

        def likelihood(separator: str) -> float:
            return sum(len(cells) > 1 for _, cells in heads[separator]) * (0.4 if separator == " " else 1)

        return {separator: heads[separator] for separator in sorted(heads, key=likelihood, reverse=True)}


def _keys(cells: list[str]) -> set[str]:
    return {column_key(cell) for cell in cells[: limits.COLUMNS]}


def _trimmed(rows: list[Row]) -> list[Row]:
    trimmed = ((line, [cell.strip() for cell in cells]) for line, cells in rows)
    return [(line, cells) for line, cells in trimmed if any(cells)]
