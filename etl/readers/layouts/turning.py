"""A table with the days across the top. Its rows are groups, spots and the like, or months, or observers."""

from collections.abc import Sequence
from itertools import pairwise, takewhile, zip_longest

from etl.errors import UnreadableError
from etl.files.grids import cell_at, column_key, is_a_summary
from etl.files.splitting import Row
from etl.readers.any_table.roles import DAYS
from etl.readers.layouts import heads, labels
from etl.readers.layouts.unfolding import Matrix
from etl.reading import Role
from etl.wording.reading.layouts import Layouts

MOST_ROWS = 500
"""The most rows of one table with days across its top."""


def days_from(cells: list[str]) -> int | None:
    """The position of the first day, if the row is one or two titles and then days. Else None."""
    start = next((at for at, cell in enumerate(cells[1:3], 1) if cell[:1].isdigit()), None)
    days = [cell for cell in cells[start:] if cell and not is_a_summary(cell)] if start else []
    role = labels.title_for(days) if len(days) > 1 and not labels.day_number(cells[0]) else None
    if role is Role.DAY:
        numbers = [number for cell in days if (number := labels.day_number(cell))]
        falls = sum(later < earlier for earlier, later in pairwise(numbers))
        is_titled = labels.role_of(cells[0]) in DAYS
        return start if is_titled or (len(numbers) > 2 and not falls and len(set(numbers)) == len(numbers)) else None
    return start if role is Role.DATE else None


def of_titles(rows: Sequence[Row]) -> list[Row]:
    """The rows of the table that begins here, if each begins with a title such as Day or Groups. Else an empty list."""
    block: list[Row] = []
    for line, cells in rows:
        is_a_repeat = any(column_key(cells[0]) == column_key(other[0]) for _, other in block)
        is_a_heading = not any(cells[1:]) and (":" in cells[0] or not labels.role_of(cells[0]))
        begins_another = block and days_from(cells) == 1 and not labels.role_of(cells[0]) and _has_a_count(block)
        if block and (is_a_repeat or is_a_heading or begins_another or cells[0][:1].isdigit()):
            break
        if not block and not (days_from(cells) == 1 or (labels.role_of(cells[0]) and sum(map(bool, cells)) > 2)):
            break
        block.append((line, cells))
    return block if _days_of(block) and _has_a_count(block) else []


def _has_a_count(block: list[Row]) -> bool:
    counts = [cells for _, cells in block if labels.role_of(cells[0]) in labels.COUNTS]
    return any(cell[:1].isdigit() for cells in counts for cell in cells[1:])


def _days_of(block: list[Row]) -> Row | None:
    """The row that is titled as days, or else the first if it has them under a corner such as `March 2020`."""
    titled = [row for row in block if labels.role_of(row[1][0]) in DAYS]
    untitled = [row for row in block[:1] if not labels.role_of(row[1][0])]
    return next((row for row in (*titled, *untitled) if days_from(row[1]) == 1), None)


def turned(block: list[Row]) -> list[Row]:
    """The rows that `of_titles` found, as columns. Each new row keeps the line of the row of counts."""
    days = _days_of(block)
    assert days
    _refuse_long_rows(block, len(days[1]))
    line = next(line for line, cells in block if labels.role_of(cells[0]) in labels.COUNTS)
    header, *body = (list(column) for column in zip_longest(*(cells for _, cells in block), fillvalue=""))
    heading = []
    if not labels.role_of(corner := days[1][0]):
        header[0] = str(labels.title_for(days[1][1:]))
        heading = [(days[0], [corner])] if corner else []
    return [*heading, (block[0][0], header), *((line, cells) for cells in body if any(cells))]


def of_labels(rows: Sequence[Row]) -> tuple[Matrix, int] | None:
    """The table that these rows begin with, if months or observers go down its side, and how many rows it takes."""
    (line, top), *rest = rows
    if not (start := days_from(top)):
        return None
    block = list(takewhile(lambda row: _belongs_under(top, row[1], start), rest))
    sides = [[cell_at(cells, at) for _, cells in block] for at in range(start)]
    corner_roles = [labels.role_of(cell) for cell in top[:start]]
    if corner_roles == [Role.YEAR, Role.MONTH]:
        sides = [[f"{year} {month}".strip() for year, month in zip(*sides, strict=True)]]
    elif corner_roles[0] is Role.MONTH:
        sides[0] = labels.with_months_named(sides[0])
    days = [cell if not (number := labels.day_number(cell)) else str(number) for cell in top[start:]]
    columns = zip_longest(days, *(cells[start:] for _, cells in block), fillvalue="")
    body = [(line, list(column)) for column in columns if any(column)]
    corner = "" if corner_roles[0] else top[0]
    lower = [str(labels.title_for(days)), *sides[1]] if len(sides) > 1 else body[0][1]
    head = heads.find([corner, *sides[0]], lower) if block else None
    if not head or head.height != len(sides):
        return None
    _refuse_long_rows(block, len(top))
    return Matrix(head, line, body, [line, *(own for own, _ in block)]), 1 + len(block)


def _belongs_under(top: list[str], cells: list[str], start: int) -> bool:
    """Whether a row belongs to the table under the days in `top`.

    A month with no observation does; a heading or the next row of days does not.
    """
    if not any(cells[1:]):
        return bool(labels.month_in(cells[0])) and not labels.YEAR.search(cells[0])
    return cells[start : start + 3] != top[start : start + 3] or bool(cells[0] != top[0] and cells[0][:1].isalpha())


def _refuse_long_rows(block: list[Row], width: int) -> None:
    for line, cells in block:
        if any(cells[width:]):
            raise UnreadableError(Layouts.TOO_LONG(), line)
