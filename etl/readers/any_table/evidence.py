"""Settle which column plays which role. A title only makes a claim; the values have to bear it out."""

import itertools
import re
import statistics
from collections.abc import Sequence

from etl.errors import Answer, UnreadableError
from etl.notation import proportions
from etl.notation.moments import dates, zones
from etl.notation.proportions import Numbers
from etl.notation.values import is_blank, is_fill, number_or_none
from etl.notation.vocabulary import ranked, words_of
from etl.readers.any_table import titles
from etl.readers.any_table.cells import wolf_numbers
from etl.readers.any_table.columns import SAMPLE, Columns
from etl.readers.any_table.roles import NONE
from etl.reading import Role
from etl.wording.reading.columns import Counts, GroupRows, Titles

ROWS_OF_GROUPS = Answer(GroupRows.ARE_GROUPS(), {"rows": "groups"})
_ROWS_OF_DRAWINGS = Answer(GroupRows.ARE_DRAWINGS(), {"rows": "drawings"})
_MOST_GROUPS = 60
_STAMP = 2
"""The rank of titles such as `Timestamp`."""
_A_DAY = Role.OBSERVER, Role.YEAR, Role.MONTH, Role.DATE, Role.DAY, Role.JULIAN_DATE
_A_TIME = Role.TIME, Role.HOUR, Role.MINUTE
_WOLF = re.compile(r"(\d\d?)[.,](\d{1,3})")


def settle_dates(columns: Columns) -> None:
    """The calendar's columns come before a Julian date, and a title `time` may stand over whole dates."""

    def holds_dates(position: int) -> bool:
        filled = [cell for cell in columns.sample(position)[:50] if cell]
        return 2 * sum(map(dates.is_a_date, filled)) > len(filled)

    dated = columns.candidates.get(Role.DATE, [])
    columns.take(Role.DATE, (len(dated) > 1 and [at for at in dated if holds_dates(at)]) or dated)
    if Role.DATE in columns and Role.DATE not in columns.named:
        _doubt_a_timestamp(columns, [at for at in columns.unread() if holds_dates(at)])
    if Role.DATE not in columns:
        columns.take(Role.DAY)
    if Role.DATE not in columns or not holds_dates(columns.positions[Role.DATE][0]):
        columns.take(Role.YEAR)
        columns.take(Role.MONTH)
    if (
        Role.DATE not in columns
        and not (Role.DAY in columns and Role.YEAR in columns)
        and Role.JULIAN_DATE in columns.candidates
    ):
        columns.positions.pop(Role.DAY, None)
        columns.take(Role.JULIAN_DATE, columns.candidates[Role.JULIAN_DATE][:1])
    if not columns.positions.keys() & {Role.DATE, Role.DAY, Role.JULIAN_DATE}:
        columns.take(Role.DATE, [at for at in columns.candidates.pop(Role.TIME, []) if holds_dates(at)])


def _doubt_a_timestamp(columns: Columns, other_dates: list[int]) -> None:
    """A form stamps each row with the moment when it was typed in. Any other date comes before that."""
    [stamp] = columns.positions[Role.DATE]
    if columns.claims[stamp].rank < _STAMP:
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


def settle_circumstances(columns: Columns) -> None:
    """Who drew, when, where, and in what seeing."""
    settle_dates(columns)
    _settle_times(columns)
    for role in (Role.OBSERVER, Role.QUALITY, Role.SECOND_QUALITY, Role.STATION, Role.INSTRUMENT, Role.ZONE):
        columns.take(role)
    _settle_hemisphere(columns)


def settle_drawings(columns: Columns, rows_are_drawings: bool) -> None:
    """`rows_are_drawings` if the user has said so."""
    settle_circumstances(columns)
    columns.take(Role.COUNTS)
    columns.take(Role.SUNSPOT_NUMBER, columns.candidates.get(Role.SUNSPOT_NUMBER, [])[:1])
    if Role.COUNTS not in columns:
        _settle_groups(columns)
        _settle_spots(columns)
    if Role.GROUPS in columns and Role.GROUPS not in columns.named:
        if not rows_are_drawings and (why := _numbers_single_groups(columns)):
            raise columns.ask(GroupRows.ONE_GROUP(why=why), [ROWS_OF_GROUPS, _ROWS_OF_DRAWINGS])
        _refuse_wolfs_notation(columns)
    if Role.SPOTS in columns:
        wolf_numbers.doubt_as_spots(columns)


def _settle_times(columns: Columns) -> None:
    """Of a time in UT and a local one, UT is taken, unless the date could then be either's."""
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


