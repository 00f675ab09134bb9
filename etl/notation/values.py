"""Read one cell: a count, a time or a seeing quality. None means "not given"; ValueError says what is wrong."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field

from store.errors import SunspotError

LARGEST_COUNT = 9999
_NOT_GIVEN = {"", "-", "--", "–", "—", "?", "/", "na", "n/a", "#n/a", "nan", "null", "none"}
_NUMBER = re.compile(r"[+-]?(\d{1,20}(\.\d*)?|\.\d+)(e[+-]?\d{1,2})?", re.ASCII)
_CLOCK = re.compile(
    r"(\d{1,3}) ?(?:[:h] ?(\d{1,2})m?(?::(\d{1,2}(?:[.,]\d+)?))?|h)? ?(?:([ap])\.?m\.?)? ?(?:z|utc?|gmt|\+00:?00)?",
    re.ASCII,
)
_FOUR_DIGITS = re.compile(r"(\d\d)(\d\d)", re.ASCII)


def plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).replace("−", "-").casefold().split())


def is_blank(text: str) -> bool:
    return plain(text) in _NOT_GIVEN


def number(text: str) -> float | None:
    if is_blank(text):
        return None
    digits = plain(text).replace(",", ".")
    if not _NUMBER.fullmatch(digits):
        raise ValueError("is not a number")
    return float(digits)


def count(text: str) -> float | None:
    """A whole number, or a sum such as `3+2` for the two hemispheres. −1 means that nothing was counted."""
    parts = [None if (value := number(part)) == -1 else value for part in re.split(r"(?<![eE])\+", text)]
    if text.startswith("+") and len(parts) == 2:
        parts = parts[1:]
    known = [part for part in parts if part is not None]
    if not known:
        return None
    if len(known) < len(parts):
        raise ValueError("lacks one of its parts (write 0 where there were none)")
    if min(known) < 0:
        raise ValueError("is negative")
    if not all(part.is_integer() for part in known):
        raise ValueError("is not a whole number")
    if sum(known) > LARGEST_COUNT:
        raise ValueError("is impossibly large")
    return sum(known)


def minute_of_day(text: str) -> float | None:
    """From decimal hours, hh:mm or hhmm, rounded to the minute."""
    if is_blank(text) or plain(text) == "-1":
        return None
    if clock := _CLOCK.fullmatch(_FOUR_DIGITS.sub(r"\1:\2", text) if len(text) == 4 else plain(text)):
        hour, minute, second = (float((part or "0").replace(",", ".")) for part in clock.groups()[:3])
        if minute >= 60 or second >= 60 or (clock[4] and not 1 <= hour <= 12):
            raise ValueError("is impossible")
        if clock[4]:
            hour = hour % 12 + (12 if clock[4] == "p" else 0)
        minutes = hour * 60 + minute + second / 60
    else:
        try:
            minutes = (number(text) or 0) * 60
        except ValueError:
            raise ValueError("is not hh:mm or decimal hours in UT") from None
    if not 0 <= minutes < 24 * 60:
        raise ValueError("is impossible")
    return min(int(minutes + 0.5), 24 * 60 - 1)


def clock_time(minute: float) -> str:
    return "{:02}:{:02}".format(*divmod(int(minute), 60))


@dataclass(frozen=True)
class QualityScale:
    """A source's seeing scale: numbers from `worst` to `best`, or named grades. Ours runs from 1 to 5."""

    worst: float = 1
    best: float = 5
    grades: Mapping[str, float] = field(default_factory=dict)

    @classmethod
    def parse(cls, text: str | None) -> "QualityScale":
        """`5..1` gives the worst and the best number; `P=2,G=4` gives each grade its place on our scale."""
        if text is None:
            return cls()
        try:
            if "=" in text:
                grades = {plain(name): float(q) for name, q in (grade.split("=") for grade in text.split(","))}
                if all(1 <= quality <= 5 for quality in grades.values()):
                    return cls(grades=grades)
            else:
                worst, best = map(float, text.split(".."))
                if 0 < abs(best - worst) < 1e6:
                    return cls(worst, best)
        except ValueError:
            pass
        raise SunspotError("--quality-scale must be WORST..BEST, like 5..1, or grades from 1 to 5, like P=2,G=4.")

    def quality(self, text: str) -> float | None:
        if plain(text) in self.grades:
            return self.grades[plain(text)]
        if is_blank(text):
            return None
        if self.grades:
            raise ValueError(f"is not one of {', '.join(self.grades).upper()}")
        value = number(text) or 0
        position = (value - self.worst) / (self.best - self.worst)
        if 0 <= position <= 1:
            return round(1 + 4 * position, 3)
        if value == 0:
            return None
        raise ValueError(f"is outside the scale from {self.worst:g} to {self.best:g}")
