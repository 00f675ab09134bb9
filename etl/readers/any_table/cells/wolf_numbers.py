"""A table that gives R = 10g + f and the groups, but not the spots."""

from etl.findings import Kind
from etl.notation import proportions
from etl.notation.parsing import each
from etl.notation.values import is_fill, number_or_none
from etl.readers.any_table.columns import Columns
from etl.reading import Role
from etl.wording.reading.columns import Counts

_LEAST_A_GROUP = 11
"""What a group of one spot adds to R."""
_QUIET_DAY = 16
"""Among many days, one has an R of no more than this for each group, unless R is scaled up."""
_MANY_DAYS = 8
_FORTNIGHT = 14
"""For this many days, one large group can keep a true count above 11 spots a group.

In a shorter file, the template's own title `spots` is believed.
"""


def doubt_as_spots(columns: Columns) -> None:
    """Ask or warn if the column taken for spots looks like R.

    A word such as `Sunspots` stands over either; a symbol such as f does not.
    """
    if Role.SUNSPOT_NUMBER in columns or Role.SPOTS in columns.named or Role.GROUPS not in columns:
        return
    [position] = columns.positions[Role.SPOTS]
    days = set(
        proportions.rows_with_groups(columns.numbers(columns.positions[Role.GROUPS]), columns.numbers([position]))
    )
    is_a_symbol = columns.title(position).isascii() and len(columns.grid.keys[position]) < 3
    like_r = sum(spots >= _LEAST_A_GROUP * groups for groups, spots in days)
    if is_a_symbol or like_r < 0.95 * len(days) or len({groups for groups, _ in days}) < 2:
        return
    if columns.grid.keys[position] == Role.SPOTS and len(days) < _FORTNIGHT:
        return
    as_r = columns.answer(Role.SUNSPOT_NUMBER, position, Counts.ARE_R())
    if len(days) < 3:
        columns.warn(Counts.MAY_BE_R(column=columns.name(position), flags=as_r.flags()))
        return
    as_spots = columns.answer(Role.SPOTS, position, Counts.ARE_SPOTS())
    raise columns.ask(Counts.R_OR_SPOTS(column=columns.name(position)), [as_r, as_spots])


def spots(columns: Columns) -> list[str] | None:
    """The spots as R − 10g, where the table has none and the values bear that out.

    A day with R = 11g, and none below, shows that R has no k.
    """
    given = columns.positions.keys() | columns.named.keys()
    has_spots = not given.isdisjoint({Role.SPOTS, Role.SPOTS_NORTH, Role.COUNTS})
    if has_spots or Role.GROUPS not in columns or Role.SUNSPOT_NUMBER not in columns:
        return None
    groups, totals = (columns.numbers(columns.positions[role]) for role in (Role.GROUPS, Role.SUNSPOT_NUMBER))
    days = [(g, total) for g, total in zip(groups, totals, strict=True) if g is not None and total is not None]
    if not days:
        return None
    position = columns.positions[Role.SUNSPOT_NUMBER][0]
    column = columns.name(position)
    ratios = [total / g for g, total in days if g]
    slips = sum(not total.is_integer() or total < _LEAST_A_GROUP * g or (total > 0 and not g) for g, total in days)
    is_proven = ratios.count(_LEAST_A_GROUP) > 3 * slips and 50 * slips <= len(days)
    is_scaled_up = len(set(days)) >= _MANY_DAYS and min(ratios, default=0) > _QUIET_DAY
    if _is_not_the_observers_own(columns, position) or is_scaled_up or (slips and not is_proven):
        columns.warn(Counts.NOT_FROM_R(column=column))
        return None
    if is_proven or not ratios:
        columns.warn(Counts.FROM_R(column=column), Kind.SPOTS_FROM_R)
    else:
        columns.warn(Counts.FROM_R_UNPROVEN(column=column))
    return each(_without_the_groups, columns[Role.SUNSPOT_NUMBER], columns[Role.GROUPS])


def _is_not_the_observers_own(columns: Columns, position: int) -> bool:
    """Whether R may be scaled or someone else's, as under `R (k = 0.8)` or `Ri`, or beside a column of k."""
    claim = columns.claims[position]
    is_doubtful = Role.SUNSPOT_NUMBER not in columns.named and (claim.rank > 1 or bool(claim.unknown_words))
    factors = [at for at, key in enumerate(columns.grid.keys) if key in ("k", "kfactor", "kfaktor")]
    return is_doubtful or any(set(columns.numbers([at])) - {1, None} for at in factors)


def _without_the_groups(total: str, groups: str) -> str:
    r, g = number_or_none(total), number_or_none(groups)
    return "" if r is None or g is None or min(r, g) < 0 or is_fill(total) or g == 99 else f"{r - 10 * g:g}"
