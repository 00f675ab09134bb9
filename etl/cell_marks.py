"""What spreadsheets and their users put on a cell: an error in place of its value, or a stroke through it."""

import re

STROKE = "\u0336"
"""The combining stroke. Put after each character, it keeps a workbook's struck-out font visible in plain text."""

NOT_AVAILABLE = frozenset(
    {"#n/a", "#nv", "#n/d", "#n/b", "#n.a.", "#není_k_dispozici", "#nedostupný", "#n/d!", "#н/д", "#i/t", "#saknas!"}
)
"""#N/A, which formulas give on purpose for "no value", in the languages of Excel and in small letters."""
_ERROR = re.compile(r"#[¡¿]?[^\W\d_][\w/. ]*[!?]|#{3,}|(Err|Chyba|Fehler|Błąd) ?:\d{3}")


def is_error(cell: str) -> bool:
    """Whether a cell holds #REF!, #BEZUG!, #¡VALOR!, #ССЫЛКА!, Err:502 or the like. #N/A is no error."""
    is_a_remark = cell.startswith("#") and cell != cell.upper()
    return bool(_ERROR.fullmatch(cell)) and not is_a_remark and cell.casefold() not in NOT_AVAILABLE


def struck(text: str) -> str:
    return "".join(character if character.isspace() else character + STROKE for character in unstruck(text))


def unstruck(text: str) -> str:
    return text.replace(STROKE, "")
