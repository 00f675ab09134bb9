"""Where a row is one group: whether its count of spots is the group's own, or the whole day's."""

from etl.content import Cells
from etl.notation.values import number_or_none
from etl.notation.vocabulary import ranked, words_of
from etl.readers.any_table import titles
from etl.readers.any_table.columns import Columns
from etl.reading import Role
from etl.wording.reading.columns import GroupRows

_BEYOND_CHANCE = 3
"""If this many groups have just as many spots as their neighbours, that is no coincidence."""
_SMALL_GROUP = 4
"""Groups with no more spots than this often have equally many."""


def is_titled(columns: Columns, position: int) -> bool:
    """Whether a column's title calls it a total, or the day's."""
    return any(word in ranked(titles.WHOLE) or word in ("day", "daily") for word in words_of(columns.title(position)))


def are_given(columns: Columns, rows: Cells) -> bool:
    """Whether the spots are the days' totals: each day of several groups has one count, on all of its rows or on only
    one.
    """
    if Role.SPOTS not in columns:
        return False
    spots = columns[Role.SPOTS]
    days = _counts_by_drawing(rows, spots, timed=True) or _counts_by_drawing(rows, spots, timed=False)
    totals = [(set(filter(None, counts)), len(counts)) for counts in days if any(counts)]
    if not totals or any(len(counts) > 1 or min(counts) < groups for counts, groups in totals):
        return False
    position = columns.positions[Role.SPOTS][0]
    coincidences = sum(groups - 1 for _, groups in totals)
    is_large = any(max(counts) > _SMALL_GROUP for counts, _ in totals)
    if is_titled(columns, position) or (coincidences >= _BEYOND_CHANCE and is_large):
        columns.warn(GroupRows.DAY_TOTALS(column=columns.name(position)))
        return True
    could_be_the_days = columns.claims[position].role is Role.SPOTS and any(map(all, days))
    if could_be_the_days and (is_large or coincidences >= _BEYOND_CHANCE):
        columns.warn(GroupRows.MAY_BE_DAY_TOTALS(column=columns.name(position)))
    return False


def _counts_by_drawing(rows: Cells, spots: list[str], timed: bool) -> list[list[float | None]]:
    """The counts of spots of each drawing that has several rows.

    Regions with 0 spots, and remarks with none, are left out.
    """
    drawings: dict[tuple[str, ...], list[float | None]] = {}
    key = ("", "", "")
    own = zip(rows["observer"], rows["day"], rows["time"] if timed else [""] * len(rows), strict=True)
    for cells, count, remark in zip(own, map(number_or_none, spots), rows["remark"], strict=True):
        key = (cells[0] or key[0], cells[1] or key[1], cells[2] or (key[2] if cells[1] in ("", key[1]) else ""))
        if count or (count is None and not remark):
            drawings.setdefault(key, []).append(count)
    return [counts for counts in drawings.values() if len(counts) > 1]
