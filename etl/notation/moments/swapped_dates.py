"""A log is in order. Find the dates whose day and month a spreadsheet has swapped, by the order that they break."""

import itertools
from collections.abc import Sequence
from datetime import date

_NEAR = 15
"""The most days between a mended date and its nearer neighbour. A longer step in a log is a gap."""
_FEWEST = 4


def swapped(day: date) -> date:
    return day.replace(month=day.day, day=day.month) if day.day <= 12 else day


def mended(log: Sequence[date], converted: Sequence[bool]) -> list[date] | None:
    """The log in order, if swapping days and months brings that about. None if it is in order, or stays out of it.

    A spreadsheet `converted` the dates that it could read its own way, and left those after the 12th as text. Where
    just that has happened, the log may have been sorted since, and so only its gaps give it away.
    """
    if len(log) < _FEWEST:
        return None
    if all(is_cell == (day.day <= 12) for day, is_cell in zip(log, converted, strict=True)) and not all(converted):
        turned = list(map(swapped, log))
        if _gaps(sorted(turned)) < _gaps(sorted(log)) and _breaks(turned) <= max(_breaks(log), 1):
            return turned
    if not _breaks(log) or all(day.day <= 12 for day in log):
        return None
    for choose in (_all_swapped, _fewest_swapped):
        turned = choose(log)
        if turned and not _breaks(turned) and _are_near(log, turned) and _gaps(turned) < _gaps(log):
            return turned
    return None


def _all_swapped(log: Sequence[date]) -> list[date]:
    return list(map(swapped, log))


def _fewest_swapped(log: Sequence[date]) -> list[date]:
    """The log with only the needed swaps.

    Outwards from a date after the 12th, each takes the nearer reading that keeps the order.
    """
    anchor = next(at for at, day in enumerate(log) if day.day > 12)
    turned = list(log)
    for step, places in ((1, range(anchor + 1, len(log))), (-1, range(anchor - 1, -1, -1))):
        for at in places:
            distances = {day: step * (day - turned[at - step]).days for day in (log[at], swapped(log[at]))}
            turned[at] = min(distances, key=lambda day: (distances[day] < 0, abs(distances[day])))
    return turned


def _breaks(log: Sequence[date]) -> int:
    return sum(later < earlier for earlier, later in itertools.pairwise(log))


def _gaps(log: Sequence[date]) -> int:
    return sum(abs((later - earlier).days) > _NEAR for earlier, later in itertools.pairwise(log))


def _are_near(log: Sequence[date], turned: Sequence[date]) -> bool:
    """Whether every date that was swapped now lies near one of its neighbours."""

    def is_near(at: int) -> bool:
        beside = [*turned[max(at - 1, 0) : at], *turned[at + 1 : at + 2]]
        return any(abs((other - turned[at]).days) <= _NEAR for other in beside)

    return all(is_near(at) for at, day in enumerate(log) if day != turned[at])