def _take_halves(columns: Columns, whole: Role) -> list[int]:
    """North and south, if there are both."""
    halves = titles.HALVES[whole].values()
    if not all(half in columns or half in columns.candidates for half in halves):
        return []
    for half in halves:
        columns.take(half)
    return [position for half in halves for position in columns.positions[half]]


def _lone_half(columns: Columns, whole: Role) -> int | None:
    found = columns.candidates | columns.positions
    return next((found[half][0] for half in titles.HALVES[whole].values() if half in found), None)


def _settle_groups(columns: Columns) -> None:
    columns.take(Role.GROUPS)
    if _take_halves(columns, Role.GROUPS):
        return
    lone = _lone_half(columns, Role.GROUPS)
    if Role.GROUPS in columns:
        if lone is not None and Role.GROUPS not in columns.named:
            _doubt_the_whole(columns, columns.positions[Role.GROUPS][0], lone)
        return
    if lone is not None:
        confirm = columns.answer(Role.GROUPS, lone, Counts.WHOLE_DISC())
        raise columns.ask(Counts.LONE_HALF(column=columns.name(lone)), [confirm])
    raise UnreadableError(Counts.NO_GROUPS(), columns.grid.header_line or None)


def _doubt_the_whole(columns: Columns, whole: int, half: int) -> None:
    """Beside a column for one hemisphere, one without a hemisphere may be the other half."""
    both = f"{columns.block.positions[whole] + 1}+{columns.block.positions[half] + 1}"
    told = {"whole": columns.name(whole), "half": columns.name(half), "both": both}
    if any(part > all_ for part, all_ in proportions.active(columns.numbers([half]), columns.numbers([whole]))):
        raise columns.ask(Counts.WHOLE_OR_HALF(**told), [columns.answer(Role.GROUPS, whole, Counts.WHOLE_DISC())])
    columns.warn(Counts.READ_AS_WHOLE(**told))


def _settle_spots(columns: Columns) -> None:
    halves = [columns.positions[half][0] for half in titles.HALVES[Role.GROUPS].values() if half in columns]
    groups = columns.numbers(columns.positions.get(Role.GROUPS) or halves)
    totals = columns.numbers(columns.positions[Role.SUNSPOT_NUMBER]) if Role.SUNSPOT_NUMBER in columns else []

    def objection(positions: Sequence[int]) -> str | None:
        """A mere S has to earn its role; any other title loses it only to far too many spots."""
        spots = columns.numbers(positions)
        if totals and proportions.factor(groups, spots, totals):
            return None
        if all(columns.grid.keys[at].strip("n") in ("s", "ss") for at in positions):
            return (
                proportions.too_many(groups, spots, 2)
                or proportions.too_few(groups, spots)
                or proportions.against_totals(groups, spots, totals)
            )
        return proportions.too_many(groups, spots, 8)

    if (
        (parts := _take_halves(columns, Role.SPOTS))
        and Role.SPOTS_NORTH not in columns.named
        and (why := objection(parts))
    ):
        columns.warn(Counts.HALVES_NOT_SPOTS(columns=columns.names(parts), why=why))
        for half in titles.HALVES[Role.SPOTS].values():
            del columns.positions[half]
    if Role.SPOTS in columns.named:
        return
    objections = {at: objection([at]) for at in columns.candidates.get(Role.SPOTS, [])}
    fitting = [at for at, why in objections.items() if not why]
    proven = [
        at for at in columns.unread() if totals and proportions.factor(groups, columns.numbers([at]), totals) == 1
    ]
    if proven and not parts and sum(map(bool, groups)) > 1 and not fitting:
        fitting = proven[:1]
    surer = [at for at in fitting if at in proven] or [at for at in fitting if not _may_be_the_seeing(columns, at)]
    columns.take(Role.SPOTS, surer or fitting)
    if Role.SPOTS in columns:
        _refuse_a_better_column(columns, groups)
    elif objections:
        position, why = next(iter(objections.items()))
        confirm = columns.answer(Role.SPOTS, position, Counts.ARE_SPOTS())
        if not columns.claims[position].rank or columns.grid.keys[position] == "f":
            leave = Answer(Counts.GROUPS_ONLY(), {"columns": {Role.SPOTS: NONE}})
            raise columns.ask(Counts.SPOTS_OR_NOT(column=columns.name(position), why=why), [confirm, leave])
        columns.warn(Counts.NOT_SPOTS(column=columns.name(position), why=why, flags=confirm.flags()))


def _may_be_the_seeing(columns: Columns, position: int) -> bool:
    known = [number for number in columns.numbers([position]) if number is not None]
    return columns.grid.keys[position : position + 1] == ["s"] and bool(known) and all(0 < n <= 5 for n in known)


