"""The day, month or year that a person types, such as `28. 3. 2001`, `3/2001` or `March 2001`."""

import re
from contextlib import suppress
from datetime import date

from etl.notation.moments.months import MONTH_NUMBERS, words_in

_LONGEST = 60
_FILLERS = {"st", "nd", "rd", "th", "of", "de", "r", "rok", "roku", "年", "月", "日"}


def meanings(written: str) -> list[str]:
    """What the typed text can mean, each like 2001-03-28, 2001-03 or 2001.

    `3/4/2001` has two meanings, and what is no date has none.
    """
    words = [word for word in words_in(written) if word not in _FILLERS] if len(written) <= _LONGEST else []
    years = [word for word in words if re.fullmatch("[0-9]{4}", word)]
    if len(years) != 1:
        return []
    [year] = years
    others = [word for word in words if word != year]
    if not others:
        return [year]
    if len(others) == 1:
        return [day[:7] for day in _days(year, [(others[0], "1")])]
    if len(others) > 2:
        return []
    month_first, day_first = (others[0], others[1]), (others[1], others[0])
    if all(word.isdecimal() for word in others):
        if words[0] == year:
            return _days(year, [month_first])
        if "." in written:
            return _days(year, [day_first])
        return _days(year, [day_first, month_first])
    return _days(year, [day_first if others[0].isdecimal() else month_first])


def in_digits(written: str) -> str:
    """2001-03 for `březen 2001`. What has no meaning, or two, stays as it is written."""
    found = meanings(written)
    return found[0] if len(found) == 1 else written.strip()


def _days(year: str, months_and_days: list[tuple[str, str]]) -> list[str]:
    """The pairs of month and day that exist in this year, as ISO dates."""
    found = set()
    for month, day in months_and_days:
        with suppress(ValueError, OverflowError):
            found.add(date(int(year), MONTH_NUMBERS.get(month) or int(month), int(day)).isoformat())
    return sorted(found)
