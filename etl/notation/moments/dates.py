"""Read one date in any common spelling. What a spelling leaves open comes from a `DateStyle`, and is never guessed."""

import re
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from functools import lru_cache

from etl.notation.moments.months import MONTH_NUMBERS
from etl.notation.values import is_blank, normalised, refuse_spreadsheet_error
from etl.wording.reading.moments import Dates
from store import days, names
from store.sayings import Saying

FIRST_YEAR = 1600
# `2020-03-05`.
ISO = re.compile(r"(\d{4})-(\d\d)-(\d\d)", re.ASCII)
# `20200305`, also with a spreadsheet's decimals: `20200305.0`.
COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:[.,]0+)?", re.ASCII)
_WEEKDAYS = (
    r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|mo|di|mi|do|fr|sa|so|(?:diens|donners|frei|sams|sonn)tag|mittwoch"
    r"|(?:lun|mar|mercre|jeu|vendre|same)di|dimanche|po|ut|st|ct|pa|ne|ma|wo|vr|za|zo|пн|вт|ср|чт|пт|сб|вс"
)
# A weekday beside a date: `thu, 5 mar 2020`, `5.3.2020 (do)`, `木曜日`.
_WEEKDAY = re.compile(
    rf"^(?:{_WEEKDAYS})\.?,? |,? ?\((?:{_WEEKDAYS}|[月火水木金土日]|(?:星期|周).)\.?\)|(?:星期|周).$|.曜日"
)
# The Polish or Russian word for the year, at a date's end: `5.3.2020 r.`
_AFTER_THE_YEAR = re.compile(r"(?<=\d{4}) ?(?:г|года|r|roku)\.?$")
# A date and a time: `2020-03-05t09:30`, `5.3.2020, 9:30 cet`.
_WITH_TIME = re.compile(r"(.*\d\.?)(?:t|,? )(\d{1,2}:\d\d.*)", re.ASCII)
# A date and a time without a colon: `2020-03-05 0930`, `20200305 9.30 ut`.
_WITH_BARE_TIME = re.compile(
    r"(\d+[-./] ?\d+[-./] ?\d+|\d{8})(?:t|,? )(\d\d?)[.h]?([0-5]\d)(?:\.?[0-5]\d)?( ?[a-z]{1,4})?"
)
# A date with a fraction of its day: `2020 mar 5.396`.
_WITH_FRACTION = re.compile(r"(\d{4}[-/ ](?:\d\d?|[a-z]+)[-/ ]\d\d?)[.,](\d+)")
# `2020年3月5日`, or the same in Korean.
_WITH_UNITS = re.compile(r"(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일] ?")
# A spreadsheet's serial, a Julian date or an MJD: `43895`, `2458913.896`.
DAY_COUNT = re.compile(r"0?(\d{4,7})(?:[.,](\d*))?", re.ASCII)
_ORDINAL = "(?:st|nd|rd|th|er|o)?"
_BETWEEN = r"(?:\., | ?[-./, ] ?)"
# The three parts of a date, and the first separator: `5.3.2020`, `3/5/20`, `5th march 2020`, `mar 5, 2020`.
_PARTS = re.compile(
    rf"([0-9]{{1,4}}|[^\W\d]+){_ORDINAL}({_BETWEEN})([0-9]{{1,2}}|[^\W\d]+){_ORDINAL}{_BETWEEN}([0-9]{{1,4}})\.?"
)
# `00:00:00`, `12:00 am` or `00:00z`.
_MIDNIGHT = re.compile(r"(0?0:00(:00([.,]0+)?)?|12:00(:00)? ?am) ?(z|utc|[+-]\d\d:?\d\d)?")
_JULIAN_DAY_OF_1970 = 2440588
NOT_A_DATE = Dates.NOT_A_DATE()


class NotADateError(ValueError):
    """The cell is not even a wrong date."""


class DateFormat(StrEnum):
    CALENDAR = "calendar"
    SERIAL = "serial"
    SERIAL_1904 = "serial-1904"
    JD = "jd"
    MJD = "mjd"


# For each count of days: what it is on 1970-01-01 at midnight, and its name.
DAY_COUNTS = {
    DateFormat.SERIAL: (25569, Dates.SERIAL()),
    DateFormat.SERIAL_1904: (24107, Dates.SERIAL_1904()),
    DateFormat.JD: (_JULIAN_DAY_OF_1970 - 0.5, Dates.JD()),
    DateFormat.MJD: (40587, Dates.MJD()),
}
ORDERS = {"dmy": Dates.DAY_FIRST(), "mdy": Dates.MONTH_FIRST(), "ymd": Dates.YEAR_FIRST()}


@dataclass(frozen=True)
class Moment:
    day: int
    time: str = ""
    """The time that stands in the same cell, as hh:mm and perhaps its zone."""


@dataclass(frozen=True)
class DateParts:
    """A date's three numbers as they stand, and their order if the spelling shows it, as that of `5 March 2020` does."""

    numbers: tuple[str, str, str]
    order: str | None
    dotted: bool = False


