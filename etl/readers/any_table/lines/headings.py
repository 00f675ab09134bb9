"""The year and month of days that are written without them: from headings, the sheet's name or the file's."""

import bisect
import re
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from etl.errors import Answer, QuestionError
from etl.findings import Kind
from etl.notation import line_words
from etl.notation.moments import months
from etl.notation.moments.months import Period
from etl.notation.values import number_or_none
from etl.readers.any_table.context import Table
from etl.readers.any_table.facts import Line
from etl.reading import Role
from etl.wording.reading.headings import Headings
from store import names
from store.sayings import Saying

_FIRST_OF_A_MONTH = re.compile(r"(\d{4})-(0[1-9]|1[0-2])-01(?:[T ]00:00:00)?")
"""What a spreadsheet makes of a typed `April 2020`: `2020-04-01`."""
_MOST_WORDS = 2
"""The most words in a heading that may be a month's in an unknown spelling."""


@dataclass(frozen=True)
class _Place:
    """Where the lines between two rows stand."""

    is_at_the_top: bool
    begins_a_table: bool
    """A header follows, or the days begin anew."""
    breaks_the_order: bool
    """The day below is not later than the day above."""
    has_only_remarks: bool
    """No line of the sheet states a month, so one that mentions a month is all there is to go by."""


def month_number(text: str) -> int | None:
    number = months.split_off(text)[0].month or number_or_none(text)
    return int(number) if number and 1 <= number <= 12 else None


def first_day(period: Period) -> date:
    return date(period.year or 2000, period.month or 1, 1)


def periods(table: Table, days: list[str]) -> list[Period]:
    """For each row, the year and month that headings and names give it.

    Under a heading that was not understood, it has no month.
    """
    block = table.columns.block
    around, remarks = block.around, {line.number for line in block.lines}
    rows = [(line, day) for line, day in zip(block.grid.lines, days, strict=True) if day and line not in remarks]
    named = Period(int(table.from_name.get(Role.YEAR, 0)) or None, month_number(table.from_name.get(Role.MONTH, "")))
    sheet, languages = _of_the_sheet(block.lines, around.sheets), block.month_languages()
    current = _filled_from(sheet, named) if not (sheet.month and named.month) else _filled_from(named, sheet)
    headed = {fact.text for fact in block.facts if fact.role is Role.MONTH and fact.line}
    dating = [line for line in block.lines if line.number and _stated(line).month]
    if len(dating) == 1 and around.rows_above(dating[0].number) == len(around.rows) and not current.month:
        current = _filled_from(_stated(dating[0]), current)  # The only month is named below the table.
    starts, found = [0], [current]
    for gap in block.gaps():
        if (below := bisect.bisect(rows, (gap[-1].number, ""))) < len(rows):
            is_next = around.rows_above(gap[-1].number) == around.rows_above(rows[below][0])
            anew = below > 0 and (number_or_none(rows[below][1]) or 99) < (number_or_none(rows[below - 1][1]) or 0)
            repeats = below > 0 and rows[below][1] == rows[below - 1][1]
            begins_a_table = anew or around.has_a_header_after(gap[0].number)
            place = _Place(not around.rows_above(gap[0].number), begins_a_table, anew or repeats, not headed)
            current = _in_force_after(table if is_next else None, gap, current, place, languages)
            starts.append(gap[-1].number)
            found.append(current)
    in_force = [found[bisect.bisect(starts, line) - 1] for line in block.grid.lines]
    if len(headed) < 2:
        agreed = {period: _against_the_names(table, period, sheet, named) for period in dict.fromkeys(in_force)}
        in_force = [agreed[period] for period in in_force]
    return _without_rows_of_other_months(table, days, in_force)


