"""A table's dates, times and zone, put together from its columns, titles and facts."""

import re

from etl.errors import Answer, QuestionError
from etl.notation.majority import most
from etl.notation.moments import times as clock
from etl.notation.moments.months import YEAR, Period, first_day
from etl.notation.parsing import each
from etl.notation.values import is_blank, normalised, number_or_none
from etl.readers.any_table.context import Table
from etl.readers.any_table.lines import calendars, clocks, file_names, headings, rollovers
from etl.readers.parts import date_from_parts, time_from_parts
from etl.reading import Role
from etl.wording.reading.headings import Headings

# A day of the month, perhaps with a fraction: `5`, `5.`, `5.396`.
_DAY_NUMBER = re.compile(r"\d\d?([.,]\d*)?")
# A day with an ending or a weekday: `14th`, `14日(土)`, `14 (sat)`.
_DECORATED_DAY = re.compile(r"(\d\d?)(?:st|nd|rd|th|er|[日일])? ?(?:\([^\W\d]+\.?\))?")
# A date without a year: `31.12.`, `2 Jan`, `2nd-Jan`, `Jan 2`.
_DAY_AND_MONTH = re.compile(r"\d\d?\. ?\d\d?\.|\d\d?(?:\.|er|st|nd|rd|th)?[ -]?[^\W\d]{3,}\.?|[^\W\d]{3,}\.? \d\d?")
# `3月14日`, perhaps with a weekday.
_MONTH_AND_DAY_WITH_UNITS = re.compile(r"\d\d?月\d\d?日.{0,5}")


def days(table: Table) -> list[str]:
    """Each row's whole date.

    A bare number, under any title, is a day of a month that other columns, headings or names give.
    """
    if not table.options.calendar:
        calendars.note_old_style(table, clocks.remarks_beside(table))
    written = table.columns.days()
    if Role.JULIAN_DATE in table.columns or not any(map(_is_partial, set(written))):
        return written
    written = each(_bare_day, written)
    periods = headings.periods(table, written)
    years, months = (_of_each_row(table, role, written, periods) for role in (Role.YEAR, Role.MONTH))
    years, months = _with_the_told_month(table, years, months)
    _ask_for_what_is_missing(table, written, years, months)
    years, months = rollovers.years_and_months(table, written, years, months)
    return each(_whole_date, years, months, written)


def _of_each_row(table: Table, role: Role, written: list[str], periods: list[Period]) -> list[str]:
    """Each row's year or month, as `role` says: its own cell's, or else that of the headings."""
    own = table.columns[role]
    if all(own):
        return own
    said = [str(number).zfill(2) if (number := getattr(period, role)) else "" for period in periods]
    if any(said):
        table.given[role] = ", ".join(list(dict.fromkeys(filter(None, said)))[:12])
    if not any(own):
        return said
    return [cell or other for cell, other in zip(_carried_down(table, role, written), said, strict=True)]


def _carried_down(table: Table, role: Role, written: list[str]) -> list[str]:
    """Fill in a year or month that is written only where it changes. It holds until the days begin anew."""
    cells = list(table.columns[role])
    months = table.columns[Role.MONTH]
    for at in range(1, len(cells)):
        if not cells[at] and written[at]:
            turning = months if role is Role.YEAR and months[at] else written
            before = next((cell for cell in reversed(turning[max(at - 40, 0) : at]) if cell), "")
            if (number_or_none(turning[at]) or 99) >= (number_or_none(before) or 0):
                cells[at] = cells[at - 1]
    return cells


def _with_the_told_month(table: Table, years: list[str], months: list[str]) -> tuple[list[str], list[str]]:
    """The option gives the year or the month that the file lacks. The file's own word is obeyed, with a warning."""
    if not table.options.month:
        return years, months
    year, month = table.options.month.split("-")
    if not any(years):
        years, table.given[Role.YEAR] = [year] * len(years), year
    if not any(months):
        months, table.given[Role.MONTH] = [month] * len(months), month
    told = Period(int(year), int(month))
    for own_year, own_month in dict.fromkeys(zip(years, months, strict=True)):
        stated = Period(int(own_year) if re.fullmatch(YEAR, own_year) else told.year, headings.month_number(own_month))
        if stated.month and stated != told:
            table.columns.warn(Headings.MONTH_OBEYED(stated=first_day(stated), told=first_day(told)))
            break
    return years, months


