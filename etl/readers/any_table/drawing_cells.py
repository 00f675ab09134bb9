"""Write a table's columns out as the cells of drawings, and name what is left unread."""

import re
from typing import Any

from etl.content import WRITTEN_DRAWINGS, Cells, written_rows
from etl.findings import HALVES, Kind
from etl.notation import dates
from etl.notation.parsing import each
from etl.notation.values import number_or_none
from etl.readers.any_table import counting, scales, timing, titles
from etl.readers.any_table.columns import Columns
from etl.readers.any_table.context import Table
from etl.reading import Role

_CLOCK = re.compile(r"\d\d?:\d\d(:\d\d)?")
_SHIFTED = "the row lacks a cell, and the spaces do not show which (write - for a blank one)"


def drawings(table: Table, from_a_workbook: bool) -> Cells:
    columns = table.columns
    groups, spots = counting.groups_and_spots(table, from_a_workbook)
    quality, scale = scales.cells_and_scale(table)
    cells: dict[str, Any] = {
        **{role: table.with_facts(role) for role in (Role.OBSERVER, Role.STATION, Role.INSTRUMENT)},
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
        "sheet": columns.grid.sheet,
        "fault": _faults(
            table, groups if any(groups) else columns[Role.GROUPS_NORTH if Role.GROUPS_NORTH in columns else Role.SPOTS]
        ),
    }
    _tell_what_is_unread(table)
    return written_rows(WRITTEN_DRAWINGS, columns.grid.lines, cells)


def _faults(table: Table, groups: list[str]) -> list[str]:
    grid = table.columns.grid
    if not table.columns.block.shifty:
        return grid.faults
    needed = max(position for positions in table.columns.positions.values() for position in positions) + 1
    rows = zip(grid.faults, grid.widths, groups, strict=True)
    return [fault or (_SHIFTED if width < needed and counted else "") for fault, width, counted in rows]


def _tell_what_is_unread(table: Table) -> None:
    columns = table.columns
    for position in (
        at for role in titles.HALVES for at in columns.positions.get(role, []) if role not in columns.named
    ):
        if words := columns.claims[position].unknown_words:
            columns.warn(f"{columns.name(position)} is read as the whole disc's count; {words!r} was not understood.")
    unread = columns.unread()
    if suspect := [at for at in unread if _may_hold_drawings(columns, at)]:
        listed = ", ".join(map(columns.name, suspect))[:500]
        columns.warn(f"These columns may hold drawings or times, and were not read: {listed}. Give them titles.")
    has_spots = columns.positions.keys() & {Role.SPOTS, Role.SPOTS_NORTH, Role.COUNTS} or Role.SPOTS in columns.named
    if rest := ", ".join(columns.title(at) or columns.name(at) for at in unread if at not in suspect)[:500]:
        if has_spots:
            columns.warn(f"These columns were not read: {rest}.", Kind.UNREAD_COLUMNS)
        else:
            advice = "No column of spots was found; if one is, give --column spots=TITLE."
            columns.warn(f"These columns were not read: {rest}. {advice}", Kind.UNREAD_COLUMNS, serious=True)


def _may_hold_drawings(columns: Columns, position: int) -> bool:
    """The only times, or numbers or dates without a title under a header that gives the others theirs."""
    cells = [cell for cell in columns.sample(position)[:100] if cell]
    if not columns.positions.keys() & {Role.TIME, Role.HOUR} and cells and all(map(_CLOCK.fullmatch, cells)):
        return True
    if columns.title(position) or not columns.grid.header or not position:
        return False
    return 2 * sum(number_or_none(cell) is not None or dates.is_a_date(cell) for cell in cells) > len(cells)
