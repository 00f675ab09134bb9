"""Read dates in any common spelling, without guessing what a file leaves open."""

import re
from dataclasses import dataclass
from datetime import date

import pandas as pd

from etl.errors import UnreadableError
from etl.notation.values import is_blank, plain
from store import days, names

FIRST_YEAR = 1600
_MONTHS = (
    "january jan leden ledna januar januara i",
    "february feb unor unora februar februara ii",
    "march mar brezen brezna marec marca marz iii",
    "april apr duben dubna aprila iv",
    "may kveten kvetna maj maja mai v",
    "june jun cerven cervna juna juni vi",
    "july jul cervenec cervence jula juli vii",
    "august aug srpen srpna augusta viii",
    "september sep sept zari septembra ix",
    "october oct rijen rijna oktober oktobra okt x",
    "november nov listopad listopadu novembra xi",
    "december dec prosinec prosince decembra dezember dez xii",
)
MONTH_NUMBERS = {name: month for month, spellings in enumerate(_MONTHS, 1) for name in spellings.split()}
_ISO = re.compile(r"(\d{4})-(\d\d)-(\d\d)", re.ASCII)
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:[.,]0+)?", re.ASCII)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_WITH_TIME = re.compile(r"(.*\d\.?)(?:t|,? )(\d{1,2}:\d\d.*)", re.ASCII)
_PARTS = re.compile(
    r"(\d{1,4}|[a-z]+)(?:st|nd|rd|th)?( ?[-./, ] ?)(\d{1,2}|[a-z]+)(?:st|nd|rd|th)? ?[-./, ] ?(\d{1,4})\.?", re.ASCII
)
_MIDNIGHT = re.compile(r"(0?0:00(:00([.,]0+)?)?|12:00(:00)? ?am) ?(z|utc|\+00:?00)?")
_JULIAN_DAY_OF_1970 = 2440588


@dataclass(frozen=True)
class DateOptions:
    """What a user has said about a file's dates."""

    date_order: str | None = None
    first_year: int | None = None
    julian: bool = False


@dataclass(frozen=True)
class _Spelled:
    """A date's three numbers as they stand, and their order where the spelling itself settles it."""

    numbers: tuple[str, str, str]
    order: str | None
    dotted: bool = False


class DateReader:
    """Reads the dates of one file, all in the same order of day and month."""

    def __init__(self, written: pd.Series, lines: pd.Series, told: DateOptions) -> None:
        self._told = told
        first = ~written.duplicated() & ~written.str.fullmatch(_ISO.pattern)
        spelled = {
            (text, line): parts
            for text, line in zip(written[first], lines[first], strict=True)
            if (parts := _spell(text))
        }
        self._order = told.date_order or _settle_order(spelled)
        short = [place for place, parts in spelled.items() if len(self._year_month_day(parts)[0]) == 2]
        if short and told.first_year is None and 2 * len(short) >= written[written != ""].nunique():
            raise UnreadableError(
                f"the date {short[0][0]!r} has no century. Give the earliest year that the file can hold, "
                "as in --first-year 1950.",
                short[0][1],
            )

    def day(self, text: str) -> float | None:
        if iso := _ISO.fullmatch(text):
            year, month, day = iso.groups()
        elif is_blank(text):
            return None
        elif parts := _spell(text):
            year, month, day = self._year_month_day(parts)
        else:
            raise ValueError(NOT_A_DATE)
        full_year, earliest = int(year), self._told.first_year
        if len(year) == 2:
            if earliest is None:
                raise ValueError("has no century")
            full_year = earliest + (full_year - earliest) % 100
        if full_year < FIRST_YEAR:
            raise ValueError("is before the telescope")
        return day_number(full_year, int(month), int(day), julian=self._told.julian)

    def _year_month_day(self, parts: _Spelled) -> tuple[str, str, str]:
        order = parts.order or self._told.date_order or ("dmy" if parts.dotted else self._order)
        return (parts.numbers[order.index("y")], parts.numbers[order.index("m")], parts.numbers[order.index("d")])


NOT_A_DATE = "is not written as a date (write it like 2018-02-27)"


def day_number(year: int, month: int, day: int, *, julian: bool = False) -> int:
    try:
        if not julian:
            return days.to_number(date(year, month, day))
        date(2000 if year % 4 == 0 else 2001, month, day)  # Every fourth Julian year is a leap year.
    except ValueError:
        hint = " (for an Old Style date, give --calendar julian)" if (month, day, year % 100) == (2, 29, 0) else ""
        raise ValueError(f"does not exist{hint}") from None
    years, months = divmod(12 * (year + 4800) + month - 3, 12)  # Counted from March, so leap days come last.
    return day + (153 * months + 2) // 5 + 365 * years + years // 4 - 32083 - _JULIAN_DAY_OF_1970


def time_within(text: str) -> str:
    """The time that follows a date in one cell. Midnight is how spreadsheets write none."""
    both = _WITH_TIME.fullmatch(plain(text))
    return both[2] if both and not _MIDNIGHT.fullmatch(both[2]) else ""


def _spell(text: str) -> _Spelled | None:
    text = _WEEKDAY.sub("", names.unaccented(plain(text)).replace("–", "-"))
    if both := _WITH_TIME.fullmatch(text):
        text = both[1]
    if compact := _COMPACT.fullmatch(text):
        return _Spelled((compact[1], compact[2], compact[3]), "ymd")
    parts = _PARTS.fullmatch(text)
    if not parts:
        return None
    first, separator, second, third = parts.groups()
    order = "ymd" if len(first) > 2 else None
    if first in MONTH_NUMBERS:
        first, order = str(MONTH_NUMBERS[first]), "mdy"
    elif second in MONTH_NUMBERS:
        second, order = str(MONTH_NUMBERS[second]), order or "dmy"
    if not (first + second).isdigit():
        return None
    return _Spelled((first, second, third), order, "." in separator)


def _settle_order(spelled: dict[tuple[str, int], _Spelled]) -> str:
    """With dots the day comes first. With slashes or dashes, a number above 12 has to show which it is."""
    evidence: dict[str, tuple[str, int]] = {}
    for place, parts in spelled.items():
        first, second, _ = map(int, parts.numbers)
        if parts.order or parts.dotted or first == second:
            continue
        if len(parts.numbers[2]) < 3:  # The year may come first, too.
            evidence.setdefault("short year", place)
        elif max(first, second) <= 12:
            evidence.setdefault("open", place)
        elif min(first, second) <= 12 and max(first, second) <= 31:
            evidence.setdefault("dmy" if first > 12 else "mdy", place)
    settle = "Give --date-order dmy (day first) or --date-order mdy (month first)."
    if "dmy" in evidence and "mdy" in evidence:
        (one, line), (other, other_line) = evidence["dmy"], evidence["mdy"]
        raise UnreadableError(
            f"{one!r} has the day first, but {other!r} on line {other_line} the month. {settle}", line
        )
    if "dmy" in evidence or "mdy" in evidence:
        return "dmy" if "dmy" in evidence else "mdy"
    if "open" in evidence:
        raise UnreadableError(f"the date {evidence['open'][0]!r} is ambiguous. {settle}", evidence["open"][1])
    if "short year" in evidence:
        text, line = evidence["short year"]
        raise UnreadableError(
            f"the date {text!r} is ambiguous. Give --date-order (dmy, mdy or ymd) and the earliest year that the "
            "file can hold, as in --first-year 1950.",
            line,
        )
    return "dmy"