def _ask_for_what_is_missing(table: Table, written: list[str], years: list[str], months: list[str]) -> None:
    """Ask for the year or the month if the file has none at all.

    Its name or the lines above the table may suggest one.
    """
    filled = [cell for cell in written if cell]
    are_bare = most(map(_DAY_NUMBER.fullmatch, filled))
    are_partial = most(map(_is_partial, filled))
    lacking = {Role.YEAR: are_partial and not any(years), Role.MONTH: are_bare and not any(months)}
    block, source = table.columns.block, table.columns.block.around.source
    if not (wanted := [role for role, lacks in lacking.items() if lacks]):
        return
    line = block.grid.lines[written.index(filled[0])]
    guess = None if table.options.name_pattern else file_names.guess(source, wanted)
    if not guess:
        known = (next(filter(None, cells), "") for cells in (years, months))
        firsts = map(first_day, headings.guesses(table, *known))
        answers = [Answer(Headings.IT_IS(month=first), {"month": f"{first:%Y-%m}"}) for first in firsts]
        asking = Headings.WHICH_MONTH if answers else Headings.NO_MONTH
        raise QuestionError(asking(text=filled[0]), answers, line, asks_for=["month", "name_pattern"])
    name, pattern = guess
    said = file_names.in_file_name(source, pattern)
    year = said.get(Role.YEAR) or next(filter(str.isdecimal, years), "0")
    if month := headings.month_number(said.get(Role.MONTH, "")):
        doubt = Headings.IS_THE_NAME_THE_MONTH(name=name, month=first_day(Period(int(year), month)))
    else:
        doubt = Headings.IS_THE_NAME_THE_YEAR(name=name, year=year)
    raise QuestionError(
        doubt, [Answer(Headings.NAMES_SAY_SO(), {"name_pattern": pattern})], asks_for=["month", "name_pattern"]
    )


def times(table: Table) -> list[str]:
    columns = table.columns
    _join_am_and_pm(table)
    hours = columns[Role.TIME if Role.TIME in columns else Role.HOUR]
    return each(time_from_parts, hours, columns[Role.MINUTE]) if Role.MINUTE in columns else hours


def _join_am_and_pm(table: Table) -> None:
    """Make a column of nothing but AM and PM a part of the time, whatever its title."""
    columns = table.columns
    role = next((role for role in (Role.MINUTE, Role.TIME, Role.HOUR) if role in columns), None)
    for position in columns.unread():
        filled = {normalised(cell) for cell in columns.sample(position) if not is_blank(cell)}
        if role and filled and all(map(clock.is_am_or_pm, filled)):
            columns.positions[role] = [*columns.positions[role], position]
            return


def zones_of(table: Table) -> list[str]:
    has_times = any(times(table)) or any(":" in cell for cell in table.columns.days()[:100])
    return clocks.zones_of(table, has_times)


def _bare_day(cell: str) -> str:
    """14 for `14th` or `14日(土)`."""
    decorated = _DECORATED_DAY.fullmatch(normalised(cell))
    return decorated[1] if decorated else cell


def _is_partial(cell: str) -> bool:
    """Whether a cell is a day without a year, such as `14` or `14 March`."""
    if len(cell) > 20:
        return False
    return any(
        form.fullmatch(cell) for form in (_DAY_NUMBER, _DECORATED_DAY, _DAY_AND_MONTH, _MONTH_AND_DAY_WITH_UNITS)
    )


def _whole_date(year: str, month: str, day: str) -> str:
    if year and _MONTH_AND_DAY_WITH_UNITS.fullmatch(day):
        return f"{year}年{day}"
    if year and _DAY_AND_MONTH.fullmatch(day):
        return f"{day} {year}"
    return date_from_parts(year, month, day) if _DAY_NUMBER.fullmatch(day) else day
