"""What calamine drops of an xlsx workbook: errors, uncomputed formulas, early dates and fonts."""

import io
import posixpath
import re
from collections.abc import Container, Iterator
from xml.etree import ElementTree
from zipfile import ZipFile

from etl.files.binary.extras import UNCOMPUTED, Calendar, Extras, Place, SheetExtras, error_text
from etl.files.binary.xlsx_fonts import Fonts

WORKBOOK_PART = "xl/workbook.xml"
# The type of a cell that holds an error: the e in `<c r="A1" t="e">`.
_ERROR_TYPE = re.compile(rb"""(<(?:\w+:)?c\s[^<>]*\bt=["'])e(?=["'])""")
# A sheet with no error, formula or negative number need not be walked, which takes longer than calamine's reading.
_SIGNS = [re.compile(sign) for sign in (rb"""t=["']e["']""", rb"<f[\s/>]", rb":f[\s/>]", rb"v>\s*-")]
_TRUE = ("1", "true")


def extras(packed: ZipFile, with_early_dates: Container[int]) -> Extras:
    book = ElementTree.fromstring(packed.read(WORKBOOK_PART))
    links = ElementTree.fromstring(packed.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    parts = {name.lower().replace("\\", "/"): name for name in packed.namelist()}

    def part_at(target: str) -> bytes:
        path = posixpath.normpath(posixpath.join("/" if target.startswith("xl/") else "/xl", target))
        part = parts.get(path[1:].lower())
        return packed.read(part) if part else b""

    fonts = Fonts(part_at("styles.xml"), part_at("sharedStrings.xml"))
    sheets = []
    for position, sheet in enumerate(book.iterfind("{*}sheets/{*}sheet")):
        xml = part_at(next(targets[value] for key, value in sheet.items() if key.endswith("}id")))
        worth_a_walk = position in with_early_dates or any(sign.search(xml) for sign in _SIGNS)
        sheets.append(_sheet(xml, fonts) if worth_a_walk or fonts.may_matter_in(xml) else SheetExtras())
    found = Extras(sheets, _calendar(book))
    if _setting(book, "calcPr", "fullCalcOnLoad") in _TRUE:
        found.doubt_blank_formulas()
    return found


def with_errors_as_text(packed: ZipFile) -> bytes:
    """A copy of the workbook whose error cells are text.

    Calamine refuses a whole sheet for one error that is newer than itself.
    """
    copy = io.BytesIO()
    with ZipFile(copy, "w") as plain:
        for name in packed.namelist():
            plain.writestr(name, _ERROR_TYPE.sub(rb"\1str", packed.read(name)))
    return copy.getvalue()


def _setting(book: ElementTree.Element, tag: str, name: str) -> str | None:
    element = book.find("{*}" + tag)
    return None if element is None else element.get(name)


def _calendar(book: ElementTree.Element) -> Calendar:
    if _setting(book, "workbookPr", "date1904") in _TRUE:
        return Calendar.FROM_1904
    writer = _setting(book, "fileVersion", "appName") or ""
    return {"Calc": Calendar.LIBREOFFICE, "xl": Calendar.EXCEL}.get(writer, Calendar.STANDARD)


def _sheet(xml: bytes, fonts: Fonts) -> SheetExtras:
    found = SheetExtras()
    for place, cell in _cells(xml):
        namespace, kind = cell.tag.removesuffix("c"), cell.get("t", "n")
        value = cell.findtext(namespace + "v")
        if cell.get("s", "0") in fonts.struck_styles:
            found.struck.append(place)
        if text := fonts.text_of(cell):
            found.texts[place] = text
        if kind == "e":
            found.faults[place] = error_text(value or "")
            continue
        number = _number(value) if kind == "n" else None
        if number is not None:
            found.note_number(place, number)
        if cell.find(namespace + "f") is None:
            continue
        if value or kind == "inlineStr":
            found.note_formula(place, blank=number == 0)
        elif kind == "str" and value is not None:  # The result may truly be an empty text.
            found.note_formula(place, blank=True)
        else:
            found.faults[place] = UNCOMPUTED
    return found


def _number(value: str | None) -> float | None:
    try:
        return float(value or "")
    except ValueError:
        return None


def _cells(xml: bytes) -> Iterator[tuple[Place, ElementTree.Element]]:
    """Each cell of a sheet, with its place. A row or cell that does not give its place follows the one before."""
    line = 0
    for _, row in ElementTree.iterparse(io.BytesIO(xml)):
        if not row.tag.endswith("}row"):
            continue
        line, column = int(row.get("r", line + 1)), 0
        for cell in row:
            letters = cell.get("r", "").rstrip("0123456789")
            column = _column_number(letters) if letters else column + 1
            yield (line - 1, column - 1), cell
        row.clear()


def _column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number
