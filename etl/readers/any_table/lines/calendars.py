"""Whether the lines around a table say that its dates are Julian (Old Style)."""

import re

from etl.errors import Answer, QuestionError
from etl.notation import line_words
from etl.notation.vocabulary import words_of
from etl.readers.any_table.context import Table
from etl.readers.any_table.facts import Line
from etl.wording.reading.headings import Calendars

CALENDAR = "calendar"
"""The key under which a table's reading keeps that a line has stated the Julian calendar."""
# Old Style in short, in several languages: `O.S.`, `a. St.`, `ст. ст.`
_ABBREVIATED_OLD_STYLE = re.compile(r"\bO\. ?S\.|\b[as]t?\. ?St\.|ст\. ?ст\.|ユリウス暦|儒略历")


def note_old_style(table: Table, beside: list[Line]) -> None:
    """Note in `table.given` that a line states the Old Style.

    Asks if a line only speaks of it, or states it for some rows. `beside` are the remarks in the table's unread
    columns.
    """
    block = table.columns.block
    lines = [*block.lines, *beside, *block.around.elsewhere]
    speaking = [line for line in lines if speaks_of_a_calendar(line.text)]
    old = [line for line in speaking if _is_only_about(line.text, line_words.OLD_STYLE)]
    new = [line for line in speaking if _is_only_about(line.text, line_words.NEW_STYLE)]
    if len(new) == len(speaking):
        return
    is_of_some_rows = any(block.around.is_among_rows(line.number) for line in old if line not in block.around.elsewhere)
    if len(old) == len(speaking) and not is_of_some_rows:
        table.given[CALENDAR] = Calendars.STATED_AS_JULIAN()
        return
    answers = [
        Answer(Calendars.JULIAN(), {"calendar": "julian"}),
        Answer(Calendars.GREGORIAN(), {"calendar": "gregorian"}),
    ]
    if any(set(words_of(line.text)) & (line_words.NEW_STYLE | line_words.SHIFTING) for line in speaking):
        answers.reverse()
    raise QuestionError(Calendars.REMARK(text=speaking[0].text[:120]), answers, speaking[0].number or None)


def speaks_of_a_calendar(text: str) -> bool:
    """Whether a text names a calendar, as `Julian calendar` and `Old Style` do.

    `Julian date`, `old telescope` and a person named Julian do not.
    """
    words = set(words_of(text))
    is_named = words & line_words.CALENDAR and words & (line_words.OLD_STYLE | line_words.NEW_STYLE)
    return bool(is_named or _ABBREVIATED_OLD_STYLE.search(text) or {"dates", "are", "julian"} == words)


def _is_only_about(text: str, style: frozenset[str]) -> bool:
    """Whether a text names this style, and has no word that could qualify it."""
    words = set(words_of(text)) - line_words.STATING - line_words.CALENDAR
    if style is line_words.OLD_STYLE and _ABBREVIATED_OLD_STYLE.search(text):
        return set(words_of(_ABBREVIATED_OLD_STYLE.sub("", text))) - line_words.STATING - line_words.CALENDAR <= style
    return bool(words) and words <= style
