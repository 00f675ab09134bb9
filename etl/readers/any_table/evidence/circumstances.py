"""Assign the columns that say who drew, when, where, and in what seeing."""

import re

from etl.notation.majority import most
from etl.notation.moments import dates, zones
from etl.notation.values import is_blank
from etl.notation.vocabulary import ranked, words_of
from etl.readers.any_table import titles
from etl.readers.any_table.columns import Columns
from etl.readers.any_table.roles import DAYS
from etl.reading import Role
from etl.wording.reading.columns import Titles

_TIMESTAMP_RANK = 2
"""The rank of titles such as `Timestamp`."""


def assign(columns: Columns) -> None:
    """Assign the date, the time, the observer, the seeing, the station, the instrument, the zone and the hemisphere."""
    assign_dates(columns)
    _assign_times(columns)
    for role in (Role.OBSERVER, Role.QUALITY, Role.SECOND_QUALITY, Role.STATION, Role.INSTRUMENT, Role.ZONE):
        columns.take(role)
    _assign_hemisphere(columns)


def assign_dates(columns: Columns) -> None:
    """Assign the date, or the year, month and day.

    These come before a Julian date; a title `time` may stand over whole dates.
    """

    def holds_dates(position: int) -> bool:
        filled = [cell for cell in columns.sample(position)[:50] if cell]
        return most(map(dates.is_a_date, filled))

    dated = columns.candidates.get(Role.DATE, [])
    borne_out = [at for at in dated if holds_dates(at)] if len(dated) > 1 else []
    columns.take(Role.DATE, borne_out or dated)
    if Role.DATE in columns and Role.DATE not in columns.named:
        _doubt_a_timestamp(columns, [at for at in columns.unread() if holds_dates(at)])
    if Role.DATE not in columns:
        columns.take(Role.DAY)
    if Role.DATE not in columns or not holds_dates(columns.positions[Role.DATE][0]):
        columns.take(Role.YEAR)
        columns.take(Role.MONTH)
    has_a_calendar_date = Role.DATE in columns or (Role.DAY in columns and Role.YEAR in columns)
    if not has_a_calendar_date and Role.JULIAN_DATE in columns.candidates:
        columns.positions.pop(Role.DAY, None)
        columns.take(Role.JULIAN_DATE, columns.candidates[Role.JULIAN_DATE][:1])
    if columns.positions.keys().isdisjoint(DAYS):
        columns.take(Role.DATE, [at for at in columns.candidates.pop(Role.TIME, []) if holds_dates(at)])


def _doubt_a_timestamp(columns: Columns, other_dates: list[int]) -> None:
    """Prefer any other date to a form's timestamp, which tells only when the row was typed in.

    Asks if it is unclear which.
    """
    [stamp] = columns.positions[Role.DATE]
    if columns.claims[stamp].rank < _TIMESTAMP_RANK:
        return
    dated = [
        at
        for at in other_dates
        if any(word in ranked(Role.DATE) or word in ranked(Role.DAY) for word in words_of(columns.title(at)))
    ]
    if len(dated) == 1:
        columns.positions[Role.DATE] = dated
    elif other_dates:
        answers = [columns.answer(Role.DATE, at) for at in (*other_dates, stamp)]
        raise columns.ask(Titles.WHICH_DATE(column=columns.name(stamp)), answers)
    elif Role.DAY in columns.candidates and any(columns.numbers(columns.candidates[Role.DAY][:1])):
        del columns.positions[Role.DATE]


def _assign_times(columns: Columns) -> None:
    """Assign the time, or the hour and minute.

    Of a time in UT and a local one, UT is taken; but if midnight lies between them, the date could be either's, and
    that is asked.
    """
    timed = columns.candidates.get(Role.TIME, [])
    in_ut = [at for at in timed if columns.claims[at].zone == zones.UT and any(columns.sample(at))]
    for local in (at for at in timed if in_ut and columns.claims[at].zone not in (None, zones.UT)):
        pairs = zip(columns.sample(in_ut[0]), columns.sample(local), strict=True)
        hours = [(re.match(r"\d\d?", ut), re.match(r"\d\d?", own)) for ut, own in pairs]
        if any(ut and own and abs(int(ut[0]) - int(own[0])) > 12 for ut, own in hours):
            answers = [
                columns.answer(Role.TIME, at, Titles.DATE_GOES_WITH(column=columns.name(at)))
                for at in (in_ut[0], local)
            ]
            raise columns.ask(Titles.TWO_TIMES(), answers)
    columns.take(Role.TIME, in_ut or timed)
    if Role.TIME not in columns:
        columns.take(Role.HOUR)
    hour = columns.positions.get(Role.HOUR) or columns.positions.get(Role.TIME)
    if hour and all(len(cell) < 3 or cell.endswith((".0", ",0")) for cell in columns.sample(hour[0])):
        minutes = columns.candidates.get(Role.MINUTE, [])
        columns.take(Role.MINUTE, [at for at in minutes if not columns.claims[at].rank or at == hour[0] + 1])


def _assign_hemisphere(columns: Columns) -> None:
    """Assign the hemisphere to a column of nothing but north and south, whatever its title."""
    for position in columns.unread() if Role.HEMISPHERE not in columns.named else []:
        filled = {cell for cell in columns.sample(position) if not is_blank(cell)}
        if 0 < len(filled) < 7 and None not in (sides := set(map(titles.hemisphere_in, filled))):
            always = all(columns.sample(position))
            if columns.claims[position].role is Role.HEMISPHERE or (always and {titles.NORTH, titles.SOUTH} <= sides):
                columns.positions[Role.HEMISPHERE] = [position]
                return
