"""HAPI's times: a part of ISO 8601, by month or by day of the year, and cut off anywhere."""

import re
from dataclasses import dataclass
from datetime import date, time

LENGTH = len("1610-12-18T00:00:00Z")

_PATTERN = re.compile(
    r"""(?P<year>\d{4}) (?: -(?P<day_of_year>\d{3}) | -(?P<month>\d\d) (?:-(?P<day>\d\d))? )?
        (?: T(?P<hour>\d\d) (?: :(?P<minute>\d\d) (?: :(?P<second>\d\d) (?:\.(?P<fraction>\d*))? )? )? )? Z?""",
    re.VERBOSE | re.ASCII,
)
_END_OF_DAY = 24, 0, 0
_LEAP_SECOND = 23, 59, 60


@dataclass(frozen=True, order=True)
class Instant:
    """A time that, unlike a datetime, is exact to any number of decimals and can be the end of the year 9999."""

    day: int
    """The day's number, as `date.toordinal` gives it."""
    clock: tuple[int, int, int] = (0, 0, 0)
    fraction: str = ""
    """The second's decimals without zeros at the end, which sort as their values do."""

    @property
    def next_midnight(self) -> int:
        """The first day that begins at this instant or later."""
        return self.day if self == Instant(self.day) else self.day + 1


def parse(text: str) -> Instant:
    """Read a time in any of HAPI's forms, or raise ValueError."""
    parts = _PATTERN.fullmatch(text)
    if not parts or (parts["hour"] and not (parts["day"] or parts["day_of_year"])):
        raise ValueError("not a HAPI time")
    day = _day(parts)
    clock = int(parts["hour"] or 0), int(parts["minute"] or 0), int(parts["second"] or 0)
    fraction = (parts["fraction"] or "").rstrip("0")
    if clock == _END_OF_DAY and not fraction:
        return Instant(day + 1)
    if clock != _LEAP_SECOND:
        time(*clock)  # Refuses what no clock shows.
    return Instant(day, clock, fraction)


def _day(parts: re.Match[str]) -> int:
    year = int(parts["year"])
    if not parts["day_of_year"]:
        return date(year, int(parts["month"] or 1), int(parts["day"] or 1)).toordinal()
    day = date(year, 1, 1).toordinal() + int(parts["day_of_year"]) - 1
    if date.fromordinal(day).year != year:
        raise ValueError("the year has no such day")
    return day


def written(day: date) -> str:
    """A day's midnight in HAPI's longest form, since the shorter legal forms break real clients."""
    return f"{day.isoformat()}T00:00:00Z"
