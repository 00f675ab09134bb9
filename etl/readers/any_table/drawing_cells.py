"""Write a table's columns out as the cells of drawings, and name what is left unread."""

import re
from typing import Any

from etl.content import Cells, written_rows
from etl.findings import HALVES, Kind
from etl.frames import WRITTEN_DRAWINGS
from etl.notation import remarks
from etl.notation.majority import most
from etl.notation.moments import dates
from etl.notation.parsing import each
from etl.notation.values import number_or_none
from etl.notation.vocabulary import ranked, words_of
from etl.readers.any_table import timing, titles
from etl.readers.any_table.cells import counting, observers, scales
from etl.readers.any_table.columns import Columns
from etl.readers.any_table.context import Table
from etl.reading import Role
from etl.wording.reading.columns import Titles

# What may be a remark: three letters in a row, or one Japanese or Chinese character.
_WORDS = re.compile(r"[^\W\d]{3}|[\u3040-\u9fff]")
_CLOCK = re.compile(r"\d\d?:\d\d(:\d\d)?")
_NAMES = Role.OBSERVER, Role.STATION, Role.INSTRUMENT
_MOST_LISTED = 40


def drawings(table: Table, from_a_workbook: bool) -> Cells:
    """A written drawing for each row of a table whose columns have their roles."""
    columns = table.columns
    observers.confirm_column(table)
    groups, spots = counting.groups_and_spots(table, from_a_workbook)
    quality, scale = scales.cells_and_scale(table)
    cells: dict[str, Any] = {
        **{role: table.with_facts(role) for role in _NAMES},
        **{
            role: columns[role]
            for role in (Role.SECOND_QUALITY, Role.SUNSPOT_NUMBER, *map(Role, HALVES))
            if role in columns
        },
        "day": timing.days(table),
        "time": timing.times(table),
        "zone": timing.zones_of(table),
        "hemisphere": each(lambda cell: titles.hemisphere_in(cell) or "", table.with_facts(Role.HEMISPHERE)),
        "groups": groups,
        "spots": spots,
        "quality": quality,
        "scale": scale,
        "remark": _remarks(columns),
        "sheet": columns.grid.sheet,
        "fault": _faults(table, groups),
    }
    _tell_what_is_unread(table, spots_found=any(spots))
    return written_rows(WRITTEN_DRAWINGS, columns.grid.lines, cells)


def _remarks(columns: Columns) -> list[str]:
    """For each row, a cell of any column that speaks of clouds or the like. A tick under `cloudy` does too."""
    found: list[str] = []
    names = {position for role in _NAMES for position in columns.positions.get(role, [])}
    for position, column in enumerate(columns.grid.columns):
        worded = [cell for cell in set(column) if _WORDS.search(cell)]
        if position in names:  # Mr Snow has days with spots too.
            worded = [cell for cell in worded if remarks.whole(cell) and _is_never_counted(columns, column, cell)]
        said = {cell: cell for cell in worded if remarks.within(cell)}
        if remarks.whole(title := columns.title(position)):
            said |= {cell: title for cell in set(column) if _is_yes(cell)}
        if said:
            found = [
                other or said.get(cell, "") for other, cell in zip(found or [""] * len(column), column, strict=True)
            ]
    return found


def _is_yes(cell: str) -> bool:
    return cell in ("✓", "✔") or "".join(words_of(cell)) in ranked("yes")


def _is_never_counted(columns: Columns, names: list[str], name: str) -> bool:
    """Whether no row with this name has any groups, so that the name may be a remark such as `Snow`."""
    rows = zip(names, columns[Role.GROUPS], strict=True)
    return not any(number_or_none(groups) for own, groups in rows if own == name)


def _faults(table: Table, groups: list[str]) -> list[str]:
    """Each row's fault. Where cells may shift, a row that has a count but too few cells gets one too."""
    grid = table.columns.grid
    if not table.columns.block.may_shift:
        return grid.faults
    needed = max(position for positions in table.columns.positions.values() for position in positions) + 1
    other_count = Role.GROUPS_NORTH if Role.GROUPS_NORTH in table.columns else Role.SPOTS
    rows = zip(grid.faults, grid.widths, groups if any(groups) else table.columns[other_count], strict=True)
    return [fault or (Titles.SHIFTED() if width < needed and counted else "") for fault, width, counted in rows]


def _tell_what_is_unread(table: Table, spots_found: bool) -> None:
    """Add findings for the columns without a role, and for the words in a count's title that were not understood."""
    columns = table.columns
    counting = [at for role in titles.HALVES if role not in columns.named for at in columns.positions.get(role, [])]
    for position in counting:
        if words := columns.claims[position].unknown_words:
            columns.warn(Titles.WORDS_UNKNOWN(column=columns.name(position), words=words))
    unread = columns.unread()
    if suspect := [at for at in unread if _may_hold_drawings(columns, at)]:
        columns.warn(Titles.SUSPECT(columns=columns.names(suspect)))
    has_spots = columns.positions.keys() & {Role.SPOTS, Role.SPOTS_NORTH, Role.COUNTS} or Role.SPOTS in columns.named
    if rest := [columns.title(at)[:60] or columns.name(at) for at in unread if at not in suspect][:_MOST_LISTED]:
        has_figures = any(cell[:1].isdigit() for at in unread if at not in suspect for cell in columns.sample(at))
        phrase = Titles.UNREAD if has_spots or spots_found or not has_figures else Titles.UNREAD_AND_NO_SPOTS
        columns.warn(phrase(columns=rest), Kind.UNREAD_COLUMNS, serious=phrase is not Titles.UNREAD)


def _may_hold_drawings(columns: Columns, position: int) -> bool:
    """Whether an unread column is worth a warning: it holds the table's only times, or numbers or dates without a
    title.
    """
    cells = [cell for cell in columns.sample(position)[:100] if cell]
    if not columns.positions.keys() & {Role.TIME, Role.HOUR} and cells and all(map(_CLOCK.fullmatch, cells)):
        return True
    if columns.title(position) or not columns.grid.header or not position:
        return False
    return most(number_or_none(cell) is not None or dates.is_a_date(cell) for cell in cells)
