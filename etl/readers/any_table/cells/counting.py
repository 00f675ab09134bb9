"""A table's groups and spots: in columns of their own, or in Wolf's notation."""

import re

from etl.findings import Kind
from etl.notation import remarks
from etl.notation.values import is_blank, is_fill, number_or_none
from etl.readers.any_table.cells import wolf_numbers
from etl.readers.any_table.context import Table
from etl.reading import Role
from etl.wording.reading.columns import Counts

# Groups and spots in one cell: `3.12`, `3,12` or `3/12`.
_WOLF = re.compile(r"(\d\d?) ?[.,/] ?(\d{1,3})")


def groups_and_spots(table: Table, from_a_workbook: bool) -> tuple[list[str], list[str]]:
    if Role.COUNTS in table.columns:
        return _words_as_counts(*_in_wolfs_notation(table, from_a_workbook), has_spots=True)
    groups = table.columns[Role.GROUPS]
    spots = wolf_numbers.spots(table.columns) or _without_a_fill_of_99(table, groups, table.columns[Role.SPOTS])
    return _words_as_counts(groups, spots, Role.SPOTS in table.columns)


def _words_as_counts(groups: list[str], spots: list[str], has_spots: bool) -> tuple[list[str], list[str]]:
    """Replace words that stand in place of the counts: "cloudy" is no observation, and "spotless" is 0."""
    meant = {remarks.Remark.SPOTLESS: "0", **dict.fromkeys(remarks.HIDDEN, "")}
    words = {cell: meant[remark] for cell in {*groups, *spots} if (remark := remarks.whole(cell)) and remark in meant}
    if not words:
        return groups, spots
    rows = []
    for g, f in zip(groups, spots, strict=True):
        said = {words[cell] for cell in (g, f) if cell in words}
        is_alone = len(said) == 1 and all(cell in words or is_blank(cell) for cell in (g, f))
        rows.append((min(said), min(said) if has_spots else "") if is_alone else (g, f))
    return [g for g, _ in rows], [f for _, f in rows]


def _without_a_fill_of_99(table: Table, groups: list[str], spots: list[str]) -> list[str]:
    """The spots, blank where 99 is a fill value. 99 spots can be true, but not again and again, far above all other
    days.
    """
    if (nines := spots.count("99")) < 2:
        return spots
    others = [number for cell in set(spots) - {"99"} if (number := number_or_none(cell)) and not is_fill(cell)]
    impossible = any(f == "99" and g in ("0", "99") for g, f in zip(groups, spots, strict=True))
    if not others or max(others) > 99 or not (impossible or (nines > 2 and max(others) < 50)):
        return spots
    table.columns.warn(Counts.NINETY_NINE(n=nines), Kind.FILL_VALUE)
    return ["" if cell == "99" else cell for cell in spots]


def _in_wolfs_notation(table: Table, from_a_workbook: bool) -> tuple[list[str], list[str]]:
    """The groups and the spots of cells such as 2.10.

    A spreadsheet takes that for a number and drops its zero, so that 1.1 may be one spot or ten; such spots are left
    unknown.
    """
    written = table.columns[Role.COUNTS]
    pairs = [
        found.groups() if (found := _WOLF.fullmatch(cell)) else (cell, "0" if cell == "0" else "") for cell in written
    ]
    padded = any(len(f) > 1 and f.startswith("0") and int(f) for _, f in pairs)
    has_a_last_zero = any(f.endswith("0") and cell != "0" for cell, (_, f) in zip(written, pairs, strict=True))
    zeros_kept = has_a_last_zero or "/" in "".join(written)
    too_few = any(len(f) == 1 and g.isdigit() and int(f) < int(g) for g, f in pairs)
    spots = [f.ljust(2, "0") if padded and f else f for _, f in pairs]
    if not (padded or zeros_kept) and (from_a_workbook or too_few):
        doubtful = [at for at, (g, f) in enumerate(pairs) if len(f) == 1 and f != "0"]
        for at in doubtful:
            spots[at] = spots[at] + "0" if int(pairs[at][1]) < int(pairs[at][0]) else ""
        if unknown := [at for at in doubtful if not spots[at]]:
            table.columns.warn(Counts.LOST_ZERO(n=len(unknown), written=written[unknown[0]]))
    return [g for g, _ in pairs], spots