def _without_rows_of_other_months(table: Table, days: list[str], in_force: list[Period]) -> list[Period]:
    """Take the heading's month from each day that is out of order and has a note that names another month."""
    grid, unread, kept = table.columns.grid, list(table.columns.unread()), list(in_force)
    numbered = [(at, int(day)) for at, day in enumerate(days) if day.isdecimal() and len(day) < 3]
    falls = [(above, below) for (above, one), (below, other) in pairwise(numbered) if other < one]
    if len(falls) > max(len(numbered) // 2, 1):
        return kept  # The log runs backwards.
    for at in {at for above, below in falls if in_force[above] == in_force[below] for at in (above, below)}:
        note = " ".join(filter(None, (grid.columns[position][at] for position in unread)))
        if kept[at].month and months.named_in(note) - {kept[at].month}:
            message = Headings.ROW_OF_ANOTHER_MONTH(text=note[:80])
            table.columns.block.around.add_finding(Kind.DOUBTFUL_READING, message, grid.lines[at])
            kept[at] = Period(kept[at].year)
    return kept


def guesses(table: Table, year: str, month: str) -> list[Period]:
    """The months that the lines above the table suggest, with the year or the month that is known."""
    block = table.columns.block
    above = [months.split_off(line.text)[0] for line in block.lines if not block.around.rows_above(line.number)]
    known = Period(int(year) if year.isdecimal() else None, month_number(month))
    found = []
    for mentioned in above:
        guess = _filled_from(known, mentioned)
        if guess.year and guess.month:
            is_of_the_year_before = not known.year and guess.month > (mentioned.month or 12) + 6
            found.append(Period(guess.year - is_of_the_year_before, guess.month))  # December's, sent in January.
    return list(dict.fromkeys(found))[:3]


def _filled_from(period: Period, fallback: Period) -> Period:
    """The period, with the fallback's year or month where it has none."""
    return Period(period.year or fallback.year, period.month or fallback.month)


def _stated(line: Line) -> Period:
    said = {fact.role: int(fact.text) for fact in line.facts if fact.role in (Role.YEAR, Role.MONTH)}
    return Period(said.get(Role.YEAR), said.get(Role.MONTH))


def _of_the_sheet(lines: list[Line], sheets: list[str]) -> Period:
    """The period in a sheet's name, such as `March 2020`, `Huber March 2020` or `03`."""
    for name in (line for line in lines if not line.number):
        if name.text.isdecimal() and len(name.text) < 3:
            numbers = [int(sheet) for sheet in sheets if sheet.isdecimal() and len(sheet) < 3]
            is_headed = any(_stated(line).month for line in lines)
            may_count_sheets = not any(sheet.startswith("0") for sheet in sheets) and (is_headed or len(numbers) < 2)
            return Period() if may_count_sheets or max(numbers) > 12 else Period(month=month_number(name.text))
        mentioned = _mentioned(name)
        return _filled_from(_stated(name), mentioned if mentioned.year and mentioned.month else Period())
    return Period()


def _mentioned(line: Line, year: int | None = None) -> Period:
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


def _in_force_after(table: Table | None, gap: list[Line], before: Period, place: _Place, languages: set[str]) -> Period:
    """The period that holds under a run of lines.

    Warnings go to `table`, which is None if the lines stand above another table.
    """
    stated = Period()
    for line in gap:
        period = _stated(line)
        if not _is_a_stray_word(line, languages):
            stated = _filled_from(period, stated) if period.month else _filled_from(stated, period)
    if stated.month:
        turns_the_year = not stated.year and before.year and (before.month or 0) - stated.month > 6
        is_new_year = turns_the_year and not place.is_at_the_top
        return _filled_from(stated, Period(before.year + 1) if is_new_year and before.year else before)
    if stated.year and stated.year != before.year and before.month and not place.is_at_the_top:
        _warn(table, gap[0], Headings.NOT_A_MONTH(text=gap[0].text[:80]))
        return stated
    current = _filled_from(stated, before)
    for line in gap:
        mentioned = _mentioned(line, current.year)
        is_whole = bool(mentioned.month and _filled_from(mentioned, current).year)
        if place.is_at_the_top and current.month:
            continue
        is_a_heading = place.is_at_the_top or (mentioned.year and place.begins_a_table)
        if is_whole and place.has_only_remarks and (is_a_heading or _FIRST_OF_A_MONTH.fullmatch(line.remark)):
            current = _filled_from(mentioned, current)
            _warn(table, line, Headings.TAKEN_FOR_THE_MONTH(text=line.text[:80], month=first_day(current)))
        elif current.month and (
            _may_be_a_heading(line, mentioned, current, place) or _leads_away(line, current, place)
        ):
            _warn(table, line, Headings.NOT_A_MONTH(text=line.text[:80]))
            return Period(current.year)
        elif place.is_at_the_top and not current.year and mentioned.year and _is_a_title(line):
            current = _filled_from(current, mentioned)
    return current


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


def _may_be_a_heading(line: Line, mentioned: Period, current: Period, place: _Place) -> bool:
    """Whether a line that was not understood may begin another month, so that the current one cannot be trusted below
    it.
    """
    if mentioned.month:
        other = _filled_from(mentioned, current)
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


def _leads_away(line: Line, current: Period, place: _Place) -> bool:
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


def _against_the_names(table: Table, headed: Period, sheet: Period, named: Period) -> Period:
    """The period of a heading, once the names of the sheet and the file are weighed.

    A sheet that was copied often keeps its old heading, so that is asked about. The pattern of the file's name is a
    person's word, and wins.
    """
    if not headed.month:
        return headed
    by_sheet = _filled_from(sheet, headed)
    if by_sheet != headed and not (named.month and _filled_from(named, headed) == headed):
        if not table.options.month_from:
            answers = [
                Answer(Headings.AS_THE_SHEET(month=first_day(by_sheet)), {"month_from": "sheet"}),
                Answer(Headings.AS_THE_HEADING(month=first_day(headed)), {"month_from": "heading"}),
            ]
            doubt = Headings.SHEET_OR_HEADING(
                sheet=names.tidy(table.columns.grid.sheet or ""), headed=first_day(headed)
            )
            raise QuestionError(doubt, answers, is_routine=False)
        return by_sheet if table.options.month_from == "sheet" else headed
    by_name = _filled_from(named, headed)
    if by_name != headed:
        table.columns.warn(Headings.NAME_AGAINST_HEADING(named=first_day(by_name), headed=first_day(headed)))
    return by_name
