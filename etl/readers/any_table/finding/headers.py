"""Recognise a table's header, which takes one row or two."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from etl import limits
from etl.files.splitting import Row
from etl.readers.any_table import roles, titles
from etl.readers.any_table.finding import row_kinds
from etl.reading import Role


@dataclass(frozen=True)
class Headers:
    """What a reader accepts as a header. In each method, `said` are the roles that are given outside the columns."""

    named: roles.NamedColumns
    suffices: Callable[[Collection[Role]], bool]
    """Whether the reader can make something of a table with these roles."""
    with_facts: bool
    """Whether a role that a line or the file's name gives counts as much as a column."""

    def fits(self, header: list[str], width: int, said: Collection[Role]) -> bool:
        """Whether the header has all the columns that the user has named, and roles that suffice."""
        named = self.named.find(header, width)
        if named is None or len(header) > limits.COLUMNS:
            return False
        in_columns = {*(role for role in named if named[role]), *roles.candidates(header, named)}
        return self.suffices({*in_columns, *said} if self.with_facts else in_columns)

    def height_at(self, rows: Sequence[Row], at: int, said: Collection[Role]) -> int:
        """How many rows the header has that begins at this row: 1 or 2, or 0 if none begins there."""
        upper = rows[at][1]
        if row_kinds.is_data(upper):
            return 0
        lower = rows[at + 1][1] if at + 1 < len(rows) else []
        if self.named.all_numbered and not self._names_the_columns(upper, rows[at + 1 : at + 3]):
            return 0
        upper_fits = self.fits(upper, len(upper), said)
        if any(lower) and not any(character.isdigit() for cell in lower for character in cell[:1]):
            both = titles.combined(upper, lower)
            if self.fits(both, len(both), said) and self._need_each_other(upper, lower, both, upper_fits, said):
                return 2
        return int(upper_fits)

    def _need_each_other(
        self, upper: list[str], lower: list[str], both: list[str], upper_fits: bool, said: Collection[Role]
    ) -> bool:
        """Whether two rows are one header, as `Groups` over `N` and `S` is: together they say more than either alone."""

        def claimed(header: list[str]) -> set[tuple[int, Role | None, str | None]]:
            return {(at, title.role, title.zone) for at, title in enumerate(titles.claims(*header)) if title.role}

        if upper == lower or any(":" in cell for cell in upper) or (upper[0] and not any(upper[1:])):
            return False
        if upper_fits:
            qualifies = any(titles.hemisphere_in(cell) or cell[:1] in ("(", "[") for cell in lower if cell)
            return qualifies or (len(lower) <= len(upper) and bool(claimed(both) - claimed(upper)))
        return not self.fits(lower, len(lower), said) or bool(claimed(both) - claimed(lower))

    @staticmethod
    def _names_the_columns(cells: list[str], following: Sequence[Row]) -> bool:
        """Whether a row is the header, where the user names columns by number and so any row could be.

        It must be as wide as the data right under it.
        """
        data = next((cells for _, cells in following if row_kinds.is_data(cells)), None)
        rival = following and not row_kinds.is_data(following[0][1]) and all(following[0][1])
        return data is not None and not rival and len(cells) >= len(data) - data.count("")
