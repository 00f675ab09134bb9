"""Test whether a column can be the spots, by how it stands to the groups and to R over a whole file."""

import statistics
from collections.abc import Iterator

from etl.notation.majority import most
from etl.wording.reading.columns import Counts

Numbers = list[float | None]
MOST_SPOTS_A_GROUP = 40


def rows_with_groups(groups: Numbers, *others: Numbers) -> Iterator[tuple[float, ...]]:
    """The rows that have at least one group, and a number in each of the other columns."""
    for row in zip(groups, *others, strict=True):
        if row[0] and None not in row:
            yield tuple(value or 0.0 for value in row)


def factor(groups: Numbers, spots: Numbers, totals: Numbers) -> float | None:
    """The k with which R = k · (10g + f) on most rows. Any but 1 needs three different rows to show."""
    pairs = [(10 * g + f, total) for g, f, total in rows_with_groups(groups, spots, totals)]
    if most(own == total for own, total in pairs):
        return 1
    if len(set(pairs)) < 3:
        return None
    k = statistics.median(total / own for own, total in pairs)
    steady = sum(abs(total - k * own) <= 1 + 0.02 * total for own, total in pairs) >= 0.8 * len(pairs)
    return k if steady and 0.25 <= k <= 4 else None


def too_many(groups: Numbers, spots: Numbers, fewest_rows: int) -> str | None:
    """The objection that the column is too large for spots.

    One great group can have so many for some days, but a file does not.
    """
    ratios = [f / g for g, f in set(rows_with_groups(groups, spots))]
    enough = len(ratios) >= fewest_rows or (len(ratios) >= 3 and min(ratios) > 2 * MOST_SPOTS_A_GROUP)
    if enough and (usual := statistics.median(ratios)) > MOST_SPOTS_A_GROUP:
        return Counts.LIKE_AN_AREA(n=usual)
    return None


def too_few(groups: Numbers, spots: Numbers) -> str | None:
    """The objection that on many rows the column has fewer spots than groups, or spots without a group."""
    pairs = [(g, f) for g, f in zip(groups, spots, strict=True) if g is not None and f is not None]
    impossible = sum(f < g or (f > 0 and not g) for g, f in pairs)
    if impossible > 1 and 4 * impossible >= len(pairs):
        return Counts.IMPOSSIBLE(n=impossible, total=len(pairs))
    return None


def against_totals(groups: Numbers, spots: Numbers, totals: Numbers) -> str | None:
    """The objection that R could well be 10g + f on every row, but with another f than this column's."""
    rows = list(rows_with_groups(groups, spots, totals)) if totals else []
    if len(rows) > 1 and all(total >= 11 * g for g, _, total in rows):
        g, f, total = rows[0]
        return Counts.AGAINST_R(groups=g, spots=f, total=total)
    return None
