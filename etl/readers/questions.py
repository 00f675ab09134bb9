"""Ask what a table does not say: whose it is, what its columns hold, or whether it is a reference series."""

import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import PurePosixPath

from etl.errors import Answer, QuestionError, UnreadableError
from etl.files.document import Document
from etl.notation.majority import most
from etl.notation.moments import zones
from etl.notation.moments.months import MONTH_NUMBERS
from etl.notation.values import number_or_none
from etl.notation.vocabulary import ranked, words_of
from etl.readers.any_table import facts
from etl.readers.any_table.columns import Columns
from etl.readers.any_table.roles import DAYS
from etl.readers.layouts import contents, labels
from etl.reading import Role
from etl.wording.reading.layouts import Layouts, Unrecognised

# A word of letters, as names have them: `O'Neill`, `J.`
_WORD = re.compile(r"[^\W\d_]+(?:['’][^\W\d_]+)?\.?")
_STAND_INS = "message", "attachment", "address", "mail", "email", "re", "fw", "fwd"
"""The words that saved mails and their parts are called by, for want of a name."""
# A small number and the word for what it counts: `4 groups`, `Groups: 5`.
_COUNT_IN_WORDS = re.compile(r"\b\d{1,2} (?P<after>[^\W\d_]{3,})|^(?P<before>[^:=]{1,40})[:=] *\d{1,2}$")
_MOST_WORDS = 3
_MOST_GUESSES = 3
_WHEN = *DAYS, Role.YEAR, Role.MONTH, Role.TIME, Role.HOUR, Role.MINUTE, Role.SIGMA


def whose(document: Document, header_line: int) -> QuestionError:
    """Ask who the observer is, with the names that stand around the table as suggestions."""
    guesses = list(dict.fromkeys(_names_around(document, header_line)))[:_MOST_GUESSES]
    answers = [Answer(Unrecognised.OBSERVED_BY(name=name), {"observer": name}) for name in guesses]
    return QuestionError(Unrecognised.WHOSE(), answers, header_line or None, asks_for=["observer"])


def _names_around(document: Document, header_line: int) -> Iterator[str]:
    """What may be the observer's name: a mail's sender, then words in the headings, the file's name and its folder."""
    source = document.source
    if source.letter and source.letter.sender:
        yield source.letter.sender
    for line, cells in document.first_rows:
        text = " ".join(cells)
        if line < header_line and ":" not in text and (name := _name_in(text)) and not name[0].islower():
            yield name
    if name := _name_in(document.source.stem):
        yield name.title() if name.islower() else name
    for folder in PurePosixPath(source.name).parts[-2:-1] or source.folders[-1:]:
        if (name := _name_in(folder.removesuffix(".zip").removesuffix(".eml"))) and not name[0].islower():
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
    is_nobody = key in _STAND_INS or key in ranked("nobody") or key in ranked("filler")
    return is_a_month or is_nobody or len(key) < 2 or bool(labels.role_of(word))


def which_zone(document: Document) -> QuestionError | None:
    """Ask for the zone of a file's times, if the mail that it came in speaks of one other than UT."""
    letter = document.source.letter
    for sentence in re.split(r"\n|(?<=[.!?]) ", letter.text if letter else ""):
        zone = zones.named_in(sentence)[0]
        if zone not in (None, zones.UT) and not sentence.startswith(">") and facts.speaks_of_a_clock(sentence):
            answers = [] if zone == zones.LOCAL else [Answer(Layouts.IN_THE_ZONE(zone=zone), {"time_zone": zone})]
            doubt = Layouts.ZONE_IN_THE_MAIL(text=sentence.strip()[:80])
            return QuestionError(doubt, answers, asks_for=["time_zone"], is_routine=False)
    return None


def counts_in_words(document: Document) -> UnreadableError | None:
    """The refusal of a file that has no table, but lines such as `Groups: 5` or `3 March: 4 groups, 31 spots`."""
    for line, cells in document.first_rows:
        text = " ".join(filter(None, cells))[:200]
        words = (found["after"] or found["before"] for found in _COUNT_IN_WORDS.finditer(text))
        if any(labels.role_of(word) is Role.GROUPS for word in words):
            return UnreadableError(Unrecognised.NO_TABLE(text=text[:80]), line)
    return None


def which_columns(columns: Columns) -> QuestionError | None:
    """Ask whether two neighbouring columns with unknown titles are groups and spots, if their values look so."""
    unknown = [at for at in columns.unread() if columns.title(at) and not columns.claims[at].role]
    for groups, spots in pairwise(unknown):
        if contents.far_exceeds(columns.sample(spots), columns.sample(groups)):
            timed = [at for at in unknown if contents.are_clock_times(columns.sample(at))]
            roles = {Role.GROUPS: groups, Role.SPOTS: spots} | ({Role.TIME: timed[0]} if len(timed) == 1 else {})
            meaning = Unrecognised.GROUPS_AND_SPOTS_IN(groups=columns.title(groups), spots=columns.title(spots))
            guess = Answer(meaning, {"columns": {role: columns.option_text(at) for role, at in roles.items()}})
            return columns.ask(Unrecognised.UNKNOWN_TITLES(titles=[columns.title(at)[:60] for at in unknown]), [guess])
    return None


def is_it_a_series(document: Document, columns: Columns) -> QuestionError | None:
    """Ask whether the table is a reference series, and in which column.

    None if no column beside the date holds numbers.
    """
    numeric = [at for at in columns.unread() if columns.claims[at].role not in _WHEN and _holds_numbers(columns, at)]
    if not numeric:
        return None
    numeric.sort(key=lambda at: columns.claims[at].role not in (Role.VALUE, Role.SUNSPOT_NUMBER))
    name = document.source.stem
    answers = [
        Answer(
            Unrecognised.A_SERIES_IN(title=columns.title(at), name=name),
            {"series": name, "columns": {Role.VALUE: columns.option_text(at)}},
        )
        for at in numeric[:_MOST_GUESSES]
    ]
    if len(numeric) == 1:
        answers = [Answer(Unrecognised.A_SERIES(name=name), {"series": name})]
    return QuestionError(Unrecognised.IS_IT_A_SERIES(), answers, columns.grid.header_line or None, asks_for=["series"])


def _holds_numbers(columns: Columns, position: int) -> bool:
    cells = list(filter(None, columns.sample(position)))
    return most(number_or_none(cell) is not None for cell in cells)
