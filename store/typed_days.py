"""Reads the days that a keeper types into forms. Unlike a drawing's day, they may lie in the future."""

import re
from datetime import date

_DOTTED = re.compile(r"(\d\d?)\.\s*(\d\d?)\.\s*(\d{4})")


def read(typed: str) -> date:
    """2001-03-28 as a date field sends it, or 28. 3. 2001 as people type it. Anything else raises ValueError."""
    if dotted := _DOTTED.fullmatch(typed):
        day, month, year = map(int, dotted.groups())
        return date(year, month, day)
    return date.fromisoformat(typed)
