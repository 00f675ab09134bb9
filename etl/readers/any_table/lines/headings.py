"""The year and month of days that are written without them: from headings, the sheet's name or the file's."""

import bisect
from functools import lru_cache
from itertools import pairwise

from etl.errors import Answer, QuestionError
from etl.findings import Kind
from etl.notation.moments import months
from etl.notation.moments.months import Period, filled_from, first_day
from etl.notation.values import number_or_none
from etl.readers.any_table.context import Table
from etl.readers.any_table.facts import Line
from etl.readers.any_table.lines.heading_lines import Place, in_force_after, mentioned_in, stated_in
from etl.reading import Role
from etl.wording.reading.headings import Headings
from store import names


@lru_cache(maxsize=1000)  # A column of months has few different texts, in very many rows.
def month_number(text: str) -> int | None:
    number = months.split_off(text)[0].month or number_or_none(text)
    return int(number) if number and 1 <= number <= 12 else None


def periods(table: Table, days: list[str]) -> list[Period]:
    """For each row, the year and month that headings and names give it.

    Under a heading that was not understood, it has no month.
    """
    block = table.columns.block
    around, remarks = block.around, {line.number for line in block.lines}
    rows = [(line, day) for line, day in zip(block.grid.lines, days, strict=True) if day and line not in remarks]
    named = Period(int(table.from_name.get(Role.YEAR, 0)) or None, month_number(table.from_name.get(Role.MONTH, "")))
    sheet, languages = _of_the_sheet(block.lines, around.sheets), block.month_languages()
    current = filled_from(sheet, named) if not (sheet.month and named.month) else filled_from(named, sheet)
    headed = {fact.text for fact in block.facts if fact.role is Role.MONTH and fact.line}
    dating = [line for line in block.lines if line.number and stated_in(line).month]
    if len(dating) == 1 and around.rows_above(dating[0].number) == len(around.rows) and not current.month:
        current = filled_from(stated_in(dating[0]), current)  # The only month is named below the table.
    starts, found = [0], [current]
    for gap in block.gaps():
        if (below := bisect.bisect(rows, (gap[-1].number, ""))) < len(rows):
            is_next = around.rows_above(gap[-1].number) == around.rows_above(rows[below][0])
            anew = below > 0 and (number_or_none(rows[below][1]) or 99) < (number_or_none(rows[below - 1][1]) or 0)
            repeats = below > 0 and rows[below][1] == rows[below - 1][1]
            begins_a_table = anew or around.has_a_header_after(gap[0].number)
            place = Place(not around.rows_above(gap[0].number), begins_a_table, anew or repeats, not headed)
            current = in_force_after(table if is_next else None, gap, current, place, languages)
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
        guess = filled_from(known, mentioned)
        if guess.year and guess.month:
            is_of_the_year_before = not known.year and guess.month > (mentioned.month or 12) + 6
            found.append(Period(guess.year - is_of_the_year_before, guess.month))  # December's, sent in January.
    return list(dict.fromkeys(found))[:3]


def _of_the_sheet(lines: list[Line], sheets: list[str]) -> Period:
    """The period in a sheet's name, such as `March 2020`, `Huber March 2020` or `03`."""
    for name in (line for line in lines if not line.number):
        if name.text.isdecimal() and len(name.text) < 3:
            numbers = [int(sheet) for sheet in sheets if sheet.isdecimal() and len(sheet) < 3]
            is_headed = any(stated_in(line).month for line in lines)
            may_count_sheets = not any(sheet.startswith("0") for sheet in sheets) and (is_headed or len(numbers) < 2)
            return Period() if may_count_sheets or max(numbers) > 12 else Period(month=month_number(name.text))
        mentioned = mentioned_in(name)
        return filled_from(stated_in(name), mentioned if mentioned.year and mentioned.month else Period())
    return Period()


def _against_the_names(table: Table, headed: Period, sheet: Period, named: Period) -> Period:
    """The period of a heading, once the names of the sheet and the file are weighed.

    A sheet that was copied often keeps its old heading, so that is asked about. The pattern of the file's name is a
    person's word, and wins.
    """
    if not headed.month:
        return headed
    by_sheet = filled_from(sheet, headed)
    if by_sheet != headed and not (named.month and filled_from(named, headed) == headed):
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
    by_name = filled_from(named, headed)
    if by_name != headed:
        table.columns.warn(Headings.NAME_AGAINST_HEADING(named=first_day(by_name), headed=first_day(headed)))
    return by_name