@dataclass(frozen=True)
class DateStyle:
    """How all dates of one file are written. A field is None if neither the user nor the file has said it."""

    format: DateFormat | None = None
    order: str | None = None
    first_year: int | None = None
    """The earliest year that two digits can mean: with 1950, 49 is 2049."""
    julian: bool = False
    doubt: Saying | None = None
    """A warning of what speaks against this style, where that is not enough to ask."""

    def __str__(self) -> str:
        words = (
            DAY_COUNTS[self.format][1]
            if self.format in DAY_COUNTS
            else ORDERS.get(self.order or "", Dates.AS_WRITTEN())
        )
        return Dates.IN_OLD_STYLE(style=words) if self.julian else words

    def moment(self, text: str) -> Moment | None:
        """The day in a cell, with the time beside it. None for a blank; ValueError says what is wrong."""
        if iso := ISO.fullmatch(text):
            return Moment(self._day(*iso.groups()))
        refuse_spreadsheet_error(text)
        if is_blank(text):
            return None
        if self.format in DAY_COUNTS and (counted := DAY_COUNT.fullmatch(text)):
            return _from_count(counted, self.format)
        day, time = _date_and_time(text)
        if not (parts := _parts_of(day)):
            raise NotADateError(NOT_A_DATE)
        return Moment(self._day(*self._year_month_day(parts)), time)

    def _day(self, year: str, month: str, day: str) -> int:
        full_year = int(year)
        if len(year) == 2:
            if self.first_year is None:
                raise ValueError(Dates.NO_CENTURY())
            full_year = self.first_year + (full_year - self.first_year) % 100
        if full_year < FIRST_YEAR:
            raise ValueError(Dates.BEFORE_THE_TELESCOPE())
        return day_number(full_year, int(month), int(day), julian=self.julian)

    def _year_month_day(self, parts: DateParts) -> tuple[str, str, str]:
        order = parts.order or self.order or _order_shown_by(parts)
        return (parts.numbers[order.index("y")], parts.numbers[order.index("m")], parts.numbers[order.index("d")])


def day_number(year: int, month: int, day: int, *, julian: bool = False) -> int:
    """The days since 1970-01-01 of a date in the Gregorian calendar, or in the Julian."""
    try:
        if not julian:
            return days.to_number(date(year, month, day))
        date(2000 if year % 4 == 0 else 2001, month, day)  # Every fourth Julian year is a leap year.
    except ValueError:
        is_a_julian_leap_day = (month, day, year % 100) == (2, 29, 0)
        raise ValueError(Dates.ONLY_IN_OLD_STYLE() if is_a_julian_leap_day else Dates.DOES_NOT_EXIST()) from None
    years, months = divmod(12 * (year + 4800) + month - 3, 12)  # Counted from March, so leap days come last.
    return day + (153 * months + 2) // 5 + 365 * years + years // 4 - 32083 - _JULIAN_DAY_OF_1970


def with_fraction(day: str, fraction: float, zone: str = "") -> str:
    """A date with the time that a fraction of its day stands for."""
    minutes, seconds = divmod(min(round(fraction * 86400), 86399), 60)
    return f"{day} {minutes // 60:02}:{minutes % 60:02}:{seconds:02}{zone}"


@lru_cache(maxsize=10_000)
def is_a_date(text: str) -> bool:
    return bool(ISO.fullmatch(text) or parts_in(text))


def parts_in(cell: str) -> DateParts | None:
    """The three numbers of the date in a cell, whatever weekday or time stands beside them. None if it has no date."""
    return _parts_of(_date_and_time(cell)[0])


def _from_count(counted: re.Match[str], kind: DateFormat) -> Moment:
    """The moment of a serial, a Julian date or an MJD. A count without a fraction, or at midnight, has no time."""
    day, fraction = divmod(float(f"{counted[1]}.{counted[2] or 0}") - DAY_COUNTS[kind][0], 1)
    if not days.to_number(date(FIRST_YEAR, 1, 1)) <= day <= days.to_number(date(9000, 1, 1)):
        raise ValueError(Dates.OUT_OF_RANGE(kind=DAY_COUNTS[kind][1]))
    if not fraction or not counted[2]:
        return Moment(int(day))
    always_ut = kind in (DateFormat.JD, DateFormat.MJD)
    return Moment(int(day), with_fraction("", fraction, " ut" if always_ut else "").strip())


def _date_and_time(text: str) -> tuple[str, str]:
    """A cell's date, without a weekday, and its time. Midnight is no time, since spreadsheets add it to bare dates."""
    text = _WITH_UNITS.sub(r"\1-\2-\3 ", normalised(text)).strip()
    text = _WEEKDAY.sub("", names.unaccented(text).replace("–", "-")).replace(" de ", " ").replace(" of ", " ")
    text = _AFTER_THE_YEAR.sub("", " ".join(text.split()))
    if fractional := _WITH_FRACTION.fullmatch(text):
        text = with_fraction(fractional[1], float(f"0.{fractional[2]}"))
    if bare := _WITH_BARE_TIME.fullmatch(text):
        text = f"{bare[1]} {bare[2]}:{bare[3]}{bare[4] or ''}"
    if both := _WITH_TIME.fullmatch(text):
        return both[1], "" if _MIDNIGHT.fullmatch(both[2]) else both[2]
    return text, ""


def _order_shown_by(parts: DateParts) -> str:
    """The order of a date whose file has none.

    With dots the day comes first; otherwise a number above 12 has to show it.
    """
    first, second, _ = map(int, parts.numbers)
    if parts.dotted or first == second or first > 12:
        return "dmy"
    if second <= 12:
        raise ValueError(Dates.DAY_OR_MONTH_FIRST())
    return "mdy"


def _parts_of(text: str) -> DateParts | None:
    if compact := COMPACT.fullmatch(text):
        return DateParts((compact[1], compact[2], compact[3]), "ymd")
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
    return DateParts((first, second, third), order, "." in separator)
