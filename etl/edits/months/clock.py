"""Times as people type them: `9.45`, `9,45` and `945` are 09:45."""

import re
from collections.abc import Iterable

from etl.wording.months import TypedMonths
from store.errors import SunspotError

_WITH_A_POINT = re.compile(r"\d\d?[.,]\d+", re.ASCII)
_ON_A_CLOCK = re.compile(r"(\d\d?)[.,]?([0-5]\d)", re.ASCII)


def decimal_hours_among(times: Iterable[str]) -> str | None:
    """The first time, such as 9.5 or 9.75, that no clock shows. Beside it, 9.25 may mean a quarter past nine too."""
    return next((time for time in times if _WITH_A_POINT.fullmatch(time) and not _ON_A_CLOCK.fullmatch(time)), None)


def with_a_colon(time: str, decimal_hours: str | None) -> str:
    """Any other way to write a time stays as it is. `decimal_hours` is what was found among the month's times."""
    if decimal_hours and _WITH_A_POINT.fullmatch(time):
        if _ON_A_CLOCK.fullmatch(time):
            raise SunspotError(TypedMonths.BESIDE_DECIMAL_HOURS(written=time, other=decimal_hours))
        raise SunspotError(TypedMonths.DECIMAL_HOURS(written=time))
    on_a_clock = _ON_A_CLOCK.fullmatch(time)
    return f"{on_a_clock[1]}:{on_a_clock[2]}" if on_a_clock else time
