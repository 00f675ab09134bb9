"""The sunspot number of each row of a month, and the month's totals and means."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import fmean

from etl.edits.months.grid import Row, Values

QUANTITIES = "groups", "spots", "sunspot_number"


@dataclass(frozen=True)
class Sum:
    days: int
    total: float | None
    mean: float | None


def counts_of(values: Values) -> dict[str, int]:
    """The groups, spots and sunspot number of a row, as far as it gives them."""
    counts = {name: count for name in ("groups", "spots") if (count := _count(values, name)) is not None}
    if counts.get("groups") == 0 and not values.spots:
        counts["spots"] = 0
    if len(counts) == 2:
        counts["sunspot_number"] = 10 * counts["groups"] + counts["spots"]
    return counts


def of_month(rows: Iterable[Row]) -> dict[str, Sum]:
    """The total and the mean of each quantity. A day with several drawings counts once, with their mean."""
    by_day: dict[str, dict[int, list[int]]] = {name: defaultdict(list) for name in QUANTITIES}
    for row in rows:
        for name, count in counts_of(row.typed).items():
            by_day[name][row.day.day].append(count)
    return {name: _sum([fmean(counts) for counts in days.values()]) for name, days in by_day.items()}


def _sum(daily: list[float]) -> Sum:
    return Sum(len(daily), sum(daily), fmean(daily)) if daily else Sum(0, None, None)


def _count(values: Values, name: str) -> int | None:
    """A row's groups or spots. A total that is left blank is north and south together."""
    cells = values._asdict()
    parts = [cells[name]] if cells[name] else [cells[f"{name}_north"], cells[f"{name}_south"]]
    return sum(map(int, parts)) if all(part.isdecimal() and len(part) < 6 for part in parts) else None
