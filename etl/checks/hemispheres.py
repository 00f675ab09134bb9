"""A drawing's counts for north and south.

They are kept only where they add up to the total, which stands either way.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from etl.content import Cells
from etl.findings import HALVES
from etl.notation import values
from etl.notation.parsing import Mask, each, parse

Floats = NDArray[np.float64]
_QUANTITIES = "groups", "spots"
_ONE_SIDED_ROWS, _ONE_SIDED_GROUPS = 60, 400  # In 66 years at Kislovodsk, such a run never passed 155 groups.


@dataclass(frozen=True)
class Halves:
    values: dict[str, Floats]
    dropped: Mask
    """Rows whose halves were given, and cannot be used."""
    odd: Mask
    """Rows that are kept, though one half alone has fewer spots than groups."""


def with_totals(text: Cells) -> Cells:
    """Where only the halves are given, their sum is the total."""
    totals = {}
    for name in (name for name in _QUANTITIES if {f"{name}_north", f"{name}_south"} & set(text.columns)):
        parts = text[name], text[f"{name}_north"], text[f"{name}_south"]
        totals[name] = each(lambda whole, *halves: whole or values.as_sum(*halves), *parts)
    return replace(text, columns=text.columns | totals)


def of_cells(text: Cells, totals: Mapping[str, Floats]) -> Halves | None:
    """The halves from a file's columns for north and south, or None if it has none."""
    if not any(any(text.columns.get(name, ())) for name in HALVES):
        return None
    cells = {name: parse(text[name], values.count) for name in HALVES}
    halves = {name: parsed.numbers() for name, parsed in cells.items()}
    dropped = np.zeros(len(text), dtype=bool)
    for name in _QUANTITIES:
        north, south = f"{name}_north", f"{name}_south"
        given = ~(cells[north].blank & cells[south].blank)
        for side in (north, south):  # A spotless Sun has spotless halves.
            halves[side][(totals[name] == 0) & cells[side].blank] = 0
        dropped |= given & ~np.isnan(totals[name]) & (halves[north] + halves[south] != totals[name])
    return _where_they_add_up(halves, totals, dropped)


def of_groups(drawing: NDArray[np.intp], side: Floats, spots: Floats, totals: Mapping[str, Floats]) -> Halves:
    """The halves summed from single groups, whose `side` is 1 in the north and -1 in the south.

    A group on neither side leaves its drawing without halves.
    """
    size = len(totals["groups"])
    halves = {}
    for name, sign in (("north", 1), ("south", -1)):
        halves[f"groups_{name}"] = np.bincount(drawing, side == sign, size).astype(float)
        halves[f"spots_{name}"] = np.bincount(drawing, np.where(side == sign, spots, 0), size).astype(float)
    return _where_they_add_up(halves, totals, np.zeros(size, dtype=bool))


def one_sided_runs(halves: Halves) -> list[tuple[int, int]]:
    """The first and last row of each run of drawings in which far too many groups all lie in one hemisphere."""
    north, south = halves.values["groups_north"], halves.values["groups_south"]
    active = np.flatnonzero(north + south > 0)
    if len(active) < _ONE_SIDED_ROWS:
        return []
    side = (np.sign(north) - np.sign(south))[active]
    runs = np.split(active, np.flatnonzero(np.diff(side)) + 1)
    long_runs = (run for run in runs if len(run) >= _ONE_SIDED_ROWS and not (north[run[0]] and south[run[0]]))
    return [(run[0], run[-1]) for run in long_runs if north[run].sum() + south[run].sum() >= _ONE_SIDED_GROUPS]


def _where_they_add_up(halves: dict[str, Floats], totals: Mapping[str, Floats], dropped: Mask) -> Halves:
    usable = ~dropped
    for name in _QUANTITIES:  # Halves of spots are kept only where the halves of groups are.
        north, south = f"{name}_north", f"{name}_south"
        usable = usable & (halves[north] + halves[south] == totals[name])
        halves |= {side: np.where(usable, halves[side], np.nan) for side in (north, south)}
    pairs = [(halves[f"groups_{side}"], halves[f"spots_{side}"]) for side in ("north", "south")]
    odd = np.logical_or.reduce([(spots < groups) | ((groups == 0) & (spots > 0)) for groups, spots in pairs])
    return Halves(halves, dropped, odd)
