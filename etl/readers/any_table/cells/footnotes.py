"""A count with a footnote's mark that cannot be a digit, such as 31* or 31†, has only one reading."""

import re
from dataclasses import replace

from etl.findings import HALVES
from etl.readers.any_table.columns import Columns
from etl.reading import Role
from etl.wording.reading.layouts import Layouts

# A count and its marks: `31*`, `3.12 †`.
_MARKED = re.compile(r"([0-9]+(?:[./][0-9]+)?) ?[*†‡]{1,3}")
_COUNTS = Role.GROUPS, Role.SPOTS, Role.COUNTS, Role.SUNSPOT_NUMBER, *map(Role, HALVES)


def drop_marks(columns: Columns) -> None:
    """Take the marks off the columns that may hold counts, with one warning for each column."""
    possible = columns.candidates | columns.positions
    cells = list(columns.grid.columns)
    for position in sorted({at for role in _COUNTS for at in possible.get(role, [])}):
        if bare := {cell: found[1] for cell in dict.fromkeys(cells[position]) if (found := _MARKED.fullmatch(cell))}:
            columns.warn(Layouts.FOOTNOTE_MARKS(column=columns.name(position), written=next(iter(bare))))
            cells[position] = [bare.get(cell, cell) for cell in cells[position]]
    columns.grid = replace(columns.grid, columns=cells)
