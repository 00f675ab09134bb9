"""What calamine drops of an xls workbook, read from its records: errors, uncomputed formulas, early dates and fonts."""

import struct
from collections.abc import Iterator
from enum import IntEnum

from etl.files.binary import compound
from etl.files.binary.extras import ERRORS, UNKNOWN_ERROR, Calendar, Extras, Place, SheetExtras
from etl.files.binary.xls_fonts import Fonts


class _Record(IntEnum):
    FORMULA = 0x0006
    END = 0x000A
    FROM_1904 = 0x0022
    WRITER = 0x005C
    SHEET = 0x0085
    SHORT_NUMBERS = 0x00BD
    SHARED_TEXT = 0x00FD
    EXCEL_BUILD = 0x01C1
    NUMBER = 0x0203
    TEXT = 0x0204
    TRUTH_OR_ERROR = 0x0205
    ROW_INDEX = 0x020B
    SHORT_NUMBER = 0x027E


_CELLS = _Record.FORMULA, _Record.SHARED_TEXT, _Record.NUMBER, _Record.TEXT, _Record.SHORT_NUMBER
_NO_NUMBER, _ERROR_RESULT, _EMPTY_RESULT = b"\xff\xff", 2, 3


def extras(data: bytes) -> Extras:
    stream = compound.stream(data, ("workbook", "book"))
    header = list(_records(stream, 0))
    settings = dict(header)
    starts = [struct.unpack_from("<I", body)[0] for kind, body in header if kind == _Record.SHEET]
    by_libreoffice = settings.get(_Record.WRITER, b"")[3:].rstrip(b" \0") == b"Calc"
    calendar = Calendar.LIBREOFFICE if by_libreoffice else Calendar.EXCEL
    if any(settings.get(_Record.FROM_1904, b"")):
        calendar = Calendar.FROM_1904
    fonts = Fonts(header)
    found = Extras([_sheet(stream, start, fonts) for start in starts], calendar)
    by_excel = _Record.EXCEL_BUILD in settings or any(_is_indexed(stream, start) for start in starts)
    if not (by_libreoffice or by_excel):
        found.doubt_blank_formulas()
    return found


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    while position + 4 <= len(stream):
        kind, length = struct.unpack_from("<2H", stream, position)
        if kind == _Record.END:
            return
        position += 4 + length
        yield kind, stream[position - length : position]


def _is_indexed(stream: bytes, start: int) -> bool:
    """Whether a sheet begins with an index of its rows. Excel writes one, and simple writers leave it out."""
    return any(kind == _Record.ROW_INDEX for _, (kind, _) in zip(range(3), _records(stream, start), strict=False))


def _sheet(stream: bytes, start: int, fonts: Fonts) -> SheetExtras:
    found = SheetExtras()
    for kind, body in _records(stream, start):
        if fonts.struck_styles:
            found.struck += [place for place, style in _styles(kind, body) if style in fonts.struck_styles]
        match kind:
            case _Record.SHARED_TEXT if text := fonts.shared_texts.get(struct.unpack_from("<I", body, 6)[0]):
                found.texts[_place(body)] = text
            case _Record.NUMBER:
                found.note_number(_place(body), struct.unpack_from("<d", body, 6)[0])
            case _Record.SHORT_NUMBER | _Record.SHORT_NUMBERS:
                row, first = _place(body)
                for column, offset in enumerate(range(6, len(body) - 3, 6), first):
                    found.note_number((row, column), _short_number(struct.unpack_from("<i", body, offset)[0]))
            case _Record.TRUTH_OR_ERROR if body[7]:
                found.faults[_place(body)] = ERRORS.get(body[6], UNKNOWN_ERROR)
            case _Record.FORMULA:
                _note_formula(found, _place(body), body[6:14])
    return found


def _styles(kind: int, body: bytes) -> Iterator[tuple[Place, int]]:
    """The place and the style's number of each filled cell that the record holds."""
    if kind in _CELLS or kind == _Record.SHORT_NUMBERS:
        row, first = _place(body)
        offsets = range(4, len(body) - 5, 6) if kind == _Record.SHORT_NUMBERS else [4]
        for column, offset in enumerate(offsets, first):
            yield (row, column), struct.unpack_from("<H", body, offset)[0]


def _note_formula(found: SheetExtras, place: Place, result: bytes) -> None:
    if not result.endswith(_NO_NUMBER):
        (number,) = struct.unpack("<d", result)
        found.note_number(place, number)
        found.note_formula(place, blank=number == 0)
    elif result[0] == _ERROR_RESULT:
        found.faults[place] = ERRORS.get(result[2], UNKNOWN_ERROR)
    else:
        found.note_formula(place, blank=result[0] == _EMPTY_RESULT)


def _place(body: bytes) -> Place:
    row, column = struct.unpack_from("<2H", body)
    return row, column


def _short_number(bits: int) -> float:
    """Decode an RK number: 30 bits of an integer or of a double's top, a bit that says which, and a bit for hundredths."""
    number: float = bits >> 2 if bits & 2 else struct.unpack("<d", struct.pack("<2i", 0, bits & ~3))[0]
    return number / 100 if bits & 1 else number
