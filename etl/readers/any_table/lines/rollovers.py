"""Days that begin anew under one heading, as in 30, 31, 1, 2; and months that do so under one year."""

import bisect
import re

from etl.errors import Answer, QuestionError
from etl.notation.moments import months as month_names
from etl.notation.moments.months import Period, first_day
from etl.notation.values import number_or_none
from etl.readers.any_table.context import Table
from etl.readers.any_table.lines import headings
from etl.reading import Role
from etl.wording.reading.headings import Headings

_FALL_OF_DAYS = 10
_FALL_OF_MONTHS = 8


def years_and_months(table: Table, days: list[str], years: list[str], months: list[str]) -> tuple[list[str], list[str]]:
    """Each row's year and month. Where days begin anew and nothing says why, a person has to say it."""
    columns, choice = table.columns, table.options.rollover
    if choice == "none" or (all(columns[Role.MONTH]) and all(columns[Role.YEAR])):
        return years, months
    own_months = [
        _month_in(day) or headings.month_number(month) for day, month in zip(days, columns[Role.MONTH], strict=True)
    ]
    by_year = 2 * sum(map(bool, own_months)) > len(days)
    if Role.MONTH in columns and not by_year:
        return years, months
    numbers = own_months if by_year else [number_or_none(day) for day in days]
    keys = zip(table.with_facts(Role.OBSERVER), table.with_facts(Role.HEMISPHERE), years, months, strict=True)
    logs: dict[tuple[str, ...], list[tuple[int, float]]] = {}
    for at, (key, number) in enumerate(zip(keys, numbers, strict=True)):
        if number and years[at].isdecimal() and (by_year or headings.month_number(months[at])):
            logs.setdefault(key[:3] if by_year else key, []).append((at, number))
    years, months = list(years), list(months)
    for log in logs.values():
        tables = [
            0 if by_year else bisect.bisect(columns.block.around.headers, columns.grid.lines[at]) for at, _ in log
        ]
        turns = _turns([number for _, number in log], tables, _FALL_OF_MONTHS if by_year else _FALL_OF_DAYS)
        if not turns:
            continue
        step = 12 if by_year else 1
        headed = [Period(int(years[at]), own_months[at] or headings.month_number(months[at])) for at, _ in log]
        if not choice:
            turn = turns[0]
            later, earlier = _moved(headed[turn], step), _moved(headed[turn - 1], -step)
            is_a_lead_in = 4 * turn < len(log)
            raise _question(table, days, (log[turn - 1][0], log[turn][0]), (earlier, later), is_a_lead_in)
        for place, (at, _) in enumerate(log):
            passed = sum(turn <= place for turn in turns) - (choice == "previous")
            moved = _moved(headed[place], step * passed)
            years[at], months[at] = str(moved.year), str(moved.month)
    return years, months


def _month_in(day: str) -> int | None:
    """The month of a date without a year, such as `31.12.` or `2 Jan`."""
    if day.isdecimal():
        return None
    if numbered := re.fullmatch(r"\d\d?\. ?(\d\d?)\.", day):
        return headings.month_number(numbered[1])
    period, words = month_names.split_off(day)
    return period.month if not period.year and any(map(str.isdecimal, words)) else None


def _turns(numbers: list[float], tables: list[int], fall: int) -> list[int]:
    """The places at which rising numbers begin anew: by a deep fall, or by any under a repeated header.

    A log that runs backwards or in no order has none.
    """
    steps = range(1, len(numbers))
    falls = [at for at in steps if numbers[at] < numbers[at - 1]]
    rises = sum(numbers[at] > numbers[at - 1] for at in steps)
    if len(falls) > max(rises, 1):
        return []

    def is_a_stray(at: int) -> bool:
        """Whether a low number is a slip after which the log goes on, as the 2 in 20, 2, 22 is."""
        return at + 1 < len(numbers) and numbers[at + 1] >= numbers[at - 1]

    return [
        at
        for at in falls
        if tables[at] != tables[at - 1] or (numbers[at] + fall < numbers[at - 1] and not is_a_stray(at))
    ]


def _moved(period: Period, months: int) -> Period:
    """The month that lies this many months later."""
    year, month = divmod(12 * (period.year or 0) + (period.month or 1) - 1 + months, 12)
    return Period(year, month + 1)


def _question(
    table: Table, days: list[str], rows: tuple[int, int], months: tuple[Period, Period], is_a_lead_in: bool
) -> QuestionError:
    """Ask to which month the days belong.

    `rows` and `months` are those before and after the turn. With `is_a_lead_in`, a few days stand before a whole month,
    and are likelier to be of the month before.
    """
    earlier, later = map(first_day, months)
    answers = [
        Answer(Headings.LATER_ARE_NEXT(month=later), {"rollover": "next"}),
        Answer(Headings.EARLIER_ARE_PREVIOUS(month=earlier), {"rollover": "previous"}),
    ]
    if is_a_lead_in:
        answers.reverse()
    answers.append(Answer(Headings.ALL_AS_HEADED(), {"rollover": "none"}))
    doubt = Headings.DAYS_BEGIN_ANEW(day=days[rows[1]], before=days[rows[0]])
    return QuestionError(doubt, answers, table.columns.grid.lines[rows[1]])
