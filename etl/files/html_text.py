"""HTML as text: a line for each paragraph or row, with tabs between a row's cells."""

import re
from html.parser import HTMLParser


def of(html: str) -> str:
    parser = _Parser()
    parser.feed(html)
    return "".join(parser.pieces)


class _Parser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self._open: str | None = None
        """The cell, style or script that the text at hand belongs to."""
        self._tabs_owed = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("td", "th"):
            self.pieces.append("\t" * self._tabs_owed)
            span = dict(attrs).get("colspan") or ""
            self._open, self._tabs_owed = "td", int(span) if re.fullmatch("[1-9][0-9]?", span) else 1
        elif tag == "tr":
            self.pieces.append("\n")
            self._open, self._tabs_owed = None, 0
        elif tag in ("style", "script", "title"):
            self._open = tag
        elif tag in ("br", "p", "div", "li", "sup"):
            self.pieces.append(" " if self._open or tag == "sup" else "\n")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "style", "script", "title"):
            self._open = None
        elif tag == "table":
            self.pieces.append("\n")

    def handle_data(self, data: str) -> None:
        if self._open in (None, "td"):
            self.pieces.append(re.sub(r"[ \t\n]+", " ", data))
