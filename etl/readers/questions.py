"""Ask what a table does not say: whose it is, or whether it is a reference series. Each question comes with guesses."""

import re
from collections.abc import Iterator
from pathlib import PurePosixPath

from etl.errors import Answer, QuestionError
from etl.files.document import Document
from etl.notation.dates import MONTH_NUMBERS
from etl.notation.values import number_or_none
from etl.notation.vocabulary import ranked, words_of
from etl.readers.any_table.columns import Columns
from etl.readers.layouts import labels
from etl.readers.layouts.unfolding import series_name
from etl.reading import Role
from etl.wording.layouts import Unrecognised

_WORD = re.compile(r"[^\W\d_]+(?:['’][^\W\d_]+)?\.?")
_MOST_WORDS = 3
_MOST_GUESSES = 3
_WHEN = *labels.DAYS, Role.YEAR, Role.MONTH, Role.TIME, Role.HOUR, Role.MINUTE, Role.SIGMA


def whose(document: Document, header_line: int) -> QuestionError:
    guesses = list(dict.fromkeys(_names_around(document, header_line)))[:_MOST_GUESSES]
    answers = [Answer(Unrecognised.OBSERVED_BY(name=name), {"observer": name}) for name in guesses]
    return QuestionError(Unrecognised.WHOSE(), answers, header_line or None, asks_for=["observer"])


def _names_around(document: Document, header_line: int) -> Iterator[str]:
    """In the headings, the file's name and its folder, in that order."""
    source = document.source
    for line, cells in document.first_rows:
        text = " ".join(cells)
        if line < header_line and ":" not in text and (name := _name_in(text)) and not name[0].islower():
            yield name
    if name := _name_in(series_name(document)):
        yield name.title() if name.islower() else name
    for folder in PurePosixPath(source.name).parts[-2:-1] or source.folders[-1:]:
        if (name := _name_in(folder.removesuffix(".zip"))) and not name[0].islower():
            yield name


def _name_in(text: str) -> str | None:
    """What is left without numbers, months, titles and words such as `log`, if that is short enough for a name."""
    words = [re.sub("['’]s$", "", word) for word in _WORD.findall(text[:200]) if not _is_a_common_word(word)]
    is_spelled_out = any(len(word) > 2 or not word.isascii() for word in words)
    return " ".join(words).rstrip(".") if is_spelled_out and len(words) <= _MOST_WORDS else None


def _is_a_common_word(word: str) -> bool:
    key = "".join(words_of(word))
    if len(key) == 1 and word[0].isupper():  # An initial.
        return False
    is_a_month = key in MONTH_NUMBERS and word != "Jan"
    return (
        is_a_month or len(key) < 2 or key in ranked("nobody") or key in ranked("filler") or bool(labels.role_of(word))
    )


def is_it_a_series(document: Document, columns: Columns) -> QuestionError | None:
    """None if no column beside the date holds numbers."""
    numeric = [at for at in columns.unread() if columns.claims[at].role not in _WHEN and _holds_numbers(columns, at)]
    if not numeric:
        return None
    numeric.sort(key=lambda at: columns.claims[at].role not in (Role.VALUE, Role.SUNSPOT_NUMBER))
    name = series_name(document)
    answers = [
        Answer(
            Unrecognised.A_SERIES_IN(title=columns.title(at), name=name),
            {"series": name, "columns": {Role.VALUE: columns.handle(at)}},
        )
        for at in numeric[:_MOST_GUESSES]
    ]
    if len(numeric) == 1:
        answers = [Answer(Unrecognised.A_SERIES(name=name), {"series": name})]
    return QuestionError(Unrecognised.IS_IT_A_SERIES(), answers, columns.grid.header_line or None, asks_for=["series"])


def _holds_numbers(columns: Columns, position: int) -> bool:
    cells = list(filter(None, columns.sample(position)))
    return 2 * sum(number_or_none(cell) is not None for cell in cells) > len(cells)
