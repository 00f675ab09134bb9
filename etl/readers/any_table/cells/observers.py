"""Whether a column under a weak title, such as `name` or `Obs.`, holds the observers."""

import itertools
import re

from etl.notation import remarks
from etl.notation.values import is_blank
from etl.notation.vocabulary import ranked, words_of
from etl.readers.any_table.columns import Columns
from etl.readers.any_table.context import Table
from etl.reading import Role
from etl.wording.reading.columns import Titles
from store import names

_LONGEST_NAME = 5
"""The most words in a name."""


def confirm_column(table: Table) -> None:
    """Keep or drop the observers' column if its title is weak.

    It yields to an observer whom an option, the file's name or a line gives. Where there is none, its values must be
    names, or a question is asked.
    """
    columns = table.columns
    if Role.OBSERVER not in columns or Role.OBSERVER in columns.named:
        return
    [position] = columns.positions[Role.OBSERVER]
    cells = [cell for cell in columns.sample(position) if not is_blank(cell)]
    if not columns.claims[position].rank or not cells:
        return
    said = [table.options.observer, table.from_name.get(Role.OBSERVER), *columns.block.stated(Role.OBSERVER)]
    told = next(filter(None, said), None)
    if told and names.key(told) in map(names.key, set(cells)):
        return
    holds_names = _are_names(cells) and not _names_groups(columns, position)
    confirm = columns.answer(Role.OBSERVER, position, Titles.ARE_OBSERVERS(written=cells[0][:40]))
    if not told:
        if not holds_names:
            raise columns.ask(Titles.WHOSE(column=columns.name(position)), [confirm], asks_for=["observer"])
        return
    del columns.positions[Role.OBSERVER]
    if holds_names and len(set(cells)) > 1:
        column = columns.name(position)
        columns.warn(Titles.NAMES_UNREAD(column=column, written=cells[0][:40], observer=told, flags=confirm.flags()))


def _are_names(cells: list[str]) -> bool:
    """Whether the cells are people's names or codes. Running numbers, times and remarks are neither."""
    if all(cell.isdecimal() and len(cell) < 10 for cell in cells):
        return len(cells) < 3 or any(int(later) != int(earlier) + 1 for earlier, later in itertools.pairwise(cells))
    recur = 2 * len(set(cells)) <= len(cells) or len(cells) == 1
    return 3 * sum(_is_no_name(cell) or (_is_prose(cell) and not recur) for cell in cells) < len(cells)


def _is_prose(cell: str) -> bool:
    """Whether a cell is several words in small letters.

    Few people type their names so, and those who do, do so again and again.
    """
    return cell.islower() and bool(re.search(r"\w\w \w\w", cell))


def _is_no_name(cell: str) -> bool:
    words = words_of(cell)
    is_a_figure = not cell.isdecimal() and not any(map(str.isalpha, cell))
    is_a_grade = "".join(words) in ranked("good") | ranked("poor")
    speaks_of_the_sky = any(remarks.mentions(cell, meaning) for meaning in remarks.Remark)
    speaks_of_the_sky &= not (len(words) > 1 and cell.istitle())  # Ann Snow.
    return len(words) > _LONGEST_NAME or is_a_figure or is_a_grade or speaks_of_the_sky


def _names_groups(columns: Columns, position: int) -> bool:
    """Whether a column names single groups: it changes on every row of a day, which an observer's name does not."""
    if not columns.positions.keys() & {Role.LATITUDE, Role.POSITION, Role.REGION, Role.CLASS, Role.GROUP}:
        return False
    rows = itertools.pairwise(zip(columns.days(), columns.grid.columns[position], strict=True))
    changes = [name != above for (day_above, above), (day, name) in rows if day in ("", day_above) and name]
    return bool(changes) and all(changes) and Role.GROUP not in columns
