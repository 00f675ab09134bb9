"""The struck-out styles and the rich texts of an ods workbook."""

import io
import re
from collections.abc import Iterator
from dataclasses import replace
from xml.etree import ElementTree

from etl.files.binary import lettering
from etl.files.binary.lettering import Font

_STYLE, _TEXT = (f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("style", "text"))
# A style that strikes out, raises or lowers text: `line-through-style="solid"`, `text-position="super 58%"`.
_TELLING_FONT = re.compile(rb"""line-through-style=["'](?!none)|text-position=["'](?!0%)""")


class Fonts:
    def __init__(self, *parts: bytes) -> None:
        """`parts` are the XML files that define styles. A style may build on an earlier one."""
        self._named: dict[str | None, Font] = {}
        self.matter = any(map(_TELLING_FONT.search, parts))
        for xml in filter(None, parts) if self.matter else ():
            for _, element in ElementTree.iterparse(io.BytesIO(xml)):
                if element.tag == _STYLE + "style":
                    self._named[element.get(_STYLE + "name")] = self._defined_by(element)
                elif element.tag.endswith("}table-row"):
                    break

    def named(self, style: str | None) -> Font:
        return self._named.get(style, lettering.PLAIN)

    def text_of(self, cell: ElementTree.Element) -> str | None:
        """A cell's text with its struck-out, raised and lowered parts marked. None if it has no such part."""
        lines = ([("\n", lettering.PLAIN), *self._runs(line, lettering.PLAIN)] for line in cell.iterfind(_TEXT + "p"))
        shown = lettering.of_runs(run for line in lines for run in line)
        return shown and shown.strip()

    def _runs(self, element: ElementTree.Element, around: Font) -> Iterator[tuple[str, Font]]:
        own = self.named(element.get(_TEXT + "style-name"))
        font = around if own == lettering.PLAIN else own
        yield " " if element.tag == _TEXT + "s" else element.text or "", font
        for part in element:
            yield from self._runs(part, font)
            yield part.tail or "", font

    def _defined_by(self, style: ElementTree.Element) -> Font:
        font = self.named(style.get(_STYLE + "parent-style-name"))
        for settings in style.iterfind(_STYLE + "text-properties"):
            if stroke := settings.get(_STYLE + "text-line-through-style"):
                font = replace(font, struck=stroke != "none")
            if height := settings.get(_STYLE + "text-position"):
                lowered = height.startswith(("sub", "-"))
                font = replace(font, raised=not lowered and not height.startswith("0%"), lowered=lowered)
        return font
