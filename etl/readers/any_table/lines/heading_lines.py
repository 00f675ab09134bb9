"""What the lines between two rows do to the month in force: state a new one, put it in doubt, or leave it alone."""

import re
from dataclasses import dataclass

from etl.findings import Kind
from etl.notation import line_words
from etl.notation.moments import months
from etl.notation.moments.months import Period, filled_from, first_day
from etl.readers.any_table.context import Table
from etl.readers.any_table.facts import Line
from etl.reading import Role
from etl.wording.reading.headings import Headings
from store.sayings import Saying

_FIRST_OF_A_MONTH = re.compile(r"(\d{4})-(0[1-9]|1[0-2])-01(?:[T ]00:00:00)?")
"""What a spreadsheet makes of a typed `April 2020`: `2020-04-01`."""
_MOST_WORDS = 2
"""The most words in a heading that may be a month's in an unknown spelling."""


@dataclass(frozen=True)
class Place:
    """Where the lines between two rows stand."""

    is_at_the_top: bool
    begins_a_table: bool
    """A header follows, or the days begin anew."""
    breaks_the_order: bool
    """The day below is not later than the day above."""
    has_only_remarks: bool
    """No line of the sheet states a month, so one that mentions a month is all there is to go by."""


def in_force_after(table: Table | None, gap: list[Line], before: Period, place: Place, languages: set[str]) -> Period:
    """The period that holds under a run of lines.

    Warnings go to `table`, which is None if the lines stand above another table.
    """
    stated = Period()
    for line in gap:
        period = stated_in(line)
        if not _is_a_stray_word(line, languages):
            stated = filled_from(period, stated) if period.month else filled_from(stated, period)
    if stated.month:
        turns_the_year = not stated.year and before.year and (before.month or 0) - stated.month > 6
        is_new_year = turns_the_year and not place.is_at_the_top
        return filled_from(stated, Period(before.year + 1) if is_new_year and before.year else before)
    if stated.year and stated.year != before.year and before.month and not place.is_at_the_top:
        _warn(table, gap[0], Headings.NOT_A_MONTH(text=gap[0].text[:80]))
        return stated
    current = filled_from(stated, before)
    for line in gap:
        mentioned = mentioned_in(line, current.year)
        is_whole = bool(mentioned.month and filled_from(mentioned, current).year)
        if place.is_at_the_top and current.month:
            continue
        is_a_heading = place.is_at_the_top or (mentioned.year and place.begins_a_table)
        if is_whole and place.has_only_remarks and (is_a_heading or _FIRST_OF_A_MONTH.fullmatch(line.remark)):
            current = filled_from(mentioned, current)
            _warn(table, line, Headings.TAKEN_FOR_THE_MONTH(text=line.text[:80], month=first_day(current)))
        elif current.month and (
            _may_be_a_heading(line, mentioned, current, place) or _leads_away(line, current, place)
        ):
            _warn(table, line, Headings.NOT_A_MONTH(text=line.text[:80]))
            return Period(current.year)
        elif place.is_at_the_top and not current.year and mentioned.year and _is_a_title(line):
            current = filled_from(current, mentioned)
    return current


def stated_in(line: Line) -> Period:
    said = {fact.role: int(fact.text) for fact in line.facts if fact.role in (Role.YEAR, Role.MONTH)}
    return Period(said.get(Role.YEAR), said.get(Role.MONTH))


def mentioned_in(line: Line, year: int | None = None) -> Period:
    """The period that a remark names, if the remark may be a heading. A sentence or a whole date is none."""
    if converted := _FIRST_OF_A_MONTH.fullmatch(line.remark):
        return Period(int(converted[1]), int(converted[2]))
    if (short := months.with_short_year(line.remark)).month and year in (None, short.year):
        return short
    period, words = months.split_off(line.remark)
    if not period.month:  # An aside may name a second month: `May 2020 (telescope of June 1998)`.
        period, words = months.split_off(re.sub(r"\([^()]*\)", " ", line.remark))
    is_prose = any(word in line_words.SENTENCE or word.isdigit() for word in words)
    leads = bool(period.month) and (
        not months.split_off(" ".join(line.remark.split()[:2]))[1] or _is_month_and_digits(line)
    )
    return Period() if is_prose and not leads else period


def _is_month_and_digits(line: Line) -> bool:
    """Whether a remark is a word and a short or mistyped year, as `Apr-20` and `April 2O20` are."""
    return bool(re.fullmatch(r"[^\W\d]+[-./ ']*\d\w{1,3}", line.remark))


def _is_a_title(line: Line) -> bool:
    """Whether a line is the log's title, such as `Huber's sunspot observations 2020`, so that its year is the log's."""
    return any(word in line_words.HEADING and len(word) > 5 for word in months.words_in(line.remark))


def _is_a_stray_word(line: Line, languages: set[str]) -> bool:
    """Whether a short word is a month only in another language.

    Among English months, `set` or `x` is neither September nor October.
    """
    words = months.words_in(line.text)
    own = months.languages_of(words[0]) if len(words) == 1 and len(words[0]) < 4 else set()
    return bool(own and languages and not own & languages)


def _may_be_a_heading(line: Line, mentioned: Period, current: Period, place: Place) -> bool:
    """Whether a line that was not understood may begin another month, so that the current one cannot be trusted below
    it.
    """
    if mentioned.month:
        other = filled_from(mentioned, current)
        is_short = len(line.remark.split()) <= _MOST_WORDS or bool(mentioned.year)
        is_later = 0 < (first_day(other) - first_day(current)).days < 366
        return other != current and (place.begins_a_table or (is_later and is_short))
    words = [word for word in months.words_in(line.remark) if word not in line_words.HEADING]
    if len(words) <= _MOST_WORDS and any(map(months.is_nearly_a_month, words)):
        return True
    names_a_period = mentioned.year or any(word in months.MONTH_NUMBERS and len(word) > 2 for word in words)
    is_a_label = any(not word.isdecimal() for word in words) or len(words) > 1
    if (names_a_period or (is_a_label and len(words) <= _MOST_WORDS)) and place.begins_a_table:
        return True
    return len(words) <= _MOST_WORDS and mentioned.year is not None and mentioned.year == current.year


def _leads_away(line: Line, current: Period, place: Place) -> bool:
    """Whether a remark puts the next rows' month in doubt.

    `Late entry for February:` does; `Best day since February` does so only where the days' order breaks.
    """
    if not months.named_in(line.remark) - {current.month}:
        return False
    words = months.words_in(line.remark)
    is_prose = not line_words.SENTENCE.isdisjoint(words)
    ends_with_the_month = bool(months.named_in(" ".join(re.findall(r"[^\W\d_]+", line.remark)[-1:])))
    announces = line.text.endswith((":", "：")) or not line_words.ADDED_LATER.isdisjoint(words)
    return place.breaks_the_order or announces or (ends_with_the_month and not is_prose)


def _warn(table: Table | None, line: Line, message: Saying) -> None:
    if table:
        table.columns.block.around.add_finding(Kind.DOUBTFUL_READING, message, line.number)
