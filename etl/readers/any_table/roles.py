"""Which columns could play each role: those that the user names, or else those whose titles claim it."""

from collections.abc import Mapping, Sequence

from etl.files.grids import column_key
from etl.notation.vocabulary import words_of
from etl.readers.any_table import titles
from etl.reading import Role

NONE = "none"
"""What a user gives in place of a title, to say that no column has the role."""

DAYS = Role.DATE, Role.DAY, Role.JULIAN_DATE
"""The roles of which any one tells a row's day."""
Positions = dict[Role, list[int]]
# If the user names a column for the key, no title is taken for these roles, which would say the same thing again.
_STANDS_FOR = {
    Role.GROUPS: [*titles.HALVES[Role.GROUPS].values(), Role.COUNTS],
    Role.SPOTS: [*titles.HALVES[Role.SPOTS].values(), Role.COUNTS],
    Role.COUNTS: [Role.GROUPS, Role.SPOTS],
    Role.JULIAN_DATE: [Role.DATE, Role.DAY],
    Role.DAY: [Role.DATE],
    Role.HOUR: [Role.TIME],
}


class NamedColumns:
    """The columns that --column names."""

    def __init__(self, columns: Mapping[str, str]) -> None:
        self.titles = {Role(role): [title.strip() for title in named.split("+")] for role, named in columns.items()}

    @property
    def all_numbered(self) -> bool:
        named = [title for titles in self.titles.values() for title in titles if title != NONE]
        return bool(named) and all(map(str.isdecimal, named))

    def find(self, header: Sequence[str], width: int) -> Positions | None:
        """The positions of the named columns in this header, by role. None unless the header has them all."""
        found: Positions = {}
        for role, named in self.titles.items():
            positions = [_position(title, header, width) for title in named]
            if named == [NONE] and positions == [None]:
                found[role] = []
            elif None in positions:
                return None
            else:
                found[role] = [position for position in positions if position is not None]
        return found


def _position(title: str, header: Sequence[str], width: int) -> int | None:
    for key in (words_of, column_key):  # `Groups (N)` is first sought with its brackets.
        if key(title) in (keys := [key(each) for each in header]):
            return keys.index(key(title))
    return int(title) - 1 if title.isdecimal() and len(title) < 5 and 0 < int(title) <= width else None


def candidates(header: Sequence[str], named: Positions) -> Positions:
    """For each role that is not named, the columns that claim it, the surest first."""
    taken = {position for positions in named.values() for position in positions}
    covered = {*named, *(other for role in named for other in _STANDS_FOR.get(role, []))}
    claims = titles.claims(*header)
    found: Positions = {}
    for position in sorted(range(len(header)), key=lambda at: claims[at].rank):
        role = claims[position].role
        if role and role not in covered and position not in taken:
            found.setdefault(role, []).append(position)
    return found
