"""Times as people type them: `9.45`, `9,45` and `945` are 09:45, also before a zone or as the ends of a span."""

import re
from collections.abc import Iterable

from etl.notation.values import normalised
from etl.wording.archive.months import TypedMonths
from store.errors import SunspotError

_WITH_A_POINT = re.compile(r"(?<![\d:.,+])\d\d?[.,]\d+(?![\d:]|[.,]\d)", re.ASCII)
_ON_A_CLOCK = re.compile(r"(\d\d?)[.,]?([0-5]\d)", re.ASCII)


def decimal_hours_among(times: Iterable[str]) -> str | None:
    """The first of the times that no clock shows, such as 9.5 or 9.75. Beside such a time, 9.25 may mean a quarter past nine."""
    pointed = (found for time in times for found in _WITH_A_POINT.findall(normalised(time)))
    return next((time for time in pointed if not _ON_A_CLOCK.fullmatch(time)), None)


def with_a_colon(time: str, decimal_hours: str | None = None) -> str:
    """Write `9.45` or `945` as `9:45`; any other form stays as it is. `decimal_hours` is what `decimal_hours_among` found."""

    def on_a_clock(found: re.Match[str]) -> str:
        clock = _ON_A_CLOCK.fullmatch(found[0])
        if not clock:
            raise SunspotError(TypedMonths.DECIMAL_HOURS(written=found[0]))
        if decimal_hours:
            raise SunspotError(TypedMonths.BESIDE_DECIMAL_HOURS(written=found[0], other=decimal_hours))
        return f"{clock[1]}:{clock[2]}"

    if _WITH_A_POINT.search(normalised(time)):
        return _WITH_A_POINT.sub(on_a_clock, normalised(time))
    bare = _ON_A_CLOCK.fullmatch(time)
    return f"{bare[1]}:{bare[2]}" if bare else time