def _refuse_a_better_column(columns: Columns, groups: Numbers) -> None:
    """An S that stays within 1 to 5 may be the seeing, if an unread column behaves as spots do."""
    [position] = columns.positions[Role.SPOTS]
    if not _may_be_the_seeing(columns, position):
        return
    for other in columns.unread():
        values = columns.numbers([other])
        rows = list(proportions.active(groups, values))
        behaves = all(g <= f <= proportions.MOST_SPOTS_A_GROUP * g and f.is_integer() for g, f in rows)
        if len(rows) > 1 and behaves and max(f for _, f in rows) > 5 and not columns.claims[other].role:
            answers = [columns.answer(Role.SPOTS, at) for at in (other, position)]
            raise columns.ask(Counts.SEEING_OR_SPOTS(column=columns.name(position), other=columns.name(other)), answers)


def _settle_hemisphere(columns: Columns) -> None:
    """A column of nothing but north and south says so, whatever its title."""
    for position in columns.unread() if Role.HEMISPHERE not in columns.named else []:
        filled = {cell for cell in columns.sample(position) if not is_blank(cell)}
        if 0 < len(filled) < 7 and None not in (sides := set(map(titles.hemisphere_in, filled))):
            always = all(columns.sample(position))
            if columns.claims[position].role is Role.HEMISPHERE or (always and {titles.NORTH, titles.SOUTH} <= sides):
                columns.positions[Role.HEMISPHERE] = [position]
                return


def _refuse_wolfs_notation(columns: Columns) -> None:
    [position] = columns.positions[Role.GROUPS]
    confirm = columns.answer(Role.GROUPS, position, Counts.IS_GROUPS())
    dotted = [found for cell in set(columns.sample(position)) if (found := _WOLF.fullmatch(cell)) and int(found[2])]
    if Role.SPOTS not in columns and 2 * sum(int(f[2].ljust(2, "0")) >= int(f[1]) for f in dotted) > len(
        set(columns.sample(position))
    ):
        groups, spots = dotted[0].groups()
        wolf = columns.answer(Role.COUNTS, position, Counts.IS_WOLFS(groups=groups, spots=spots))
        raise columns.ask(Counts.WOLF_OR_GROUPS(written=dotted[0][0], column=columns.name(position)), [wolf, confirm])


def _numbers_single_groups(columns: Columns) -> str | None:
    """Why the column of groups seems to number them instead."""
    numbers = [number_or_none(cell) for cell in columns[Role.GROUPS][:SAMPLE]]
    known = [number for number in numbers if number and not is_fill(f"{number:g}") and number != 99]
    if len(known) > 2 and statistics.median(known) > _MOST_GROUPS:
        return GroupRows.LIKE_A_REGION(number=known[0])
    is_singular = columns.claims[columns.positions[Role.GROUPS][0]].rank > 1
    if is_singular and columns.candidates.keys() & {Role.LATITUDE, Role.POSITION}:
        return GroupRows.HAS_A_POSITION()
    # At one time, any rise is suspect. Over a day, groups do rise, but not as 1, 2, 3 again and again.
    for when, rise_suffices in ((_A_DAY + _A_TIME, True), (_A_DAY, False)):
        runs = _runs(columns, when, numbers)
        several = [run for run in runs if len(run) > 1]
        if Role.HEMISPHERE in columns and all(len(run) == 2 for run in several):
            continue
        rising = [run for run in several if all(a < b for a, b in itertools.pairwise(run))]
        counting = [run for run in rising if run == list(range(1, len(run) + 1))]
        steps = sum(len(run) - 1 for run in counting)
        if rise_suffices:
            suspect, enough = rising, (is_singular and rising) or len(rising) > 2 or steps > 1
        else:
            suspect, enough = counting, steps > 2
        if enough and 2 * len(suspect) > len(several) and (is_singular or 10 * len(several) >= len(runs)):
            return GroupRows.COUNTS_UP(numbers=(counting or rising)[0][:4])
    return None


def _runs(columns: Columns, when: tuple[Role, ...], numbers: Numbers) -> list[list[float]]:
    """The numbers above 0 of each stretch of rows that agree in these roles. A row without a date goes on."""
    keys = list(zip(*(columns[role][:SAMPLE] for role in when if role in columns), strict=True))
    runs: list[list[float]] = []
    for at, (number, day) in enumerate(zip(numbers, columns.days(), strict=False)):
        if not at or (day and keys[at] != keys[at - 1]):
            runs.append([])
        if number:
            runs[-1].append(number)
    return runs
