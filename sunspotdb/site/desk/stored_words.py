"""Turns English that the product stored as plain text back into sayings, so that a page can translate it."""

import re
import string
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from functools import cache
from typing import Any

from store.sayings import Phrase

_DAY = r"\d{4}-\d\d-\d\d"
_PATTERNS = {"n": r"\d[\d,]*", "number": r"\d+", "day": _DAY, "last_day": _DAY}
"""What values of these names look like. Any other value is a text."""


class OwnReasons(Phrase):
    """What the history has where the person was not asked for a reason."""

    TYPED_IN_THE_GRID = "Typed in the month's grid"
    TYPED_FROM_THE_SHEET = "Typed from the sheet"
    MEASURED = "Measured on the sheet"


class ChangeKinds(Phrase):
    """The names of the kinds of change. Each phrase is named like its kind in `core.changes`."""

    IMPORT = "Import"
    CORRECTION = "Correction"
    WITHDRAWAL = "Withdrawal"
    CONFIRMATION = "Confirmation"
    MEND = "Mend"
    UNDO = "Undo"
    MERGE = "Merge"
    PART = "Part"
    RENAME = "Rename"
    REREAD = "Reread"
    LEAVE_OUT = "Leave-out"
    RECALIBRATION = "Recalibration"
    MOVE = "Move"
    SCAN = "Scan"
    MEASUREMENT = "Measurement"


class UploadTitles(Phrase):
    SEVERAL = "{name} and {n:,} more"


def recognised(stored: str, phrases: Iterable[Phrase]) -> str:
    """The saying of the first phrase that fits a stored English text. If none fits, the text itself."""
    for phrase in phrases:
        if found := _pattern(phrase).fullmatch(stored):
            return phrase(**{name: _value(name, written) for name, written in found.groupdict().items()})
    return stored


def reason(stored: str) -> str:
    return recognised(stored, OwnReasons)


def change_kind(stored: str) -> str:
    return ChangeKinds[stored.upper().replace("-", "_")]()


def upload_title(stored: str) -> str:
    return recognised(stored, UploadTitles)


def day(stored: str) -> date | str:
    """A stored day as a date. A faulty row's day may be any text, which is returned as it was written."""
    if re.fullmatch(_DAY, stored):
        with suppress(ValueError):
            return date.fromisoformat(stored)
    return stored


@cache
def _pattern(phrase: Phrase) -> re.Pattern[str]:
    pattern = ""
    for words, name, _, _ in string.Formatter().parse(phrase.on_a_page):
        pattern += re.escape(words) + (f"(?P<{name}>{_PATTERNS.get(name, '.+')})" if name else "")
    return re.compile(pattern)


def _value(name: str, written: str) -> Any:
    if name == "n":
        return int(written.replace(",", ""))
    return day(written) if _PATTERNS.get(name) == _DAY else written
