"""Part tables that stand side by side under one header row, as in `date, g, f, date, g, f`."""

from collections.abc import Collection
from dataclasses import replace

from etl.files.grids import OVERFULL, Grid, cell_at
from etl.readers.any_table import roles, titles
from etl.readers.any_table.block import Block
from etl.readers.any_table.finding.headers import Headers
from etl.reading import Role


def split(block: Block, headers: Headers, from_name: Collection[Role]) -> list[Block]:
    """A block for each run of repeated titles, or the block itself if its titles do not repeat as whole tables.

    The columns before the first run belong to all. `from_name` are the roles that the file's name gives.
    """
    grid = block.grid
    keys = [key for key in grid.keys if key]
    first = next((key for key in keys if keys.count(key) > 1), None)
    starts = [at for at, key in enumerate(grid.keys) if key == first]
    if not starts or headers.named.all_numbered:
        return [block]
    spans = [range(start, end) for start, end in zip(starts, [*starts[1:], len(grid.columns)], strict=True)]
    parts = [_part(block, [*range(starts[0]), *span], span) for span in spans]
    dated = all({titles.read(title).role for title in grid.header[s.start : s.stop]} & set(roles.DAYS) for s in spans)
    known = {*from_name, *(fact.role for fact in block.facts)}
    whole = all(headers.fits(part.grid.header, len(part.positions), known) for part in parts)
    alike = len({tuple(filter(None, grid.keys[span.start : span.stop])) for span in spans}) == 1
    return parts if whole and (dated or (alike and headers.named.titles)) else [block]


def _part(block: Block, positions: list[int], own: range) -> Block:
    """The block with only the columns at `positions`, and only the rows that have something in its `own` columns."""
    grid = block.grid
    rows = [at for at in range(len(grid.lines)) if any(grid.columns[position][at] for position in own)]
    columns = [[grid.columns[position][at] for at in rows] for position in positions]
    header = [cell_at(grid.header, position) for position in positions]
    faults = [grid.faults[at] if grid.faults[at] == OVERFULL else "" for at in rows]
    part = Grid(
        header,
        grid.header_line,
        grid.sheet,
        [grid.lines[at] for at in rows],
        columns,
        [len(header)] * len(rows),
        faults,
    )
    # Of the facts on one line, those to the right of this table are its neighbours'.
    mine = [fact for fact in block.facts if fact.position < own.stop]
    lines = [replace(line, facts=[fact for fact in line.facts if fact.position < own.stop]) for line in block.lines]
    return Block(part, mine, positions, False, block.spaced, block.around, lines)
