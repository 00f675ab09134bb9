"""Read one cell: a number or a count. None means "not given"; ValueError says what is wrong."""

import re
import unicodedata
from functools import lru_cache

from etl import cell_marks
from etl.wording.reading.cells import CellProblems

LARGEST_COUNT = 9999
_NOT_GIVEN = {"", "-", "--", "–", "—", "?", "/", "na", "n/a", "nan", "null", "none", *cell_marks.NOT_AVAILABLE}
# `12`, `-0.5`, `.5` or `1e3`.
_NUMBER = re.compile(r"[+-]?(\d{1,20}(\.\d*)?|\.\d+)(e[+-]?\d{1,2})?", re.ASCII)
# Fill values, which stand for no value: `-9`, `999`, `9999.9`, `99:99`.
_NINES = re.compile(r"-9+([.,]9*0*)?|9{3,}([.,]9*0*)?|99[.:,]99", re.ASCII)
_DITTO = {'"', "''", ",,", "„", "“", "”", "″", "〃", '-"-', "-//-", "-||-", "-,,-", "同上", "同", "do", "id.", "jw."}
_DITTO_WORDS = {"do.", "ditto", "dito", "dtto", "dtto.", "detto", "dto.", "idem", "ídem", "dgl.", "desgl."}
_DITTO_WORDS |= {"same", "ebenso", "tentýž", "totéž", "stejný", "igual", "stesso", "j.w."}
UNCOMPUTED = "#UNCOMPUTED!"


class FillValueError(ValueError):
    """The cell holds a number, such as 999, that stands for none."""


class MissingPartError(ValueError):
    """One of the counts that add up to the whole is blank."""


@lru_cache(maxsize=10_000)
def normalised(text: str) -> str:
    """The text in small letters, with single spaces, and with ordinary digits for full-width ones."""
    return " ".join(unicodedata.normalize("NFKC", text).replace("−", "-").casefold().split())


@lru_cache(maxsize=10_000)
def is_blank(text: str) -> bool:
    return normalised(text) in _NOT_GIVEN


@lru_cache(maxsize=10_000)
def is_fill(text: str) -> bool:
    """Whether the cell is a run of nines that stands for no value, such as -9 or 999."""
    return bool(_NINES.fullmatch(normalised(text))) and not _has_marks(text)


def is_ditto(text: str) -> bool:
    """Whether the cell means "as above". Do is a surname, so it counts only in small letters or with a dot."""
    return len(text) < 8 and (text.replace(" ", "") in _DITTO or text.casefold() in _DITTO_WORDS)


def _has_marks(text: str) -> bool:
    return not text.isascii() and any(unicodedata.category(character) == "No" for character in text)


def refuse_marks(text: str) -> None:
    """Refuse raised, lowered and circled figures, which are footnotes and no digits: 12¹ is not 121."""
    if _has_marks(text):
        raise ValueError(CellProblems.MARKED())


def refuse_spreadsheet_error(text: str) -> None:
    if text == UNCOMPUTED:
        raise ValueError(CellProblems.UNCOMPUTED())
    if cell_marks.is_error(text):
        raise ValueError(CellProblems.SPREADSHEET_ERROR())


@lru_cache(maxsize=10_000)
def number_or_none(text: str) -> float | None:
    try:
        return number(text)
    except ValueError:
        return None


@lru_cache(maxsize=10_000)
def number(text: str) -> float | None:
    refuse_spreadsheet_error(text)
    if is_blank(text):
        return None
    refuse_marks(text)
    digits = normalised(text).replace(",", ".")
    if not _NUMBER.fullmatch(digits):
        raise ValueError(CellProblems.NOT_A_NUMBER())
    return float(digits)


@lru_cache(maxsize=10_000)
def count(text: str) -> float | None:
    """A whole number, or a sum such as `3+2` for the two hemispheres. −1 means that nothing was counted."""
    written = re.split(r"(?<![eE])\+", text)
    if any(map(is_fill, written)):
        raise FillValueError(CellProblems.FILL_VALUE())
    parts = [None if (value := number(part)) == -1 else value for part in written]
    if text.startswith("+") and len(parts) == 2:
        parts = parts[1:]
    known = [part for part in parts if part is not None]
    if not known:
        return None
    if len(known) < len(parts):
        raise MissingPartError(CellProblems.MISSING_PART())
    if min(known) < 0:
        raise ValueError(CellProblems.NEGATIVE())
    if not all(part.is_integer() for part in known):
        raise ValueError(CellProblems.NOT_WHOLE())
    if sum(known) > LARGEST_COUNT:
        raise ValueError(CellProblems.TOO_LARGE())
    return sum(known)


@lru_cache(maxsize=10_000)
def group_count(text: str) -> float | None:
    """A count of groups. 99 is a fill value, since the Sun has never had half as many."""
    if any(number_or_none(part) == 99 for part in text.split("+")):
        raise FillValueError(CellProblems.FILL_VALUE())
    return count(text)


def as_sum(*counts: str) -> str:
    """One cell for counts that add up, such as `3+2`. A blank part becomes `?`, or `+9` would pass for the whole."""
    return "+".join(count or "?" for count in counts) if any(counts) else ""
