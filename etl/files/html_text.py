"""HTML as text: a line for each paragraph or row, with tabs between a row's cells."""

import re
from html.parser import HTMLParser

from etl import cell_marks, limits
from etl.errors import UnreadableError
from etl.wording.reading.packing import Packing

_CELL = re.compile(r"<t[dh][\s>]", re.IGNORECASE)
_UNSEEN = "style", "script", "title", "xml"
_STRUCK = "s", "del", "strike"
_BREAKS = "br", "p", "div", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6"


def has_a_table(text: str) -> bool:
    return bool(re.match(r"\s*<", text) and _CELL.search(text))


def from_html(html: str) -> str:
    parser = _Parser()
    parser.feed(html + "\n")
    return "".join(parser.pieces)


def _span(attrs: list[tuple[str, str | None]], name: str) -> int:
    span = dict(attrs).get(name) or ""
    return int(span) if re.fullmatch("[1-9][0-9]{0,2}", span) else 1


class _Parser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self._open: str | None = None
        """The cell, style or script that the text at hand belongs to."""
        self._is_struck = False
        self._row = self._column = self._next_column = self._size = 0
        self._cell: list[str] = []
        self._merged: dict[int, tuple[int, list[str]]] = {}
        """By column, the last row that a cell reaches down to, and its text, which holds for each of them."""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("td", "th"):
            self._repeat_merged_cells()
            self._move_on(_span(attrs, "colspan"))
            self._open, self._cell = "td", []
            last_row = self._row + _span(attrs, "rowspan") - 1
            for column in range(self._column, self._next_column) if last_row > self._row else ():
                self._merged[column] = last_row, self._cell if column == self._column else []
        elif tag == "tr":
            self._end_the_row()
        elif tag in _UNSEEN:
            self._open = tag
        elif tag in _STRUCK:
            self._is_struck = True
        elif tag in (*_BREAKS, "sup"):
            self._say(" " if self._open or tag == "sup" else "\n")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", *_UNSEEN):
            self._open = None
        elif tag in _STRUCK:
            self._is_struck = False
        elif tag == "table":
            self._end_the_row()
            self._merged = {}

    def handle_data(self, data: str) -> None:
        if self._open == "td" or (self._open is None and (data.strip() or not self._next_column)):
            text = re.sub(r"[ \t\n]+", " ", data)
            self._say(cell_marks.struck(text) if self._is_struck else text)

    def _say(self, text: str) -> None:
        """Write text that also belongs to the open cell, so that a merged cell can repeat it."""
        self._write(text)
        if self._open == "td":
            self._cell.append(text)

    def _write(self, text: str) -> None:
        self._size += len(text)
        if self._size > limits.FILE_BYTES:
            raise UnreadableError(Packing.TOO_LARGE(megabytes=limits.FILE_BYTES // limits.MEGABYTE))
        self.pieces.append(text)

    def _move_on(self, width: int) -> None:
        """Begin the next cell, which is `width` columns wide."""
        self._write("\t" * (self._next_column - self._column))
        self._column, self._next_column = self._next_column, self._next_column + width

    def _repeat_merged_cells(self) -> None:
        while (merged := self._merged.get(self._next_column)) and merged[0] >= self._row:
            self._move_on(1)
            self._write("".join(merged[1]))

    def _end_the_row(self) -> None:
        if self._next_column:
            self._repeat_merged_cells()
        self._write("\n")
        self._open, self._row, self._column, self._next_column = None, self._row + 1, 0, 0
