"""How Plotly writes dates and numbers in a language, from Babel's data."""

from functools import cache
from typing import Any

from babel import Locale, dates, numbers

# The fields of Babel's date patterns, as Plotly writes them.
_FIELDS = {
    "d": "%-d",
    "dd": "%d",
    "M": "%-m",
    "MM": "%m",
    "MMM": "%b",
    "LLL": "%b",
    "MMMM": "%B",
    "LLLL": "%B",
    "y": "%Y",
}


@cache
def for_plotly(code: str, *, of_days: bool) -> dict[str, Any]:
    """Plotly's locale for a language.

    Plotly knows only one form of a month's name, so there are two locales: a chart of days needs "28. března 2001", and
    others "březen 2001".
    """
    locale = Locale.parse(code)
    months = dates.get_month_names("wide", "format" if of_days else "stand-alone", locale)
    short_months = dates.get_month_names("abbreviated", "stand-alone", locale)
    return {
        "code": code,
        "wholeDay": _as_format(locale.date_formats["long"]),
        "format": {
            "months": [months[number] for number in range(1, 13)],
            "shortMonths": [short_months[number] for number in range(1, 13)],
            "dayMonth": _as_format(locale.datetime_skeletons["MMMd"]),
            "dayMonthYear": _as_format(locale.datetime_skeletons["yMMMd"]),
            "decimal": numbers.get_decimal_symbol(locale),
            "thousands": numbers.get_group_symbol(locale),
        },
    }


def _as_format(pattern: dates.DateTimePattern) -> str:
    """A date pattern of Babel's as Plotly writes it, such as "%-d. %B %Y" for "d. MMMM y"."""
    parts = []
    for _, token in dates.tokenize_pattern(pattern.pattern):
        parts.append(token if isinstance(token, str) else _FIELDS.get(token[0] * token[1], ""))
    return "".join(parts)
