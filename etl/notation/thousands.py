"""Tell a mark that parts the thousands from a decimal mark, over a whole column."""

import re
from collections.abc import Sequence

from etl.errors import Answer, QuestionError
from etl.wording.reading.cells import Thousands

MARKS = {"point": ".", "comma": ","}
_OTHER = {".": ",", ",": "."}
_SPACED = re.compile(r"(?<=\d)[ '’\u00a0\u202f](?=\d{3}(?!\d))")


def _grouped(mark: str) -> re.Pattern[str]:
    return re.compile(rf"-?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+(?:[{_OTHER[mark]}]\d*)?")


def without_grouping(text: str, decimal_mark: str | None) -> str:
    text = _SPACED.sub("", text)
    if decimal_mark and _grouped(_OTHER[decimal_mark]).fullmatch(text):
        return text.replace(_OTHER[decimal_mark], "")
    return text


def of_areas(cells: Sequence[str]) -> list[str]:
    """Nobody measures an area to three decimals beside whole ones, so `1,250` is 1250 unless others have decimals."""
    distinct = {cell for cell in cells if cell[:1].isdigit()}
    marked = {cell for cell in distinct if "," in cell or "." in cell}
    is_grouped = all(re.fullmatch(r"[1-9][.,]\d{3}", cell) for cell in marked)
    is_grouped &= marked != distinct or not any("." in cell for cell in marked)
    plain = {
        cell: re.sub("[.,]", "", cell) if is_grouped and cell in marked else _SPACED.sub("", cell) for cell in distinct
    }
    return [plain.get(cell, cell) for cell in cells]


def decimal_mark(cells: Sequence[str], lines: Sequence[int], quoted: bool = False) -> str | None:
    """The decimal mark, if the other one parts thousands. Asks where `1,250` could be either, as in `quoted` cells."""
    distinct = [cell for cell in dict.fromkeys(cells) if cell]
    for mark, other in _OTHER.items():
        marked = [cell for cell in distinct if mark in cell]
        if not marked or not all(map(_grouped(mark).fullmatch, marked)):
            continue
        if any(other in cell or cell.count(mark) > 1 for cell in distinct):
            return other
        # Beside whole numbers in the hundreds, 1.25 would be out of place, and 1250 would not.
        if (quoted and mark == ",") or any(
            re.fullmatch(r"-?[1-9]\d\d?\d?", cell) and abs(int(cell)) >= 50 for cell in distinct
        ):
            name_of = {sign: name for name, sign in MARKS.items()}
            answers = [
                Answer(Thousands.NUMBER(number=float(marked[0].replace(mark, ""))), {"decimal_mark": name_of[other]}),
                Answer(Thousands.NUMBER(number=float(marked[0].replace(mark, "."))), {"decimal_mark": name_of[mark]}),
            ]
            raise QuestionError(Thousands.TWO_WAYS(written=marked[0]), answers, lines[cells.index(marked[0])])
    return None
