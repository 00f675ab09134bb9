"""The struck-out styles and the rich texts of an xlsx workbook."""

import re
from xml.etree import ElementTree

from etl.files.binary import lettering
from etl.files.binary.lettering import Font

# A font that is struck out, raised or lowered: `<strike/>`, `val="superscript"`.
_TELLING_FONT = re.compile(rb"""strike(?!\s+val=["'](?:0|false))[\s/>]|val=["']su(?:per|b)script""")


class Fonts:
    def __init__(self, styles: bytes, shared_texts: bytes) -> None:
        self.struck_styles = _struck_styles(styles) if _TELLING_FONT.search(styles) else set()
        texts = list(ElementTree.fromstring(shared_texts)) if _TELLING_FONT.search(shared_texts) else []
        self._shared = {str(number): shown for number, text in enumerate(texts) if (shown := _shown(text))}

    def may_matter_in(self, sheet: bytes) -> bool:
        return bool(self.struck_styles or self._shared or _TELLING_FONT.search(sheet))

    def text_of(self, cell: ElementTree.Element) -> str | None:
        """A cell's text with its struck-out, raised and lowered parts marked. None if it has no such part."""
        if cell.get("t") == "s":
            return self._shared.get(cell.findtext("{*}v", "")) if self._shared else None
        own = cell.find("{*}is") if cell.get("t") == "inlineStr" else None
        return None if own is None else _shown(own)


def _struck_styles(xml: bytes) -> set[str]:
    styles = ElementTree.fromstring(xml)
    struck = {str(number) for number, font in enumerate(styles.iterfind("{*}fonts/{*}font")) if _font(font).struck}
    formats = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(number) for number, style in formats if style.get("fontId", "0") in struck}


def _shown(text: ElementTree.Element) -> str | None:
    runs = [(run.findtext("{*}t", ""), _font(run.find("{*}rPr"))) for run in text.iterfind("{*}r")]
    return lettering.of_runs([(text.findtext("{*}t", ""), lettering.PLAIN), *runs])


def _font(element: ElementTree.Element | None) -> Font:
    settings = {} if element is None else {each.tag.rpartition("}")[2]: each.get("val", "1") for each in element}
    height = settings.get("vertAlign")
    return Font(settings.get("strike") in ("1", "true"), height == "superscript", height == "subscript")
