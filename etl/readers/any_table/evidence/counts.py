"""Assign the columns that count a drawing's groups and spots, whole or by hemisphere."""

import re
from collections.abc import Sequence

from etl.errors import Answer, UnreadableError
from etl.notation import proportions
from etl.notation.proportions import Numbers
from etl.readers.any_table import titles
from etl.readers.any_table.cells import wolf_numbers
from etl.readers.any_table.columns import Columns
from etl.readers.any_table.evidence import numbering
from etl.readers.any_table.roles import NONE
from etl.reading import Role
from etl.wording.reading.columns import Counts, GroupRows

ROWS_OF_GROUPS = Answer(GroupRows.ARE_GROUPS(), {"rows": "groups"})
_ROWS_OF_DRAWINGS = Answer(GroupRows.ARE_DRAWINGS(), {"rows": "drawings"})
# Wolf's notation: `3.12` for 3 groups and 12 spots.
_WOLF = re.compile(r"(\d\d?)[.,](\d{1,3})")


def assign(columns: Columns, rows_are_drawings: bool) -> None:
    """Assign groups, spots and R, after the circumstances.

    Unless the user has said that `rows_are_drawings`, this asks if the rows seem to be single groups.
    """
    columns.take(Role.COUNTS)
    columns.take(Role.SUNSPOT_NUMBER, columns.candidates.get(Role.SUNSPOT_NUMBER, [])[:1])
    if Role.COUNTS not in columns:
        _assign_groups(columns)
        _assign_spots(columns)
    if Role.GROUPS in columns and Role.GROUPS not in columns.named:
        if not rows_are_drawings and (why := numbering.why_groups_seem_numbered(columns)):
            raise columns.ask(GroupRows.ONE_GROUP(why=why), [ROWS_OF_GROUPS, _ROWS_OF_DRAWINGS])
        _refuse_wolfs_notation(columns)
    if Role.SPOTS in columns:
        wolf_numbers.doubt_as_spots(columns)


def _take_halves(columns: Columns, whole: Role) -> list[int]:
    """Assign the north and the south of groups or spots, if the table has both, and return their positions."""
    halves = titles.HALVES[whole].values()
    if not all(half in columns or half in columns.candidates for half in halves):
        return []
    for half in halves:
        columns.take(half)
    return [position for half in halves for position in columns.positions[half]]


def _lone_half(columns: Columns, whole: Role) -> int | None:
    """The position of a column that counts one hemisphere, where the other has none."""
    found = columns.candidates | columns.positions
    return next((found[half][0] for half in titles.HALVES[whole].values() if half in found), None)


def _assign_groups(columns: Columns) -> None:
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
    """Warn that a column beside one hemisphere's may be the other half, and not the whole.

    Asks if it is ever the smaller.
    """
    both = f"{columns.block.positions[whole] + 1}+{columns.block.positions[half] + 1}"
    told = {"whole": columns.name(whole), "half": columns.name(half), "both": both}
    if any(
        part > all_ for part, all_ in proportions.rows_with_groups(columns.numbers([half]), columns.numbers([whole]))
    ):
        raise columns.ask(Counts.WHOLE_OR_HALF(**told), [columns.answer(Role.GROUPS, whole, Counts.WHOLE_DISC())])
    columns.warn(Counts.READ_AS_WHOLE(**told))


def _assign_spots(columns: Columns) -> None:
    """Assign the spots to a column whose values fit the groups and R. Asks or warns if the titled column's do not."""
    halves = [columns.positions[half][0] for half in titles.HALVES[Role.GROUPS].values() if half in columns]
    groups = columns.numbers(columns.positions.get(Role.GROUPS) or halves)
    totals = columns.numbers(columns.positions[Role.SUNSPOT_NUMBER]) if Role.SUNSPOT_NUMBER in columns else []

    def objection(positions: Sequence[int]) -> str | None:
        """Why these columns are not the spots.

        A mere S has to earn that role; any other title loses it only to far too many spots.
        """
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

    parts = _take_halves(columns, Role.SPOTS)
    if parts and Role.SPOTS_NORTH not in columns.named and (why := objection(parts)):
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
    """Whether a column is titled S and stays within 1 to 5."""
    known = [number for number in columns.numbers([position]) if number is not None]
    return columns.grid.keys[position : position + 1] == ["s"] and bool(known) and all(0 < n <= 5 for n in known)


def _refuse_a_better_column(columns: Columns, groups: Numbers) -> None:
    """Ask which column has the spots, if the chosen S may be the seeing and an unread column behaves as spots do."""
    [position] = columns.positions[Role.SPOTS]
    if not _may_be_the_seeing(columns, position):
        return
    for other in columns.unread():
        values = columns.numbers([other])
        rows = list(proportions.rows_with_groups(groups, values))
        behaves = all(g <= f <= proportions.MOST_SPOTS_A_GROUP * g and f.is_integer() for g, f in rows)
        if len(rows) > 1 and behaves and max(f for _, f in rows) > 5 and not columns.claims[other].role:
            answers = [columns.answer(Role.SPOTS, at) for at in (other, position)]
            raise columns.ask(Counts.SEEING_OR_SPOTS(column=columns.name(position), other=columns.name(other)), answers)


def _refuse_wolfs_notation(columns: Columns) -> None:
    """Ask whether a column of groups with values such as 3.12 holds groups and spots."""
    [position] = columns.positions[Role.GROUPS]
    confirm = columns.answer(Role.GROUPS, position, Counts.IS_GROUPS())
    dotted = [found for cell in set(columns.sample(position)) if (found := _WOLF.fullmatch(cell)) and int(found[2])]
    with_enough_spots = sum(int(found[2].ljust(2, "0")) >= int(found[1]) for found in dotted)
    if Role.SPOTS not in columns and 2 * with_enough_spots > len(set(columns.sample(position))):
        groups, spots = dotted[0].groups()
        wolf = columns.answer(Role.COUNTS, position, Counts.IS_WOLFS(groups=groups, spots=spots))
        raise columns.ask(Counts.WOLF_OR_GROUPS(written=dotted[0][0], column=columns.name(position)), [wolf, confirm])
