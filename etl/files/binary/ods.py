"""What calamine drops of an ods workbook: errors, uncomputed formulas, merged cells and fonts."""

import io
import itertools
import re
from datetime import date
from xml.etree import ElementTree
from zipfile import ZipFile

from etl import limits
from etl.files.binary.extras import DAY_ZERO, UNCOMPUTED, Extras, SheetExtras, error_text
from etl.files.binary.ods_fonts import Fonts

CONTENT_PART, _STYLES_PART = "content.xml", "styles.xml"
_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text")
)
_LIBREOFFICE_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
# An error as a cell shows it: `#DIV/0!`, `#N/A`, `Err:502`.
_SHOWN_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:\d+")
# A workbook that has none of these, and no telling font, need not be walked.
_SIGNS = (b"rows-spanned", b":formula=", b'"error"', b"null-date")


def extras(packed: ZipFile) -> Extras:
    xml = packed.read(CONTENT_PART)
    fonts = Fonts(packed.read(_STYLES_PART) if _STYLES_PART in packed.namelist() else b"", xml)
    if not (fonts.matter or any(sign in xml for sign in _SIGNS)):
        return Extras([])
    sheets, sheet, line, day_zero = [], SheetExtras(), 0, DAY_ZERO
    column_styles: list[str | None] = []
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag == _TABLE + "table-row":
            lines = range(line, line + _count(element, "rows-repeated"))
            _note_row(sheet, element, lines)
            if fonts.matter:
                _note_fonts(sheet, element, lines, fonts, column_styles)
            line = lines.stop
            element.clear()
        elif element.tag == _TABLE + "table-column":
            count = min(_count(element, "columns-repeated"), limits.COLUMNS)
            column_styles += [element.get(_TABLE + "default-cell-style-name")] * count
        elif element.tag == _TABLE + "table":
            sheets.append(sheet)
            sheet, line, column_styles = SheetExtras(), 0, []
        elif element.tag == _TABLE + "null-date":
            day_zero = date.fromisoformat(element.get(_TABLE + "date-value", str(DAY_ZERO))[:10])
    return Extras(sheets, day_zero=day_zero)


def _count(element: ElementTree.Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _note_row(sheet: SheetExtras, row: ElementTree.Element, lines: range) -> None:
    columns = range(0)
    for cell in row:
        columns = range(columns.stop, columns.stop + _count(cell, "columns-repeated"))
        if fault := _fault(cell):
            sheet.faults |= dict.fromkeys(itertools.product(lines, columns), fault)
        if below := _count(cell, "rows-spanned") - 1:
            sheet.merged += [((lines.start, column), (lines.start + below, column)) for column in columns]


def _note_fonts(
    sheet: SheetExtras, row: ElementTree.Element, lines: range, fonts: Fonts, column_styles: list[str | None]
) -> None:
    """Note a row's struck-out cells and rich texts. A cell without a style has its row's, or else its column's."""
    columns = range(0)
    for cell in row:
        columns = range(columns.stop, columns.stop + _count(cell, "columns-repeated"))
        if not (len(cell) or cell.get(_OFFICE + "value-type")):
            continue
        if text := fonts.text_of(cell):
            sheet.texts |= dict.fromkeys(itertools.product(lines, columns), text)
        own = cell.get(_TABLE + "style-name") or row.get(_TABLE + "default-cell-style-name")
        for column in columns:
            if fonts.named(own or (column_styles[column] if column < len(column_styles) else None)).struck:
                sheet.struck += [(line, column) for line in lines]


def _fault(cell: ElementTree.Element) -> str | None:
    """The text that says why a cell has no value: its error, or that its formula was not computed.

    None for a sound cell.
    """
    is_error = cell.get(_LIBREOFFICE_TYPE) == "error"
    if not is_error and cell.get(_TABLE + "formula") is None:
        return None
    paragraph = cell.find(_TEXT + "p")
    shown = "" if paragraph is None else "".join(paragraph.itertext())
    if is_error or _SHOWN_ERROR.fullmatch(shown):  # Older programs save an error as 0, and only show what it is.
        return error_text(shown)
    # A program that computes also saves what the cell shows, even if that is an empty text.
    has_result = paragraph is not None or cell.get(_OFFICE + "value-type") not in (None, "float")
    return None if has_result or float(cell.get(_OFFICE + "value", 0)) else UNCOMPUTED
