"""Notice that a column titled as groups numbers single groups (1, 2, 3) and does not count a drawing's."""

import itertools
import statistics

from etl.notation.proportions import Numbers
from etl.notation.values import is_fill, number_or_none
from etl.readers.any_table.columns import SAMPLE, Columns
from etl.reading import Role
from etl.wording.reading.columns import GroupRows

_MOST_GROUPS = 60
_A_DAY = Role.OBSERVER, Role.YEAR, Role.MONTH, Role.DATE, Role.DAY, Role.JULIAN_DATE
_A_TIME = Role.TIME, Role.HOUR, Role.MINUTE


def why_groups_seem_numbered(columns: Columns) -> str | None:
    """The reason to think that each row is one group, such as numbers that count up within a day.

    None if there is none.
    """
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
    """The numbers above 0 of each stretch of rows that agree in the roles `when`.

    A row without a date continues its stretch.
    """
    keys = list(zip(*(columns[role][:SAMPLE] for role in when if role in columns), strict=True))
    runs: list[list[float]] = []
    for at, (number, day) in enumerate(zip(numbers, columns.days(), strict=False)):
        if not at or (day and keys[at] != keys[at - 1]):
            runs.append([])
        if number:
            runs[-1].append(number)
    return runs
