"""Mend a header that does not have one title for each column.

It may lack the first, as over the row names that R and pandas write, or the last. Or it seems to have too many, since
spaces part the words of a title.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

from etl.files.grids import is_a_summary, numbers_in
from etl.files.splitting import Row
from etl.notation.values import number_or_none
from etl.readers.any_table.roles import DAYS
from etl.readers.layouts import contents, labels
from etl.reading import Role

_ROWS_TO_JUDGE = 50
_NUMBERS = Role.GROUPS, Role.SPOTS, Role.SUNSPOT_NUMBER, Role.VALUE, Role.YEAR
# Roughly a time: `9:30`, `0930`, `9.30 UT`.
_CLOCK = re.compile(r"\d\d?[:.,h]?\d\d.*")


def completed(header: list[str], below: Sequence[Row], spaced: bool) -> list[str] | None:
    """The header with one more cell, if the rows all have one more and their values show where it belongs."""
    roles = list(map(labels.role_of, header))
    rows = [cells for _, cells in below[:_ROWS_TO_JUDGE] if numbers_in(cells) > 1]
    if not rows or not set(roles) & {*labels.COUNTS, Role.VALUE}:
        return None
    lacks_a_date = set(roles).isdisjoint(DAYS) and labels.title_for([cells[0] for cells in rows]) is Role.DATE
    if lacks_a_date and not header[0]:
        return ["date", *header[1:]]
    titled = header[: max(at for at, title in enumerate(header) if title) + 1]
    if any(len(cells) != len(titled) + 1 for cells in rows) or not any(cells[-1] for cells in rows):
        return None
    if lacks_a_date:
        return ["date", *titled] if _borne_out([Role.DATE, *roles[: len(titled)]], rows) else None
    if set(roles).isdisjoint(DAYS):
        return None
    place = _place_of_the_gap(roles[: len(titled)], rows)
    # A header that ends in a blank cell is whole, and in spaced text a last title may stand over two words.
    if place is None or (place and (spaced or titled != header)):
        return None
    return [*titled[:place], f"column {place + 1}" if place else "", *titled[place:]]


def _place_of_the_gap(roles: list[Role | None], rows: list[list[str]]) -> int | None:
    """The position of the column without a title, if it is the first or the last.

    A gap between titles may be a decimal comma, so it only casts doubt on the last.
    """
    last = len(roles)
    fitting = [place for place in range(last + 1) if _borne_out([*roles[:place], None, *roles[place:]], rows)]
    names = [cells[0] for cells in rows]
    are_row_names = names in ([str(number) for number in range(start, start + len(rows))] for start in (0, 1))
    if 0 in fitting and last not in fitting:
        return 0 if are_row_names or fitting == [0] else None
    if last not in fitting or 0 in fitting:
        return None
    ends_in_words = not any(cells[-1][:1].isdigit() for cells in rows)
    if ends_in_words and roles[-1] in (*labels.COUNTS, Role.QUALITY, Role.TIME):
        return last
    is_only_fit = fitting == [last] and roles[-1] in labels.COUNTS and len(rows) > 1
    return last if is_only_fit or _ends_in_r(roles, rows) else None


def _ends_in_r(roles: list[Role | None], rows: list[list[str]]) -> bool:
    """Whether the last cell of nearly every row is 10g + f."""
    if Role.GROUPS not in roles or Role.SPOTS not in roles:
        return False
    triples = [
        [number_or_none(cells[at]) for at in (roles.index(Role.GROUPS), roles.index(Role.SPOTS), -1)] for cells in rows
    ]
    return contents.nearly_all([r == 10 * g + f for g, f, r in triples if g and f])


def _borne_out(roles: list[Role | None], rows: list[list[str]]) -> bool:
    """Whether the values of each column fit the role that it would have."""
    columns = {role: [cells[at] for cells in rows] for at, role in reversed(list(enumerate(roles))) if role}
    groups, spots = ([number_or_none(cell) for cell in columns.get(role, [])] for role in (Role.GROUPS, Role.SPOTS))
    days = [number for cell in columns.get(Role.DAY, []) if (number := labels.day_number(cell))]
    verdicts = [
        [contents.are_counts(g, f) for g, f in zip(groups, spots, strict=False) if g is not None and f is not None],
        [bool(_CLOCK.fullmatch(cell)) for cell in columns.get(Role.TIME, []) if cell],
        [not cell[:1].isdigit() or cell.isdigit() for cell in columns.get(Role.OBSERVER, [])],
        [earlier <= later for earlier, later in pairwise(days)],
        *([number_or_none(cell) is not None for cell in columns.get(role, []) if cell] for role in _NUMBERS),
        *(
            [labels.title_for(columns[role]) in (Role.DAY, Role.DATE)]
            for role in (Role.DATE, Role.DAY)
            if role in columns
        ),
    ]
    return all(contents.nearly_all(each) for each in verdicts if each)


def with_words_joined(header: list[str], below: Sequence[Row]) -> list[str] | None:
    """The header of text that spaces part, with words such as `Heure TU` as one title, if every row then has one cell
    under each.
    """
    joined = header[:1]
    for word in header[1:]:
        role = labels.role_of(joined[-1])
        may_follow = labels.role_of(word) in ((None, Role.TIME) if role in (Role.TIME, Role.HOUR) else (None,))
        if role and may_follow and labels.role_of(f"{joined[-1]} {word}") is role:
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    roles = list(map(labels.role_of, joined))
    if joined == header or set(roles).isdisjoint(labels.COUNTS):
        return None
    rows = [cells for _, cells in below if is_a_row(cells)]
    fits = rows and all(len(cells) == len(joined) for cells in rows)
    return joined if fits and _borne_out(roles, rows[:_ROWS_TO_JUDGE]) else None


def is_a_row(cells: list[str]) -> bool:
    return (cells[0][:1].isdigit() or numbers_in(cells) > 1) and not is_a_summary(cells[0])
