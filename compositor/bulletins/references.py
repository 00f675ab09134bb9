"""A month or a year beside the reference series, as those stood in the release."""

from collections import defaultdict
from datetime import date
from statistics import fmean
from typing import NamedTuple

from sqlalchemy import Connection, text

from compositor.releases.catalogue import Release

# SILSO's smoothed series is by month too, but holds no month's own mean.
_VALUES = text("""
    SELECT s.name, s.period, v.day, v.value, v.provisional
    FROM core.reference_series s JOIN core.reference_at(:state) v USING (series_id)
    WHERE s.quantity = :quantity AND s.name <> 'silso-smoothed' AND v.day BETWEEN :first AND :last
    ORDER BY s.period, s.name, v.day
""")


class Comparison(NamedTuple):
    reference: str
    period: str
    """What one value of the reference stands for: a day, month or year."""
    pairs: int
    """How many days, months or years both series have. The two means are of these alone."""
    ours: float
    theirs: float
    provisional: bool
    """Whether the reference's publisher may still revise any of them."""

    @property
    def ratio(self) -> float | None:
        return self.ours / self.theirs if self.theirs else None


def compared(
    connection: Connection, release: Release, quantity: str, first: date, last: date, ours: dict[str, dict[date, float]]
) -> list[Comparison]:
    """Compare a period with each reference series of the quantity.

    `ours` has the release's values under "day", under "month" and perhaps under "year".
    """
    in_common = defaultdict(list)
    asked = {"state": release.run.change_id, "quantity": quantity, "first": first, "last": last}
    for row in connection.execute(_VALUES, asked):
        if row.day in ours.get(row.period, {}):
            in_common[row.name, row.period].append(row)
    return [
        Comparison(
            reference=name,
            period=period,
            pairs=len(rows),
            ours=fmean(ours[period][row.day] for row in rows),
            theirs=fmean(row.value for row in rows),
            provisional=any(row.provisional for row in rows),
        )
        for (name, period), rows in in_common.items()
    ]
