"""Tell a mark that parts the thousands from a decimal mark, over a whole column."""

import re
from collections.abc import Sequence

from etl.errors import Answer, QuestionError
from etl.wording.reading.cells import Thousands

MARKS = {"point": ".", "comma": ","}
_OTHER = {".": ",", ",": "."}
# A space or an apostrophe between thousands: `1 250`, `1'250`.
_SPACED = re.compile(r"(?<=\d)[ '’\u00a0\u202f](?=\d{3}(?!\d))")


def _grouped(mark: str) -> re.Pattern[str]:
    """The pattern of a number whose thousands this mark parts: for a comma, `1,250` or `1,250.5`."""
    return re.compile(rf"-?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+(?:[{_OTHER[mark]}]\d*)?")


def without_grouping(text: str, decimal_mark: str | None) -> str:
    text = _SPACED.sub("", text)
    if decimal_mark and _grouped(_OTHER[decimal_mark]).fullmatch(text):
        return text.replace(_OTHER[decimal_mark], "")
    return text


def of_areas(cells: Sequence[str]) -> list[str]:
    """A column of areas without marks between thousands.

    Nobody measures an area to three decimals beside whole ones, so `1,250` is 1250 unless other cells have decimals.
    """
    distinct = {cell for cell in cells if cell[:1].isdigit()}
    marked = {cell for cell in distinct if "," in cell or "." in cell}
    is_grouped = all(re.fullmatch(r"[1-9][.,]\d{3}", cell) for cell in marked)
    is_grouped &= marked != distinct or not any("." in cell for cell in marked)
    plain = {
        cell: re.sub("[.,]", "", cell) if is_grouped and cell in marked else _SPACED.sub("", cell) for cell in distinct
    }
    return [plain.get(cell, cell) for cell in cells]


def decimal_mark(cells: Sequence[str], lines: Sequence[int], quoted: bool = False) -> str | None:
    """The column's decimal mark, if the other mark parts thousands.

    Asks where `1,250` could be either: beside whole numbers of 50 or more, or if the file has such cells `quoted`.
    """
    distinct = [cell for cell in dict.fromkeys(cells) if cell]
    for mark, other in _OTHER.items():
        marked = [cell for cell in distinct if mark in cell]
        if not marked or not all(map(_grouped(mark).fullmatch, marked)):
            continue
        if any(other in cell or cell.count(mark) > 1 for cell in distinct):
            return other
        # Beside whole numbers in the hundreds, 1.25 would be out of place, and 1250 would not.
        has_large_wholes = any(re.fullmatch(r"-?[1-9]\d\d?\d?", cell) and abs(int(cell)) >= 50 for cell in distinct)
        if has_large_wholes or (quoted and mark == ","):
            name_of = {sign: name for name, sign in MARKS.items()}
            answers = [
                Answer(Thousands.NUMBER(number=float(marked[0].replace(mark, ""))), {"decimal_mark": name_of[other]}),
                Answer(Thousands.NUMBER(number=float(marked[0].replace(mark, "."))), {"decimal_mark": name_of[mark]}),
            ]
            raise QuestionError(Thousands.TWO_WAYS(written=marked[0]), answers, lines[cells.index(marked[0])])
    return None
